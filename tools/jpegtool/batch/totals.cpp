#include "tools/jpegtool/batch/totals.h"

#include <vector>

#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/cli/formatting.h"

namespace huffjpeg::jpegtool {
namespace {

using Phrases = std::vector<std::string>;

void add_count(Phrases& phrases, std::size_t count, const std::string& words) {
  if (count != 0) phrases.push_back(std::to_string(count) + " " + words);
}

std::string in_brackets(const Phrases& phrases) {
  return phrases.empty() ? "" : " (" + list_of(phrases) + ")";
}

std::string change_in_size(std::uint64_t before, std::uint64_t after) {
  const std::string sizes = human_size(before) + " -> " + human_size(after);
  if (after > before) return sizes + ", grew by " + human_size(after - before);
  return sizes + ", saved " + human_size(before - after) + " (" + percent(before - after, before) +
         ")";
}

}  // namespace

void IgnoredFiles::count(const SkippedFile& file) {
  if (file.kind == SkippedFile::Kind::in_hidden) return;
  ++(file.kind == SkippedFile::Kind::hidden ? hidden : others);
  if (!file.format.empty()) ++formats[file.format];
}

Phrases IgnoredFiles::phrases() const {
  Phrases all;
  if (others != 0) {
    Phrases of_others;
    for (const auto& [name, count] : formats) add_count(of_others, count, name);
    all.push_back(count_of(others, "other file") + " skipped" + in_brackets(of_others));
  }
  if (hidden != 0) all.push_back(count_of(hidden, "hidden or deleted item") + " skipped");
  return all;
}

void Totals::finish(const FileRecord& record) {
  if (record.status == FileRecord::Status::failed) ++failed;
  if (record.status == FileRecord::Status::unchanged) ++unchanged;
  if (record.status == FileRecord::Status::skipped && !record.output.empty()) ++skipped;
  if (prints_json) console::print(to_json(record));
}

void Totals::count_dropped(const std::string& path, const std::string& message) {
  auto& [first_path, files] = dropped[message];
  if (files++ == 0 || path < first_path) first_path = path;
}

void Totals::report_dropped() const {
  for (const auto& [message, where] : dropped)
    console::warning(where.files == 1 ? where.first_path : count_of(where.files, "file"), message);
}

std::string Totals::closing_line(bool is_dry_run) const {
  Phrases of_written;
  add_count(of_written, replaced, "replaced");
  add_count(of_written, damaged, "damaged");
  Phrases all = {count_of(written, "file") + (is_dry_run ? " would be written" : " written") +
                 in_brackets(of_written)};
  add_count(all, unchanged, "left unchanged");
  add_count(all, skipped, "skipped");
  add_count(all, failed, "failed");
  for (const std::string& phrase : ignored.phrases()) all.push_back(phrase);
  return list_of(all) + (written == 0 ? "" : ": " + change_in_size(bytes_read, bytes_written));
}

}  // namespace huffjpeg::jpegtool
