// Steps that the subcommands share around reading a picture.
#pragma once

#include <string>

#include "tools/jpegtool/command.h"
#include "tools/jpegtool/imageio/buffer.h"
#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::jpegtool {

// Throws a FormatError that says what else the file is.
void require_jpeg(imageio::ByteSpan file);

// Drops all metadata but the profile. The pixels must already be upright.
void strip(Metadata& metadata);

// Shows the picture's notes, warnings and damage, and returns the status that they amount to.
Status report_on(const std::string& path, const imageio::Picture& picture);

}  // namespace huffjpeg::jpegtool
