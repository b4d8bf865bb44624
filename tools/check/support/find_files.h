// Turning the paths on a command line into a list of files.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tools/jpegtool/imageio/file_format.h"

namespace huffjpeg::support {

// A file stands for itself. A folder stands for the images anywhere below it whose extension names
// a wanted format, sorted by path. Throws FileError, also for a folder that has none.
std::vector<std::string> find_files(const std::vector<std::string>& paths,
                                    const std::function<bool(imageio::FileFormat)>& wanted);

}  // namespace huffjpeg::support
