// Reads PNG. libpng finds and checks the chunks, and decodes the samples of all but the most common
// kind of file: 8 bits deep, not interlaced and without a color key. That kind is inflated by
// libdeflate and unfiltered in place. On photographs of 2 to 3 megapixels, that makes the whole of
// `jpegtool encode` 2.2 times as fast as with libpng 1.6.39 and zlib.
#include <algorithm>
#include <array>
#include <cstring>
#include <utility>
#include <vector>

#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/deflate.h"
#include "tools/jpegtool/imageio/libpng.h"
#include "tools/jpegtool/imageio/png_color.h"
#include "tools/jpegtool/imageio/png_filter.h"
#include "tools/jpegtool/imageio/png_metadata.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {
namespace {

using png::ColorType;
using png::throw_corrupt;

// Some writers leave a little data after the last row.
constexpr std::size_t kSurplusAllowed = 1 << 18;

struct Contents {
  png::Header header;
  std::vector<std::uint8_t> palette;
  std::vector<std::uint8_t> transparency;   // an alpha for each palette entry, or a color key
  std::vector<ByteSpan> image_data;         // of each IDAT chunk
  std::optional<SampleMeaning> conversion;  // what the samples mean, if they must be converted

  bool has_palette() const { return header.color_type == ColorType::palette; }
  bool has_color_key() const { return !has_palette() && !transparency.empty(); }
};

Contents read_contents(ByteSpan file, bool keeps_samples, Picture& picture) {
  Contents contents;
  png::MetadataReader metadata(picture);
  png::ColorReader color(picture);
  bool animated = false;
  contents.header = png::read_chunks(file, [&](const png::Chunk& chunk) {
    const bool belongs_before_data =
        png::ColorReader::reads(chunk) || chunk.type == "iCCP" || chunk.type == "tRNS";
    if (chunk.damaged) {
      png::warn_of_loss(picture, chunk.type, "has a bad checksum");
    } else if (chunk.type == "IDAT") {
      if (!chunk.data.empty()) contents.image_data.push_back(chunk.data);
    } else if (chunk.type == "PLTE") {
      contents.palette.assign(chunk.data.begin(), chunk.data.end());
    } else if (chunk.is_critical()) {
      throw_corrupt("it has an unexpected " + files::printable(chunk.type) + " chunk");
    } else if (belongs_before_data && !contents.image_data.empty()) {
      png::warn_of_loss(picture, chunk.type, "comes after the image data");  // as in viewers
    } else if (chunk.type == "tRNS") {
      contents.transparency.assign(chunk.data.begin(), chunk.data.end());
    } else if (png::ColorReader::reads(chunk)) {
      color.read(chunk);
    } else {
      animated |= chunk.type == "acTL";
      metadata.read(chunk);
    }
  });
  if (contents.image_data.empty()) throw_corrupt("it has no image data");
  if (animated) picture.note("only the still image of the animation was read");
  contents.conversion = color.resolve(contents.header, keeps_samples);
  return contents;
}

// Pads a palette to 256 entries, so that an index past its end is opaque black, as in browsers, and
// forgets a color key that cannot apply.
void complete_color_tables(Contents& contents, Picture& picture) {
  if (contents.has_palette()) {
    if (contents.palette.empty() || contents.palette.size() % 3 != 0) {
      throw_corrupt("its palette is missing or incomplete");
    }
    contents.palette.resize(3 * 256);
    if (!contents.transparency.empty()) contents.transparency.resize(256, 255);
    return;
  }
  const std::size_t channels = contents.header.channels();
  const bool has_alpha = channels % 2 == 0;
  if (!has_alpha && contents.transparency.size() == 2 * channels) return;
  if (!has_alpha && !contents.transparency.empty()) png::warn_of_loss(picture, "tRNS", "is broken");
  contents.transparency.clear();
}

bool takes_fast_path(const Contents& contents) {
  return contents.header.depth == 8 && !contents.header.interlaced && !contents.has_color_key();
}

int memory_per_pixel(const Contents& contents) {
  const int channels = contents.header.channels() + (contents.has_color_key() ? 1 : 0);
  // A palette or a colored background can widen the pixels.
  const int memory = contents.has_palette() || channels == 2 ? channels + 4 : channels;
  return contents.conversion ? memory + 2 * 4 + 4 : memory;  // a 16-bit copy, and the result
}

// libdeflate needs the stream in one piece, so the chunks' data is first joined, overwriting
// `file`.
Buffer inflate_rows(Buffer& file, const Contents& contents, Picture& picture) {
  std::size_t stream_size = 0;
  for (const ByteSpan data : contents.image_data) {
    std::memmove(file.data() + stream_size, data.data(), data.size());
    stream_size += data.size();
  }
  const std::size_t size = contents.header.filtered_size();
  std::optional<Buffer> rows = zlib_decompress({file.data(), stream_size}, size + kSurplusAllowed);
  if (!rows) throw_corrupt("its image data does not inflate, or has a bad checksum");
  if (rows->size() < size) throw FormatError("the PNG's image data is cut short");
  if (rows->size() > size) picture.warn(WarningCode::junk, "data after the last row was ignored");
  rows->resize(size);
  return *std::move(rows);
}

void unfilter_in_place(Buffer rows, const png::Header& header, Raster& raster) {
  raster.hold(std::move(rows), static_cast<int>(header.width), static_cast<int>(header.height),
              header.channels());
  const png::FilteredRows filtered{raster.data, static_cast<std::size_t>(raster.stride),
                                   raster.height, raster.channels};
  raster.data += 1;  // each row still starts with the byte that named its filter
  raster.stride += 1;
  for (int y = 0; y < raster.height; ++y) {
    if (filtered.filter(y) > png::Filter::paeth) throw_corrupt("a row has an unknown filter");
  }
  png::unfilter(filtered);
}

template <int kChannels>
void look_up_palette(const Contents& contents, Raster& raster) {
  std::array<std::array<std::uint8_t, kChannels>, 256> colors{};
  for (int i = 0; i < 256; ++i) {
    std::copy_n(&contents.palette[3 * i], 3, colors[i].begin());
    if constexpr (kChannels == 4) colors[i][3] = contents.transparency[i];
  }
  const Buffer storage = std::move(raster.picture.storage);
  const ImageView indexes{raster.data, raster.width, raster.height, raster.stride};
  raster.allocate(indexes.width, indexes.height, kChannels);
  std::uint8_t* out = raster.data;
  for (int y = 0; y < indexes.height; ++y) {
    for (const std::uint8_t index : ByteSpan(indexes.row(y), indexes.width)) {
      std::memcpy(out, colors[index].data(), kChannels);
      out += kChannels;
    }
  }
}

DeepRaster widen(const Raster& raster, int precision) {
  const std::size_t row_size = static_cast<std::size_t>(raster.width) * raster.channels;
  DeepRaster deep{Buffer(2 * row_size * raster.height), raster.width, raster.height,
                  raster.channels, precision};
  auto* out = reinterpret_cast<std::uint16_t*>(deep.storage.data());
  for (int y = 0; y < raster.height; ++y) {
    for (const std::uint8_t sample : ByteSpan(raster.row(y), row_size))
      *out++ = static_cast<std::uint16_t>(sample * 257 >> (16 - precision));
  }
  return deep;
}

}  // namespace

Metadata read_png_metadata(ByteSpan file) {
  Picture picture;
  read_contents(file, /*keeps_samples=*/true, picture);
  return std::move(picture.metadata);
}

Raster read_png(Buffer file, const Limits& limits, bool keep_depth) {
  Raster raster;
  Contents contents = read_contents(file, keep_depth, raster.picture);
  complete_color_tables(contents, raster.picture);
  const png::Header& header = contents.header;
  const bool is_deep =
      keep_depth && header.depth != 8 && header.depth != 1 && !contents.has_palette();
  check_size(header.width, header.height,
             memory_per_pixel(contents) + (is_deep ? deep_memory(4) : 0), limits);

  if (takes_fast_path(contents)) {
    unfilter_in_place(inflate_rows(file, contents, raster.picture), header, raster);
  } else if (!png::decode_samples(file, is_deep || contents.conversion, raster)) {
    // libpng only warns of a bad checksum or surplus data. This decides as for any other file.
    inflate_rows(file, contents, raster.picture);
  }
  raster.may_be_gray = contents.has_palette();
  if (contents.has_palette()) {
    (contents.transparency.empty() ? look_up_palette<3> : look_up_palette<4>)(contents, raster);
  }
  if (header.depth != 16 && (is_deep || contents.conversion))
    raster.deep = widen(raster, is_deep ? header.depth : 16);
  if (contents.conversion)
    convert_samples(*std::exchange(raster.deep, std::nullopt), *contents.conversion, raster);
  return raster;
}

}  // namespace huffjpeg::imageio
