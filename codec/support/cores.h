// A container often allows far fewer threads at once than the machine has cores.
#pragma once

#include <optional>
#include <string>

namespace huffjpeg {

// The least CPU quota of this process's control group and its ancestors, in cores, rounded up.
// `root` is the folder that holds proc/ and sys/, without a final slash.
std::optional<int> control_group_quota(const std::string& root);

}  // namespace huffjpeg
