// Running jobs on all cores, and telling how they went.
#pragma once

#include <cstdint>
#include <functional>

#include "tools/jpegtool/command.h"
#include "tools/jpegtool/imageio/buffer.h"
#include "tools/jpegtool/imageio/file_io.h"
#include "tools/jpegtool/jobs.h"

namespace huffjpeg::jpegtool {

struct Outcome {
  std::uint64_t bytes_written = 0;
  Status status = Status::ok;
};

// Makes the job's output from the bytes of its input, on up to `threads` threads, or throws.
using Converter = std::function<Outcome(const Job& job, imageio::Buffer input, int threads)>;

// A job that fails is reported and does not stop the others. The status is the worst of theirs.
Status convert_files(const FileOptions& options, const Product& product, const Converter& convert);

// Has `write` fill the job's output, with extra care if that replaces the input. Returns its size.
std::uint64_t write_output(const Job& job, const std::function<void(imageio::OutputFile&)>& write);

// The same for a rewrite, which leaves the file untouched if it would replace it with its own
// bytes.
std::uint64_t write_rewritten(const Job& job, imageio::ByteSpan input, imageio::ByteSpan output);

}  // namespace huffjpeg::jpegtool
