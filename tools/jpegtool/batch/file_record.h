// What became of one input, as --json prints it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "huffjpeg/image.h"

namespace huffjpeg::jpegtool {

struct FileRecord {
  enum class Status { written, unchanged, skipped, failed };

  std::string input{};
  std::string output{};  // empty if it never had one
  Status status = Status::failed;
  std::optional<Size> size{};  // of the output, as it is shown
  std::optional<std::uint64_t> bytes{};
  std::vector<std::string> warnings{};
  std::string error{};
};

// One line.
std::string to_json(const FileRecord& record);

}  // namespace huffjpeg::jpegtool
