// Finds the jobs that would write one file, or write over the input of another.
#pragma once

#include <functional>
#include <string>

#include "tools/jpegtool/batch/job_list.h"

namespace huffjpeg::jpegtool {

// Reports each clash as an error, and removes its jobs, giving each to `fail` with that error. Of a
// job that is listed twice, as when a file is also named through a link, one stays.
void remove_clashes(JobList& jobs, const std::function<void(const Job&, const std::string&)>& fail);

}  // namespace huffjpeg::jpegtool
