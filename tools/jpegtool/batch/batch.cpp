// Spreads jobs over threads, with a progress bar and a closing line.
#include "tools/jpegtool/batch/batch.h"

#include <algorithm>
#include <chrono>
#include <mutex>
#include <optional>

#include "tools/jpegtool/batch/interrupt_handler.h"
#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/files/parallel.h"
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

Status run_job(FileRecord& record, const FileOptions& options, const OutputSpec& spec,
               Totals& totals, const std::function<Status(FileJob&)>& convert) {
  const auto work = [&] {
    FileJob file_job(record, options, spec, totals);
    return convert(file_job);
  };
  try {
    const Status status = imageio::blame_file(record.input, work);
    if (status == Status::damaged)
      record.warnings.emplace_back("the input is damaged, and only a part of it was recovered");
    return status;
  } catch (const UsageError&) {  // only a single job has one
    throw;
  } catch (const std::exception& error) {
    record = {.input = record.input, .output = record.output, .error = error.what()};
    console::error(error.what());
    if (options.in_place && (spec.strips_all || spec.strips_location) && holds_data(record.input))
      console::warning(record.input, "it keeps its metadata");
    return Status::failed;
  }
}

}  // namespace

void for_each_file(std::size_t count, int threads, const std::function<void(std::size_t)>& work) {
  std::mutex lock;
  std::size_t done = 0;
  const auto show_count = [&] {
    console::progress(static_cast<double>(done) / static_cast<double>(count),
                      std::to_string(done) + '/' + std::to_string(count));
  };
  if (count > 1) show_count();
  files::run_in_parallel(count, threads, [&](std::size_t index, int) {
    work(index);
    const std::lock_guard guard(lock);
    ++done;
    show_count();
  });
}

Status convert_files(const FileOptions& options, const OutputSpec& spec, const Converter& convert) {
  Totals totals;
  totals.prints_json = options.json;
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
  for_each_file(jobs.size(), workers, [&](std::size_t i) {
    JobResources resources{.threads = threads / workers};
    if (jobs.size() == 1 && console::is_interactive()) resources.progress = delayed_progress_bar();
    FileRecord record{jobs[i].input, jobs[i].output};
    const Status status = run_job(record, options, spec, totals,
                                  [&](FileJob& job) { return convert(job, resources); });
    const std::lock_guard lock(totals.lock);
    totals.damaged += status == Status::damaged ? 1 : 0;
    totals.finish(record);
  });
  interruption.reset();
  totals.report_dropped();

  const bool has_failed = totals.failed != 0;
  if (options.is_batch() || ((console::is_interactive() || options.dry_run) && !has_failed))
    console::summary(totals.closing_line(options.dry_run));
  if (has_failed) return Status::failed;
  return totals.damaged != 0 ? Status::damaged : Status::ok;
}

}  // namespace huffjpeg::jpegtool
