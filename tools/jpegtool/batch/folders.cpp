#include "tools/jpegtool/batch/folders.h"

#include <algorithm>
#include <array>
#include <system_error>
#include <vector>

#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/files/text.h"

namespace huffjpeg::jpegtool {
namespace {

namespace fs = std::filesystem;
using imageio::FileFormat;

// Enough for any signature, and for the junk that may come before a JPEG's.
using FileStart = std::array<std::uint8_t, 4096>;

files::ByteSpan read_start(const std::string& path, FileStart& start) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return {};  // reading a pipe here would use it up
  return std::span(start).first(files::InputFile(path).read(start));
}

bool is_backup(std::string_view name) {
  constexpr std::array kEndings = {"~", ".bak", ".orig", ".tmp", "_original"};
  return std::ranges::any_of(kEndings, [&](const char* result) { return name.ends_with(result); });
}

// Where systems keep what was deleted, old versions and thumbnails, under names with no dot.
bool is_bin_or_cache(const fs::path& folder) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {// Windows
       "$recycle.bin", "recycler", "recycled", "system volume information", "found.000",
       // macOS, Android and Linux
       "__macosx", "network trash folder", "temporary items", "lost.dir", "lost+found",
       // Synology, QNAP and other NAS boxes
       "@eadir", "#recycle", "#snapshot", "@sharesnap", "@tmp", "@recycle", "@recently-snapshot",
       "@__thumb", "network recycle bin", "recycle bin", "trashbox", "~snapshot",
       "files_trashbin"});
  const std::string name = files::lower_case(folder.filename().string());
  std::error_code ignored;
  // A Linux desktop's bin has a common word for a name, and so is known by its layout.
  return std::ranges::count(kNames, name) != 0 ||
         (name == "trash" && fs::is_directory(folder / "info", ignored) &&
          fs::is_directory(folder / "files", ignored));
}

// What a file's start and name say of it.
struct Candidate {
  explicit Candidate(const std::string& path) : by_name(imageio::format_of_path(path)) {
    try {
      start = read_start(path, room);
    } catch (const files::FileError&) {
      format = by_name;  // its job will report the cause
      return;
    }
    // Without a signature or a picture's name, other files would now and then pass for one.
    if (!by_name && !imageio::has_signature(start)) return;
    format = imageio::recognize(start);
    format_name = imageio::format_name(start);
  }
  Candidate(const Candidate&) = delete;
  Candidate& operator=(const Candidate&) = delete;

  FileStart room;
  files::ByteSpan start;
  std::optional<FileFormat> by_name;
  std::optional<FileFormat> format;
  std::string format_name;  // also of a format that we do not read
};

class Walk {
 public:
  Walk(const FolderSearch& search, IgnoredFiles& ignored,
       const std::function<void(const std::string&)>& take)
      : search_(search), passed_over_(ignored), take_(take) {}

  void run() {
    waiting_ = {{"", false}};
    while (!waiting_.empty()) {
      const Entry folder = std::move(waiting_.back());
      waiting_.pop_back();
      for (const Entry& file : list(folder)) consider(file);
    }
  }

 private:
  struct Entry {
    std::string path;  // from the root; a folder's is empty, or ends in a slash
    bool is_hidden;    // itself, or by a folder that it is in
  };

  // Returns the files, and leaves the folders waiting.
  std::vector<Entry> list(const Entry& folder) {
    const auto others = std::ssize(waiting_);
    const fs::path path = search_.root / folder.path;
    std::vector<Entry> files;
    std::error_code error;
    for (fs::directory_iterator entry(path, error), end; entry != end; entry.increment(error)) {
      std::error_code ignored;
      const std::string name = entry->path().filename().string();
      const bool is_folder = !entry->is_symlink(ignored) && entry->is_directory(ignored);
      if (is_folder && fs::equivalent(entry->path(), search_.avoided, ignored)) continue;
      const bool hides = name.starts_with('.') || (is_folder && is_bin_or_cache(entry->path()));
      if (hides && !folder.is_hidden) ++passed_over_.hidden;
      if (hides && !search_.warn_of_skipped) continue;
      (is_folder ? waiting_ : files)
          .push_back({folder.path + name + (is_folder ? "/" : ""), hides || folder.is_hidden});
    }
    if (error && !folder.is_hidden) {
      const fs::path shown = folder.path.empty() ? search_.root : path.parent_path();
      console::error(files::FileError(shown.string(), "cannot read: " + error.message()).what());
      ++passed_over_.unreadable_folders;
    }
    std::ranges::sort(waiting_.begin() + others, waiting_.end(), std::greater(), &Entry::path);
    std::ranges::sort(files, {}, &Entry::path);
    return files;
  }

  bool is_wanted(std::optional<FileFormat> format) const {
    return search_.jpegs_only ? format == FileFormat::jpeg : format.has_value();
  }

  // Empty if it is to be taken.
  std::string reason_to_leave(const Entry& file, const fs::path& path, const Candidate& found) {
    std::error_code ignored;
    if (file.is_hidden) return "it is hidden or deleted";
    if (is_backup(file.path)) return "it is a backup";
    if (!is_wanted(found.format)) return "it is in " + found.format_name + " format";
    if (!search_.skip_links_and_odd_names) return "";
    if (fs::is_symlink(path, ignored)) return "it is a link";  // which may lead out of the tree
    return found.by_name || !path.has_extension() ? "" : "its extension is not a picture's";
  }

  void consider(const Entry& file) {
    const fs::path path = search_.root / file.path;
    const Candidate found(path.string());
    const std::string reason = reason_to_leave(file, path, found);
    if (reason.empty()) return take_(file.path);
    if (search_.warn_of_skipped && !found.format_name.empty()) {
      console::warning(path.string(), "passed over, so it keeps its metadata: " + reason);
    } else if (!file.is_hidden && is_wanted(found.by_name) && !is_wanted(found.format)) {
      const char* const wanted = search_.jpegs_only ? "JPEG" : "picture";
      std::error_code ignored;
      console::warning(path.string(),
                       "passed over: " + (fs::is_regular_file(path, ignored)
                                              ? imageio::describe_mismatch(found.start, wanted)
                                              : "it is not a regular file"));
    }
    if (file.is_hidden) return;
    ++passed_over_.others;
    if (!found.format_name.empty()) ++passed_over_.formats[found.format_name];
  }

  const FolderSearch& search_;
  IgnoredFiles& passed_over_;
  const std::function<void(const std::string&)>& take_;
  std::vector<Entry> waiting_;
};

}  // namespace

void find_pictures(const FolderSearch& search, IgnoredFiles& ignored,
                   const std::function<void(const std::string&)>& take) {
  Walk(search, ignored, take).run();
}

}  // namespace huffjpeg::jpegtool
