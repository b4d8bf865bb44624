// Collecting the text that a file gives, of which there may be any amount.
#pragma once

#include <string>
#include <string_view>

#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::imageio {

enum class TextEncoding { latin1, utf8 };

// Adds "label: text", or the text alone, to the picture's comments as UTF-8. The label is UTF-8
// already, and a byte of the text that is not valid in `encoding` becomes \xNN. Text too long for a
// JPEG's comment is spread over several, and text past 256 comments or 1 MiB in all is dropped with
// a warning. The default is for GIF and TGA, which call for ASCII, a subset of Latin-1.
void add_comment(Picture& picture, std::string_view label, std::string_view text,
                 TextEncoding encoding = TextEncoding::latin1);

}  // namespace huffjpeg::imageio
