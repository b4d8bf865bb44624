// zlib streams, through libdeflate.
#pragma once

#include <cstddef>
#include <optional>

#include "tools/jpegtool/imageio/bytes.h"

namespace huffjpeg::imageio {

// The most that a stream can expand: deflate's longest match, 258 bytes, costs at least two bits.
inline constexpr std::size_t kMaxDeflateRatio = 258 * 4;

// Level 0 only stores; 12 is the slowest.
Buffer zlib_compress(ByteSpan data, int level);

// Nothing if the stream is corrupt, fails its checksum or holds more than `max_size` bytes.
std::optional<Buffer> zlib_decompress(ByteSpan stream, std::size_t max_size);

}  // namespace huffjpeg::imageio
