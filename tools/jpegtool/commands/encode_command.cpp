// jpegtool encode: any picture to JPEG.
#include <algorithm>
#include <optional>
#include <utility>

#include "huffjpeg/encoder.h"
#include "tools/jpegtool/batch/batch.h"
#include "tools/jpegtool/cli/arguments.h"
#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/commands/commands.h"
#include "tools/jpegtool/commands/picture_steps.h"
#include "tools/jpegtool/imageio/color_management.h"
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
  bool strip = false;

  bool is_deep() const { return encode.lossless || precision.value_or(8) != 8; }
};

void report_encoding(const EncodeSettings& settings, const FileJob& job, int quality,
                     std::span<const Warning> warnings) {
  if (settings.encode.target_size != 0) {
    console::note(job.input(),
                  quality == 0
                      ? "it fits the target with its own pixels, so it was not encoded again"
                      : "the target size allows quality " + std::to_string(quality));
  }
  for (const Warning& warning : warnings) {
    const bool is_note =
        warning.code == WarningCode::converted || warning.code == WarningCode::grew;
    (is_note ? console::note : console::warning)(job.input(), imageio::with_advice(warning));
  }
}

Status encode_jpeg(const EncodeSettings& settings, FileJob& job, const JobResources& resources,
                   files::ByteSpan input) {
  const DecodeOptions& decode = settings.read.decode;
  const EncodeOptions& encode = settings.encode;
  const Info info = value_or_throw(probe(input), input);
  const Size stored{info.width, info.height};
  const double share = settings.read.fit_share;
  const Recompressed made = value_or_throw(recompress(
      input, {.crop = decode.region,
              .fit = share < 1 ? imageio::box_for_share(stored, decode.region, share) : decode.fit,
              .fill = decode.fill,
              .gray = decode.format == PixelFormat::gray,
              .quality = encode.quality,
              .target_size = encode.target_size,
              .effort = encode.effort,
              .subsampling = encode.subsampling,
              .progressive = encode.progressive,
              .restart_interval = encode.restart_interval,
              .strip = settings.strip,
              .stored_color = decode.stored_color,
              .strict = decode.strict,
              .threads = resources.threads,
              .limits = settings.files.limits,
              .progress = resources.progress,
              .convert_cmyk = imageio::cmyk_to_srgb}));
  job.write_jpeg(fingerprint_of(stored, {made.width, made.height}, info.metadata), input,
                 made.jpeg);
  report_encoding(settings, job, made.quality, made.warnings);
  return made.damaged ? report_damage(job.input(), made.sound_rows, made.height) : Status::ok;
}

void apply_precision(const EncodeSettings& settings, imageio::Picture& picture) {
  const int precision = settings.precision.value_or(std::max(picture.precision, 2));
  if (precision != picture.precision) {
    picture.notes.push_back(std::to_string(picture.precision) + "-bit samples were scaled to " +
                            std::to_string(precision) + " bits");
    imageio::set_precision(picture, precision);
  }
  if (settings.encode.lossless && picture.jpeg.size() != 0)
    picture.notes.emplace_back("to make a JPEG smaller without loss, use 'jpegtool optimize'");
  picture.notes.push_back(std::string("browsers and most viewers cannot open a ") +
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
  // As in recompress(), the options speak of the picture as it is seen.
  decode.apply_orientation =
      settings.strip || decode.region || decode.fit != Size{} || decode.fill != Size{};
  read.keep_depth = settings.is_deep();
  imageio::Picture picture = imageio::parse_image(std::move(input), read);
  if (settings.is_deep()) apply_precision(settings, picture);

  EncodeOptions options = settings.encode;
  options.precision = picture.precision;
  options.threads = resources.threads;
  options.progress = resources.progress;
  options.metadata = carry_over(picture, settings.strip, /*room=*/SIZE_MAX);
  Encoder encoder(options);
  const ImageView& view = picture.view;
  value_or_throw(encoder.start(view.width, view.height, view.format));
  value_or_throw(encoder.write(view));
  job.write(fingerprint_of(picture), [&](files::OutputFile& file) { file.write(encoder.take()); });
  report_encoding(settings, job, encoder.quality(), encoder.warnings());
  return report_on(job.input(), picture);
}

Status encode_file(const EncodeSettings& settings, FileJob& job, const JobResources& resources) {
  files::Buffer input = job.read();
  return imageio::recognize(input) == imageio::FileFormat::jpeg && !settings.is_deep()
             ? encode_jpeg(settings, job, resources, input)
             : encode_other(settings, job, resources, std::move(input));
}

}  // namespace

void add_encode_command(Command& parent) {
  Command& command = parent.add("encode", "Make a JPEG from a PNG, JPEG, BMP, TGA, GIF or PNM");
  auto& settings = command.make<EncodeSettings>();
  add_encoder_options(command, settings.encode, settings.quality);
  command.option(
      "--target-size", "SIZE",
      "The best quality that fits, such as 200k or 1.5M. Fails if none does",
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
                 "12 in place of 8; if lossless, 2 to 16 in place of the input's",
                 [&](const std::string& text) { settings.precision = parse_integer(text, 2, 16); });
  command.option(
      "--predictor", "1..7", "For --lossless (default: the best)",
      [&](const std::string& text) { settings.encode.predictor = parse_integer(text, 1, 7); });
  command.option(
      "--background", "COLOR",
      "What shows through transparency: #rrggbb, #rgb, R,G,B, black, gray or white (the default)",
      [&](const std::string& text) { settings.read.background = parse_color(text); });
  command.flag("--strip", settings.strip,
               "Turn upright, and drop all metadata but the color space");
  command.flag("--strict", settings.read.decode.strict, "Fail if a JPEG input is damaged");
  add_file_options(command, settings.files);
  command.footer(R"(Examples:
  jpegtool encode photo.png photo.jpg
  jpegtool encode photo.png small.jpg --target-size 200k --effort best
  jpegtool encode photo.jpg avatar.jpg --fill 128x128 --strip
  jpegtool encode logo.png logo.jpg --background '#202020' --subsampling 444
  jpegtool encode xray.png xray.jpg --lossless
  jpegtool encode photos/ --out-dir web/ --fit 1600x1600 --strip)");

  command.run([&] {
    check_picture_options(settings.read);
    check_depth_options(settings);
    if (settings.quality && settings.encode.target_size != 0) {
      throw UsageError("--target-size chooses the quality, so leave out --quality");
    }
    return convert_files(settings.files, {.extension = "jpg", .needs_jpeg = false},
                         std::bind_front(encode_file, std::cref(settings)));
  });
}

}  // namespace huffjpeg::jpegtool
