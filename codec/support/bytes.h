// Bytes in memory, and the big-endian numbers in them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace huffjpeg {

using Bytes = std::vector<std::uint8_t>;
using ByteSpan = std::span<const std::uint8_t>;

inline ByteSpan as_bytes(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string_view as_text(ByteSpan bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline Bytes copy_of(ByteSpan bytes) { return {bytes.begin(), bytes.end()}; }

inline int read16(const std::uint8_t* bytes) { return bytes[0] << 8 | bytes[1]; }

inline std::uint32_t read32(const std::uint8_t* bytes) {
  return static_cast<std::uint32_t>(read16(bytes)) << 16 | read16(bytes + 2);
}

inline void append(Bytes& out, ByteSpan bytes) {
  out.insert(out.end(), bytes.begin(), bytes.end());
}

inline void append8(Bytes& out, int value) { out.push_back(static_cast<std::uint8_t>(value)); }

inline void append16(Bytes& out, int value) {
  append8(out, value >> 8);
  append8(out, value);
}

inline void append32(Bytes& out, std::size_t value) {
  append16(out, static_cast<int>(value >> 16 & 0xFFFF));
  append16(out, static_cast<int>(value & 0xFFFF));
}

}  // namespace huffjpeg
