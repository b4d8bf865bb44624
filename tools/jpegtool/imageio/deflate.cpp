// Wraps libdeflate's zlib calls.
#include "tools/jpegtool/imageio/deflate.h"

#include <libdeflate.h>

#include <algorithm>
#include <memory>
#include <new>

namespace huffjpeg::imageio {

Buffer zlib_compress(ByteSpan data, int level) {
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor(
      libdeflate_alloc_compressor(level), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  Buffer stream(libdeflate_zlib_compress_bound(compressor.get(), data.size()));
  stream.resize(libdeflate_zlib_compress(compressor.get(), data.data(), data.size(), stream.data(),
                                         stream.size()));
  return stream;
}

std::optional<Buffer> zlib_decompress(ByteSpan stream, std::size_t max_size) {
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)>
      decompressor(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!decompressor) throw std::bad_alloc();
  // A short stream gets a short buffer.
  Buffer data(std::min(max_size, stream.size() * kMaxDeflateRatio));
  std::size_t size = 0;
  if (libdeflate_zlib_decompress(decompressor.get(), stream.data(), stream.size(), data.data(),
                                 data.size(), &size) != LIBDEFLATE_SUCCESS) {
    return std::nullopt;
  }
  data.resize(size);
  return data;
}

}  // namespace huffjpeg::imageio
