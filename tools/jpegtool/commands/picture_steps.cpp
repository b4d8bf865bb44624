#include "tools/jpegtool/commands/picture_steps.h"

#include <algorithm>
#include <utility>

#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/imageio/file_format.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::jpegtool {

void require_jpeg(files::ByteSpan file) {
  if (imageio::recognize(file) == imageio::FileFormat::jpeg) return;
  throw imageio::FormatError(imageio::describe_mismatch(file, "JPEG"));
}

Metadata carry_over(imageio::Picture& picture, bool strip, std::size_t room) {
  Edit edit = picture.edit;
  edit.width = picture.view.width;
  edit.height = picture.view.height;
  edit.format = picture.view.format;
  edit.strip = strip;
  edit.room = room;
  Carried carried =
      imageio::value_or_throw(picture.jpeg.size() != 0 ? carry_metadata(picture.jpeg, edit)
                                                       : carry_metadata(picture.metadata, edit));
  for (Warning& warning : carried.warnings) {
    if (std::ranges::count(picture.warnings, warning.message) == 0)
      picture.warnings.push_back(std::move(warning.message));
  }
  return std::move(carried.metadata);
}

InputFingerprint fingerprint_of(const Size& input, const Size& output, const Metadata& metadata) {
  const auto pixels = [](const Size& size) {
    return static_cast<std::uint64_t>(size.width) * size.height;
  };
  return {std::max(pixels(input), pixels(output)), metadata.exif};
}

InputFingerprint fingerprint_of(const imageio::Picture& picture) {
  return fingerprint_of(picture.stored, {picture.view.width, picture.view.height},
                        picture.metadata);
}

Status report_on(const std::string& path, const imageio::Picture& picture) {
  for (const std::string& note : picture.notes) console::note(path, note);
  for (const std::string& warning : picture.warnings) console::warning(path, warning);
  return picture.damaged ? report_damage(path, picture.sound_rows, picture.view.height)
                         : Status::ok;
}

Status report_damage(const std::string& path, int sound_rows, int rows) {
  console::error(files::display_name(path) + ": damaged: " + std::to_string(sound_rows) + " of " +
                 std::to_string(rows) + " rows are sound");
  return Status::damaged;
}

}  // namespace huffjpeg::jpegtool
