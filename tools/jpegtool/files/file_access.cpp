// Copies who may use a file. Permission bits are treated as an ACL of three entries, so that one
// set of rules narrows both.
#include "tools/jpegtool/files/file_access.h"

#include <fcntl.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/xattr.h>
#endif

#include <cerrno>
#include <cstdint>
#include <optional>
#include <sstream>
#include <system_error>
#include <tuple>

#include "tools/jpegtool/files/byte_order.h"
#include "tools/jpegtool/files/text.h"

namespace huffjpeg::files {
namespace {

// ---- Extended attributes. A call that fails leaves the cause in errno. ----

#ifdef __linux__
template <class Call>
std::optional<std::string> fetch(const Call& call) {
  constexpr std::size_t kMaxSize = 65536;  // the kernel's limit for a value or a list of names
  std::string data(kMaxSize, '\0');
  const ssize_t size = call(data.data(), data.size());
  if (size < 0) return std::nullopt;
  data.resize(size);
  return data;
}

// Each name ends with a NUL.
std::optional<std::string> attribute_names(const std::string& path) {
  return fetch([&](char* data, std::size_t size) { return listxattr(path.c_str(), data, size); });
}
std::optional<std::string> get_attribute(const std::string& path, const char* name) {
  return fetch(
      [&](char* data, std::size_t size) { return getxattr(path.c_str(), name, data, size); });
}
bool set_attribute(int descriptor, const char* name, ByteSpan value) {
  return fsetxattr(descriptor, name, value.data(), value.size(), 0) == 0;
}
bool remove_attribute(int descriptor, const char* name) {
  return fremovexattr(descriptor, name) == 0;
}
bool attribute_was_absent() { return errno == ENODATA || errno == ENOTSUP; }
#else
std::optional<std::string> attribute_names(const std::string&) { return std::nullopt; }
std::optional<std::string> get_attribute(const std::string&, const char*) { return std::nullopt; }
bool set_attribute(int, const char*, ByteSpan) { return false; }
bool remove_attribute(int, const char*) { return false; }
bool attribute_was_absent() { return true; }
#endif

// ---- ACLs, which Linux keeps in an attribute: a version, then eight bytes for each entry. ----

constexpr const char* kAclName = "system.posix_acl_access";
constexpr std::uint32_t kAclVersion = 2;
constexpr std::size_t kPlainEntries = 3;

enum class Tag { owner = 1, named_user = 2, group = 4, named_group = 8, mask = 16, others = 32 };

struct Entry {
  Tag tag;
  std::uint32_t rights;  // read 4, write 2, execute 1
  std::uint32_t id = 0;
};
using Acl = std::vector<Entry>;

// The rights that every entry with this tag has; all rights if there is no such entry.
std::uint32_t rights_of(const Acl& acl, Tag tag) {
  std::uint32_t rights = 7;
  for (const Entry& entry : acl) {
    if (entry.tag == tag) rights &= entry.rights;
  }
  return rights;
}

void limit(Acl& acl, Tag tag, std::uint32_t rights) {
  for (Entry& entry : acl) {
    if (entry.tag == tag) entry.rights &= rights;
  }
}

std::optional<Acl> read_acl(const std::string& path, std::uint32_t mode) {
  const std::optional<std::string> stored = get_attribute(path, kAclName);
  if (!stored) {
    if (!attribute_was_absent()) return std::nullopt;
    return Acl{{Tag::owner, mode >> 6 & 7}, {Tag::group, mode >> 3 & 7}, {Tag::others, mode & 7}};
  }
  const auto field = [&](std::size_t offset, std::size_t size) {
    return from_little_endian(bytes_of(*stored).subspan(offset, size));
  };
  if (stored->size() % 8 != 4 || field(0, 4) != kAclVersion) return std::nullopt;
  Acl acl;
  for (std::size_t at = 4; at < stored->size(); at += 8)
    acl.push_back({static_cast<Tag>(field(at, 2)), field(at + 2, 2), field(at + 4, 4)});
  return acl;
}

bool write_acl(int descriptor, const Acl& acl) {
  if (acl.size() == kPlainEntries) {
    // An ACL inherited from the folder must go first, or the group's bits would switch it on.
    if (!remove_attribute(descriptor, kAclName) && !attribute_was_absent()) return false;
    const std::uint32_t mode = rights_of(acl, Tag::owner) << 6 | rights_of(acl, Tag::group) << 3 |
                               rights_of(acl, Tag::others);
    return fchmod(descriptor, static_cast<mode_t>(mode)) == 0;
  }
  std::vector<std::uint8_t> stored;
  append_little_endian32(stored, kAclVersion);
  for (const Entry& entry : acl) {
    append_little_endian32(stored, static_cast<std::uint32_t>(entry.tag) | entry.rights << 16);
    append_little_endian32(stored, entry.id);
  }
  return set_attribute(descriptor, kAclName, stored);  // which sets the permission bits too
}

// The old group's members now count as others, and the new group's members used to count as others
// or as members of a named group.
void narrow_for_new_group(Acl& acl) {
  const std::uint32_t old_group = rights_of(acl, Tag::group) & rights_of(acl, Tag::mask);
  limit(acl, Tag::group, rights_of(acl, Tag::others) & rights_of(acl, Tag::named_group));
  limit(acl, Tag::others, old_group);
}

// We become the owner, with no more rights than we had. The old owner may now match any entry.
void narrow_for_new_owner(Acl& acl, const std::string& path) {
  for (const Tag tag : {Tag::named_user, Tag::group, Tag::named_group, Tag::others}) {
    limit(acl, tag, rights_of(acl, Tag::owner));
  }
  const auto may = [&](int use) { return faccessat(AT_FDCWD, path.c_str(), use, AT_EACCESS) == 0; };
  limit(acl, Tag::owner, (may(R_OK) ? 4 : 0) | (may(W_OK) ? 2 : 0) | (may(X_OK) ? 1 : 0));
}

// These vouch for the old contents, so the kernel itself drops or renews them on a write.
bool is_tied_to_contents(const std::string& name) {
  return name == "security.capability" || name == "security.ima" || name == "security.evm";
}

void copy_attributes(const std::string& path, int descriptor, bool same_owner_and_group,
                     std::vector<std::string>& warnings) {
  const std::optional<std::string> names = attribute_names(path);
  if (!names && !attribute_was_absent()) {
    warnings.emplace_back("the extended attributes could not be listed, and were not kept");
  }
  std::istringstream list(names.value_or(""));
  for (std::string name; std::getline(list, name, '\0');) {
    if (name == kAclName || is_tied_to_contents(name)) continue;
    // Other kinds of ACL, such as NFS's, would give the old group's rights to the new one.
    const bool safe = same_owner_and_group || !name.starts_with("system.");
    const auto value = safe ? get_attribute(path, name.c_str()) : std::nullopt;
    if (value && set_attribute(descriptor, name.c_str(), bytes_of(*value))) continue;
    const std::string cause = std::generic_category().message(safe ? errno : EPERM);
    warnings.push_back("the extended attribute " + printable(name) +
                       " could not be kept: " + cause);
  }
}

}  // namespace

std::vector<std::string> copy_access(const std::string& path, const struct stat& status,
                                     int descriptor) {
  if (fchown(descriptor, status.st_uid, status.st_gid) != 0) {
    std::ignore = fchown(descriptor, static_cast<uid_t>(-1), status.st_gid);
  }
  struct stat now {};
  const bool known = fstat(descriptor, &now) == 0;
  const bool same_owner = known && now.st_uid == status.st_uid;
  const bool same_group = known && now.st_gid == status.st_gid;

  std::vector<std::string> warnings;
  if (!same_owner) warnings.emplace_back("the file's owner could not be kept");
  if (!same_group) {
    warnings.emplace_back("the file's group could not be kept, so no group has special rights");
  }
  std::optional<Acl> acl = read_acl(path, status.st_mode);
  if (acl && !same_group) narrow_for_new_group(*acl);
  if (acl && !same_owner) narrow_for_new_owner(*acl, path);
  // A file system with fixed permissions, such as FAT, may refuse the call and yet lose nothing.
  if (!acl || (!write_acl(descriptor, *acl) &&
               (acl->size() != kPlainEntries || now.st_mode != status.st_mode))) {
    warnings.emplace_back("the file's permissions could not be kept, so it is private");
  }
  copy_attributes(path, descriptor, same_owner && same_group, warnings);
  return warnings;
}

}  // namespace huffjpeg::files
