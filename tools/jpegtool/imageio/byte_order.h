// Reading and writing the integers of file headers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "tools/jpegtool/imageio/buffer.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::imageio {

// Steps through a file, and throws FormatError rather than pass its end.
class ByteReader {
 public:
  // `format` names the file in that error.
  ByteReader(ByteSpan file, const char* format) : rest_(file), format_(format) {}

  ByteSpan rest() const { return rest_; }

  ByteSpan take(std::uint64_t count) {
    if (count > rest_.size()) throw FormatError(std::string("the ") + format_ + " is cut short");
    const ByteSpan taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }

  std::uint8_t byte() { return take(1)[0]; }

  std::uint32_t big_endian(int size) {
    std::uint32_t value = 0;
    for (const std::uint8_t next : take(size)) value = value << 8 | next;
    return value;
  }

  std::uint32_t little_endian(int size) {
    std::uint32_t value = 0;
    for (int i = 0; i < size; ++i) value |= std::uint32_t{byte()} << 8 * i;
    return value;
  }

 private:
  ByteSpan rest_;
  const char* format_;
};

inline void append(std::vector<std::uint8_t>& out, ByteSpan bytes) {
  out.insert(out.end(), bytes.begin(), bytes.end());
}

inline void append_big_endian32(std::vector<std::uint8_t>& out, std::size_t value) {
  for (const int shift : {24, 16, 8, 0}) out.push_back(static_cast<std::uint8_t>(value >> shift));
}

inline void append_little_endian32(std::vector<std::uint8_t>& out, std::size_t value) {
  for (const int shift : {0, 8, 16, 24}) out.push_back(static_cast<std::uint8_t>(value >> shift));
}

}  // namespace huffjpeg::imageio
