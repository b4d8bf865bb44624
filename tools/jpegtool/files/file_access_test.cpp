// Tests of what a replaced file keeps: its owner, ACL, extended attributes and times.
#ifdef __linux__
#include <fcntl.h>
#include <gmock/gmock.h>
#include <grp.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <iostream>

#include "tools/jpegtool/files/byte_order.h"
#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/files/scratch_folder.h"

namespace huffjpeg::files {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* kAcl = "system.posix_acl_access";
constexpr std::uint32_t kUser = 54321;  // and the number of that user's only group
constexpr std::uint32_t kStranger = 54322;

// The kernel's form of "user::rw-, user:kUser:rw-, group::GROUP, mask::rw-, other::OTHERS".
std::string acl_with(std::uint32_t group, std::uint32_t others) {
  std::vector<std::uint8_t> acl;
  for (const std::uint32_t word : {2U, 1U | 6 << 16, ~0U, 2U | 6 << 16, kUser, 4 | group << 16, ~0U,
                                   16U | 6 << 16, ~0U, 32 | others << 16, ~0U}) {
    append_little_endian32(acl, word);
  }
  return std::string(text_of(acl));
}

bool set_attribute(const std::string& path, const char* name, const std::string& value) {
  return setxattr(path.c_str(), name, value.data(), value.size(), 0) == 0;
}

class Overwriting : public testing::Test {
 protected:
  Overwriting() { folder.write("out", "old"); }

  std::string attribute(const char* name) const {
    std::string value(256, 0);
    value.resize(std::max<ssize_t>(0, getxattr(path.c_str(), name, value.data(), value.size())));
    return value;
  }

  struct stat status() const {
    struct stat result {};
    EXPECT_EQ(stat(path.c_str(), &result), 0);
    return result;
  }

  std::vector<std::string> replace() const {
    OutputFile file(path);
    file.write(bytes_of("new"));
    file.commit();
    return file.warnings();
  }

  ScratchFolder folder;
  std::string path = folder.path("out");
};

TEST_F(Overwriting, KeepsTheAclAndExtendedAttributes) {
  if (!set_attribute(path, kAcl, acl_with(0, 0)) || !set_attribute(path, "user.tag", "holiday")) {
    GTEST_SKIP() << "the file system lacks ACLs or extended attributes";
  }
  EXPECT_THAT(replace(), ElementsAre());
  EXPECT_EQ(attribute(kAcl), acl_with(0, 0));
  EXPECT_EQ(attribute("user.tag"), "holiday");
}

TEST_F(Overwriting, DoesNotAddTheFoldersDefaultAcl) {
  ASSERT_EQ(chmod(path.c_str(), 0640), 0);
  if (!set_attribute(folder.path(), "system.posix_acl_default", acl_with(4, 4))) {
    GTEST_SKIP() << "the file system lacks ACLs";
  }
  replace();
  EXPECT_EQ(attribute(kAcl), "");
  EXPECT_EQ(status().st_mode & 0777, 0640U);
}

TEST_F(Overwriting, WarnsThatOtherHardLinksKeepTheOldContents) {
  std::filesystem::create_hard_link(path, folder.path("other"));
  EXPECT_THAT(replace(), ElementsAre(HasSubstr("hard links")));
  EXPECT_EQ(folder.read("other"), "old");
}

TEST_F(Overwriting, KeepsItsOwnTimesOnRequest) {
  const std::array<timespec, 2> times = {{{1000, 1}, {2000, 123456789}}};
  ASSERT_EQ(utimensat(AT_FDCWD, path.c_str(), times.data(), 0), 0);
  const struct stat before = status();
  OutputFile file(path);
  file.keep_time_of(path);
  file.write(bytes_of("new"));
  file.commit();
  EXPECT_EQ(status().st_atim.tv_sec, 1000);
  EXPECT_EQ(status().st_mtim.tv_sec, 2000);
  EXPECT_EQ(status().st_mtim.tv_nsec, before.st_mtim.tv_nsec);
}

TEST_F(Overwriting, TakesNoTimeFromAPipe) {
  const std::string pipe = folder.path("pipe");
  const std::array<timespec, 2> times = {{{1000, 0}, {1000, 0}}};
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  ASSERT_EQ(utimensat(AT_FDCWD, pipe.c_str(), times.data(), 0), 0);
  OutputFile file(path);
  file.keep_time_of(pipe);
  file.commit();
  EXPECT_GT(status().st_mtim.tv_sec, 1000);
}

class ReplacingAsAUser : public Overwriting {
 protected:
  void SetUp() override {
    if (chown(path.c_str(), kStranger, kStranger) != 0) {
      GTEST_SKIP() << "only root can set up files of several users";
    }
    ASSERT_EQ(chmod(folder.path().c_str(), 0777), 0);
  }

  void give(std::uint32_t owner, std::uint32_t group, mode_t mode) const {
    ASSERT_EQ(chown(path.c_str(), owner, group), 0);
    ASSERT_EQ(chmod(path.c_str(), mode), 0);
  }

  // Replaces the file in a child process that runs as kUser, and matches its warnings or its error.
  void expect_messages(const std::string& pattern) const {
    const auto child = [&] {
      if (setgroups(0, nullptr) != 0 || setgid(kUser) != 0 || setuid(kUser) != 0) _exit(1);
      try {
        for (const std::string& warning : replace()) std::cerr << warning << ';';
      } catch (const FileError& error) {
        std::cerr << error.what();
      }
      _exit(0);
    };
    EXPECT_EXIT(child(), testing::ExitedWithCode(0), pattern);
  }
};

TEST_F(ReplacingAsAUser, GivesNeitherTheNewNorTheOldGroupMoreRights) {
  for (const auto& [before, after] : {std::pair(0660U, 0600U), {0664, 0644}, {0604, 0600}}) {
    give(kUser, kStranger, before);
    expect_messages("group could not be kept");
    EXPECT_EQ(status().st_mode & 0777, after);
  }
}

TEST_F(ReplacingAsAUser, NarrowsTheGroupsEntryInTheAcl) {
  if (!set_attribute(path, kAcl, acl_with(6, 0))) GTEST_SKIP() << "the file system lacks ACLs";
  expect_messages("owner could not be kept.*group could not be kept");
  EXPECT_EQ(attribute(kAcl), acl_with(0, 0));
}

TEST_F(ReplacingAsAUser, GivesTheNewOwnerNoMoreRightsAndNamesAnAttributeThatIsLost) {
  give(kStranger, kUser, 0720);
  if (!set_attribute(path, "user.tag", "x")) GTEST_SKIP() << "the file system lacks attributes";
  expect_messages("owner could not be kept.*user.tag could not be kept");
  EXPECT_EQ(status().st_mode & 0777, 0220U);
}

TEST_F(ReplacingAsAUser, NamesTheFolderIfThatIsWhatRefuses) {
  give(kStranger, kStranger, 0666);
  for (const mode_t mode : {0755U, 01777U}) {
    ASSERT_EQ(chmod(folder.path().c_str(), mode), 0);
    expect_messages("out: cannot .* in the folder '[^']*huffjpeg [^/]*': ");
    EXPECT_EQ(folder.read("out"), "old");
    EXPECT_THAT(folder.list(), ElementsAre("out"));
  }
}

}  // namespace
}  // namespace huffjpeg::files
#endif
