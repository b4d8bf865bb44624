// jpegtool optimize and transform: JPEG to JPEG, without going through pixels.
#include <optional>
#include <utility>

#include "tools/jpegtool/batch/batch.h"
#include "tools/jpegtool/cli/arguments.h"
#include "tools/jpegtool/commands/commands.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::jpegtool {
namespace {

struct RewriteSettings {
  FileOptions files;
  RewriteOptions rewrite;
  CarryOptions carry;              // for its choice of metadata
  std::optional<Transform> steps;  // none for optimize
};

bool is_short_for(const std::string& text, std::string_view word) {
  return !text.empty() && word.starts_with(files::lower_case(text));
}

Status rewrite_file(const RewriteSettings& settings, FileJob& job, const JobResources& resources) {
  const files::Buffer input = job.read();
  std::vector<Warning> warnings;
  RewriteOptions options = settings.rewrite;
  options.strip = settings.carry.strip;
  options.strip_location = settings.carry.strip_location;
  options.keep = settings.carry.keep;
  options.threads = resources.threads;
  options.limits = settings.files.limits;
  options.drop_credentials = settings.files.force;
  options.on_warning = [&](const Warning& warning) { warnings.push_back(warning); };
  const std::vector<std::uint8_t> jpeg = imageio::value_or_throw(
      settings.steps ? transform(input, *settings.steps, options) : optimize(input, options));
  job.write({imageio::metadata_in(input), warnings}, jpeg);
  return Status::ok;
}

void add_shared_options(Command& command, RewriteSettings& settings) {
  command.flag(
      "--progressive", settings.rewrite.progressive,
      settings.steps ? "Write a progressive file" : "Write a progressive file, if that is smaller");
  add_metadata_options(command, settings.carry, "Keep only the color space and the orientation");
  command.flag("--in-place", settings.files.in_place,
               "Treat every path as an input, and replace each with its result");
  add_file_options(command, settings.files);
}

Status rewrite_files(const RewriteSettings& settings) {
  check_metadata_options(settings.carry);
  return convert_files(settings.files,
                       {.is_rewrite = true,
                        .strips_all = settings.carry.strip,
                        .strips_location = settings.carry.strip_location},
                       std::bind_front(rewrite_file, std::cref(settings)));
}

}  // namespace

void add_optimize_command(Command& parent) {
  Command& command = parent.add("optimize", "Make a JPEG smaller, keeping every pixel");
  auto& settings = command.make<RewriteSettings>();
  command.flag("--huffman", settings.rewrite.huffman,
               "Replace arithmetic coding, even if the file grows");
  add_shared_options(command, settings);
  command.footer(R"(The coded data never grows, except with --huffman. A damaged file is refused.
Any change voids Content Credentials, so a file that has them is left unchanged
unless you give --force or --strip, or --strip-location with a new output file.

Examples:
  jpegtool optimize photos/ --in-place
  jpegtool optimize photos/*.jpg --out-dir web/ --progressive --strip)");
  command.run([&] { return rewrite_files(settings); });
}

void add_transform_command(Command& parent) {
  Command& command = parent.add("transform", "Rotate, flip or crop a JPEG without loss");
  auto& settings = command.make<RewriteSettings>();
  Transform& steps = settings.steps.emplace();
  command.flag(
      "--auto-orient", steps.auto_orient,
      "Turn upright as Exif says, and reset the tag. --rotate, --flip and --crop imply it");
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
  command.flag(
      "--trim", steps.trim,
      "Cut off the partial MCUs that would be at the top or left edge, instead of failing");
  add_shared_options(command, settings);
  command.footer(R"(The steps refer to the picture as people see it, and apply in the order above.
The result always has Huffman codes, and may be larger than the input.

An MCU is usually 8 or 16 pixels square, and only those at the right and bottom
edges may be partial. A turn or flip that moves partial MCUs to the top or left
needs --trim. After such a turn or flip, the MCU grid does not begin at 0,0. If
a crop does not start on that grid, the error names a crop that works. Blocks
that a crop cuts through are encoded again, so that no pixel from outside the
crop stays in the file.

Thumbnails and gain maps are turned with the picture. A crop drops embedded
pictures and video, and any change drops Content Credentials. In place, a file
that would lose any of these is left unchanged unless you give --force or
--strip.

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
