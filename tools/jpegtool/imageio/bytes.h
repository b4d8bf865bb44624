// The types and functions with which every format reads and writes its bytes.
#pragma once

#include <cstdint>

#include "tools/jpegtool/files/byte_order.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::imageio {

using files::append;
using files::Buffer;
using files::bytes_of;
using files::ByteSpan;
using files::text_of;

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

  std::uint32_t little_endian(int size) { return files::from_little_endian(take(size)); }

 private:
  ByteSpan rest_;
  const char* format_;
};

}  // namespace huffjpeg::imageio
