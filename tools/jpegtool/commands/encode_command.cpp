// jpegtool encode: any picture to JPEG.
#include <algorithm>
#include <optional>
#include <utility>

#include "tools/jpegtool/batch/batch.h"
#include "tools/jpegtool/cli/arguments.h"
#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/commands/commands.h"
#include "tools/jpegtool/commands/picture_steps.h"
#include "tools/jpegtool/imageio/image_file.h"

namespace huffjpeg::jpegtool {
namespace {

using imageio::value_or_throw;

struct EncodeSettings {
  FileOptions files;
  imageio::ReadOptions read;
  EncodeOptions encode;
  std::optional<int> quality;
  std::optional<int> precision;
  CarryOptions carry;

  bool is_deep() const { return encode.lossless || precision.value_or(8) != 8; }
};

void report_quality(const EncodeSettings& settings, const FileJob& job, int quality) {
  const bool has_target = settings.encode.target_size != 0;
  if (quality == 0 && !settings.is_deep()) {
    console::note(job.input(), (has_target ? "it meets the target size without loss"
                                           : "quality " + std::to_string(settings.encode.quality) +
                                                 " would make it larger") +
                                   ", so it was not encoded again");
  } else if (has_target) {
    console::note(job.input(), "the target size allows quality " + std::to_string(quality));
  }
}

Status encode_jpeg(const EncodeSettings& settings, FileJob& job, const JobResources& resources,
                   files::ByteSpan input) {
  const EncodeOptions& encode = settings.encode;
  const Info info = value_or_throw(probe(input, {.apply_orientation = false, .srgb = false}));
  const DecodeOptions decode = settings.read.decode_for(
      {info.width, info.height}, info.metadata.icc, static_cast<int>(info.components.size()));
  RecompressOptions options{.gray = decode.format == PixelFormat::gray,
                            .quality = encode.quality,
                            .target_size = encode.target_size,
                            .effort = encode.effort,
                            .subsampling = encode.subsampling,
                            .progressive = encode.progressive,
                            .restart_interval = encode.restart_interval,
                            .strip = settings.carry.strip,
                            .strip_location = settings.carry.strip_location,
                            .keep = settings.carry.keep,
                            .srgb = decode.srgb,
                            .stored_color = decode.stored_color,
                            .strict = decode.strict,
                            .threads = resources.threads,
                            .limits = settings.files.limits,
                            .progress = resources.progress,
                            .dpi = settings.carry.dpi};
  options.set_framing(decode.framing());
  const Recompressed made = value_or_throw(recompress(input, options));
  job.write({info.metadata, made.warnings, made.damaged}, made.jpeg);
  report_quality(settings, job, made.quality);
  return report_damage(job.input(), made.damaged, made.sound_rows, made.height);
}

// False for any other format, and for a lossless JPEG.
bool has_coefficients(files::ByteSpan jpeg) {
  const Result<Info> info = probe(jpeg, {.apply_orientation = false, .srgb = false});
  return info && info->process != Process::lossless;
}

void apply_precision(const EncodeSettings& settings, imageio::Picture& picture) {
  const int precision = settings.precision.value_or(std::max(picture.precision, 2));
  if (precision != picture.precision) {
    picture.note(std::to_string(picture.precision) + "-bit samples were scaled to " +
                 std::to_string(precision) + " bits");
    imageio::set_precision(picture, precision);
  }
  if (settings.encode.lossless && has_coefficients(picture.jpeg))
    picture.note("to make a JPEG smaller without loss, use 'jpegtool optimize'");
  picture.note(std::string("browsers and most viewers cannot open a ") +
               (settings.encode.lossless ? "lossless" : "12-bit") + " JPEG");
}

void check_depth_options(const EncodeSettings& settings) {
  const EncodeOptions& encode = settings.encode;
  if (!encode.lossless) {
    if (encode.predictor != 0) throw UsageError("--predictor needs --lossless");
    if (settings.is_deep() && settings.precision != 12)
      throw UsageError("--precision must be 8 or 12, unless the file is --lossless");
  } else if (settings.quality || encode.target_size != 0 || encode.progressive ||
             encode.subsampling > Subsampling::s444) {
    throw UsageError(
        "--lossless keeps every sample, so leave out --quality, --target-size, --subsampling and "
        "--progressive");
  }
}

Status encode_other(const EncodeSettings& settings, FileJob& job, const JobResources& resources,
                    files::Buffer input) {
  imageio::ReadOptions read = settings.read;
  DecodeOptions& decode = read.decode;
  decode.limits = settings.files.limits;
  decode.threads = resources.threads;
  // As in recompress(), the options speak of the picture as it is seen.
  decode.apply_orientation =
      settings.carry.strip || decode.region || decode.fit != Size{} || decode.fill != Size{};
  read.keep_depth = settings.is_deep();
  imageio::Picture picture = imageio::parse_image(std::move(input), read);
  if (settings.is_deep()) apply_precision(settings, picture);

  EncodeOptions options = settings.encode;
  options.precision = picture.precision;
  options.threads = resources.threads;
  options.progress = resources.progress;
  options.metadata = carry_over(picture, settings.carry, decode.limits);
  options.on_warning = [&](const Warning& warning) { picture.warnings.push_back(warning); };
  const Encoded jpeg = value_or_throw(encode(picture.view, options));
  job.write({picture.metadata, picture.warnings, picture.damaged}, jpeg);
  report_quality(settings, job, jpeg.quality);
  return report_damage(job.input(), picture.damaged, picture.sound_rows, picture.view.height);
}

Status encode_file(const EncodeSettings& settings, FileJob& job, const JobResources& resources) {
  files::Buffer input = job.read();
  return imageio::recognize(input) == imageio::FileFormat::jpeg && !settings.is_deep()
             ? encode_jpeg(settings, job, resources, input)
             : encode_other(settings, job, resources, std::move(input));
}

}  // namespace

void add_encode_command(Command& parent) {
  Command& command = parent.add("encode", "Make a JPEG from a picture in any common format");
  auto& settings = command.make<EncodeSettings>();
  add_encoder_options(command, settings.encode, settings.quality);
  command.option(
      "--target-size", "SIZE",
      "Choose the highest quality that fits in this size, such as 200k or 1.5M",
      [&](const std::string& text) { settings.encode.target_size = parse_amount(text); });
  add_picture_options(command, settings.read);
  command.option("--restart", "N", "Put a restart marker after every N MCUs",
                 [&](const std::string& text) {
                   settings.encode.restart_interval = parse_integer(text, 0, 65535);
                 });
  command.flag("--lossless", settings.encode.lossless,
               "Keep every sample, in a large file that browsers cannot open. To shrink a JPEG "
               "without loss, use 'optimize'");
  command.option("--precision", "BITS",
                 "Bits per sample: 8 or 12, or with --lossless 2 to 16 (default: the input's depth "
                 "if lossless, otherwise 8)",
                 [&](const std::string& text) { settings.precision = parse_integer(text, 2, 16); });
  command.option(
      "--predictor", "1..7",
      "The predictor for --lossless (default: whichever gives the smallest file)",
      [&](const std::string& text) { settings.encode.predictor = parse_integer(text, 1, 7); });
  command.option(
      "--background", "COLOR",
      "What shows through transparency: #rrggbb, #rgb, R,G,B, black, gray or white (the default)",
      [&](const std::string& text) { settings.read.background = parse_color(text); });
  command.flag(
      "--srgb", [&] { settings.read.destination.reset(); },
      "Convert the colors to sRGB, instead of keeping the input's profile");
  command.option(
      "--dpi", "N", "Set the density, which gives the printed size. The picture is not resized",
      [&](const std::string& text) { settings.carry.dpi = parse_integer(text, 1, 65535); });
  add_metadata_options(command, settings.carry,
                       "Turn upright, and drop all metadata but the color space");
  add_file_options(command, settings.files);
  command.footer(std::string("The input may be a ") + imageio::kReadableFormats + R"(.

With --crop, --fit or --fill, the copy loses its location, its video and its
embedded thumbnails. Use --keep to keep the location or the video.

Examples:
  jpegtool encode photo.png photo.jpg
  jpegtool encode photo.png small.jpg --target-size 200k --effort best
  jpegtool encode photo.jpg avatar.jpg --fill 128x128 --strip
  jpegtool encode logo.png logo.jpg --background '#202020' --subsampling 444
  jpegtool encode xray.png xray.jpg --lossless
  jpegtool encode photos --out-dir web --fit 1600x1600 --strip --keep copyright)");

  command.run([&] {
    settings.read.decode.strict = settings.files.strict;
    check_picture_options(settings.read);
    check_metadata_options(settings.carry);
    check_depth_options(settings);
    if (settings.quality && settings.encode.target_size != 0) {
      throw UsageError("--target-size chooses the quality, so leave out --quality");
    }
    return convert_files(
        settings.files,
        {.extension = "jpg", .needs_jpeg = false, .strips_location = settings.carry.strip_location},
        std::bind_front(encode_file, std::cref(settings)));
  });
}

}  // namespace huffjpeg::jpegtool
