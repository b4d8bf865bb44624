// A file that does not outlive its writer unless it is renamed.
#pragma once

#include <sys/types.h>

#include <string>

namespace huffjpeg::imageio {

// Removed by its destructor, or by a signal that ends the program (Ctrl-C, kill, a hang-up).
class TemporaryFile {
 public:
  TemporaryFile() = default;
  ~TemporaryFile();
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;

  // Returns a descriptor for the caller to write and close, or -1 with errno set.
  int create(const std::string& folder, mode_t permissions);
  // Returns false with errno set.
  bool rename_to(const std::string& path);

 private:
  static void install_signal_handlers();
  static void remove_all_and_die(int signal);
  void leave_list();

  std::string path_;  // empty unless the file exists
  TemporaryFile* next_ = nullptr;
};

}  // namespace huffjpeg::imageio
