// Looking for markers among other bytes.
#pragma once

#include <cstddef>
#include <cstdint>

#include "codec/markers/marker.h"

namespace huffjpeg {

// The offset of the first 0xFF that is followed by a structural code, or bytes.size().
std::size_t find_structural_marker(ByteSpan bytes);

struct Unstuffed {
  std::size_t read = 0;
  std::size_t written = 0;
};

// Copies coded data, dropping the zero that is stuffed after each 0xFF (T.81 B.1.1.5). Stops before
// an 0xFF that no zero follows. `out` needs as much room as `bytes`.
Unstuffed unstuff(ByteSpan bytes, std::uint8_t* out);

namespace plain {
std::size_t find_structural_marker(ByteSpan bytes);
Unstuffed unstuff(ByteSpan bytes, std::uint8_t* out);
}  // namespace plain

}  // namespace huffjpeg
