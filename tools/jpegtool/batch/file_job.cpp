#include "tools/jpegtool/batch/file_job.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/files/text.h"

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

void FileJob::write(const InputFingerprint& fingerprint,
                    const std::function<void(files::OutputFile&)>& fill) {
  const bool replaces = holds_data(job_.output);
  if (replaces && !options_.out_dir.empty() && !options_.force && !snapshot_)
    require_earlier_result(job_.output, spec_.format, fingerprint);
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

void FileJob::write_jpeg(const InputFingerprint& fingerprint, files::ByteSpan input,
                         files::ByteSpan output) {
  if (files::same_file(job_.input, job_.output) && std::ranges::equal(input, output)) {
    if (snapshot_) snapshot_->require_at(job_.output);
    const std::lock_guard lock(totals_.lock);
    ++totals_.unchanged;
    return;
  }
  write(fingerprint, [&](files::OutputFile& file) { file.write(output); });
}

}  // namespace huffjpeg::jpegtool
