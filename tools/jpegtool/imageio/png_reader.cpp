// Reads PNG. Every file is checked and inflated here. The common kind, 8 bits deep and not
// interlaced, is then unfiltered where it lies; any other goes on to stb_image, as does one that
// has a color key or whose samples must be converted to the sRGB curve.
#include <algorithm>
#include <array>
#include <cstring>
#include <utility>
#include <vector>

#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/deflate.h"
#include "tools/jpegtool/imageio/png_chunks.h"
#include "tools/jpegtool/imageio/png_color.h"
#include "tools/jpegtool/imageio/png_filter.h"
#include "tools/jpegtool/imageio/png_metadata.h"
#include "tools/jpegtool/imageio/readers.h"
#include "tools/jpegtool/imageio/stb.h"

namespace huffjpeg::imageio {
namespace {

using png::ColorType;

// Some writers leave a little data after the last row.
constexpr std::size_t kSurplusAllowed = 1 << 18;

struct Contents {
  png::Header header;
  std::vector<std::uint8_t> palette;
  std::vector<std::uint8_t> transparency;   // an alpha for each palette entry, or a color key
  std::span<std::uint8_t> stream;           // the data of all IDAT chunks
  std::optional<SampleMeaning> conversion;  // what the samples mean, if they must be converted

  bool has_palette() const { return header.color_type == ColorType::palette; }
};

[[noreturn]] void corrupt(const std::string& cause) {
  throw FormatError("the PNG is corrupt: " + cause);
}

png::Header read_header(ByteReader& reader) {
  if (text_of(reader.take(png::kSignature.size())) != png::kSignature) {
    corrupt("its signature has changed, perhaps in a transfer as text");
  }
  const png::Chunk first = png::read_chunk(reader);
  if (first.type == "CgBI") throw FormatError("Apple's CgBI variant of PNG is not supported");
  if (first.type != "IHDR") corrupt("it does not start with an IHDR chunk");
  return png::parse_header(first.data);
}

// libdeflate wants the stream in one piece, so each IDAT's data moves down over the part of `file`
// that has been read, while its CRC has left it in the cache.
Contents read_chunks(Buffer& file, const Limits& limits, bool keeps_samples, Picture& picture) {
  ByteReader reader(file, "PNG");
  Contents contents{read_header(reader), {}, {}, {}, {}};
  check_size(contents.header.width, contents.header.height, 0, limits);
  png::MetadataReader metadata(picture);
  png::ColorReader color(picture);
  std::size_t stream_size = 0;
  bool animated = false;
  for (png::Chunk chunk; (chunk = png::read_chunk(reader)).type != "IEND";) {
    if (chunk.damaged) {
      png::warn_of_loss(picture, chunk.type, "has a bad checksum");
    } else if (chunk.type == "IDAT") {
      std::memmove(file.data() + stream_size, chunk.data.data(), chunk.data.size());
      stream_size += chunk.data.size();
    } else if (chunk.type == "PLTE") {
      contents.palette.assign(chunk.data.begin(), chunk.data.end());
    } else if (chunk.type == "tRNS") {
      contents.transparency.assign(chunk.data.begin(), chunk.data.end());
    } else if (chunk.is_critical()) {
      corrupt("it has an unexpected " + files::printable(chunk.type) + " chunk");
    } else if (stream_size != 0 && (png::ColorReader::reads(chunk) || chunk.type == "iCCP")) {
      png::warn_of_loss(picture, chunk.type, "comes after the image data");  // as in viewers
    } else if (png::ColorReader::reads(chunk)) {
      color.read(chunk);
    } else {
      animated |= chunk.type == "acTL";
      metadata.read(chunk);
    }
  }
  if (stream_size == 0) corrupt("it has no image data");
  if (animated) picture.notes.emplace_back("only the still image of the animation was read");
  contents.conversion = color.settle(contents.header, keeps_samples);
  contents.stream = {file.data(), stream_size};
  return contents;
}

// Pads a palette to 256 entries, so that an index past its end is opaque black, as in browsers, and
// forgets a color key that cannot apply.
void complete_color_tables(Contents& contents, Picture& picture) {
  if (contents.has_palette()) {
    if (contents.palette.empty() || contents.palette.size() % 3 != 0) {
      corrupt("its palette is missing or incomplete");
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
  const bool has_color_key = !contents.has_palette() && !contents.transparency.empty();
  return contents.header.depth == 8 && !contents.header.interlaced && !has_color_key &&
         !contents.conversion;
}

int memory_per_pixel(const Contents& contents) {
  const int stored = contents.header.channels() * (contents.header.depth == 16 ? 2 : 1);
  if (contents.conversion) return 4 * stored + 12;
  if (!takes_fast_path(contents)) return 4 * stored + 4;  // stb_image works through copies
  // A palette or a colored background can widen the pixels.
  return contents.has_palette() || stored == 2 ? stored + 4 : stored;
}

Buffer inflate_rows(const Contents& contents, Picture& picture) {
  const std::size_t size = contents.header.filtered_size();
  std::optional<Buffer> rows = zlib_decompress(contents.stream, size + kSurplusAllowed);
  if (!rows) corrupt("its image data does not inflate, or has a bad checksum");
  if (rows->size() < size) throw FormatError("the PNG's image data is cut short");
  if (rows->size() > size) picture.warnings.emplace_back("data after the last row was ignored");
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
    if (filtered.filter(y) > png::Filter::paeth) corrupt("a row has an unknown filter");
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

// A PNG with only what has been checked, and with its rows stored, so that stb_image's inflate is
// no more than a copy.
std::vector<std::uint8_t> rebuild_for_stb(const Contents& contents, Buffer rows) {
  rows = zlib_compress(rows, 0);
  std::vector<std::uint8_t> file = png::start_file(contents.header);
  file.reserve(rows.size() + 2048);
  if (contents.has_palette()) png::append_chunk(file, "PLTE", contents.palette);
  if (!contents.transparency.empty()) png::append_chunk(file, "tRNS", contents.transparency);
  png::append_chunk(file, "IDAT", rows);
  png::append_chunk(file, "IEND", {});
  return file;
}

// stb_image widens a sample by repeating its bits.
DeepRaster at_depth(DeepRaster deep, int depth) {
  for (std::uint16_t& sample :
       std::span(reinterpret_cast<std::uint16_t*>(deep.storage.data()), deep.samples().size()))
    sample = static_cast<std::uint16_t>(sample >> (16 - depth));
  deep.precision = depth;
  return deep;
}

}  // namespace

Raster read_png(Buffer file, const Limits& limits, bool keep_depth) {
  Raster raster;
  Contents contents = read_chunks(file, limits, keep_depth, raster.picture);
  complete_color_tables(contents, raster.picture);
  const int depth = contents.header.depth;
  const bool is_deep = keep_depth && depth != 8 && depth != 1 && !contents.has_palette();
  check_size(contents.header.width, contents.header.height,
             memory_per_pixel(contents) + (is_deep ? deep_memory(4) : 0), limits);
  Buffer rows = inflate_rows(contents, raster.picture);
  raster.from_palette = contents.has_palette();
  if (!takes_fast_path(contents)) {
    const std::vector<std::uint8_t> checked = rebuild_for_stb(contents, std::move(rows));
    if (contents.conversion) {
      convert_samples(stb::load_deep(checked), *contents.conversion, raster);
    } else if (is_deep) {
      raster.deep = at_depth(stb::load_deep(checked), depth);
    } else {
      stb::load(checked, raster);
    }
    return raster;
  }
  unfilter_in_place(std::move(rows), contents.header, raster);
  if (contents.has_palette()) {
    (contents.transparency.empty() ? look_up_palette<3> : look_up_palette<4>)(contents, raster);
  }
  return raster;
}

}  // namespace huffjpeg::imageio
