// Finds the pictures in a folder.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "tools/jpegtool/imageio/file_format.h"

namespace huffjpeg::jpegtool {

struct FolderSearch {
  std::filesystem::path root;
  std::filesystem::path avoided;  // a folder inside it that is not to be read
  bool jpegs_only = false;
  // For work that replaces them: no link, and no file whose extension is not a picture's.
  bool skip_links_and_odd_names = false;
  // For work that strips them where they lie: warn of each picture that is not taken, even a hidden
  // one.
  bool warn_of_skipped = false;
};

struct IgnoredFiles {
  std::size_t hidden = 0;                        // files and folders, not counting what is in those
  std::size_t others = 0;                        // files
  std::map<std::string, std::size_t> formats{};  // of the pictures among the others
  std::size_t unreadable_folders = 0;            // each is reported as an error
};

// Gives `take` each picture at any depth, by its path from the root, in the order of the names. It
// follows no link to a folder, and passes over backups, hidden names, bins and caches of
// thumbnails.
void find_pictures(const FolderSearch& search, IgnoredFiles& ignored,
                   const std::function<void(const std::string&)>& take);

}  // namespace huffjpeg::jpegtool
