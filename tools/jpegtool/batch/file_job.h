// Reads one job's input and writes its output, with the overwrite checks that need open files.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "tools/jpegtool/batch/earlier_result.h"
#include "tools/jpegtool/batch/jobs.h"
#include "tools/jpegtool/files/input_snapshot.h"

namespace huffjpeg::jpegtool {

class FileJob {
 public:
  // Make it before the input is read. All but the job must outlive it.
  FileJob(Job job, const FileOptions& options, const OutputSpec& spec, Totals& totals);

  const std::string& input() const { return job_.input; }
  files::Buffer read();

  // Has `fill` write the output, and counts it.
  void write(const InputFingerprint& fingerprint,
             const std::function<void(files::OutputFile&)>& fill);
  // The same for a JPEG that was made from one. A file is not replaced with its own bytes.
  void write_jpeg(const InputFingerprint& fingerprint, files::ByteSpan input,
                  files::ByteSpan output);

 private:
  Job job_;
  const FileOptions& options_;
  const OutputSpec& spec_;
  Totals& totals_;
  std::optional<files::InputSnapshot> snapshot_;  // if the output is the input
  std::uint64_t input_size_ = 0;
};

}  // namespace huffjpeg::jpegtool
