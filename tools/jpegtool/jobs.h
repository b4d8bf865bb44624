// From the paths on a command line to pairs of input and output. Whatever could lose a file is
// refused here, with a UsageError, before any work.
#pragma once

#include <string>
#include <vector>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/command.h"
#include "tools/jpegtool/imageio/file_format.h"

namespace huffjpeg::jpegtool {

// What every subcommand that turns files into files is told.
struct FileOptions {
  std::vector<std::string> paths;
  std::string out_dir;
  bool force = false;
  bool keep_time = false;
  int threads = 0;  // one a core
  Limits limits;
};

void add_file_options(Command& command, FileOptions& options);

struct Job {
  std::string input;
  std::string output;
  bool keep_time = false;
};

struct Product {
  imageio::FileFormat format = imageio::FileFormat::jpeg;
  std::string extension{};  // for names under --out-dir; empty keeps the input's
  bool lossless = false;    // so it may replace its own input
};

// Creates the folder of --out-dir.
std::vector<Job> plan_jobs(const FileOptions& options, const Product& product);

// For work on files of any kind, where only the names show that IN and OUT may be two matches of
// one pattern.
void check_not_second_match(const Job& job);

// Whether writing to `path` would replace something.
bool holds_data(const std::string& path);

}  // namespace huffjpeg::jpegtool
