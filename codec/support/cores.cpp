#include "codec/support/cores.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <thread>

#if defined(__linux__)
#include <sched.h>
#endif

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {
namespace {

// Empty if there is no such file.
std::string kernel_file(const std::string& path) {
  std::array<char, 4096> text{};
  std::FILE* file = std::fopen(path.c_str(), "r");
  if (file == nullptr) return {};
  const std::size_t size = std::fread(text.data(), 1, text.size(), file);
  std::fclose(file);
  return {text.data(), size};
}

// Version 2 has "QUOTA PERIOD" in one file, and version 1 a file for each. No limit is "max" or -1.
std::optional<int> quota_of(const std::string& group) {
  const std::string text = kernel_file(group + "/cpu.max") +
                           kernel_file(group + "/cpu.cfs_quota_us") + " " +
                           kernel_file(group + "/cpu.cfs_period_us");
  char* rest = nullptr;
  const long long quota = std::strtoll(text.c_str(), &rest, 10);
  const long long period = std::strtoll(rest, nullptr, 10);
  if (quota <= 0 || period <= 0) return std::nullopt;
  return static_cast<int>(std::min((quota - 1) / period + 1, 1'000'000LL));
}

}  // namespace

std::optional<int> control_group_quota(const std::string& root) {
  std::optional<int> least;
  // A line is NUMBER:CONTROLLERS:PATH, and in version 2 has no controllers.
  const std::string lines = kernel_file(root + "/proc/self/cgroup");
  for (std::size_t at = 0, end = 0; (end = lines.find('\n', at)) != lines.npos; at = end + 1) {
    const std::size_t first = lines.find(':', at) + 1;
    const std::size_t second = std::min(lines.find(':', first), end);
    const std::string controllers =
        std::string(",").append(lines, first, second - first).append(",");
    if (controllers != ",," && controllers.find(",cpu,") == controllers.npos) continue;
    const std::string top = root + (controllers == ",," ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu");
    // A container sees its own group at the top, whatever the path says.
    for (std::string group = top + lines.substr(second + 1, end - second - 1);
         group.size() >= top.size(); group.erase(group.rfind('/'))) {
      if (const auto quota = quota_of(group)) least = std::min(*quota, least.value_or(*quota));
    }
  }
  return least;
}

int usable_cores() noexcept {
#if defined(__linux__)
  static const std::optional<int> kQuota = control_group_quota("");
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return std::min(CPU_COUNT(&allowed), kQuota.value_or(CPU_SETSIZE));
#endif
  return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1);
}

}  // namespace huffjpeg
