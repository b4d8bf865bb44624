// Decodes a JPEG into a Picture.
#include <algorithm>
#include <string>
#include <utility>

#include "huffjpeg/decoder.h"
#include "tools/jpegtool/imageio/color_management.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/jpegtool/imageio/metadata.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {
namespace {

// Replaces CMYK pixels with sRGB or gray ones. False if the profile is of no use.
bool convert_inks(Picture& picture, ByteSpan profile, PixelFormat format) {
  Picture rgb;
  const ImageView& inks = picture.view;
  if (!cmyk_to_srgb(inks, profile, rgb.allocate(inks.width, inks.height, PixelFormat::rgb)))
    return false;
  picture = std::move(rgb);
  if (format == PixelFormat::gray) picture = convert(picture.view, format);
  return true;
}

}  // namespace

Picture read_jpeg(ByteSpan file, const ReadOptions& wanted) {
  Info info = value_or_throw(probe(file), file);
  DecodeOptions options = wanted.decode;
  if (wanted.fit_share < 1) {
    const int scale = options.scale_denominator;
    const Size whole{(info.width - 1) / scale + 1, (info.height - 1) / scale + 1};
    options.fit = box_for_share(whole, options.region, wanted.fit_share);
  }
  PixelFormat format = options.format.value_or(
      info.color_space == ColorSpace::gray ? PixelFormat::gray : PixelFormat::rgb);
  const bool has_inks = info.components.size() == 4 && format != PixelFormat::cmyk &&
                        profile_fits(info.metadata.icc, PixelFormat::cmyk);
  if (wanted.keep_depth && info.precision != 8 && !has_inks) format = with_bits(format, 16);

  Decoder decoder;
  Picture picture;
  const auto decode_as = [&](PixelFormat as) {
    decoder.borrow(file);
    value_or_throw(decoder.set_options(options));
    value_or_throw(decoder.read_header());
    const auto [width, height] = Size{decoder.header().width, decoder.header().height};
    check_size(width, height, has_inks ? 4 + 3 : bytes_per_pixel(format), options.limits);
    const MutableImageView pixels = picture.allocate(width, height, as);
    DecodeOptions rest = options;
    rest.limits.max_memory -= pixels.stride * height;
    value_or_throw(decoder.set_options(rest));
    value_or_throw(decoder.read(pixels));
  };
  decode_as(has_inks ? PixelFormat::cmyk : format);
  const bool converted = has_inks && convert_inks(picture, info.metadata.icc, format);
  if (has_inks && !converted) decode_as(format);
  if (converted) picture.notes.emplace_back("CMYK was converted to sRGB through its profile");
  for (const Warning& warning : decoder.warnings())
    picture.warnings.push_back(with_advice(warning));
  if (has_16_bits(format)) {
    picture.precision = info.precision;
  } else if (info.precision > 8) {
    picture.notes.push_back(std::to_string(info.precision) + "-bit samples were reduced to 8 bits");
  }
  if (info.color_space == ColorSpace::two_channels)
    picture.notes.emplace_back("its two components became red and green");
  picture.damaged = decoder.damaged();
  picture.sound_rows = decoder.sound_rows();
  picture.edit = decoder.edit();
  picture.edit.converted_to_srgb = converted;
  picture.stored = {info.width, info.height};
  picture.metadata = std::move(info.metadata);
  return picture;
}

}  // namespace huffjpeg::imageio
