// Decodes a JPEG into a Picture.
#include <utility>

#include "huffjpeg/decoder.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {

Picture read_jpeg(ByteSpan file, const ReadOptions& wanted) {
  Info info = value_or_throw(probe(file, {.apply_orientation = false, .srgb = false}));
  const int components = static_cast<int>(info.components.size());
  DecodeOptions options =
      wanted.decode_for({info.width, info.height}, info.metadata.icc, components);
  PixelFormat format = *options.format;
  // Only 8-bit inks can be converted.
  const bool converts_inks =
      components == 4 && format != PixelFormat::cmyk && !info.metadata.icc.empty();
  if (wanted.keep_depth && info.precision != 8 && !converts_inks) format = with_bits(format, 16);

  Decoder decoder(options);
  decoder.borrow(file);
  value_or_throw(decoder.read_header());
  const Size size{decoder.header().width, decoder.header().height};
  check_size(size.width, size.height, bytes_per_pixel(format), options.limits);
  Picture picture;
  const MutableImageView pixels = picture.allocate(size.width, size.height, format);
  options.limits.max_memory -= pixels.stride * size.height;
  value_or_throw(decoder.set_options(options));
  value_or_throw(decoder.read(pixels));

  picture.metadata = std::move(info.metadata);
  picture.edit = decoder.edit();
  picture.warnings.assign(decoder.warnings().begin(), decoder.warnings().end());
  picture.damaged = decoder.damaged();
  picture.sound_rows = decoder.sound_rows();
  if (has_16_bits(format)) picture.precision = info.precision;
  return picture;
}

}  // namespace huffjpeg::imageio
