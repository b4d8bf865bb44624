// Spreads jobs over threads, with a progress bar and a closing line.
#include "tools/jpegtool/batch.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <filesystem>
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

struct Totals {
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

std::string closing_line(const Totals& totals, std::size_t passed_over) {
  std::string line = count_of(totals.written, "file") + " written";
  if (totals.damaged != 0) line += " (" + std::to_string(totals.damaged) + " damaged)";
  if (totals.failed != 0) line += ", " + std::to_string(totals.failed) + " failed";
  if (passed_over != 0) line += ", " + count_of(passed_over, "other file") + " passed over";
  if (totals.written == 0) return line;
  line += ": " + human_size(totals.bytes_read) + " -> " + human_size(totals.bytes_written);
  if (totals.bytes_written > totals.bytes_read) {
    return line + ", grew by " + human_size(totals.bytes_written - totals.bytes_read);
  }
  const std::uint64_t saved = totals.bytes_read - totals.bytes_written;
  return line + ", saved " + human_size(saved) + " (" + percent(saved, totals.bytes_read) + ")";
}

// A bar for one job, which appears only if that takes long enough to be noticed.
Progress bar_after_a_moment() {
  const auto from = std::chrono::steady_clock::now() + std::chrono::milliseconds(200);
  return [from](double done) {
    if (std::chrono::steady_clock::now() >= from)
      console::progress(done, std::to_string(static_cast<int>(100 * done)) + '%');
    return true;
  };
}

// Returns the size of the input, and how it went.
std::pair<std::uint64_t, Outcome> run_job(const Job& job, const FileOptions& options, int threads,
                                          const Converter& convert) {
  const auto work = [&] {
    imageio::Buffer input = imageio::read_file(job.input, options.limits.max_memory);
    if (!options.out_dir.empty())
      create_folder(std::filesystem::path(job.output).parent_path().string());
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
  const JobList jobs = plan_jobs(options, product);
  const int threads = options.threads != 0 ? options.threads : usable_cores();
  const int workers = static_cast<int>(std::min<std::size_t>(threads, jobs.size()));

  Totals totals;
  std::mutex totals_lock;
  std::atomic<std::size_t> next = 0;
  const auto show_count = [&] {
    const std::size_t done = totals.written + totals.failed;
    console::progress(static_cast<double>(done) / static_cast<double>(jobs.size()),
                      std::to_string(done) + '/' + std::to_string(jobs.size()));
  };
  if (jobs.size() > 1) show_count();
  run_on_threads(workers, [&] {
    for (std::size_t i = next++; i < jobs.size(); i = next++) {
      Job job = jobs[i];
      job.keep_time = options.keep_time;
      if (jobs.size() == 1 && console::is_interactive()) job.progress = bar_after_a_moment();
      const auto [size, outcome] = run_job(job, options, threads / workers, convert);
      const std::lock_guard lock(totals_lock);
      totals.add(size, outcome);
      show_count();
    }
  });

  totals.failed += jobs.unreadable_folders;
  if (options.is_batch() || (console::is_interactive() && totals.failed == 0)) {
    console::summary(closing_line(totals, jobs.passed_over));
  }
  if (totals.failed != 0) return Status::failed;
  return totals.damaged != 0 ? Status::damaged : Status::ok;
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
