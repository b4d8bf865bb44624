#include "tools/jpegtool/batch/file_job.h"

#include <exception>
#include <filesystem>
#include <utility>

#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::jpegtool {

FileJob::FileJob(Job job, const FileOptions& options, const OutputSpec& spec, Totals& totals)
    : job_(std::move(job)), options_(options), spec_(spec), totals_(totals) {
  if (job_.output == "-") return;
  // With one name for both, a file that has just been moved must not be made again.
  const bool has_one_name = job_.input == job_.output;
  if (!has_one_name && !files::same_file(job_.input, job_.output)) return;
  std::error_code is_missing;
  if (std::filesystem::is_other(job_.output, is_missing)) return;  // a pipe or a device
  files::InputFile(job_.input).require_at_most(options.limits.max_memory);
  snapshot_.emplace(job_.input);
}

files::Buffer FileJob::read() {
  files::Buffer input = files::read_file(job_.input, options_.limits.max_memory);
  input_size_ = input.size();
  return input;
}

void FileJob::write(const Outcome& outcome, files::ByteSpan bytes) {
  write(outcome, [&](files::OutputFile& file) { file.write(bytes); });
}

void FileJob::write(const Outcome& outcome, const std::function<void(files::OutputFile&)>& fill) {
  const bool exists = holds_data(job_.output);
  std::exception_ptr refusal;
  try {
    if (exists) require_replaceable(job_, options_, spec_, outcome);
  } catch (const std::runtime_error&) {
    refusal = std::current_exception();
  }
  // Any other file is replaced even by the same bytes, so that its time tells that it is up to
  // date.
  if ((refusal || (snapshot_ && spec_.is_rewrite)) && would_be_same(fill)) {
    if (snapshot_) snapshot_->require_at(job_.output);
    const std::lock_guard lock(totals_.lock);
    ++totals_.unchanged;
  } else if (refusal) {
    std::rethrow_exception(refusal);
  } else {
    replace(exists, fill);
  }
  report(outcome.warnings);
}

bool FileJob::would_be_same(const std::function<void(files::OutputFile&)>& fill) {
  const files::Buffer old = files::read_file(job_.output, options_.limits.max_memory);
  files::OutputFile nowhere("/dev/null");
  nowhere.only_compare_with(old);
  fill(nowhere);
  return nowhere.has_matched();
}

void FileJob::replace(bool replaces, const std::function<void(files::OutputFile&)>& fill) {
  if (snapshot_) snapshot_->require_at(job_.output);  // at once, if its folder has gone too
  if (!options_.out_dir.empty() && !options_.dry_run)
    create_folder(std::filesystem::path(job_.output).parent_path().string());

  files::OutputFile file(options_.dry_run ? "/dev/null" : job_.output);
  fill(file);
  if (options_.keep_time) file.keep_time_of(job_.input);
  if (snapshot_) file.sync();
  const std::lock_guard lock(totals_.lock);
  file.commit(snapshot_ ? &*snapshot_ : nullptr);
  ++totals_.written;
  totals_.replaced += replaces ? 1 : 0;
  totals_.bytes_read += input_size_;
  totals_.bytes_written += file.bytes_written();
  for (const std::string& warning : file.warnings()) console::warning(job_.output, warning);
  if (options_.dry_run) {
    console::print(files::printable(job_.input) + " -> " + files::printable(job_.output) +
                   (replaces ? " (would be replaced)\n" : "\n"));
  }
}

void FileJob::report(std::span<const Warning> warnings) {
  for (const Warning& warning : warnings) {
    if (warning.code == WarningCode::dropped && options_.is_batch()) {
      const std::lock_guard lock(totals_.lock);
      totals_.count_dropped(job_.input, imageio::with_advice(warning.message, warning.remedy));
    } else {
      console::show(job_.input, warning, /*notes_conversions=*/!spec_.is_rewrite);
    }
  }
}

}  // namespace huffjpeg::jpegtool
