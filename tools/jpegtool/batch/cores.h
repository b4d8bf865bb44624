// How many threads can really run at once. In a container that is often far fewer than the machine
// has cores.
#pragma once

#include <filesystem>
#include <optional>

namespace huffjpeg::jpegtool {

// At least 1, and no more than the CPU affinity and the control group's quota allow.
int usable_cores();

// The least quota of this process's control group and those above it, in cores, rounded up. `root`
// is the folder that holds proc/ and sys/.
std::optional<int> control_group_quota(const std::filesystem::path& root);

}  // namespace huffjpeg::jpegtool
