// Spreads jobs over threads, with a progress bar and a closing line.
#include "tools/jpegtool/batch.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <system_error>
#include <utility>
#include <vector>

#include "tools/jpegtool/arguments.h"
#include "tools/jpegtool/console.h"
#include "tools/jpegtool/cores.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/jpegtool/wording.h"

namespace huffjpeg::jpegtool {
namespace {

struct Tally {
  std::size_t written = 0;
  std::size_t damaged = 0;  // of those written
  std::size_t failed = 0;
  std::uint64_t bytes_read = 0;
  std::uint64_t bytes_written = 0;

  void add(std::uint64_t input_size, const Outcome& outcome) {
    if (outcome.status == Status::failed) {
      ++failed;
      return;
    }
    ++written;
    if (outcome.status == Status::damaged) ++damaged;
    bytes_read += input_size;
    bytes_written += outcome.bytes_written;
  }
};

std::string closing_line(const Tally& tally) {
  std::string line = count_of(tally.written, "file") + " written";
  if (tally.damaged != 0) line += " (" + std::to_string(tally.damaged) + " damaged)";
  if (tally.failed != 0) line += ", " + std::to_string(tally.failed) + " failed";
  if (tally.written == 0) return line;
  line += ": " + human_size(tally.bytes_read) + " -> " + human_size(tally.bytes_written);
  if (tally.bytes_written > tally.bytes_read) {
    return line + ", grew by " + human_size(tally.bytes_written - tally.bytes_read);
  }
  const std::uint64_t saved = tally.bytes_read - tally.bytes_written;
  return line + ", saved " + human_size(saved) + " (" + percent(saved, tally.bytes_read) + ")";
}

// Returns the size of the input, and how it went.
std::pair<std::uint64_t, Outcome> run_job(const Job& job, const Limits& limits, int threads,
                                          const Converter& convert) {
  const auto work = [&] {
    imageio::Buffer input = imageio::read_file(job.input, limits.max_memory);
    const std::uint64_t size = input.size();
    return std::pair(size, convert(job, std::move(input), threads));
  };
  try {
    return imageio::blame_file(job.input, work, kLimitAdvice);
  } catch (const std::exception& error) {
    console::error(error.what());
    return {0, {.status = Status::failed}};
  }
}

void run_on_threads(int count, const std::function<void()>& work) {
  std::vector<std::future<void>> helpers;
  try {
    for (int i = 1; i < count; ++i) helpers.push_back(std::async(std::launch::async, work));
  } catch (const std::system_error&) {
    // The threads that did start will share all the work.
  }
  work();
  for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace

Status convert_files(const FileOptions& options, const Product& product, const Converter& convert) {
  const std::vector<Job> jobs = plan_jobs(options, product);
  const int threads = options.threads != 0 ? options.threads : usable_cores();
  const int workers = std::min(threads, static_cast<int>(jobs.size()));
  const bool is_batch = !options.out_dir.empty();

  Tally tally;
  std::mutex tally_lock;
  std::atomic<std::size_t> next = 0;
  if (is_batch) console::progress(0, jobs.size());
  run_on_threads(workers, [&] {
    for (std::size_t i = next++; i < jobs.size(); i = next++) {
      const auto [size, outcome] = run_job(jobs[i], options.limits, threads / workers, convert);
      const std::lock_guard lock(tally_lock);
      tally.add(size, outcome);
      console::progress(tally.written + tally.failed, jobs.size());
    }
  });

  if (is_batch || (console::is_interactive() && tally.failed == 0)) {
    console::summary(closing_line(tally));
  }
  if (tally.failed != 0) return Status::failed;
  return tally.damaged != 0 ? Status::damaged : Status::ok;
}

std::uint64_t write_output(const Job& job, const std::function<void(imageio::OutputFile&)>& write) {
  imageio::OutputFile file(job.output);
  write(file);
  if (job.keep_time) file.keep_time_of(job.input);
  if (imageio::same_file(job.input, job.output)) file.sync();
  file.commit();
  for (const std::string& warning : file.warnings()) console::warning(job.output, warning);
  return file.bytes_written();
}

std::uint64_t write_rewritten(const Job& job, imageio::ByteSpan input, imageio::ByteSpan output) {
  if (imageio::same_file(job.input, job.output) && std::ranges::equal(input, output))
    return output.size();
  return write_output(job, [&](imageio::OutputFile& file) { file.write(output); });
}

}  // namespace huffjpeg::jpegtool
