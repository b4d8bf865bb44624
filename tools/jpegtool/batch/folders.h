// Finds the pictures in a folder.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace huffjpeg::jpegtool {

struct FolderSearch {
  std::filesystem::path root{};
  std::filesystem::path avoided{};  // a folder inside it that is not to be read
  bool jpegs_only = false;
  // For work that replaces them: no link, and no file whose extension is not a picture's.
  bool skip_links_and_odd_names = false;
  // Also tell of the files inside hidden folders, and of each hidden file's format.
  bool looks_into_hidden = false;
};

struct SkippedFile {
  enum class Kind {
    hidden,      // a file or a folder, by its own name
    in_hidden,   // only with `looks_into_hidden`, which gives this for a hidden file too
    other,       // no picture, or a backup
    picture,     // one that the command cannot take
    no_picture,  // but it has the extension of a wanted one
    unreadable_folder,
  };

  Kind kind = Kind::other;
  std::string path{};
  std::string reason{};
  std::string format{};           // empty if it is unknown
  bool belies_extension = false;  // it is named as a wanted format, and is in none
};

// Gives `take` each picture at any depth, by its path from the root, in the order of the names. It
// follows no link to a folder. Backups, hidden names, bins, caches of thumbnails and all other
// files go to `skip`.
void find_pictures(const FolderSearch& search, const std::function<void(const std::string&)>& take,
                   const std::function<void(const SkippedFile&)>& skip);

}  // namespace huffjpeg::jpegtool
