// Running jobs on all cores, and telling how they went.
#pragma once

#include <functional>

#include "tools/jpegtool/batch/file_job.h"
#include "tools/jpegtool/cli/command.h"

namespace huffjpeg::jpegtool {

// What a job may use.
struct JobResources {
  int threads = 1;
  Progress progress{};  // for work that may take long
};

// Reads the job's input and writes its output, or throws.
using Converter = std::function<Status(FileJob& job, const JobResources& resources)>;

// Calls work(index) for each of so many files, on these threads, with a progress bar.
void for_each_file(std::size_t count, int threads, const std::function<void(std::size_t)>& work);

// A job that fails is reported and does not stop the others. The status is the worst of theirs.
Status convert_files(const FileOptions& options, const OutputSpec& spec, const Converter& convert);

}  // namespace huffjpeg::jpegtool
