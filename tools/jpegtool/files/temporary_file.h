// A file that does not outlive its writer unless it is given its place.
#pragma once

#include <sys/types.h>

#include <functional>
#include <string>

namespace huffjpeg::files {

// Where the system allows, it has no name until the last moment, so that not even SIGKILL leaves it
// behind. A file with a name is removed by the destructor, or by a signal that ends the program
// (Ctrl-C, kill, a hang-up).
class TemporaryFile {
 public:
  TemporaryFile() = default;
  ~TemporaryFile();
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;

  // Each returns a descriptor for the caller to write and close, or -1 with errno set.
  int create(const std::string& folder, mode_t permissions);
  int create_with_name(const std::string& folder, mode_t permissions);

  // These two return false with errno set.
  bool rename_to(const std::string& path);
  // Replaces a file that must be there. Where the system can, the two change places first, and
  // `check` is given the old one's new name. If that throws, they change back.
  bool replace(const std::string& path, const std::function<void(const std::string&)>& check);

 private:
  static void install_signal_handlers();
  static void remove_all_and_exit(int signal);
  bool take_name(const std::function<bool(const std::string&)>& make);
  bool link_as(const std::string& path) const;
  bool ensure_name();
  void leave_list();

  std::string folder_;
  int nameless_ = -1;  // a descriptor of our own, if it was created without a name
  std::string path_;   // empty unless it has a temporary name
  TemporaryFile* next_ = nullptr;
};

}  // namespace huffjpeg::files
