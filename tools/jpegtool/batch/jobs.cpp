// Names the outputs, and guards the files that are already there.
#include "tools/jpegtool/batch/jobs.h"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <system_error>

#include "tools/jpegtool/batch/clashes.h"
#include "tools/jpegtool/batch/folders.h"
#include "tools/jpegtool/cli/arguments.h"
#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/files/text.h"

namespace huffjpeg::jpegtool {
namespace {

namespace fs = std::filesystem;
using files::printable;
using imageio::FileFormat;

[[noreturn]] void refuse(const std::string& path, const std::string& reason) {
  throw UsageError(printable(path) + ": " + reason);
}

bool names_another_format(const std::string& path) {
  const std::string extension = imageio::extension_of(path);
  for (const char* other : {"webp", "avif", "heic", "jxl", "tif", "tiff", "pdf"}) {
    if (extension == other) return true;
  }
  return imageio::format_of_extension(extension).value_or(FileFormat::jpeg) != FileFormat::jpeg;
}

// Where a path sets out from: a top-level folder, the parent folder, or here. All the matches of
// one pattern agree on it.
fs::path origin(const fs::path& path) {
  if (path.is_absolute() && path.has_relative_path()) return "/" / *path.relative_path().begin();
  return *path.begin() == ".." ? ".." : ".";
}

// The shell turns `jpegtool optimize *.jpg` into IN OUT when two files match, and nothing tells us
// so. An OUT that exists is therefore kept if it is like IN, or unlike anything we would write.
bool may_be_second_match(const Job& job, const OutputSpec& spec) {
  if (job.input == "-" || origin(job.input) != origin(job.output)) return false;
  const std::optional<FileFormat> content = format_by_content(job.output);
  const bool like_input = imageio::extension_of(job.input) == imageio::extension_of(job.output) ||
                          (content && content == format_by_content(job.input));
  return like_input || (content != imageio::as_recognized(spec.format) &&
                        imageio::format_of_path(job.output) != spec.format);
}

void check_own_input(const Job& job, const FileOptions& options, const OutputSpec& spec) {
  if (spec.is_rewrite || options.force || !files::same_file(job.input, job.output)) return;
  refuse(job.output, "the output would replace its own input and lose quality; --force allows it");
}

Job name_one(const FileOptions& options, const OutputSpec& spec) {
  if (is_folder(options.paths[0])) {
    refuse(options.paths[0], std::string("this is a folder; name another for the results with ") +
                                 (spec.is_rewrite ? "--out-dir, or use --in-place" : "--out-dir"));
  }
  if (options.paths.size() == 1) {
    refuse(options.paths[0], std::string("say where the result goes: name an OUT, or give ") +
                                 (spec.is_rewrite ? "--in-place or " : "") + "--out-dir DIR");
  }
  if (options.paths.size() != 2) {
    throw UsageError(std::string("expected IN and OUT, or any number of inputs and ") +
                     (spec.is_rewrite ? "--in-place or " : "") + "--out-dir DIR");
  }
  Job job{options.paths[0], options.paths[1]};
  if (job.input.empty() || job.output.empty()) throw UsageError("a path is empty");
  if (is_folder(job.output)) {
    refuse(job.output, "this is a folder; write into it with --out-dir");
  }
  if (spec.format == FileFormat::jpeg && names_another_format(job.output) &&
      !files::same_file(job.input, job.output)) {
    refuse(job.output, "the output is a JPEG, so name it .jpg; --out-dir DIR takes several inputs");
  }
  return job;
}

void guard_one(const Job& job, const FileOptions& options, const OutputSpec& spec) {
  check_own_input(job, options, spec);
  if (options.force) return;

  if (!options.dry_run) check_not_terminal(job.output);
  if (holds_data(job.output) && !files::same_file(job.input, job.output) &&
      may_be_second_match(job, spec)) {
    refuse(job.output,
           "this file exists and may be meant as a second input; --out-dir DIR takes several "
           "inputs, and --force replaces it");
  }
}

class ManyJobs {
 public:
  ManyJobs(const FileOptions& options, const OutputSpec& spec, Totals& totals)
      : options_(options), spec_(spec), totals_(totals), out_dir_(options.out_dir) {
    // Until "new/.." is created, nothing could tell which files are in it.
    std::error_code error;
    if (std::count(out_dir_.begin(), out_dir_.end(), "..") != 0 && !is_folder(options.out_dir))
      out_dir_ = fs::weakly_canonical(fs::absolute(out_dir_), error);
    if (error) out_dir_ = options.out_dir;
  }

  JobList plan() && {
    for (const std::string& input : options_.paths) {
      if (input == "-")
        throw UsageError("standard input has no name, so it needs an OUT of its own");
      is_folder(input) ? add_folder(input) : add(input, fs::path(input).filename(), false);
    }
    totals_.failed = remove_clashes(jobs_);
    if (totals_.failed != 0 && jobs_.size() == 0) throw UsageError("every input has a clash");
    if (!options_.in_place && !options_.dry_run) create_folder(out_dir_.string());
    return std::move(jobs_);
  }

 private:
  // `name` is the path that the output is to have under --out-dir, but for its extension.
  void add(const std::string& input, fs::path name, bool guards_others) {
    if (options_.in_place) return jobs_.add(input, input);
    if (!spec_.extension.empty()) name.replace_extension(spec_.extension);
    const Job job{input, (out_dir_ / name).string()};
    if (options_.skip_existing && holds_data(job.output)) {
      ++totals_.skipped;
      return;
    }
    check_own_input(job, options_, spec_);
    if (guards_others && holds_data(job.output))
      refuse(job.output, "this file is in the input folder; --force replaces it");
    jobs_.add(job.input, job.output);
  }

  void add_folder(const fs::path& folder) {
    std::error_code ignored;
    const bool guards_others =
        !spec_.is_rewrite && !options_.force && fs::equivalent(folder, out_dir_, ignored);
    const FolderSearch search{.root = folder,
                              .avoided = out_dir_,
                              .jpegs_only = spec_.needs_jpeg,
                              .skip_links_and_odd_names = options_.in_place,
                              .warn_of_skipped = options_.in_place && spec_.is_stripped};
    find_pictures(search, totals_.ignored, [&](const std::string& name) {
      add((folder / name).string(), name, guards_others);
    });
  }

  const FileOptions& options_;
  const OutputSpec& spec_;
  Totals& totals_;
  fs::path out_dir_;
  JobList jobs_;
};

}  // namespace

void add_file_options(Command& command, FileOptions& options) {
  command.arguments("FILES", options.paths,
                    "IN and OUT (- is a pipe), or files and folders for --out-dir");
  command.option("--out-dir", "DIR", "Take every path as an input, and write here",
                 [&](const std::string& text) {
                   // An unset variable must not turn the second input into OUT.
                   if (text.empty()) throw UsageError("expected the name of a folder");
                   options.out_dir = text;
                 });
  command.flag("-f,--force", options.force, "Replace a file that would otherwise be protected");
  command.flag("--skip-existing", options.skip_existing, "Pass over an input whose output exists");
  command.flag("--dry-run", options.dry_run, "List what would be written, and write nothing");
  command.flag("--keep-time", options.keep_time, "Give the output the input's modification time");
  command.option("--threads", "N",
                 "How many to use (default 0: one a core). The output does not depend on it",
                 [&](const std::string& text) { options.threads = parse_integer(text, 0, 1024); });
  add_limit_options(command, options.limits);
}

JobList plan_jobs(const FileOptions& options, const OutputSpec& spec, Totals& totals) {
  if (options.in_place && !options.out_dir.empty())
    throw UsageError("give --in-place or --out-dir, not both");
  if (options.in_place && options.skip_existing)
    throw UsageError("with --in-place every output exists, so --skip-existing would skip them all");
  if (options.is_batch()) return ManyJobs(options, spec, totals).plan();
  const Job job = name_one(options, spec);
  JobList jobs;
  if (options.skip_existing && holds_data(job.output)) {
    console::note(job.output, "skipped, since it exists");
    ++totals.skipped;
  } else {
    guard_one(job, options, spec);
    jobs.add(job.input, job.output);
  }
  return jobs;
}

void create_folder(const std::string& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) throw files::FileError(path, "cannot create: " + error.message());
}

void check_not_second_match(const Job& job) {
  const std::string extension = imageio::extension_of(job.output);
  if (holds_data(job.output) && !files::same_file(job.input, job.output) && !extension.empty() &&
      extension == imageio::extension_of(job.input) && origin(job.input) == origin(job.output)) {
    refuse(job.output, "this file exists and may be meant as a second input; --force replaces it");
  }
}

void check_replaces_only(const std::string& path, const std::vector<std::string>& extensions,
                         std::string_view start) {
  if (!holds_data(path) || std::ranges::count(extensions, imageio::extension_of(path)) != 0) return;
  std::vector<std::uint8_t> found(start.size());
  found.resize(files::InputFile(path).read(found));
  if (files::text_of(found) != start)
    refuse(path, "this would replace a file that is not ." + extensions.front());
}

void check_not_terminal(const std::string& output) {
  if (output == "-" && isatty(STDOUT_FILENO) != 0)
    throw UsageError("standard output is a terminal; redirect it, or name a file");
}

bool is_folder(const std::string& path) {
  std::error_code ignored;
  return path != "-" && fs::is_directory(path, ignored);
}

bool holds_data(const std::string& path) {
  std::error_code error;
  return path != "-" && fs::is_regular_file(path, error) && fs::file_size(path, error) != 0;
}

}  // namespace huffjpeg::jpegtool
