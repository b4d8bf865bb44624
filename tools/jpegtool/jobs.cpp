// Names the outputs, and guards the files that are already there.
#include "tools/jpegtool/jobs.h"

#include <unistd.h>

#include <array>
#include <filesystem>
#include <map>
#include <system_error>

#include "tools/jpegtool/arguments.h"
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

std::optional<FileFormat> format_by_content(const std::string& path) {
  if (!holds_data(path)) return std::nullopt;  // reading a pipe here would use it up
  std::array<std::uint8_t, 64> start{};
  try {
    return imageio::recognize(std::span(start).first(imageio::InputFile(path).read(start)));
  } catch (const imageio::FileError&) {
    return std::nullopt;  // the job will report it
  }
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
  return like_input ||
         (content != product.format && imageio::format_of_path(job.output) != product.format);
}

void check_own_input(const Job& job, const FileOptions& options, const Product& product) {
  if (product.lossless || options.force || !imageio::same_file(job.input, job.output)) return;
  refuse(job.output, "the output would replace its own input and lose quality; --force allows it");
}

Job plan_one(const FileOptions& options, const Product& product) {
  if (options.paths.size() != 2) {
    throw UsageError("expected IN and OUT, or any number of inputs and --out-dir DIR");
  }
  Job job{options.paths[0], options.paths[1], options.keep_time};
  if (job.input.empty() || job.output.empty()) throw UsageError("a path is empty");
  std::error_code ignored;
  if (job.output != "-" && fs::is_directory(job.output, ignored)) {
    refuse(job.output, "this is a folder; write into it with --out-dir");
  }
  if (product.format == FileFormat::jpeg && names_another_format(job.output) &&
      !imageio::same_file(job.input, job.output)) {
    refuse(job.output, "the output is a JPEG, so name it .jpg; --out-dir DIR takes several inputs");
  }
  check_own_input(job, options, product);
  if (options.force) return job;

  if (job.output == "-" && isatty(STDOUT_FILENO) != 0) {
    throw UsageError("standard output is a terminal; redirect it, or name a file");
  }
  if (holds_data(job.output) && !imageio::same_file(job.input, job.output) &&
      may_be_second_match(job, product)) {
    refuse(job.output,
           "this file exists and may be meant as a second input; --out-dir DIR takes several "
           "inputs, and --force replaces it");
  }
  return job;
}

// One spelling for each file, whether it exists yet or not.
fs::path identity(const std::string& path) {
  std::error_code error;
  fs::path resolved = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : resolved;
}

void check_for_clashes(const std::vector<Job>& jobs) {
  std::map<fs::path, const Job*> writers;
  for (const Job& job : jobs) {
    const auto [earlier, is_new] = writers.emplace(identity(job.output), &job);
    if (is_new) continue;
    refuse(job.output, "both " + printable(earlier->second->input) + " and " +
                           printable(job.input) + " would be written here");
  }
  for (const Job& job : jobs) {
    const auto writer = writers.find(identity(job.input));
    if (writer == writers.end() || writer->second == &job) continue;
    refuse(job.input,
           "this input would be replaced by the output for " + printable(writer->second->input));
  }
}

std::vector<Job> plan_many(const FileOptions& options, const Product& product) {
  std::vector<Job> jobs;
  for (const std::string& input : options.paths) {
    if (input == "-") throw UsageError("standard input has no name to use under --out-dir");
    fs::path name = fs::path(input).filename();
    if (!product.extension.empty()) name.replace_extension(product.extension);
    jobs.push_back({input, (options.out_dir / name).string(), options.keep_time});
    check_own_input(jobs.back(), options, product);
  }
  check_for_clashes(jobs);
  std::error_code error;
  fs::create_directories(options.out_dir, error);
  if (error) throw imageio::FileError(options.out_dir, "cannot create: " + error.message());
  return jobs;
}

}  // namespace

void add_file_options(Command& command, FileOptions& options) {
  command.arguments("FILES", options.paths, "IN and OUT (- is a pipe), or inputs for --out-dir");
  command.option("--out-dir", "DIR", "Take every file as an input, and write here",
                 options.out_dir);
  command.flag("-f,--force", options.force, "Replace a file that would otherwise be protected");
  command.flag("--keep-time", options.keep_time, "Give the output the input's modification time");
  command.option("--threads", "N", "How many to use (default 0: one a core)",
                 [&](const std::string& text) { options.threads = parse_integer(text, 0, 1024); });
  add_limit_options(command, options.limits);
}

std::vector<Job> plan_jobs(const FileOptions& options, const Product& product) {
  if (!options.out_dir.empty()) return plan_many(options, product);
  return {plan_one(options, product)};
}

void check_not_second_match(const Job& job) {
  const std::string extension = imageio::extension_of(job.output);
  if (holds_data(job.output) && !imageio::same_file(job.input, job.output) && !extension.empty() &&
      extension == imageio::extension_of(job.input) && origin(job.input) == origin(job.output)) {
    refuse(job.output, "this file exists and may be meant as a second input; --force replaces it");
  }
}

bool holds_data(const std::string& path) {
  std::error_code error;
  return path != "-" && fs::is_regular_file(path, error) && fs::file_size(path, error) != 0;
}

}  // namespace huffjpeg::jpegtool
