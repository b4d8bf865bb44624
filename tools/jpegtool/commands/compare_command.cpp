// jpegtool compare: our decoder or encoder against stb's, or one picture against another.
#include <algorithm>
#include <chrono>
#include <optional>
#include <utility>

#include "tools/jpegtool/batch/overwriting.h"
#include "tools/jpegtool/cli/arguments.h"
#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/cli/formatting.h"
#include "tools/jpegtool/commands/commands.h"
#include "tools/jpegtool/commands/picture_steps.h"
#include "tools/jpegtool/compare/measured_encode.h"
#include "tools/jpegtool/compare/report.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/stb.h"

namespace huffjpeg::jpegtool {
namespace {

using imageio::Picture;

struct CompareSettings {
  std::string path;
  std::string other_path;
  std::string report_path;
  EncodeOptions encode;
  std::optional<int> quality;
  Limits limits;
  bool json = false;
};

// The same facts for people and for scripts.
struct Comparison {
  std::string text;
  Json json;
};

// The best of a few runs, or of fewer if they are slow.
double milliseconds_for(const std::function<void()>& work) {
  double best = 0;
  double total = 0;
  for (int run = 0; run < 5 && total < 500; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
    best = run == 0 ? time.count() : std::min(best, time.count());
    total += time.count();
  }
  return best;
}

std::string psnr_text(const Difference& difference) {
  return difference.largest == 0 ? "infinite" : fixed(difference.psnr, 2) + " dB";
}

void add_difference(Comparison& comparison, const Difference& difference) {
  comparison.text += table({{"Largest difference", std::to_string(difference.largest)},
                            {"PSNR", psnr_text(difference)},
                            {"SSIM", fixed(difference.ssim, 4)}},
                           "ll");
  comparison.json.update(to_json(difference));
}

Comparison start_comparison(const char* mode, const std::string& path, const ImageView& image,
                            const std::string& subject) {
  return {files::display_name(path) + ": " + dimensions(image.width, image.height) + ", " +
              subject + "\n\n",
          {{"mode", mode}, {"file", path}, {"width", image.width}, {"height", image.height}}};
}

Comparison compare_decoders(const CompareSettings& settings, files::ByteSpan jpeg) {
  Decoded ours;
  const double our_time = milliseconds_for([&] {
    ours = imageio::value_or_throw(
        decode(jpeg, {.limits = settings.limits, .apply_orientation = false, .srgb = false}));
  });
  Comparison comparison =
      start_comparison("decode", settings.path, ours.image.view(), "decoded on one thread");
  comparison.json["huffjpeg"] = {{"milliseconds", our_time}};
  std::vector<Row> rows = {{"huffjpeg", fixed(our_time, 2) + " ms"}};
  try {
    // It has known overflows on malformed files, so it sees only those that we found regular.
    if (!ours.warnings.empty())
      throw imageio::FormatError("stb_image is not given irregular files");
    const Info info = imageio::value_or_throw(probe(jpeg));
    if (info.precision != 8 || info.coding != Coding::huffman || info.process == Process::lossless)
      throw imageio::FormatError(
          "stb_image cannot open arithmetic-coded, 12-bit or lossless files");
    imageio::Raster theirs;
    const double their_time = milliseconds_for([&] { imageio::stb::load(jpeg, theirs); });
    if (theirs.width != ours.image.width || theirs.height != ours.image.height) {
      throw imageio::FormatError("stb_image gives a picture of another size");
    }
    rows.push_back({"stb_image", fixed(their_time, 2) + " ms"});
    comparison.text += table(rows, "lr") + "\n";
    comparison.json["stb"] = {{"milliseconds", their_time}};
    const Picture picture = imageio::flatten(std::move(theirs), {});
    add_difference(comparison, measure_difference(ours.image.view(), picture.view));
  } catch (const imageio::FormatError& error) {
    comparison.text += table(rows, "lr") + files::printable(error.what()) + "\n";
    comparison.json["stb"] = {{"error", error.what()}};
  }
  return comparison;
}

Comparison compare_encoders(const CompareSettings& settings, const ImageView& source) {
  const int quality = settings.encode.quality;
  Comparison comparison =
      start_comparison("encode", settings.path, source,
                       "encoded at quality " + std::to_string(quality) + " on one thread");
  comparison.json["quality"] = quality;
  std::vector<Row> rows = {{"", "Bytes", "PSNR", "SSIM", "Time"}};
  const auto race = [&](const char* key, const char* name, const auto& encoder) {
    std::vector<std::uint8_t> jpeg;
    const double time = milliseconds_for([&] { jpeg = encoder(); });
    const MeasuredEncode trial(source, std::move(jpeg));
    rows.push_back({name, std::to_string(trial.jpeg.size()), psnr_text(trial.loss),
                    fixed(trial.loss.ssim, 4), fixed(time, 2) + " ms"});
    (comparison.json[key] = trial.figures())["milliseconds"] = time;
  };
  race("huffjpeg", "huffjpeg",
       [&] { return imageio::value_or_throw(encode(source, settings.encode)); });
  race("stb", "stb_image_write", [&] { return imageio::stb::jpeg(source, quality); });
  comparison.text += table(rows, "lrrrr");
  return comparison;
}

Comparison compare_pictures(const CompareSettings& settings, const ImageView& first,
                            const ImageView& other) {
  const std::string other_name = files::display_name(settings.other_path);
  if (first.width != other.width || first.height != other.height) {
    throw imageio::FormatError("it is " + dimensions(first.width, first.height) + ", but " +
                               other_name + " is " + dimensions(other.width, other.height));
  }
  Comparison comparison =
      start_comparison("difference", settings.path, first, "against " + other_name);
  comparison.json["other"] = settings.other_path;
  add_difference(comparison, measure_difference(first, other));
  return comparison;
}

Picture read_upright(const std::string& path, files::ByteSpan file, const Limits& limits) {
  const auto read = [&] {
    return imageio::parse_image(files::Buffer(file),
                                {.decode = {.limits = limits, .apply_orientation = true}});
  };
  return imageio::blame_file(path, read);
}

Status compare(const CompareSettings& settings) {
  const bool wants_report = !settings.report_path.empty();
  const files::Buffer file = files::read_file(settings.path, settings.limits.max_memory);
  const Picture picture = read_upright(settings.path, file, settings.limits);
  Status status = report_on(settings.path, picture);
  Comparison comparison;
  std::string report;
  if (const std::string& path = settings.other_path; !path.empty()) {
    const Picture other =
        read_upright(path, files::read_file(path, settings.limits.max_memory), settings.limits);
    status = std::max(status, report_on(path, other));
    comparison = compare_pictures(settings, picture.view, other.view);
    if (wants_report) report = difference_report(settings.path, picture, path, other);
  } else {
    comparison = imageio::recognize(file) == imageio::FileFormat::jpeg
                     ? compare_decoders(settings, file)
                     : compare_encoders(settings, picture.view);
    if (wants_report)
      report = encoder_report(settings.path, picture, settings.encode, comparison.json);
  }
  if (settings.report_path != "-") {
    console::print(settings.json ? to_text(comparison.json) : comparison.text);
  }
  if (wants_report) files::write_file(settings.report_path, files::bytes_of(report));
  return status;
}

}  // namespace

void add_compare_command(Command& parent) {
  Command& command = parent.add("compare", "Compare huffjpeg with stb, or compare two pictures");
  auto& settings = command.make<CompareSettings>();
  command.argument(
      "IN", settings.path,
      "A JPEG, to compare the decoders, or a picture in another format, to compare the encoders");
  command.optional_argument("OTHER", settings.other_path,
                            "A second picture, to measure its difference from IN");
  command.flag("--json", settings.json, "Print JSON");
  command.option("--html", "FILE", "Also write an HTML report that shows the pictures side by side",
                 settings.report_path);
  add_encoder_options(command, settings.encode, settings.quality);
  add_limit_options(command, settings.limits);
  command.footer(R"(Examples:
  jpegtool compare photo.png --html report.html
  jpegtool compare photo.jpg
  jpegtool compare photo.png photo.jpg --json)");
  command.run([&] {
    check_replaces_only(settings.report_path, {"html", "htm"}, "<!doctype html");
    return imageio::blame_file(settings.path, [&] { return compare(settings); });
  });
}

}  // namespace huffjpeg::jpegtool
