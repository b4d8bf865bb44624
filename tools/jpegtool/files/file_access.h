// Handing a file's owner, permissions, ACL and extended attributes on to the file that replaces it.
#pragma once

#include <sys/stat.h>

#include <string>
#include <vector>

namespace huffjpeg::files {

// `path` and `status` are the old file's. `descriptor` is the new one, which must so far be open to
// its owner alone. At no step does anyone gain access: where the owner or group cannot be kept, the
// permissions are narrowed to match. Returns a warning for each thing that could not be kept.
// ACLs and extended attributes are handled on Linux only.
std::vector<std::string> copy_access(const std::string& path, const struct stat& status,
                                     int descriptor);

}  // namespace huffjpeg::files
