#include "codec/support/cores.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

#include "huffjpeg/huffjpeg.h"

#if defined(__linux__)
#include <sched.h>
#include <unistd.h>

namespace huffjpeg {
namespace {

TEST(Cores, TheLeastQuotaOfEitherKindOfControlGroupCounts) {
  const std::string root = ::testing::TempDir() + "cores" + std::to_string(getpid());
  const auto write = [&](const std::string& name, const char* text) {
    std::filesystem::create_directories(std::filesystem::path(root + name).parent_path());
    std::ofstream(root + name) << text;
  };
  write("/proc/self/cgroup", "0::/a/b\n");
  write("/sys/fs/cgroup/a/b/cpu.max", "max 100000\n");
  EXPECT_EQ(control_group_quota(root), std::nullopt);
  write("/sys/fs/cgroup/a/cpu.max", "250000 100000\n");
  EXPECT_EQ(control_group_quota(root), 3);
  write("/proc/self/cgroup", "5:cpuset:/x\n4:cpu,cpuacct:/not/mounted/here\n");
  write("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
  write("/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(control_group_quota(root), 1);
  std::filesystem::remove_all(root);
}

TEST(Cores, TheAffinityCounts) {
  cpu_set_t before;
  cpu_set_t one;
  ASSERT_EQ(sched_getaffinity(0, sizeof before, &before), 0);
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
  EXPECT_EQ(usable_cores(), 1);
  sched_setaffinity(0, sizeof before, &before);
}

}  // namespace
}  // namespace huffjpeg
#endif
