// Finds the jobs that would write one file, or write over the input of another.
#pragma once

#include <cstddef>

#include "tools/jpegtool/batch/job_list.h"

namespace huffjpeg::jpegtool {

// Reports each clash as an error, and removes its jobs. Returns how many those were. Of a job that
// is listed twice, as when a file is also named through a link, one stays.
std::size_t remove_clashes(JobList& jobs);

}  // namespace huffjpeg::jpegtool
