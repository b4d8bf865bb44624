#include "tools/jpegtool/folders.h"

#include <algorithm>
#include <array>
#include <system_error>
#include <vector>

#include "tools/jpegtool/console.h"
#include "tools/jpegtool/imageio/file_io.h"

namespace huffjpeg::jpegtool {
namespace {

namespace fs = std::filesystem;
using imageio::FileFormat;

// Enough for any signature, and for the junk that may come before a JPEG's.
using FileStart = std::array<std::uint8_t, 4096>;

imageio::ByteSpan read_start(const std::string& path, FileStart& start) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return {};  // reading a pipe here would use it up
  return std::span(start).first(imageio::InputFile(path).read(start));
}

bool is_backup(std::string_view name) {
  constexpr std::array kEndings = {"~", ".bak", ".orig", ".tmp", "_original"};
  return std::ranges::any_of(kEndings, [&](const char* ending) { return name.ends_with(ending); });
}

// A link may lead out of the tree, and hidden folders hold such things as a repository's objects.
bool is_plain(const fs::path& root, const fs::path& name) {
  std::error_code ignored;
  const auto is_hidden = [](const fs::path& part) { return part.string().starts_with('.'); };
  return !fs::is_symlink(root / name, ignored) &&
         std::none_of(name.begin(), name.end(), is_hidden) &&
         (!name.has_extension() || imageio::format_of_path(name.string()));
}

bool is_picture(const FolderSearch& search, const fs::path& name) {
  if (is_backup(name.string()) || (search.plain_ones_only && !is_plain(search.root, name)))
    return false;
  const fs::path path = search.root / name;
  const auto is_wanted = [&](std::optional<FileFormat> format) {
    return search.jpegs_only ? format == FileFormat::jpeg : format.has_value();
  };
  const std::optional<FileFormat> by_name = imageio::format_of_path(path.string());
  FileStart room;
  imageio::ByteSpan start;
  try {
    start = read_start(path.string(), room);
  } catch (const imageio::FileError&) {
    return is_wanted(by_name);  // its job will report the cause
  }
  // Without a signature or a picture's name, other files would now and then pass for one.
  const std::optional<FileFormat> format = imageio::recognize(start);
  if (is_wanted(format)) return by_name || imageio::has_signature(start);
  // macOS leaves a hidden file of another kind, with the same extension, beside each picture.
  if (is_wanted(by_name) && !path.filename().string().starts_with('.')) {
    const char* const wanted = search.jpegs_only ? "JPEG" : "picture";
    std::error_code ignored;
    console::warning(path.string(),
                     "passed over: " + (fs::is_regular_file(path, ignored)
                                            ? imageio::describe_mismatch(start, wanted)
                                            : "it is not a regular file"));
  }
  return false;
}

}  // namespace

NotTaken find_pictures(const FolderSearch& search,
                       const std::function<void(const fs::path&)>& take) {
  NotTaken not_taken;
  std::vector<std::string> waiting = {""};
  while (!waiting.empty()) {
    const fs::path inside = waiting.back();
    waiting.pop_back();
    const auto others = std::ssize(waiting);
    std::vector<std::string> files;
    std::error_code error;
    for (fs::directory_iterator entry(search.root / inside, error), end; entry != end;
         entry.increment(error)) {
      std::error_code ignored;
      if (entry->is_symlink(ignored) || !entry->is_directory(ignored)) {
        files.push_back(entry->path().filename().string());
      } else if (!fs::equivalent(entry->path(), search.avoided, ignored)) {
        waiting.push_back((inside / entry->path().filename()).string());
      }
    }
    if (error) {
      const std::string folder = (search.root / inside).string();
      console::error(imageio::FileError(folder, "cannot read: " + error.message()).what());
      ++not_taken.unreadable_folders;
    }
    std::sort(waiting.begin() + others, waiting.end(), std::greater<>());
    std::ranges::sort(files);
    for (const std::string& name : files) {
      if (is_picture(search, inside / name)) {
        take(inside / name);
      } else {
        ++not_taken.files;
      }
    }
  }
  return not_taken;
}

std::optional<FileFormat> format_by_content(const std::string& path) {
  try {
    FileStart room;
    return imageio::recognize(read_start(path, room));
  } catch (const imageio::FileError&) {
    return std::nullopt;  // its job will report the cause
  }
}

}  // namespace huffjpeg::jpegtool
