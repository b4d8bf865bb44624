// One job's way from reading its input to putting its output in place, with the guards that cannot
// be kept until the files are open.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "tools/jpegtool/earlier_result.h"
#include "tools/jpegtool/imageio/original.h"
#include "tools/jpegtool/jobs.h"

namespace huffjpeg::jpegtool {

class Delivery {
 public:
  // Make it before the input is read. All but the job must outlive it.
  Delivery(Job job, const FileOptions& options, const Product& product, Totals& totals);

  const std::string& input() const { return job_.input; }
  imageio::Buffer read();

  // Has `fill` write the output, and counts it.
  void write(const Ancestry& ancestry, const std::function<void(imageio::OutputFile&)>& fill);
  // The same for a JPEG that was made from one. A file is not replaced with its own bytes.
  void write_jpeg(const Ancestry& ancestry, imageio::ByteSpan input, imageio::ByteSpan output);

 private:
  Job job_;
  const FileOptions& options_;
  const Product& product_;
  Totals& totals_;
  std::optional<imageio::Original> original_;  // if the output is the input
  std::uint64_t input_size_ = 0;
};

}  // namespace huffjpeg::jpegtool
