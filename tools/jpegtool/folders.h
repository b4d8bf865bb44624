// Finds the pictures in a folder.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "tools/jpegtool/imageio/file_format.h"

namespace huffjpeg::jpegtool {

struct FolderSearch {
  std::filesystem::path root;
  std::filesystem::path avoided;  // a folder inside it that is not to be read
  bool jpegs_only = false;
  // For work that replaces them: no link, nothing hidden, and no file whose extension is
  // not a picture's.
  bool plain_ones_only = false;
};

struct NotTaken {
  std::size_t files = 0;
  std::size_t unreadable_folders = 0;  // each is reported as an error
};

// Gives `take` each picture at any depth, by its path from the root, in the order of the names.
// Links to folders are not followed, and backups are not taken.
NotTaken find_pictures(const FolderSearch& search,
                       const std::function<void(const std::filesystem::path&)>& take);

// Nothing for what is not a regular file, cannot be read, or has no known format.
std::optional<imageio::FileFormat> format_by_content(const std::string& path);

}  // namespace huffjpeg::jpegtool
