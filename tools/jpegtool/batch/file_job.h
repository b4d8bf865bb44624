// Reads one job's input and writes its output, with the overwrite checks that need open files.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "tools/jpegtool/batch/overwriting.h"
#include "tools/jpegtool/files/input_snapshot.h"

namespace huffjpeg::jpegtool {

class FileJob {
 public:
  // Make it before the input is read. It fills in the record, which names the input and the output.
  // The arguments must outlive it.
  FileJob(FileRecord& record, const FileOptions& options, const OutputSpec& spec, Totals& totals);

  const std::string& input() const { return job_.input; }
  files::Buffer read();

  // Has `fill` write the output, counts it, and shows the outcome's warnings. A file that may not
  // be replaced is left as it is, which is an error unless it already has the same bytes. To learn
  // that, `fill` may be called twice.
  void write(const Outcome& outcome, const Size& size,
             const std::function<void(files::OutputFile&)>& fill);
  void write(const Outcome& outcome, files::ByteSpan jpeg);

 private:
  void replace(bool replaces, bool damaged, const std::function<void(files::OutputFile&)>& fill);
  bool would_be_same(const std::function<void(files::OutputFile&)>& fill);
  void report(std::span<const Warning> warnings);

  Job job_;
  FileRecord& record_;
  const FileOptions& options_;
  const OutputSpec& spec_;
  Totals& totals_;
  std::optional<files::InputSnapshot> snapshot_;  // if the output is the input
  std::uint64_t input_size_ = 0;
};

}  // namespace huffjpeg::jpegtool
