// Reads TGA (Truevision's specification, version 2.0): indexes, colors or grays, plain or in runs.
#include <algorithm>
#include <array>
#include <vector>

#include "tools/jpegtool/imageio/bytes.h"
#include "tools/jpegtool/imageio/comments.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kHeaderSize = 18;
constexpr std::size_t kFooterSize = 26;
constexpr std::size_t kExtensionSize = 495;
// In the extension area. Its last byte says what alpha means.
constexpr std::size_t kAuthorSize = 41;
constexpr std::size_t kCommentLineSize = 81;
constexpr std::uint8_t kStraightAlpha = 3;
constexpr std::uint8_t kPremultipliedAlpha = 4;

enum class Kind : std::uint32_t { indexed = 1, color = 2, gray = 3 };
enum class Alpha { none, straight, premultiplied };
using Pixel = std::array<std::uint8_t, 4>;  // red, green, blue and alpha

struct TgaHeader {
  explicit TgaHeader(ByteReader reader)
      : id_size(reader.byte()),
        has_palette(reader.byte()),
        type(reader.byte()),
        first_index(reader.little_endian(2)),
        palette_size(reader.little_endian(2)),
        palette_depth(reader.byte()),
        origin(reader.little_endian(4)),
        width(reader.little_endian(2)),
        height(reader.little_endian(2)),
        depth(reader.byte()),
        flags(reader.byte()) {}

  Kind kind() const { return Kind{type & ~8U}; }
  bool has_runs() const { return (type & 8) != 0; }
  bool declares_alpha() const { return (flags & 0x0F) != 0; }
  bool right_to_left() const { return (flags & 0x10) != 0; }
  bool top_to_bottom() const { return (flags & 0x20) != 0; }
  std::uint32_t color_depth() const { return kind() == Kind::indexed ? palette_depth : depth; }
  bool is_gray() const { return color_depth() <= (kind() == Kind::gray ? 16 : 8); }

  // In the order of the file.
  std::uint32_t id_size, has_palette, type, first_index, palette_size, palette_depth, origin;
  std::uint32_t width, height, depth, flags;
};

bool is_depth(std::uint32_t bits) {
  return bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

std::size_t bytes_for(std::size_t bits) { return (bits + 7) / 8; }

// Takes version 2's footer and extension area off the end of `file`, so that they cannot pass for
// pixels. Returns the extension area, if there is one.
ByteSpan split_off_extension(ByteSpan& file) {
  if (file.size() < kHeaderSize + kFooterSize ||
      !text_of(file).ends_with("TRUEVISION-XFILE.\0"sv)) {
    return {};
  }
  const std::size_t offset = ByteReader(file.last(kFooterSize), "TGA").little_endian(4);
  file = file.first(file.size() - kFooterSize);
  if (offset < kHeaderSize || offset + kExtensionSize > file.size()) return {};
  const ByteSpan extension = file.subspan(offset, kExtensionSize);
  if (ByteReader(extension, "TGA").little_endian(2) != kExtensionSize) return {};
  // A few writers put the area before the pixels.
  if (offset + kExtensionSize == file.size()) file = file.first(offset);
  return extension;
}

// Each field ends at a NUL. The ID may hold any bytes, and is kept only if it is text.
void read_text(ByteSpan id, ByteSpan extension, Picture& picture) {
  const auto add = [&](std::string_view label, ByteSpan field) {
    const ByteSpan text(field.begin(), std::ranges::find(field, 0));
    const auto is_control = [](std::uint8_t byte) {
      return byte < '\t' || (byte > '\r' && byte < ' ');
    };
    if (std::ranges::none_of(text, is_control)) add_comment(picture, label, text_of(text));
  };
  add("", id);
  if (extension.empty()) return;
  ByteReader reader(extension.subspan(2), "TGA");
  add("Author", reader.take(kAuthorSize));
  for (int line = 0; line < 4; ++line) add("", reader.take(kCommentLineSize));
}

// What the bits that no color uses mean. The extension area has the last word.
Alpha alpha_of(const TgaHeader& header, ByteSpan extension) {
  const std::uint32_t depth = header.color_depth();
  if (depth != 16 && depth != 32) return Alpha::none;
  if (!extension.empty()) {
    if (extension.back() == kPremultipliedAlpha) return Alpha::premultiplied;
    return extension.back() == kStraightAlpha ? Alpha::straight : Alpha::none;
  }
  // The header counts the alpha bits of a pixel, so writers leave it 0 for those of a palette.
  const bool implied = header.is_gray() || (header.kind() == Kind::indexed && depth == 32);
  return header.declares_alpha() || implied ? Alpha::straight : Alpha::none;
}

Pixel unpack_color(const std::uint8_t* bytes, std::uint32_t depth, bool gray) {
  if (depth >= 24)
    return {bytes[2], bytes[1], bytes[0], depth == 32 ? bytes[3] : std::uint8_t{255}};
  if (gray) return {bytes[0], bytes[0], bytes[0], depth == 16 ? bytes[1] : std::uint8_t{255}};
  const std::uint32_t bits = bytes[0] | bytes[1] << 8;
  return {to_8_bits(bits >> 10 & 31, 31), to_8_bits(bits >> 5 & 31, 31), to_8_bits(bits & 31, 31),
          to_8_bits(bits >> 15, 1)};
}

// Has an entry for every index that a pixel can hold. Those that the file lacks are black.
std::vector<Pixel> read_palette(ByteReader& reader, const TgaHeader& header) {
  const std::size_t size = bytes_for(header.palette_depth);
  const ByteSpan entries = reader.take(header.has_palette * header.palette_size * size);
  if (header.kind() != Kind::indexed) return {};
  std::vector<Pixel> palette(header.depth == 8 ? 256 : 65536, {0, 0, 0, 255});
  for (std::size_t i = 0; i < header.palette_size && header.first_index + i < palette.size(); ++i) {
    palette[header.first_index + i] =
        unpack_color(&entries[i * size], header.palette_depth, header.is_gray());
  }
  return palette;
}

// Gives one row of stored pixels after another. A run may go on from one row into the next.
class RowReader {
 public:
  RowReader(ByteReader reader, const TgaHeader& header)
      : reader_(reader),
        has_runs_(header.has_runs()),
        unit_(bytes_for(header.depth)),
        row_(header.depth == 1 ? bytes_for(header.width) : header.width * unit_) {}

  ByteSpan next() {
    if (!has_runs_) return reader_.take(row_.size());
    for (std::size_t at = 0; at < row_.size(); at += unit_, --left_) {
      if (left_ == 0) {
        const int packet = reader_.byte();
        left_ = (packet & 0x7F) + 1;
        repeated_ = (packet & 0x80) != 0 ? reader_.take(unit_) : ByteSpan();
      }
      std::ranges::copy(repeated_.empty() ? reader_.take(unit_) : repeated_, &row_[at]);
    }
    return row_;
  }

 private:
  ByteReader reader_;
  bool has_runs_;
  std::size_t unit_;  // the bytes of a pixel, or of eight at depth 1
  std::vector<std::uint8_t> row_;
  int left_ = 0;       // units, in the current packet
  ByteSpan repeated_;  // empty if the packet is literal
};

Pixel pixel_at(ByteSpan row, std::size_t x, const TgaHeader& header,
               const std::vector<Pixel>& palette) {
  if (header.depth == 1) {
    const std::uint8_t level = to_8_bits(row[x / 8] >> (7 - x % 8) & 1, 1);
    return {level, level, level, 255};
  }
  const std::uint8_t* bytes = &row[x * bytes_for(header.depth)];
  if (palette.empty()) return unpack_color(bytes, header.depth, header.is_gray());
  return palette[header.depth == 8 ? bytes[0] : bytes[0] | bytes[1] << 8];
}

void divide_by_alpha(Pixel& pixel) {
  for (int c = 0; c < 3 && pixel[3] != 0; ++c) {
    pixel[c] = to_8_bits(std::min(pixel[c], pixel[3]), pixel[3]);
  }
}

}  // namespace

bool looks_like_tga(ByteSpan file) {
  if (file.size() < kHeaderSize) return false;
  const TgaHeader header(ByteReader(file, "TGA"));
  if (header.width == 0 || header.height == 0 || header.has_palette > 1) return false;
  if (header.has_palette == 1 && header.palette_size != 0 && !is_depth(header.palette_depth)) {
    return false;
  }
  switch (header.kind()) {
    case Kind::indexed:
      return header.has_palette == 1 && header.palette_size != 0 &&
             (header.depth == 8 || header.depth == 16);
    case Kind::color:
      return is_depth(header.depth);
    case Kind::gray:
      return is_depth(header.depth) || header.depth == 1;
  }
  return false;
}

Raster read_tga(ByteSpan file, const Limits& limits) {
  const ByteSpan extension = split_off_extension(file);
  ByteReader reader(file, "TGA");
  const TgaHeader header(ByteReader(reader.take(kHeaderSize), "TGA"));
  check_size(header.width, header.height, kGrayAndAlphaMemory, limits);
  Raster raster;
  read_text(reader.take(header.id_size), extension, raster.picture);
  const std::vector<Pixel> palette = read_palette(reader, header);
  raster.may_be_gray = !palette.empty();

  const Alpha alpha = alpha_of(header, extension);
  const int colors = header.is_gray() ? 1 : 3;
  raster.allocate(static_cast<int>(header.width), static_cast<int>(header.height),
                  colors + (alpha == Alpha::none ? 0 : 1));
  RowReader rows(reader, header);
  bool looks_like_alpha = false;
  for (int y = 0; y < raster.height; ++y) {
    const ByteSpan from = rows.next();
    std::uint8_t* row = raster.row(header.top_to_bottom() ? y : raster.height - 1 - y);
    for (int x = 0; x < raster.width; ++x) {
      Pixel pixel = pixel_at(from, x, header, palette);
      if (alpha == Alpha::premultiplied) divide_by_alpha(pixel);
      std::uint8_t* to =
          row + (header.right_to_left() ? raster.width - 1 - x : x) * raster.channels;
      for (int c = 0; c < colors; ++c) to[c] = pixel[c];
      if (alpha != Alpha::none) to[colors] = pixel[3];
      looks_like_alpha |= pixel[3] != 0 && pixel[3] != 255;
    }
  }
  if (alpha == Alpha::none && looks_like_alpha) {
    raster.picture.warn(WarningCode::odd_header,
                        "the TGA declares no alpha, so its spare byte was ignored");
  }
  make_blank_alpha_opaque(raster);
  return raster;
}

}  // namespace huffjpeg::imageio
