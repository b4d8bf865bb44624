// From the paths on a command line to pairs of input and output. A command that makes no sense is
// refused here, with a UsageError, before any work.
#pragma once

#include <string>
#include <vector>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/batch/job_list.h"
#include "tools/jpegtool/batch/totals.h"
#include "tools/jpegtool/cli/command.h"
#include "tools/jpegtool/imageio/file_format.h"

namespace huffjpeg::jpegtool {

// What every subcommand that turns files into files is told.
struct FileOptions {
  std::vector<std::string> paths{};
  std::string out_dir{};
  bool in_place = false;
  bool overwrite = false;
  bool update = false;
  bool force = false;
  bool skip_existing = false;
  bool dry_run = false;
  bool keep_time = false;
  bool strict = false;
  bool json = false;
  int threads = 0;  // one a core
  Limits limits{};

  bool is_batch() const { return in_place || !out_dir.empty(); }
};

void add_file_options(Command& command, FileOptions& options);
void add_threads_option(Command& command, int& threads);

// What kind of file a subcommand writes.
struct OutputSpec {
  imageio::FileFormat format = imageio::FileFormat::jpeg;
  std::string extension{};  // for names under --out-dir; empty keeps the input's
  bool is_rewrite = false;  // loses nothing, so it may replace its own input
  bool needs_jpeg = true;   // as its input
  bool strips_all = false;
  bool strips_location = false;
};

// Creates the folder of --out-dir, but not those inside it. What gets no job is counted in
// `totals`.
JobList plan_jobs(const FileOptions& options, const OutputSpec& spec, Totals& totals);

// Creates parent directories too, like `mkdir -p`. Throws FileError.
void create_folder(const std::string& path);

// Throws the FileError that writing to `path` would, and leaves nothing behind. With
// `creates_folders`, those that are missing would be made first.
void check_writable(const std::string& path, bool creates_folders);

// Throws a UsageError.
[[noreturn]] void refuse(const std::string& path, const std::string& reason);

void check_not_terminal(const std::string& output);

bool is_folder(const std::string& path);

// Whether writing to `path` would replace something.
bool holds_data(const std::string& path);

}  // namespace huffjpeg::jpegtool
