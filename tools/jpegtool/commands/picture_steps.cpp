#include "tools/jpegtool/commands/picture_steps.h"

#include <algorithm>
#include <utility>

#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::jpegtool {

Metadata carry_over(imageio::Picture& picture, CarryOptions options, const Limits& limits) {
  options.pixels_untouched = true;
  options.limits = limits;
  Carried carried = imageio::value_or_throw(
      picture.jpeg.size() != 0 ? carry_metadata(picture.jpeg, picture.edit, options)
                               : carry_metadata(picture.metadata, picture.edit, options));
  for (Warning& warning : carried.warnings) {
    if (std::ranges::count(picture.warnings, warning) == 0)
      picture.warnings.push_back(std::move(warning));
  }
  return std::move(carried.metadata);
}

Status report_on(const std::string& path, const imageio::Picture& picture) {
  for (const Warning& warning : picture.warnings) console::show(path, warning);
  return report_damage(path, picture.damaged, picture.sound_rows, picture.view.height);
}

Status report_damage(const std::string& path, bool damaged, int sound_rows, int rows) {
  if (!damaged) return Status::ok;
  // Rows are counted from the top, so a turned picture has none even if most of it is intact.
  const std::string extent = sound_rows == 0 ? "part or all of the picture is missing or wrong"
                                             : "the top " + std::to_string(sound_rows) + " of " +
                                                   std::to_string(rows) + " rows are intact";
  console::error(files::display_name(path) + ": damaged: " + extent);
  return Status::damaged;
}

}  // namespace huffjpeg::jpegtool
