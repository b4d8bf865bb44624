// Parses the values of options.
#include "tools/jpegtool/cli/arguments.h"
#include "tools/jpegtool/files/text.h"

#include <algorithm>
#include <charconv>
#include <climits>
#include <cmath>
#include <cstdlib>
#include <sstream>

namespace huffjpeg::jpegtool {
namespace {

std::optional<int> to_integer(std::string_view text, int lowest, int highest, int base = 10) {
  int value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  const bool whole = error == std::errc() && end == text.data() + text.size();
  return whole && value >= lowest && value <= highest ? std::optional(value) : std::nullopt;
}

// The numbers between `separators`, which must come in that order; none if `text` is otherwise.
std::vector<int> split_integers(std::string_view text, std::string_view separators, int highest) {
  std::vector<int> values;
  for (std::size_t i = 0; i <= separators.size(); ++i) {
    const std::size_t end = i < separators.size() ? text.find(separators[i]) : text.size();
    const std::optional<int> value = to_integer(text.substr(0, end), 0, highest);
    if (end == text.npos || !value) return {};
    values.push_back(*value);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return values;
}

// 0 for a suffix that is not known.
double multiplier(std::string suffix) {
  suffix = files::lower_case(suffix);
  if (suffix.ends_with('b')) suffix.pop_back();
  if (suffix.empty()) return 1;
  const std::size_t prefix = std::string_view("kmgt").find(suffix[0]);
  const bool binary = suffix.substr(1) == "i";
  if (prefix == suffix.npos || (suffix.size() > 1 && !binary)) return 0;
  return std::pow(binary ? 1024 : 1000, prefix + 1);
}

double parse_share(const std::string& text) {
  char* end = nullptr;
  const double percent = std::strtod(text.c_str(), &end);
  if (std::string_view(end) == "%" && percent > 0 && percent <= 100) return percent / 100;
  throw UsageError("expected a percentage above 0 and up to 100, since a fit never enlarges");
}

Size parse_fill(std::string text) {
  if (text.find_first_of("xX") == text.npos) text += "x" + text;
  const std::vector<int> sides = split_integers(files::lower_case(text), "x", 65535);
  if (!sides.empty() && sides[0] > 0 && sides[1] > 0) return {sides[0], sides[1]};
  throw UsageError("expected WxH or one number, up to 65535, such as 300x200");
}

}  // namespace

int parse_integer(std::string_view text, int lowest, int highest) {
  if (const std::optional<int> value = to_integer(text, lowest, highest)) return *value;
  throw UsageError("expected a whole number from " + std::to_string(lowest) + " to " +
                   std::to_string(highest));
}

std::uint64_t parse_amount(std::string_view text) {
  // Not every standard library has from_chars() for real numbers. The locale is always "C".
  const std::string digits(text.substr(0, text.find_first_not_of("0123456789.")));
  char* end = nullptr;
  const double number = std::strtod(digits.c_str(), &end);
  const double amount =
      std::round(number * multiplier(std::string(text.substr(end - digits.c_str()))));
  if (amount >= 1 && amount <= 1e18) return static_cast<std::uint64_t>(amount);
  throw UsageError("expected an amount such as 5000, 200k or 1.5M");
}

Rect parse_rect(std::string_view text) {
  std::vector<int> values = split_integers(text, text.find('+') == text.npos ? "x" : "x++", 65535);
  values.resize(4);
  if (values[0] == 0 || values[1] == 0) throw UsageError("expected WxH+X+Y, such as 640x480+16+0");
  return {.x = values[2], .y = values[3], .width = values[0], .height = values[1]};
}

Size parse_box(std::string_view text) {
  if (text.ends_with("px")) text.remove_suffix(2);
  if (const std::optional<int> both = to_integer(text, 1, INT_MAX)) return {*both, *both};
  const std::size_t cross = text.find_first_of("xX");
  const auto side = [](std::string_view digits) {
    return digits.empty() ? 0 : to_integer(digits, 1, INT_MAX).value_or(-1);
  };
  if (cross != text.npos && text.size() > 1) {
    const Size box{side(text.substr(0, cross)), side(text.substr(cross + 1))};
    if (box.width >= 0 && box.height >= 0) return box;
  }
  throw UsageError("expected WxH, Wx, xH, one number or a percentage, such as 1600x900 or 50%");
}

int parse_rotation(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  const int degrees = to_integer(text, -270, 270).value_or(0);
  if (degrees == 0 || degrees % 90 != 0)
    throw UsageError("expected 90, 180 or 270, or -90 for a turn to the left");
  return (degrees + 360) % 360;
}

std::string plain_word(std::string_view text) {
  std::string word = files::lower_case(text);
  std::erase(word, ':');
  return word;
}

imageio::Color parse_color(std::string_view text) {
  if (text == "white") return imageio::kPureWhite;
  if (text == "black") return {0, 0, 0};
  if (text == "gray" || text == "grey") return {128, 128, 128};
  std::vector<int> values = split_integers(text, ",,", 255);
  if (text.starts_with('#')) text.remove_prefix(1);
  if (values.empty() && (text.size() == 3 || text.size() == 6)) {
    const std::size_t digits = text.size() / 3;
    for (std::size_t i = 0; i < 3; ++i) {
      const std::optional<int> value = to_integer(text.substr(i * digits, digits), 0, 255, 16);
      if (value) values.push_back(digits == 1 ? *value * 0x11 : *value);
    }
  }
  if (values.size() != 3) throw UsageError("expected #rrggbb, #rgb, R,G,B, white, black or gray");
  const auto channel = [&](int i) { return static_cast<std::uint8_t>(values[i]); };
  return {channel(0), channel(1), channel(2)};
}

void add_encoder_options(Command& command, EncodeOptions& options, std::optional<int>& quality) {
  command.option(
      "-q,--quality", "1..100",
      "Higher gives a better picture and a larger file, on about libjpeg's scale (default 85)",
      [&](const std::string& text) { quality = options.quality = parse_integer(text, 1, 100); });
  add_choice<Effort>(
      command, "--effort", "More effort gives a smaller file (default balanced)", options.effort,
      {{"fast", Effort::fast}, {"balanced", Effort::balanced}, {"best", Effort::best}});
  add_choice<Subsampling>(
      command, "--subsampling",
      "Chroma subsampling; 444 keeps the full color resolution. The default, auto, is 420 at "
      "effort fast, and otherwise depends on the content",
      options.subsampling,
      {{"auto", Subsampling::automatic},
       {"444", Subsampling::s444},
       {"422", Subsampling::s422},
       {"420", Subsampling::s420}});
  command.flag("--progressive", options.progressive, "Write a file that sharpens as it loads");
}

void add_picture_options(Command& command, imageio::ReadOptions& options) {
  DecodeOptions& decode = options.decode;
  command.option("--crop", "WxH+X+Y", "Keep only this part of the upright picture",
                 [&](const std::string& text) { decode.region = parse_rect(text); });
  command.option(
      "--fit", "WxH",
      "Shrink to fit this box. 1600x or x900 limits one side, 800 limits both, and 50% halves both",
      [&](const std::string& text) {
        // Any box also turns the picture upright.
        decode.fit = text.ends_with('%') ? Size{INT_MAX, INT_MAX} : parse_box(text);
        if (text.ends_with('%')) options.fit_share = parse_share(text);
      });
  command.option("--fill", "WxH", "Shrink or enlarge to cover this box, and crop the excess",
                 [&](const std::string& text) { decode.fill = parse_fill(text); });
  command.flag(
      "--gray", [&] { decode.format = PixelFormat::gray; }, "Convert to grayscale");
  add_choice<ColorSpace>(command, "--stored-color", "Override the color space that a JPEG declares",
                         decode.stored_color,
                         {{"rgb", ColorSpace::rgb}, {"ycbcr", ColorSpace::ycbcr}});
}

void check_picture_options(const imageio::ReadOptions& options) {
  if (options.decode.fit != Size{} && options.decode.fill != Size{})
    throw UsageError("give --fit or --fill, not both");
}

void add_metadata_options(Command& command, CarryOptions& options, const std::string& strip_help) {
  command.flag("--strip", options.strip, strip_help);
  command.flag("--strip-location", options.strip_location, "Drop GPS data and place names");
  command.option(
      "--keep", "LIST",
      "Any of copyright,location,video: keep these even where they would be dropped",
      [&keep = options.keep](const std::string& text) {
        std::istringstream words(plain_word(text) + ",");
        for (std::string word; std::getline(words >> std::ws, word, ',');) {
          bool* const kept = word == "copyright"  ? &keep.copyright
                             : word == "location" ? &keep.location
                             : word == "video"    ? &keep.video
                                                  : nullptr;
          if (kept == nullptr)
            throw UsageError("expected copyright, location or video, with commas between");
          *kept = true;
        }
      });
}

void check_metadata_options(const CarryOptions& options) {
  if (options.strip_location && options.keep.location)
    throw UsageError("give --strip-location or --keep location, not both");
}

void add_limit_options(Command& command, Limits& limits) {
  command.option("--max-pixels", "N", "Refuse a picture with more pixels (default 500M)",
                 [&](const std::string& text) { limits.max_pixels = parse_amount(text); });
  command.option(
      "--max-memory", "SIZE",
      "Refuse a file that is larger than this, or needs more memory to read (default 4GiB)",
      [&](const std::string& text) { limits.max_memory = parse_amount(text); });
  command.option(
      "--max-scans", "N", "Refuse a JPEG with more scans (default 500)",
      [&](const std::string& text) { limits.max_scans = parse_integer(text, 1, INT_MAX); });
}

}  // namespace huffjpeg::jpegtool
