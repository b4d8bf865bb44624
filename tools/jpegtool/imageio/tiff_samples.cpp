#include "tools/jpegtool/imageio/tiff_samples.h"

#include <algorithm>
#include <optional>

#include "huffjpeg/decoder.h"
#include "tools/jpegtool/files/parallel.h"

namespace huffjpeg::imageio::tiff {
namespace {

// The decoded rows of a chunk.
struct Rows {
  const std::uint8_t* data = nullptr;
  std::size_t stride = 0;
  int bits = 0;  // that a sample takes up
  int step = 0;  // samples from one pixel to the next
};

std::uint64_t packed_row_bytes(const Layout& layout) {
  return (std::uint64_t{layout.chunk_width} * layout.samples_in_plane() * layout.bits + 7) / 8;
}

// Samples are packed with their highest bit first.
void unpack(const std::uint8_t* bytes, int bits, std::span<std::uint16_t> samples) {
  std::uint32_t window = 0;
  int held = 0;
  for (std::uint16_t& sample : samples) {
    for (; held < bits; held += 8) window = window << 8 | *bytes++;
    held -= bits;
    sample = static_cast<std::uint16_t>(window >> held);  // put() masks what is above it
  }
}

// What one thread needs to decode chunks.
class ChunkDecoder {
 public:
  ChunkDecoder(Page& page, const Layout& layout, const Directory& directory)
      : page_(page), layout_(layout), directory_(directory) {}

  // At least `size` of the chunk, from its top left corner. The rows last until the next call.
  Rows decode(std::size_t index, const Size& size) {
    if (layout_.compression == COMPRESSION_JPEG) return decode_jpeg(index, size);
    const std::size_t stride = packed_row_bytes(layout_);
    page_.decode_chunk(index, room(stride * size.height));
    return {memory_.data(), stride, layout_.bits, layout_.samples_in_plane()};
  }

  // Stores one sample of each pixel of a row.
  void put_row(const Rows& rows, int row, int sample, const Rect& area, int channel,
               std::span<const std::uint16_t> levels, Raster& raster) {
    const std::uint8_t* const bytes = rows.data + row * rows.stride;
    const auto put = [&](const auto* samples) {
      raster.put(area.x, area.y + row, channel, samples + sample, rows.step, area.width, levels);
    };
    if (rows.bits == 8) return put(bytes);
    if (rows.bits == 16) return put(reinterpret_cast<const std::uint16_t*>(bytes));
    unpacked_.resize(static_cast<std::size_t>(area.width) * rows.step);
    unpack(bytes, rows.bits, unpacked_);
    put(unpacked_.data());
  }

 private:
  std::span<std::uint8_t> room(std::size_t size) {
    if (memory_.size() < size) memory_ = Buffer(size);
    return {memory_.data(), size};
  }

  // With our own decoder. The TIFF says what the components are, whatever the JPEG does.
  Rows decode_jpeg(std::size_t index, const Size& size) {
    const bool is_ycbcr = layout_.photometric == PHOTOMETRIC_YCBCR;
    const Entry* const tables = directory_.find(TIFFTAG_JPEGTABLES);
    decoder_.reset();
    value_or_throw(decoder_.set_options(
        {.strict = true,
         .srgb = false,
         .stored_color = is_ycbcr ? std::optional(ColorSpace::ycbcr) : std::nullopt,
         .raw_samples = !is_ycbcr,
         .tables = tables != nullptr ? tables->value : ByteSpan()}));
    decoder_.borrow(page_.coded_chunk(index));
    require_sound(decoder_.read_header());
    const Decoder::Header& header = decoder_.header();
    constexpr std::uint32_t kMcuSide = 32;  // some writers round up to whole MCUs
    const auto is_between = [](int side, int least, std::uint32_t most) {
      return side >= least && static_cast<std::uint32_t>(side) < most + kMcuSide;
    };
    // The last strip may be as tall as the rest, even if it is also the first.
    const auto tallest = static_cast<std::uint32_t>(
        std::min<std::uint64_t>(directory_.number(TIFFTAG_ROWSPERSTRIP).value_or(0), 1024));
    if (!is_between(header.width, size.width, layout_.chunk_width) ||
        !is_between(header.height, size.height, std::max(layout_.chunk_height, tallest)) ||
        header.components != layout_.samples_in_plane() || header.precision != layout_.bits)
      throw FormatError(
          "the TIFF is corrupt: a strip or tile holds a JPEG of another size or kind");
    const PixelFormat channels = header.components == 1   ? PixelFormat::gray
                                 : header.components == 4 ? PixelFormat::cmyk
                                                          : PixelFormat::rgb;
    const int bits = layout_.bits == 8 ? 8 : 16;
    const PixelFormat format = with_bits(channels, bits);
    const std::size_t stride = static_cast<std::size_t>(header.width) * bytes_per_pixel(format);
    require_sound(decoder_.read(
        {room(stride * header.height).data(), header.width, header.height, 0, format}));
    return {memory_.data(), stride, bits, bytes_per_pixel(channels)};
  }

  template <class T>
  static void require_sound(const Result<T>& result) {
    if (!result)
      throw FormatError("a JPEG strip or tile of the TIFF cannot be read: " +
                        result.error().message);
  }

  Page& page_;
  const Layout& layout_;
  const Directory& directory_;
  Buffer memory_;
  std::vector<std::uint16_t> unpacked_;
  Decoder decoder_;
};

// Whether rows of 8 bits are the raster's as they are.
bool needs_no_lookup(const Layout& layout, const std::vector<ChannelSource>& channels) {
  if (layout.bits != 8 || layout.has_planes || std::ssize(channels) != layout.samples) return false;
  const std::vector<std::uint16_t> same = scaled_levels(8, 8);
  for (int c = 0; c < layout.samples; ++c) {
    if (channels[c].sample != c || channels[c].levels != same) return false;
  }
  return true;
}

// Throws if even one thread's chunk would exceed the memory limit.
int threads_for(const Layout& layout, const DecodeOptions& options, const Raster& raster) {
  constexpr std::uint64_t kLongestSide = 1 << 17;
  if (std::max(layout.chunk_width, layout.chunk_height) > kLongestSide)
    throw FormatError("the TIFF is corrupt: its tiles have an impossible size");
  const std::uint64_t used = raster.stride * raster.height * (raster.deep ? 2 : 1);
  const std::uint64_t chunk = packed_row_bytes(layout) * layout.chunk_height;
  const std::uint64_t affordable = (options.limits.max_memory - used) / chunk;
  if (affordable == 0) {
    throw FormatError(with_advice("a strip or tile needs more than the memory limit of " +
                                      std::to_string(options.limits.max_memory) + " bytes",
                                  Remedy::max_memory));
  }
  return static_cast<int>(std::min<std::uint64_t>(std::max(options.threads, 1), affordable));
}

}  // namespace

void read_samples(ByteSpan file, const Directory& directory, Page& first,
                  const std::vector<ChannelSource>& channels, const DecodeOptions& options,
                  Raster& raster) {
  const Layout layout = first.layout();
  const std::size_t count = layout.chunks_in_plane();
  const int planes = layout.has_planes ? layout.samples : 1;
  for (std::size_t i = 0; i < count * planes; ++i)
    first.coded_chunk(i);  // to hear of a cut before any work

  const int threads = threads_for(layout, options, raster);
  std::vector<std::optional<Page>> pages(threads);
  std::vector<std::optional<ChunkDecoder>> decoders(threads);
  const bool copies = needs_no_lookup(layout, channels) && layout.samples != 2;
  files::run_in_parallel(count, threads, [&](std::size_t index, int thread) {
    if (!decoders[thread]) {
      decoders[thread].emplace(
          thread == 0 ? first
                      : pages[thread].emplace(file, directory.offset, options.limits.max_memory),
          layout, directory);
    }
    ChunkDecoder& decoder = *decoders[thread];
    Rect area{static_cast<int>(index % layout.chunks_across() * layout.chunk_width),
              static_cast<int>(index / layout.chunks_across() * layout.chunk_height)};
    area.width = std::min(static_cast<int>(layout.chunk_width), raster.width - area.x);
    area.height = std::min(static_cast<int>(layout.chunk_height), raster.height - area.y);
    for (int plane = 0; plane < planes && plane <= channels.back().sample; ++plane) {
      const Rows rows = decoder.decode(plane * count + index, {area.width, area.height});
      for (int y = 0; y < area.height; ++y) {
        if (copies) {
          std::copy_n(rows.data + y * rows.stride, area.width * raster.channels,
                      raster.row(area.y + y) + area.x * raster.channels);
          continue;
        }
        for (int c = 0; c < raster.channels; ++c) {
          const auto& [sample, levels] = channels[c];
          if (!layout.has_planes || sample == plane)
            decoder.put_row(rows, y, sample - plane, area, c, levels, raster);
        }
      }
    }
  });
}

}  // namespace huffjpeg::imageio::tiff
