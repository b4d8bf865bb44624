// jpegtool encode: any picture to JPEG.
#include <optional>
#include <utility>

#include "tools/jpegtool/arguments.h"
#include "tools/jpegtool/batch.h"
#include "tools/jpegtool/commands.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/metadata.h"
#include "tools/jpegtool/pictures.h"

namespace huffjpeg::jpegtool {
namespace {

struct Settings {
  FileOptions files;
  imageio::ReadOptions read;
  EncodeOptions encode;
  std::optional<int> quality;
  bool strip = false;
};

Outcome encode_file(const Settings& settings, const Job& job, imageio::Buffer input, int threads) {
  imageio::ReadOptions read = settings.read;
  read.decode.threads = threads;
  read.decode.limits = settings.files.limits;
  read.decode.apply_orientation = settings.strip;
  imageio::Picture picture = imageio::parse_image(std::move(input), read);
  if (settings.strip) {
    imageio::turn_upright(picture);
    strip(picture.metadata);
  }
  imageio::drop_what_jpeg_cannot_hold(picture.metadata, picture.warnings);

  EncodeOptions options = settings.encode;
  options.threads = threads;
  options.metadata = std::move(picture.metadata);
  const std::vector<std::uint8_t> jpeg = imageio::value_or_throw(encode(picture.view, options));
  write_output(job, jpeg);
  return {jpeg.size(), report_on(job.input, picture)};
}

}  // namespace

void add_encode_command(Command& parent) {
  Command& command = parent.add("encode", "Make a JPEG from a PNG, JPEG, BMP, TGA, GIF or PNM");
  auto& settings = command.make<Settings>();
  add_encoder_options(command, settings.encode, settings.quality);
  command.option(
      "--target-size", "SIZE", "The best quality that fits, such as 200k or 1.5M",
      [&](const std::string& text) { settings.encode.target_size = parse_amount(text); });
  command.option("--restart", "N", "Put a restart marker after every N MCUs",
                 [&](const std::string& text) {
                   settings.encode.restart_interval = parse_integer(text, 0, 65535);
                 });
  command.option("--background", "COLOR", "What shows through transparency (default white)",
                 [&](const std::string& text) { settings.read.background = parse_color(text); });
  command.flag("--strip", settings.strip, "Turn upright, and drop all metadata but the profile");
  command.flag("--strict", settings.read.decode.strict, "Fail if a JPEG input is damaged");
  add_file_options(command, settings.files);
  command.footer(R"(Examples:
  jpegtool encode photo.png photo.jpg
  jpegtool encode photo.png small.jpg --target-size 200k --effort best --progressive
  jpegtool encode logo.png logo.jpg --background '#202020' --subsampling 444
  jpegtool encode photos/*.png --out-dir web/ --quality 75 --strip)");

  command.run([&] {
    if (settings.quality && settings.encode.target_size != 0) {
      throw UsageError("--target-size chooses the quality, so leave out --quality");
    }
    return convert_files(settings.files, {.extension = "jpg"},
                         std::bind_front(encode_file, std::cref(settings)));
  });
}

}  // namespace huffjpeg::jpegtool
