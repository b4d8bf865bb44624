// Spreads jobs over threads, with a progress bar and a closing line.
#include "tools/jpegtool/batch/batch.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>
#include <mutex>
#include <optional>
#include <system_error>
#include <vector>

#include "tools/jpegtool/batch/interrupt_handler.h"
#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::jpegtool {
namespace {

// A bar for one job, which appears only if that takes long enough to be noticed.
Progress delayed_progress_bar() {
  const auto from = std::chrono::steady_clock::now() + std::chrono::milliseconds(200);
  return [from](double done) {
    if (std::chrono::steady_clock::now() >= from)
      console::progress(done, std::to_string(static_cast<int>(100 * done)) + '%');
    return true;
  };
}

Status run_job(const Job& job, const FileOptions& options, const OutputSpec& spec, Totals& totals,
               const std::function<Status(FileJob&)>& convert) {
  const auto work = [&] {
    FileJob file_job(job, options, spec, totals);
    return convert(file_job);
  };
  try {
    return imageio::blame_file(job.input, work);
  } catch (const UsageError&) {  // only a single job has one
    throw;
  } catch (const std::exception& error) {
    console::error(error.what());
    if (options.in_place && (spec.strips_all || spec.strips_location) && holds_data(job.input))
      console::warning(job.input, "it keeps its metadata");
    return Status::failed;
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

Status convert_files(const FileOptions& options, const OutputSpec& spec, const Converter& convert) {
  Totals totals;
  const JobList jobs = plan_jobs(options, spec, totals);
  const int threads = options.threads != 0 ? options.threads : usable_cores();
  const int workers = static_cast<int>(std::min<std::size_t>(threads, jobs.size()));

  std::optional<InterruptHandler> interruption;
  if (options.is_batch()) {
    interruption.emplace(totals.lock, [&] {
      console::progress(1, "");
      totals.report_dropped();
      console::summary("interrupted: " + totals.closing_line(options.dry_run));
    });
  }
  std::atomic<std::size_t> next = 0;
  std::size_t done = 0;
  const auto show_count = [&] {
    console::progress(static_cast<double>(done) / static_cast<double>(jobs.size()),
                      std::to_string(done) + '/' + std::to_string(jobs.size()));
  };
  if (jobs.size() > 1) show_count();
  run_on_threads(workers, [&] {
    for (std::size_t i = next++; i < jobs.size(); i = next++) {
      JobResources resources{.threads = threads / workers};
      if (jobs.size() == 1 && console::is_interactive())
        resources.progress = delayed_progress_bar();
      const Status status = run_job(jobs[i], options, spec, totals,
                                    [&](FileJob& job) { return convert(job, resources); });
      const std::lock_guard lock(totals.lock);
      totals.failed += status == Status::failed ? 1 : 0;
      totals.damaged += status == Status::damaged ? 1 : 0;
      ++done;
      show_count();
    }
  });
  interruption.reset();
  totals.report_dropped();

  const bool has_failed = totals.failed + totals.ignored.unreadable_folders != 0;
  if (options.is_batch() || ((console::is_interactive() || options.dry_run) && !has_failed))
    console::summary(totals.closing_line(options.dry_run));
  if (has_failed) return Status::failed;
  return totals.damaged != 0 ? Status::damaged : Status::ok;
}

}  // namespace huffjpeg::jpegtool
