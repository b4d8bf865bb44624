// Walks folders for image files.
#include "tools/check/support/find_files.h"

#include <algorithm>
#include <filesystem>

#include "tools/jpegtool/files/file_io.h"

namespace huffjpeg::support {

std::vector<std::string> find_files(const std::vector<std::string>& paths,
                                    const std::function<bool(imageio::FileFormat)>& wanted) {
  namespace fs = std::filesystem;
  std::vector<std::string> files;
  for (const std::string& path : paths) {
    std::error_code error;
    if (!fs::is_directory(path, error)) {
      if (error) throw files::FileError(path, error.message());
      files.push_back(path);
      continue;
    }
    const std::ptrdiff_t before = std::ssize(files);
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path)) {
      const auto format = imageio::format_of_path(entry.path().string());
      if (format && wanted(*format) && entry.is_regular_file()) files.push_back(entry.path());
    }
    if (std::ssize(files) == before) throw files::FileError(path, "no images to use in it");
    std::sort(files.begin() + before, files.end());
  }
  return files;
}

}  // namespace huffjpeg::support
