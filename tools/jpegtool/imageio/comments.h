// Collecting the text and the warnings that a file gives, of which there may be any amount.
#pragma once

#include <string>
#include <string_view>

#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::imageio {

// Adds "label: text", or the text alone, to the picture's comments as UTF-8. Bytes that are not
// UTF-8 are taken as Latin-1. Text too long for a JPEG's comment is spread over several, and text
// past 256 comments or 1 MiB in all is dropped with a warning.
void add_comment(Picture& picture, std::string_view label, std::string_view text);

// Adds a warning, unless the picture has it already or has too many to read.
void warn_once(Picture& picture, std::string warning);

}  // namespace huffjpeg::imageio
