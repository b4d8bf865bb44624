// Reads the first frame of a GIF through stb_image, after checking that the file is whole.
#include "tools/jpegtool/imageio/byte_order.h"
#include "tools/jpegtool/imageio/readers.h"
#include "tools/jpegtool/imageio/stb.h"

namespace huffjpeg::imageio {
namespace {

constexpr int kExtension = 0x21;
constexpr int kImage = 0x2C;
constexpr int kTrailer = 0x3B;
constexpr int kGraphicControl = 0xF9;
constexpr int kBackgroundIndexOffset = 11;

struct Outline {
  int frames = 0;
  Rect first_frame;
  bool first_has_transparency = false;
};

void skip_palette(ByteReader& reader, int flags) {
  if ((flags & 0x80) != 0) reader.take(3 * (2 << (flags & 7)));
}

void skip_sub_blocks(ByteReader& reader) {
  while (const int size = reader.byte()) reader.take(size);
}

Outline walk_blocks(ByteReader& reader) {
  Outline outline;
  // Many files lack only the trailer, and have lost nothing.
  while (outline.frames == 0 || !reader.rest().empty()) {
    const int kind = reader.byte();
    if (kind == kImage) {
      const auto next = [&] { return static_cast<int>(reader.little_endian(2)); };
      const Rect frame{next(), next(), next(), next()};
      if (outline.frames++ == 0) outline.first_frame = frame;
      skip_palette(reader, reader.byte());
      reader.take(1);  // the LZW code size
    } else if (kind == kExtension) {
      if (reader.byte() == kGraphicControl && outline.frames == 0) {
        outline.first_has_transparency = (ByteReader(reader).take(2)[1] & 1) != 0;
      }
    } else if (outline.frames == 0) {
      throw FormatError(kind == kTrailer ? "the GIF has no frames"
                                         : "the GIF is corrupt: it has an unknown block");
    } else {
      break;
    }
    skip_sub_blocks(reader);
  }
  return outline;
}

// Where the codes run out early, stb_image leaves the pixels transparent.
void check_frame_is_filled(const Raster& raster, const Rect& frame) {
  for (int y = frame.y; y < frame.y + frame.height; ++y) {
    for (int x = frame.x; x < frame.x + frame.width; ++x) {
      if (raster.row(y)[4 * x + 3] == 0) throw FormatError("the GIF's image data is cut short");
    }
  }
}

}  // namespace

Raster read_gif(Buffer file, const Limits& limits) {
  ByteReader reader(file, "GIF");
  reader.take(6);  // the signature
  const std::uint32_t width = reader.little_endian(2);
  const std::uint32_t height = reader.little_endian(2);
  check_size(width, height, 9, limits);
  skip_palette(reader, reader.take(3)[0]);
  const Outline outline = walk_blocks(reader);

  // With no background index, what the frame does not cover is transparent, as in browsers.
  file.data()[kBackgroundIndexOffset] = 0;
  Raster raster;
  raster.from_palette = true;
  stb::load(file, raster);
  if (!outline.first_has_transparency) check_frame_is_filled(raster, outline.first_frame);
  if (outline.frames > 1) {
    raster.picture.notes.push_back("only the first of " + std::to_string(outline.frames) +
                                   " frames was read");
  }
  return raster;
}

}  // namespace huffjpeg::imageio
