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
#include "tools/jpegtool/imageio/image_file.h"

namespace huffjpeg::jpegtool {
namespace {

namespace fs = std::filesystem;
using files::printable;
using imageio::FileFormat;

bool names_another_format(const std::string& path) {
  const std::string extension = imageio::extension_of(path);
  return extension == "jxl" || extension == "pdf" ||
         imageio::format_of_extension(extension).value_or(FileFormat::jpeg) != FileFormat::jpeg;
}

void check_own_input(const Job& job, const FileOptions& options, const OutputSpec& spec) {
  if (spec.is_rewrite || options.force || !files::same_file(job.input, job.output)) return;
  refuse(job.output,
         "not written: the output would replace its own input and lose quality. Use --force to "
         "allow that");
}

Job name_one(const FileOptions& options, const OutputSpec& spec) {
  if (is_folder(options.paths[0])) {
    refuse(options.paths[0],
           std::string("this is a folder; choose a folder for the results with ") +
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

// Whether the options say to leave this job's output as it is.
bool is_skipped(const Job& job, const FileOptions& options) {
  if (!(options.skip_existing || options.update) || !holds_data(job.output)) return false;
  std::error_code is_missing;
  const auto changed = fs::last_write_time(job.input, is_missing);
  return options.skip_existing ||
         (!is_missing && changed <= fs::last_write_time(job.output, is_missing));
}

// For a script that lists what it has published, it describes the file that is already there.
FileRecord record_of_skipped(const Job& job, const FileOptions& options) {
  FileRecord record{job.input, job.output, FileRecord::Status::skipped};
  if (!options.json) return record;
  try {
    const files::Buffer old = files::read_file(job.output, options.limits.max_memory);
    record.bytes = old.size();
    record.size = imageio::shown_size(old);
  } catch (const files::FileError& error) {
    record.warnings = {error.what()};
  }
  return record;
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
      is_folder(input) ? add_folder(input) : add(input, fs::path(input).filename());
    }
    const bool has_jobs = jobs_.size() != 0;
    remove_clashes(jobs_, [&](const Job& job, const std::string& error) {
      totals_.finish({.input = job.input, .output = job.output, .error = error});
    });
    if (has_jobs && jobs_.size() == 0)
      throw UsageError("nothing was written: every output name clashes with another file");
    if (!options_.in_place) prepare_out_dir();
    return std::move(jobs_);
  }

 private:
  // One error for the folder, in place of one for each file.
  void prepare_out_dir() {
    try {
      if (!options_.dry_run) return create_folder(out_dir_.string());
      if (!is_folder(out_dir_.string()))
        check_writable((out_dir_ / "file").string(), /*creates_folders=*/true);
    } catch (const files::FileError& error) {
      for (std::size_t i = 0; i < jobs_.size(); ++i)
        totals_.finish({.input = jobs_[i].input, .output = jobs_[i].output, .error = error.what()});
      throw;
    }
  }

  // `name` is the path that the output is to have under --out-dir, but for its extension.
  void add(const std::string& input, fs::path name) {
    if (options_.in_place) return jobs_.add(input, input);
    if (!spec_.extension.empty()) name.replace_extension(spec_.extension);
    const Job job{input, (out_dir_ / name).string()};
    if (is_skipped(job, options_)) return totals_.finish(record_of_skipped(job, options_));
    check_own_input(job, options_, spec_);
    jobs_.add(job.input, job.output);
  }

  void add_folder(const fs::path& folder) {
    const FolderSearch search{.root = folder,
                              .avoided = out_dir_,
                              .jpegs_only = spec_.needs_jpeg,
                              .skip_links_and_odd_names = options_.in_place,
                              .looks_into_hidden = strips_in_place()};
    find_pictures(
        search, [&](const std::string& name) { add((folder / name).string(), name); },
        [&](const SkippedFile& file) { skip(file); });
  }

  bool strips_in_place() const {
    return options_.in_place && (spec_.strips_all || spec_.strips_location);
  }

  void skip(const SkippedFile& file) {
    using enum SkippedFile::Kind;
    if (file.kind == no_picture || file.kind == unreadable_folder ||
        (file.kind == picture && options_.strict)) {
      const std::string error = files::FileError(file.path, file.reason).what();
      console::error(error);
      return totals_.finish({.input = file.path, .error = error});
    }
    if (strips_in_place() && !file.format.empty()) {
      console::warning(file.path, "skipped, so it keeps its metadata: " + file.reason);
    } else if (file.kind == picture && file.belies_extension) {
      console::warning(file.path, "skipped: " + file.reason);
    }
    totals_.ignored.count(file);
    if (file.kind == picture || file.kind == other)
      totals_.finish(
          {.input = file.path, .status = FileRecord::Status::skipped, .warnings = {file.reason}});
  }

  const FileOptions& options_;
  const OutputSpec& spec_;
  Totals& totals_;
  fs::path out_dir_;
  JobList jobs_;
};

}  // namespace

void add_file_options(Command& command, FileOptions& options) {
  command.arguments(
      "FILES", options.paths,
      "IN and OUT, where - is standard input or output; or, with --out-dir, any files and folders");
  command.option("--out-dir", "DIR",
                 "Treat every path as an input, and write the results to this folder",
                 [&](const std::string& text) {
                   // An unset variable must not turn the second input into OUT.
                   if (text.empty()) throw UsageError("expected the name of a folder");
                   options.out_dir = text;
                 });
  command.flag("--overwrite", options.overwrite, "Let --out-dir replace files that exist");
  command.flag("--update", options.update,
               "Like --overwrite, but skip an input unless it is newer than its output");
  command.flag("-f,--force", options.force,
               "Replace any file that would otherwise be protected, even an input");
  command.flag("--skip-existing", options.skip_existing, "Skip an input whose output exists");
  command.flag("--dry-run", options.dry_run, "List what would be written, and write nothing");
  command.flag("--keep-time", options.keep_time, "Give the output the input's modification time");
  command.flag(
      "--strict", options.strict,
      "Fail if an input is damaged, or if a folder has a picture in a format that cannot be read");
  command.flag("--json", options.json, "Print one line of JSON for each input");
  add_threads_option(command, options.threads);
  add_limit_options(command, options.limits);
}

void add_threads_option(Command& command, int& threads) {
  command.option("--threads", "N",
                 "Number of threads (default 0: one for each core). It does not affect the output",
                 [&](const std::string& text) { threads = parse_integer(text, 0, 1024); });
}

JobList plan_jobs(const FileOptions& options, const OutputSpec& spec, Totals& totals) {
  if (options.in_place && !options.out_dir.empty())
    throw UsageError("give --in-place or --out-dir, not both");
  if (options.in_place && (options.skip_existing || options.update))
    throw UsageError(
        "with --in-place every output exists, so --skip-existing or --update would skip them all");
  if (options.skip_existing && (options.overwrite || options.update))
    throw UsageError("--skip-existing replaces nothing, so leave out --overwrite and --update");
  if (options.is_batch()) return ManyJobs(options, spec, totals).plan();
  const Job job = name_one(options, spec);
  if (options.json && job.output == "-")
    throw UsageError("--json prints to standard output, so name a file as OUT");
  JobList jobs;
  if (is_skipped(job, options)) {
    console::note(job.output,
                  options.update ? "skipped, since it is up to date" : "skipped, since it exists");
    totals.finish(record_of_skipped(job, options));
  } else {
    check_own_input(job, options, spec);
    if (!options.force && !options.dry_run) check_not_terminal(job.output);
    jobs.add(job.input, job.output);
  }
  return jobs;
}

void refuse(const std::string& path, const std::string& reason) {
  throw UsageError(printable(path) + ": " + reason);
}

void create_folder(const std::string& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) throw files::FileError(path, "cannot create: " + error.message());
}

void check_writable(const std::string& path, bool creates_folders) {
  std::error_code ignored;
  if (path == "-" || fs::is_other(path, ignored)) return;  // opening a pipe would be noticed
  fs::path first_new = path;
  while (creates_folders && first_new.has_parent_path() && first_new.has_relative_path() &&
         !fs::exists(first_new.parent_path(), ignored))
    first_new = first_new.parent_path();
  const files::OutputFile never_committed(first_new.string());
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
