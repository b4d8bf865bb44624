#include "tools/jpegtool/delivery.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "tools/jpegtool/console.h"
#include "tools/jpegtool/imageio/text.h"

namespace huffjpeg::jpegtool {

Delivery::Delivery(Job job, const FileOptions& options, const Product& product, Totals& totals)
    : job_(std::move(job)), options_(options), product_(product), totals_(totals) {
  if (job_.output == "-") return;
  // With one name for both, a file that has just been moved must not be made again.
  const bool has_one_name = job_.input == job_.output;
  if (!has_one_name && !imageio::same_file(job_.input, job_.output)) return;
  std::error_code is_missing;
  if (std::filesystem::is_other(job_.output, is_missing)) return;  // a pipe or a device
  imageio::InputFile(job_.input).require_at_most(options.limits.max_memory);
  original_.emplace(job_.input);
}

imageio::Buffer Delivery::read() {
  imageio::Buffer input = imageio::read_file(job_.input, options_.limits.max_memory);
  input_size_ = input.size();
  return input;
}

void Delivery::write(const Ancestry& ancestry,
                     const std::function<void(imageio::OutputFile&)>& fill) {
  const bool replaces = holds_data(job_.output);
  if (replaces && !options_.out_dir.empty() && !options_.force && !original_)
    require_earlier_result(job_.output, product_.format, ancestry);
  if (original_) original_->require_at(job_.output);  // at once, if its folder has gone too
  if (!options_.out_dir.empty() && !options_.dry_run)
    create_folder(std::filesystem::path(job_.output).parent_path().string());

  imageio::OutputFile file(options_.dry_run ? "/dev/null" : job_.output);
  fill(file);
  if (options_.keep_time) file.keep_time_of(job_.input);
  if (original_) file.sync();
  const std::lock_guard lock(totals_.lock);
  file.commit(original_ ? &*original_ : nullptr);
  ++totals_.written;
  totals_.replaced += replaces ? 1 : 0;
  totals_.bytes_read += input_size_;
  totals_.bytes_written += file.bytes_written();
  for (const std::string& warning : file.warnings()) console::warning(job_.output, warning);
  if (options_.dry_run) {
    console::print(imageio::printable(job_.input) + " -> " + imageio::printable(job_.output) +
                   (replaces ? " (would be replaced)\n" : "\n"));
  }
}

void Delivery::write_jpeg(const Ancestry& ancestry, imageio::ByteSpan input,
                          imageio::ByteSpan output) {
  if (imageio::same_file(job_.input, job_.output) && std::ranges::equal(input, output)) {
    if (original_) original_->require_at(job_.output);
    const std::lock_guard lock(totals_.lock);
    ++totals_.unchanged;
    return;
  }
  write(ancestry, [&](imageio::OutputFile& file) { file.write(output); });
}

}  // namespace huffjpeg::jpegtool
