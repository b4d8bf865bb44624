// Checks, strips and reports on pictures.
#include "tools/jpegtool/pictures.h"

#include <utility>

#include "tools/jpegtool/console.h"
#include "tools/jpegtool/imageio/file_format.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::jpegtool {

void require_jpeg(imageio::ByteSpan file) {
  if (imageio::recognize(file) == imageio::FileFormat::jpeg) return;
  throw imageio::FormatError(imageio::describe_mismatch(file, "JPEG"));
}

void strip(Metadata& metadata) { metadata = Metadata{.icc = std::move(metadata.icc)}; }

Status report_on(const std::string& path, const imageio::Picture& picture) {
  for (const std::string& note : picture.notes) console::note(path, note);
  for (const std::string& warning : picture.warnings) console::warning(path, warning);
  if (!picture.damaged) return Status::ok;
  console::error(imageio::display_name(path) + ": damaged: " + std::to_string(picture.sound_rows) +
                 " of " + std::to_string(picture.view.height) + " rows are sound");
  return Status::damaged;
}

}  // namespace huffjpeg::jpegtool
