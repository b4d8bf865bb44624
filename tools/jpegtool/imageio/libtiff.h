// One page of a TIFF in memory, through libtiff. Every function throws FormatError.
#pragma once

#include <tiffio.h>

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "tools/jpegtool/imageio/bytes.h"

namespace huffjpeg::imageio::tiff {

// How the samples are stored. A *chunk* is a strip or a tile, of one plane if they are separate.
struct Layout {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint32_t chunk_width = 0;
  std::uint32_t chunk_height = 0;
  std::uint16_t bits = 0;
  std::uint16_t samples = 0;  // of a pixel
  std::uint16_t sample_format = 0;
  std::uint16_t photometric = 0;
  std::uint16_t compression = 0;
  bool has_planes = false;
  std::array<const std::uint16_t*, 3> palette{};  // red, green and blue, if there is one

  std::size_t chunks_across() const { return (width - 1) / chunk_width + 1; }
  std::size_t chunks_in_plane() const {
    return chunks_across() * ((height - 1) / chunk_height + 1);
  }
  int samples_in_plane() const { return has_planes ? 1 : samples; }
};

// Each thread needs its own.
class Page {
 public:
  // `offset` is that of its directory. libtiff may allocate `max_memory` at a time.
  Page(ByteSpan file, std::uint64_t offset, std::uint64_t max_memory);
  Page(const Page&) = delete;
  Page& operator=(const Page&) = delete;

  // The palette lasts as long as the page.
  Layout layout() const;
  // The chunk's bytes in the file.
  ByteSpan coded_chunk(std::size_t index) const;
  // As many of its packed rows as fill `rows`. Samples of 16 bits are in this machine's byte order.
  void decode_chunk(std::size_t index, std::span<std::uint8_t> rows);
  // The whole page as it is stored, converted by libtiff to RGBA.
  void decode_rgba(const Layout& layout, std::uint32_t* pixels);

 private:
  void require(bool succeeded) const;

  ByteSpan file_;
  std::uint64_t position_ = 0;
  std::string complaint_;  // libtiff's first since the latest call began
  std::unique_ptr<TIFF, void (*)(TIFF*)> handle_;
};

}  // namespace huffjpeg::imageio::tiff
