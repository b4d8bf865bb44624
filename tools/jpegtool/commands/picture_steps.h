// Steps that the subcommands share around reading a picture.
#pragma once

#include <string>

#include "tools/jpegtool/cli/command.h"
#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::jpegtool {

// The metadata for a new file of the picture, by the library's rules. What those drop joins the
// picture's warnings.
Metadata carry_over(imageio::Picture& picture, CarryOptions options, const Limits& limits);

// Shows the picture's warnings and damage, and returns the status that they amount to.
Status report_on(const std::string& path, const imageio::Picture& picture);
// The same for only the damage.
Status report_damage(const std::string& path, bool damaged, int sound_rows, int rows);

}  // namespace huffjpeg::jpegtool
