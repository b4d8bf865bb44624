// jpegtool optimize and transform: JPEG to JPEG, without going through pixels.
#include <optional>
#include <utility>

#include "huffjpeg/lossless.h"
#include "tools/jpegtool/batch/batch.h"
#include "tools/jpegtool/cli/arguments.h"
#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/commands/commands.h"
#include "tools/jpegtool/commands/picture_steps.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::jpegtool {
namespace {

struct RewriteSettings {
  FileOptions files;
  RewriteOptions rewrite;
  std::optional<Transform> steps;  // none for optimize
};

std::vector<std::uint8_t> apply(const Transform& steps, files::ByteSpan input,
                                const RewriteOptions& options) {
  Result<std::vector<std::uint8_t>> result = transform(input, steps, options);
  if (!result && !steps.trim) {
    Transform trimmed = steps;
    trimmed.trim = true;
    if (transform(input, trimmed, {.limits = options.limits})) {
      throw imageio::FormatError(result.error().message + " (add --trim)");
    }
  }
  return imageio::value_or_throw(std::move(result), input);
}

bool is_short_for(const std::string& text, std::string_view word) {
  return !text.empty() && word.starts_with(files::lower_case(text));
}

// For what optimize leaves as it is.
std::string advice_on(const Warning& warning, files::ByteSpan input) {
  if (warning.code != WarningCode::left_as_is) return "";
  const bool is_coding = imageio::value_or_throw(probe(input)).coding == Coding::arithmetic;
  return is_coding ? " (--huffman converts it)" : " (--force or --strip drops them)";
}

Status rewrite_file(const RewriteSettings& settings, FileJob& job, const JobResources& resources) {
  const files::Buffer input = job.read();
  require_jpeg(input);
  RewriteOptions options = settings.rewrite;
  options.threads = resources.threads;
  options.limits = settings.files.limits;
  options.drop_credentials = settings.files.force;
  options.on_warning = [&](const Warning& warning) {
    console::warning(job.input(),
                     warning.message + (settings.steps ? "" : advice_on(warning, input)));
  };
  const std::vector<std::uint8_t> jpeg =
      settings.steps ? apply(*settings.steps, input, options)
                     : imageio::value_or_throw(optimize(input, options), input);
  const Info info = imageio::value_or_throw(probe(input));
  job.write_jpeg(fingerprint_of({info.width, info.height}, {}, info.metadata), input, jpeg);
  return Status::ok;
}

void add_shared_options(Command& command, RewriteSettings& settings) {
  command.flag("--progressive", settings.rewrite.progressive,
               "Write a progressive file (optimize: if that shrinks it)");
  command.flag("--strip", settings.rewrite.strip, "Keep only the color space and the orientation");
  command.flag("--in-place", settings.files.in_place,
               "Take every path as an input, and replace it");
  add_file_options(command, settings.files);
}

Status rewrite_files(const RewriteSettings& settings) {
  return convert_files(settings.files, {.is_rewrite = true, .is_stripped = settings.rewrite.strip},
                       std::bind_front(rewrite_file, std::cref(settings)));
}

}  // namespace

void add_optimize_command(Command& parent) {
  Command& command = parent.add("optimize", "Make a JPEG smaller, keeping every pixel");
  auto& settings = command.make<RewriteSettings>();
  command.flag("--huffman", settings.rewrite.huffman,
               "Replace arithmetic coding, even if the file grows");
  add_shared_options(command, settings);
  command.footer(R"(The result is never larger, except with --huffman. A damaged file is refused.
A file with Content Credentials is left as it is without --force or --strip.

Examples:
  jpegtool optimize photos/ --in-place
  jpegtool optimize photos/*.jpg --out-dir web/ --progressive --strip)");
  command.run([&] { return rewrite_files(settings); });
}

void add_transform_command(Command& parent) {
  Command& command = parent.add("transform", "Rotate, flip or crop a JPEG without loss");
  auto& settings = command.make<RewriteSettings>();
  Transform& steps = settings.steps.emplace();
  command.flag("--auto-orient", steps.auto_orient, "Turn upright as Exif says, and reset the tag");
  command.option("--rotate", "90|180|270", "Degrees clockwise; -90 is a quarter turn to the left",
                 [&](const std::string& text) { steps.rotate = parse_rotation(text); });
  command.option("--flip", "h|v", "Swap left and right, or top and bottom",
                 [&](const std::string& text) {
                   const bool is_across = is_short_for(text, "horizontally");
                   if (!is_across && !is_short_for(text, "vertically"))
                     throw UsageError("expected horizontal or vertical, or h or v");
                   (is_across ? steps.flip_horizontal : steps.flip_vertical) = true;
                 });
  command.option("--crop", "WxH+X+Y", "Keep this part; X and Y must lie on the grid of MCUs",
                 [&](const std::string& text) { steps.crop = parse_rect(text); });
  command.flag("--trim", steps.trim, "Drop partial blocks at an edge if they cannot be moved");
  add_shared_options(command, settings);
  command.footer(R"(The steps apply in the order above. An MCU is usually 8 or 16 pixels a side.
The result always has Huffman codes, and may be larger. Thumbnails and gain
maps are turned too, and a crop drops whatever could show the rest. A change
drops Content Credentials, with a warning.

Examples:
  jpegtool transform photos/ --in-place --auto-orient
  jpegtool transform scan.jpg turned.jpg --rotate 90 --trim
  jpegtool transform photo.jpg face.jpg --crop 400x400+320+160)");

  command.run([&] {
    if (!steps.auto_orient && steps.rotate == 0 && !steps.flip_horizontal && !steps.flip_vertical &&
        !steps.crop) {
      throw UsageError("give --auto-orient, --rotate, --flip or --crop");
    }
    return rewrite_files(settings);
  });
}

}  // namespace huffjpeg::jpegtool
