// jpegtool decode: JPEG to PNG, BMP, TGA or Netpbm.
#include <filesystem>
#include <utility>

#include "tools/jpegtool/batch/batch.h"
#include "tools/jpegtool/cli/arguments.h"
#include "tools/jpegtool/cli/formatting.h"
#include "tools/jpegtool/commands/commands.h"
#include "tools/jpegtool/commands/picture_steps.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/image_file.h"

namespace huffjpeg::jpegtool {
namespace {

using imageio::FileFormat;

constexpr const char* kExtensions = "png, bmp, tga, ppm, pgm, pnm or pam";

struct DecodeSettings {
  FileOptions files;
  imageio::ReadOptions read;
  std::string extension;  // from --format
  bool no_orient = false;
  bool cmyk = false;
  CarryOptions carry{.room = 0};
};

bool is_writable(const std::string& extension) {
  return imageio::can_write(imageio::format_of_extension(extension).value_or(FileFormat::jpeg));
}

bool is_stream(const std::string& path) {
  std::error_code ignored;
  return path == "-" || path.starts_with("/dev/") || std::filesystem::is_other(path, ignored);
}

std::string choose_extension(const DecodeSettings& settings) {
  if (!settings.extension.empty()) return settings.extension;
  const std::vector<std::string>& paths = settings.files.paths;
  if (!settings.files.out_dir.empty() || paths.size() != 2 || is_folder(paths[0]))
    return settings.cmyk ? "pam" : "png";
  if (is_writable(imageio::extension_of(paths[1]))) return imageio::extension_of(paths[1]);
  if (is_stream(paths[1])) return settings.cmyk ? "pam" : "pnm";
  if (imageio::format_of_path(paths[1]) == FileFormat::jpeg) {
    throw UsageError(files::printable(paths[1]) +
                     ": decode writes no JPEG. To make one, use 'jpegtool encode', or without loss "
                     "'jpegtool optimize'. To decode both files, add --out-dir DIR");
  }
  throw UsageError(files::printable(paths[1]) + ": the output's extension must be " + kExtensions +
                   "; --out-dir DIR takes several inputs");
}

OutputSpec choose_output_spec(const DecodeSettings& settings) {
  const std::string extension = choose_extension(settings);
  const FileFormat format = *imageio::format_of_extension(extension);
  if (settings.cmyk && format != FileFormat::pam) {
    throw UsageError("--cmyk needs a .pam output, the only kind that can hold it");
  }
  return {
      .format = format, .extension = extension, .strips_location = settings.carry.strip_location};
}

Status decode_file(const DecodeSettings& settings, FileFormat format, FileJob& job,
                   const JobResources& resources) {
  files::Buffer input = job.read();
  if (imageio::recognize(input) != FileFormat::jpeg)
    throw imageio::FormatError(imageio::describe_mismatch(input, "JPEG"));
  imageio::ReadOptions read = settings.read;
  read.keep_depth = imageio::holds_depth(format);
  read.destination = format;
  DecodeOptions& options = read.decode;
  options.threads = resources.threads;
  options.limits = settings.files.limits;
  options.strict = settings.files.strict;
  options.apply_orientation = !settings.no_orient;
  if (format == FileFormat::pgm) options.format = PixelFormat::gray;
  if (settings.cmyk) options.format = PixelFormat::cmyk;

  imageio::Picture picture = imageio::parse_image(std::move(input), read);
  // With --no-orient, the pixels as stored count as upright, so that --strip drops the tag too.
  picture.edit.upright = picture.edit.upright || settings.carry.strip;
  const Metadata metadata = carry_over(picture, settings.carry, options.limits);
  const auto lost = imageio::metadata_without_place(metadata, picture.view.format, format);
  if (!lost.empty()) {
    picture.warn(WarningCode::dropped, std::string("dropped, since this format cannot store it") +
                                           (settings.cmyk ? ": " : " (PNG can): ") + list_of(lost));
  }
  Size shown{picture.view.width, picture.view.height};
  if (metadata.orientation() >= 5 && format == FileFormat::png)
    std::swap(shown.width, shown.height);
  job.write({picture.metadata, picture.warnings, picture.damaged}, shown,
            [&](files::OutputFile& file) {
              imageio::Picture pixels{.storage = std::move(picture.storage),
                                      .view = picture.view,
                                      .precision = picture.precision};
              imageio::write_image(file, std::move(pixels), metadata, format);
            });
  return report_damage(job.input(), picture.damaged, picture.sound_rows, picture.view.height);
}

}  // namespace

void add_decode_command(Command& parent) {
  Command& command = parent.add("decode", "Turn a JPEG into a PNG, BMP, TGA, PPM or PGM");
  auto& settings = command.make<DecodeSettings>();
  command.flag("--no-orient", settings.no_orient, "Do not apply the Exif orientation");
  command.flag(
      "--no-srgb", [&] { settings.read.decode.srgb = false; },
      "Do not convert to sRGB, even if the output format cannot store the color profile");
  add_choice<int>(command, "--scale", "Shrink while decoding, before any crop",
                  settings.read.decode.scale_denominator,
                  {{"1/1", 1}, {"1/2", 2}, {"1/4", 4}, {"1/8", 8}});
  add_picture_options(command, settings.read);
  command.option("--format", "png|bmp|tga|ppm|pgm|pnm|pam",
                 "Use this format, whatever the output's name", [&](const std::string& text) {
                   if (!is_writable(text)) throw UsageError(std::string("expected ") + kExtensions);
                   settings.extension = text;
                 });
  command.flag("--cmyk", settings.cmyk, "Write a CMYK file's samples as stored, to a PAM");
  add_metadata_options(command, settings.carry, "Drop all metadata but the color space");
  add_file_options(command, settings.files);
  command.footer(std::string("The format follows OUT's extension: ") + kExtensions + R"(.
A pipe gets PNM and --out-dir gets PNG, unless --format says otherwise.
All but BMP and TGA keep the depth of a 12-bit or lossless file.

Examples:
  jpegtool decode photo.jpg photo.png
  jpegtool decode photo.jpg thumbnail.png --fit 256x256
  jpegtool decode photo.jpg - --crop 640x480+100+50 | pnmtopng > detail.png
  jpegtool decode scans/ --out-dir pixels/ --format ppm)");

  command.run([&] {
    check_picture_options(settings.read);
    check_metadata_options(settings.carry);
    if (settings.cmyk && settings.read.decode.format)
      throw UsageError("give --cmyk or --gray, not both");
    const OutputSpec spec = choose_output_spec(settings);
    return convert_files(settings.files, spec,
                         std::bind_front(decode_file, std::cref(settings), spec.format));
  });
}

}  // namespace huffjpeg::jpegtool
