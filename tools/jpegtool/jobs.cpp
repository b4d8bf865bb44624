// Names the outputs, and guards the files that are already there.
#include "tools/jpegtool/jobs.h"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <system_error>

#include "tools/jpegtool/arguments.h"
#include "tools/jpegtool/folders.h"
#include "tools/jpegtool/imageio/file_io.h"
#include "tools/jpegtool/imageio/text.h"

namespace huffjpeg::jpegtool {
namespace {

namespace fs = std::filesystem;
using imageio::FileFormat;
using imageio::printable;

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
bool may_be_second_match(const Job& job, const Product& product) {
  if (job.input == "-" || origin(job.input) != origin(job.output)) return false;
  const std::optional<FileFormat> content = format_by_content(job.output);
  const bool like_input = imageio::extension_of(job.input) == imageio::extension_of(job.output) ||
                          (content && content == format_by_content(job.input));
  using enum FileFormat;
  const FileFormat ours = product.format;
  const bool is_netpbm = ours == ppm || ours == pgm || ours == pam;  // by content, all are `pnm`
  return like_input ||
         (content != (is_netpbm ? pnm : ours) && imageio::format_of_path(job.output) != ours);
}

void check_own_input(const Job& job, const FileOptions& options, const Product& product) {
  if (product.is_rewrite || options.force || !imageio::same_file(job.input, job.output)) return;
  refuse(job.output, "the output would replace its own input and lose quality; --force allows it");
}

Job plan_one(const FileOptions& options, const Product& product) {
  if (is_folder(options.paths[0])) {
    refuse(options.paths[0],
           std::string("this is a folder; name another for the results with ") +
               (product.is_rewrite ? "--out-dir, or use --in-place" : "--out-dir"));
  }
  if (options.paths.size() != 2) {
    throw UsageError("expected IN and OUT, or any number of inputs and --out-dir DIR");
  }
  Job job{options.paths[0], options.paths[1]};
  if (job.input.empty() || job.output.empty()) throw UsageError("a path is empty");
  if (is_folder(job.output)) {
    refuse(job.output, "this is a folder; write into it with --out-dir");
  }
  if (product.format == FileFormat::jpeg && names_another_format(job.output) &&
      !imageio::same_file(job.input, job.output)) {
    refuse(job.output, "the output is a JPEG, so name it .jpg; --out-dir DIR takes several inputs");
  }
  check_own_input(job, options, product);
  if (options.force) return job;

  check_not_terminal(job.output);
  if (holds_data(job.output) && !imageio::same_file(job.input, job.output) &&
      may_be_second_match(job, product)) {
    refuse(job.output,
           "this file exists and may be meant as a second input; --out-dir DIR takes several "
           "inputs, and --force replaces it");
  }
  return job;
}

// One spelling for each file, whether it exists yet or not.
class Identities {
 public:
  std::string of(const fs::path& path) {
    std::error_code ignored;
    if (fs::is_symlink(path, ignored)) return resolved(path).string();
    if (real_folder_.empty() || path.parent_path() != folder_) {
      folder_ = path.parent_path();
      real_folder_ = resolved(folder_ / "x").parent_path();
    }
    return (real_folder_ / path.filename()).string();
  }

 private:
  static fs::path resolved(const fs::path& path) {
    std::error_code error;
    fs::path real = fs::weakly_canonical(fs::absolute(path, error), error);
    return error ? path : real;
  }

  fs::path folder_;  // of the last path, and most often of the next
  fs::path real_folder_;
};

// Finds the job that writes a file. It keeps only hashes, since there may be very many jobs.
class Writers {
 public:
  explicit Writers(const JobList& jobs) : jobs_(jobs) {
    by_hash_.reserve(jobs.size());
    for (std::size_t i = 0; i < jobs.size(); ++i)
      by_hash_.emplace_back(std::hash<std::string>()(identities_.of(jobs[i].output)), i);
    std::ranges::sort(by_hash_);
  }

  // The first that does, or else `asker`.
  std::size_t first_of(const std::string& path, std::size_t asker) {
    const std::string identity = identities_.of(path);
    const std::size_t hash = std::hash<std::string>()(identity);
    for (auto found = std::ranges::lower_bound(by_hash_, Hashed(hash, 0));
         found != by_hash_.end() && found->first == hash; ++found) {
      const std::size_t index = found->second;
      if (index == asker || identities_.of(jobs_[index].output) == identity) return index;
    }
    return asker;
  }

 private:
  using Hashed = std::pair<std::size_t, std::size_t>;
  const JobList& jobs_;
  Identities identities_;
  std::vector<Hashed> by_hash_;
};

void check_for_clashes(const JobList& jobs) {
  Writers writers(jobs);
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const std::size_t earlier = writers.first_of(jobs[i].output, i);
    if (earlier == i) continue;
    refuse(jobs[i].output, "both " + printable(jobs[earlier].input) + " and " +
                               printable(jobs[i].input) + " would be written here; rename one");
  }
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const std::size_t writer = writers.first_of(jobs[i].input, i);
    if (writer == i) continue;
    refuse(jobs[i].input,
           "this input would be replaced by the output for " + printable(jobs[writer].input));
  }
}

// A file that is named twice, or also through a link, must not be turned twice.
void drop_repeats(JobList& jobs) {
  Writers writers(jobs);
  std::vector<bool> is_repeat(jobs.size());
  for (std::size_t i = 0; i < jobs.size(); ++i)
    is_repeat[i] = writers.first_of(jobs[i].output, i) != i;
  jobs.remove_if(is_repeat);
}

// `name` is the path that the output is to have under --out-dir, but for its extension.
Job job_for(const fs::path& input, fs::path name, const FileOptions& options,
            const Product& product) {
  if (options.in_place) return {input.string(), input.string()};
  if (!product.extension.empty()) name.replace_extension(product.extension);
  Job job{input.string(), (options.out_dir / name).string()};
  check_own_input(job, options, product);
  return job;
}

void add_folder(const fs::path& folder, const FileOptions& options, const Product& product,
                JobList& jobs) {
  std::error_code ignored;
  const bool guards_others =
      !product.is_rewrite && !options.force && fs::equivalent(folder, options.out_dir, ignored);
  const NotTaken not_taken = find_pictures(
      {folder, options.out_dir, product.needs_jpeg, options.in_place}, [&](const fs::path& name) {
        const Job job = job_for(folder / name, name, options, product);
        if (guards_others && holds_data(job.output))
          refuse(job.output, "this file is in the input folder; --force replaces it");
        jobs.add(job.input, job.output);
      });
  jobs.passed_over += not_taken.files;
  jobs.unreadable_folders += not_taken.unreadable_folders;
}

JobList plan_many(const FileOptions& options, const Product& product) {
  if (options.in_place && !options.out_dir.empty())
    throw UsageError("give --in-place or --out-dir, not both");
  JobList jobs;
  for (const std::string& input : options.paths) {
    if (input == "-") throw UsageError("standard input has no name, so it needs an OUT of its own");
    if (is_folder(input)) {
      add_folder(input, options, product, jobs);
    } else {
      const Job job = job_for(input, fs::path(input).filename(), options, product);
      jobs.add(job.input, job.output);
    }
  }
  if (options.in_place) {
    drop_repeats(jobs);
  } else {
    check_for_clashes(jobs);
    create_folder(options.out_dir);
  }
  return jobs;
}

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
  command.flag("--keep-time", options.keep_time, "Give the output the input's modification time");
  command.option("--threads", "N", "How many to use (default 0: one a core)",
                 [&](const std::string& text) { options.threads = parse_integer(text, 0, 1024); });
  add_limit_options(command, options.limits);
}

JobList plan_jobs(const FileOptions& options, const Product& product) {
  if (options.is_batch()) return plan_many(options, product);
  const Job job = plan_one(options, product);
  JobList jobs;
  jobs.add(job.input, job.output);
  return jobs;
}

void create_folder(const std::string& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) throw imageio::FileError(path, "cannot create: " + error.message());
}

void check_not_second_match(const Job& job) {
  const std::string extension = imageio::extension_of(job.output);
  if (holds_data(job.output) && !imageio::same_file(job.input, job.output) && !extension.empty() &&
      extension == imageio::extension_of(job.input) && origin(job.input) == origin(job.output)) {
    refuse(job.output, "this file exists and may be meant as a second input; --force replaces it");
  }
}

void check_replaces_only(const std::string& path, const std::vector<std::string>& extensions,
                         std::string_view start) {
  if (!holds_data(path) || std::ranges::count(extensions, imageio::extension_of(path)) != 0) return;
  std::vector<std::uint8_t> found(start.size());
  found.resize(imageio::InputFile(path).read(found));
  if (imageio::text_of(found) != start)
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
