// jpegtool compare: our decoder or encoder against stb's, or one picture against another.
#include <algorithm>
#include <chrono>
#include <optional>
#include <utility>

#include "tools/jpegtool/arguments.h"
#include "tools/jpegtool/commands.h"
#include "tools/jpegtool/console.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/stb.h"
#include "tools/jpegtool/imageio/text.h"
#include "tools/jpegtool/jobs.h"
#include "tools/jpegtool/pictures.h"
#include "tools/jpegtool/report.h"
#include "tools/jpegtool/trial.h"
#include "tools/jpegtool/wording.h"

namespace huffjpeg::jpegtool {
namespace {

using imageio::Picture;

struct Settings {
  std::string path;
  std::string other_path;
  std::string report_path;
  EncodeOptions encode;
  std::optional<int> quality;
  Limits limits;
  bool json = false;
};

// The same facts for people and for scripts.
struct Findings {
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

void add_difference(Findings& findings, const Difference& difference) {
  findings.text += table({{"Largest difference", std::to_string(difference.largest)},
                          {"PSNR", psnr_text(difference)},
                          {"SSIM", fixed(difference.ssim, 4)}},
                         "ll");
  findings.json.update(to_json(difference));
}

Findings start_findings(const char* mode, const std::string& path, const ImageView& image,
                        const std::string& subject) {
  return {imageio::display_name(path) + ": " + dimensions(image.width, image.height) + ", " +
              subject + "\n\n",
          {{"mode", mode}, {"file", path}, {"width", image.width}, {"height", image.height}}};
}

Findings compare_decoders(const Settings& settings, imageio::ByteSpan jpeg) {
  Decoded ours;
  const double our_time = milliseconds_for(
      [&] { ours = imageio::value_or_throw(decode(jpeg, {.limits = settings.limits})); });
  Findings findings =
      start_findings("decode", settings.path, ours.image.view(), "decoded on one thread");
  findings.json["huffjpeg"] = {{"milliseconds", our_time}};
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
    findings.text += table(rows, "lr") + "\n";
    findings.json["stb"] = {{"milliseconds", their_time}};
    const Picture picture = imageio::flatten(std::move(theirs), {});
    add_difference(findings, measure_difference(ours.image.view(), picture.view));
  } catch (const imageio::FormatError& error) {
    findings.text += table(rows, "lr") + imageio::printable(error.what()) + "\n";
    findings.json["stb"] = {{"error", error.what()}};
  }
  return findings;
}

Findings compare_encoders(const Settings& settings, const ImageView& source) {
  const int quality = settings.encode.quality;
  Findings findings =
      start_findings("encode", settings.path, source,
                     "encoded at quality " + std::to_string(quality) + " on one thread");
  findings.json["quality"] = quality;
  std::vector<Row> rows = {{"", "Bytes", "PSNR", "SSIM", "Time"}};
  const auto race = [&](const char* key, const char* name, const auto& encoder) {
    std::vector<std::uint8_t> jpeg;
    const double time = milliseconds_for([&] { jpeg = encoder(); });
    const Trial trial(source, std::move(jpeg));
    rows.push_back({name, std::to_string(trial.jpeg.size()), psnr_text(trial.loss),
                    fixed(trial.loss.ssim, 4), fixed(time, 2) + " ms"});
    (findings.json[key] = trial.figures())["milliseconds"] = time;
  };
  race("huffjpeg", "huffjpeg",
       [&] { return imageio::value_or_throw(encode(source, settings.encode)); });
  race("stb", "stb_image_write", [&] { return imageio::stb::jpeg(source, quality); });
  findings.text += table(rows, "lrrrr");
  return findings;
}

Findings compare_pictures(const Settings& settings, const ImageView& first,
                          const ImageView& other) {
  const std::string other_name = imageio::display_name(settings.other_path);
  if (first.width != other.width || first.height != other.height) {
    throw imageio::FormatError("it is " + dimensions(first.width, first.height) + ", but " +
                               other_name + " is " + dimensions(other.width, other.height));
  }
  Findings findings = start_findings("difference", settings.path, first, "against " + other_name);
  findings.json["other"] = settings.other_path;
  add_difference(findings, measure_difference(first, other));
  return findings;
}

Picture read_upright(const std::string& path, imageio::ByteSpan file, const Limits& limits) {
  const auto read = [&] {
    return imageio::parse_image(imageio::Buffer(file),
                                {.decode = {.limits = limits, .apply_orientation = true}});
  };
  return imageio::blame_file(path, read, kLimitAdvice);
}

Status compare(const Settings& settings) {
  const bool wants_report = !settings.report_path.empty();
  const imageio::Buffer file = imageio::read_file(settings.path, settings.limits.max_memory);
  const Picture picture = read_upright(settings.path, file, settings.limits);
  Status status = report_on(settings.path, picture);
  Findings findings;
  std::string report;
  if (const std::string& path = settings.other_path; !path.empty()) {
    const Picture other =
        read_upright(path, imageio::read_file(path, settings.limits.max_memory), settings.limits);
    status = std::max(status, report_on(path, other));
    findings = compare_pictures(settings, picture.view, other.view);
    if (wants_report) report = difference_report(settings.path, picture, path, other);
  } else {
    findings = imageio::recognize(file) == imageio::FileFormat::jpeg
                   ? compare_decoders(settings, file)
                   : compare_encoders(settings, picture.view);
    if (wants_report) report = encoder_report(settings.path, picture, settings.encode);
  }
  if (settings.report_path != "-") {
    console::print(settings.json ? to_text(findings.json) : findings.text);
  }
  if (wants_report) imageio::write_file(settings.report_path, imageio::bytes_of(report));
  return status;
}

}  // namespace

void add_compare_command(Command& parent) {
  Command& command = parent.add("compare", "Measure huffjpeg against stb, or two pictures");
  auto& settings = command.make<Settings>();
  command.argument("IN", settings.path,
                   "A JPEG to race the decoders, or another picture to race the encoders");
  command.optional_argument("OTHER", settings.other_path, "A picture to hold against IN instead");
  command.flag("--json", settings.json, "Print JSON");
  command.option("--html", "REPORT", "Also write a page on which to see the difference",
                 settings.report_path);
  add_encoder_options(command, settings.encode, settings.quality);
  add_limit_options(command, settings.limits);
  command.footer(R"(Examples:
  jpegtool compare photo.png --html report.html
  jpegtool compare photo.jpg
  jpegtool compare photo.png photo.jpg --json)");
  command.run([&] {
    check_replaces_only(settings.report_path, {"html", "htm"}, "<!doctype html");
    return imageio::blame_file(
        settings.path, [&] { return compare(settings); }, kLimitAdvice);
  });
}

}  // namespace huffjpeg::jpegtool
