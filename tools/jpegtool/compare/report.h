// The page that `jpegtool compare --html` writes. It holds all that it shows, and loads nothing.
#pragma once

#include <string>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/cli/json.h"
#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::jpegtool {

// Our encoder and stb's at several similar sizes, and their curves across qualities. `measured` is
// what the command prints with --json.
std::string encoder_report(const std::string& path, const imageio::Picture& source,
                           EncodeOptions options, const Json& measured);

// Two pictures of one size.
std::string difference_report(const std::string& path, const imageio::Picture& first,
                              const std::string& other_path, const imageio::Picture& other);

}  // namespace huffjpeg::jpegtool
