#include "tools/jpegtool/batch/file_job.h"

#include <exception>
#include <filesystem>

#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/image_file.h"

namespace huffjpeg::jpegtool {

FileJob::FileJob(FileRecord& record, const FileOptions& options, const OutputSpec& spec,
                 Totals& totals)
    : job_{record.input, record.output},
      record_(record),
      options_(options),
      spec_(spec),
      totals_(totals) {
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

void FileJob::write(const Outcome& outcome, files::ByteSpan jpeg) {
  const Size size = options_.json ? imageio::shown_size(jpeg).value_or(Size{}) : Size{};
  write(outcome, size, [&](files::OutputFile& file) { file.write(jpeg); });
}

void FileJob::write(const Outcome& outcome, const Size& size,
                    const std::function<void(files::OutputFile&)>& fill) {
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
    record_.status = FileRecord::Status::unchanged;
  } else if (refusal) {
    std::rethrow_exception(refusal);
  } else {
    replace(exists, outcome.damaged, fill);
  }
  record_.size = size;
  report(outcome.warnings);
}

bool FileJob::would_be_same(const std::function<void(files::OutputFile&)>& fill) {
  const files::Buffer old = files::read_file(job_.output, options_.limits.max_memory);
  files::OutputFile nowhere("/dev/null");
  nowhere.only_compare_with(old);
  fill(nowhere);
  if (nowhere.has_matched()) record_.bytes = old.size();
  return nowhere.has_matched();
}

void FileJob::replace(bool replaces, bool damaged,
                      const std::function<void(files::OutputFile&)>& fill) {
  if (snapshot_) snapshot_->require_at(job_.output);  // at once, if its folder has gone too
  if (options_.dry_run) {
    check_writable(job_.output, /*creates_folders=*/!options_.out_dir.empty());
  } else if (!options_.out_dir.empty()) {
    create_folder(std::filesystem::path(job_.output).parent_path().string());
  }

  files::OutputFile file(options_.dry_run ? "/dev/null" : job_.output);
  fill(file);
  // A partial picture is dated before its input, so that --update and make never take it as up to
  // date. Two seconds is the step of FAT's clock.
  if (damaged || options_.keep_time) file.keep_time_of(job_.input, damaged ? 2 : 0);
  if (snapshot_) file.sync();
  const std::lock_guard lock(totals_.lock);
  file.commit(snapshot_ ? &*snapshot_ : nullptr);
  ++totals_.written;
  totals_.replaced += replaces ? 1 : 0;
  totals_.bytes_read += input_size_;
  totals_.bytes_written += file.bytes_written();
  record_.status = FileRecord::Status::written;
  record_.bytes = file.bytes_written();
  record_.warnings = file.warnings();
  for (const std::string& warning : file.warnings()) console::warning(job_.output, warning);
  if (options_.dry_run && !options_.json) {
    console::print(files::printable(job_.input) + " -> " + files::printable(job_.output) +
                   (replaces ? " (would be replaced)\n" : "\n"));
  }
}

void FileJob::report(std::span<const Warning> warnings) {
  for (Warning warning : warnings) {
    // --keep location is no advice for someone who gave --strip-location.
    if (spec_.strips_location && warning.remedy == Remedy::keep_location)
      warning.remedy = Remedy::none;
    const std::string& message =
        record_.warnings.emplace_back(imageio::with_advice(warning.message, warning.remedy));
    if (warning.code == WarningCode::dropped && options_.is_batch()) {
      const std::lock_guard lock(totals_.lock);
      totals_.count_dropped(job_.input, message);
    } else {
      console::show(job_.input, warning, /*notes_conversions=*/!spec_.is_rewrite);
    }
  }
}

}  // namespace huffjpeg::jpegtool
