// Reading and writing little-endian integers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "tools/jpegtool/files/buffer.h"

namespace huffjpeg::files {

inline std::uint32_t from_little_endian(ByteSpan bytes) {
  std::uint32_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) value |= std::uint32_t{bytes[i]} << 8 * i;
  return value;
}

inline void append(std::vector<std::uint8_t>& out, ByteSpan bytes) {
  out.insert(out.end(), bytes.begin(), bytes.end());
}

inline void append_little_endian32(std::vector<std::uint8_t>& out, std::size_t value) {
  for (const int shift : {0, 8, 16, 24}) out.push_back(static_cast<std::uint8_t>(value >> shift));
}

}  // namespace huffjpeg::files
