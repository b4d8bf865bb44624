#include "tools/jpegtool/batch/folders.h"

#include <algorithm>
#include <array>
#include <optional>
#include <system_error>
#include <vector>

#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/file_format.h"

namespace huffjpeg::jpegtool {
namespace {

namespace fs = std::filesystem;
using imageio::FileFormat;
using Kind = SkippedFile::Kind;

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
  Walk(const FolderSearch& search, const std::function<void(const std::string&)>& take,
       const std::function<void(const SkippedFile&)>& skip)
      : search_(search), take_(take), skip_(skip) {}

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
      if (hides && !folder.is_hidden) skip_({Kind::hidden, entry->path().string()});
      if (hides && !search_.looks_into_hidden) continue;
      (is_folder ? waiting_ : files)
          .push_back({folder.path + name + (is_folder ? "/" : ""), hides || folder.is_hidden});
    }
    if (error && !folder.is_hidden) {
      const fs::path shown = folder.path.empty() ? search_.root : path.parent_path();
      skip_({Kind::unreadable_folder, shown.string(), "cannot read: " + error.message()});
    }
    std::ranges::sort(waiting_.begin() + others, waiting_.end(), std::greater(), &Entry::path);
    std::ranges::sort(files, {}, &Entry::path);
    return files;
  }

  bool is_wanted(std::optional<FileFormat> format) const {
    return search_.jpegs_only ? format == FileFormat::jpeg : format.has_value();
  }

  // The kind and the reason, or nothing if it is to be taken.
  std::optional<std::pair<Kind, std::string>> why_skip(const Entry& file, const fs::path& path,
                                                       const Candidate& found) const {
    using Why = std::pair<Kind, std::string>;
    std::error_code ignored;
    if (file.is_hidden) return Why{Kind::in_hidden, "it is hidden or deleted"};
    if (is_backup(file.path)) return Why{Kind::other, "it is a backup"};
    if (!is_wanted(found.format)) {
      const Kind kind = imageio::is_picture_format(found.format_name) ? Kind::picture
                        : is_wanted(found.by_name)                    ? Kind::no_picture
                                                                      : Kind::other;
      if (!fs::is_regular_file(path, ignored)) return Why{kind, "it is not a regular file"};
      return Why{kind, imageio::describe_mismatch(
                           found.start, search_.jpegs_only ? "JPEG" : imageio::kReadableFormats)};
    }
    if (!search_.skip_links_and_odd_names) return std::nullopt;
    if (fs::is_symlink(path, ignored))
      return Why{Kind::picture, "it is a link"};  // which may lead out of the tree
    if (found.by_name || !path.has_extension()) return std::nullopt;
    return Why{Kind::picture, "its extension is not a picture's"};
  }

  void consider(const Entry& file) {
    const fs::path path = search_.root / file.path;
    const Candidate found(path.string());
    const auto why = why_skip(file, path, found);
    if (!why) return take_(file.path);
    skip_({why->first, path.string(), why->second, found.format_name,
           is_wanted(found.by_name) && !is_wanted(found.format)});
  }

  const FolderSearch& search_;
  const std::function<void(const std::string&)>& take_;
  const std::function<void(const SkippedFile&)>& skip_;
  std::vector<Entry> waiting_;
};

}  // namespace

void find_pictures(const FolderSearch& search, const std::function<void(const std::string&)>& take,
                   const std::function<void(const SkippedFile&)>& skip) {
  Walk(search, take, skip).run();
}

}  // namespace huffjpeg::jpegtool
