// What `jpegtool info` works out from a file's structure.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "huffjpeg/inspect.h"

namespace huffjpeg::jpegtool {

const char* name_of(Process process);
const char* name_of(Coding coding);
const char* name_of(ColorSpace color_space);
const char* name_of(Density::Unit unit);

// "4:2:0" and the like where that notation fits, "none" for one component, and otherwise the
// sampling factors, such as "2x2,2x1,1x1".
std::string describe_subsampling(const Info& info);

struct CodeTable {
  struct Entry {
    int symbol = 0;
    std::string code;  // in 0s and 1s
    std::uint64_t uses = 0;
  };
  std::vector<Entry> entries;
  std::uint64_t bits = 0;          // that the scans spend on these codes
  std::uint64_t optimal_bits = 0;  // that they would spend with the best table

  // A file that uses the reserved all-ones code can beat the best legal table.
  std::uint64_t wasted_bits() const { return bits > optimal_bits ? bits - optimal_bits : 0; }
};

CodeTable list_codes(const Structure::HuffmanTable& table);

}  // namespace huffjpeg::jpegtool
