// The page that `jpegtool compare --html` writes. It holds all that it shows, and loads nothing.
#pragma once

#include <string>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::jpegtool {

// Our encoder and stb's at several equal sizes, and their curves across qualities.
std::string encoder_report(const std::string& path, const imageio::Picture& source,
                           EncodeOptions options);

// Two pictures of one size.
std::string difference_report(const std::string& path, const imageio::Picture& first,
                              const std::string& other_path, const imageio::Picture& other);

}  // namespace huffjpeg::jpegtool
