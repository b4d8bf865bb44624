#include "codec/resize/across.h"

#include <algorithm>
#include <array>

#include "codec/color/split.h"
#include "codec/color/to_pixels.h"

namespace huffjpeg::resampling {

std::uint64_t PassAcross::bytes_needed(int inputs, int outputs, PixelFormat format) {
  const std::uint64_t width = std::uint64_t{2} * kVectorSlack + inputs + outputs;
  return kRowsAcross * width * (bytes_per_pixel(format) + sizeof(std::int16_t));
}

void PassAcross::resize(const ImageView& in, const Weights& weights, int precision,
                        const MutableImageView& out) {
  const int channels = bytes_per_pixel(with_bits(in.format, 8));
  if (has_16_bits(in.format)) {
    for (int y = 0; y < in.height; ++y) {
      plain::sum_columns<std::uint16_t>({in.row(y), out.row(y)}, weights, channels,
                                        (1 << precision) - 1);
    }
    return;
  }
  // Any channels are joined as if they were those of a format that needs no conversion.
  const auto [space, format] = channels == 1   ? std::pair(ColorSpace::gray, PixelFormat::gray)
                               : channels == 3 ? std::pair(ColorSpace::rgb, PixelFormat::rgb)
                                               : std::pair(ColorSpace::cmyk, PixelFormat::cmyk);
  const std::ptrdiff_t in_stride = stride_for_columns(in.width);
  const std::ptrdiff_t stride = in_stride + stride_for_columns(out.width);
  channels_.grow(std::int64_t{stride} * channels * std::min(kRowsAcross, in.height));
  const auto before = [&](int row) { return &channels_[row * stride]; };
  std::array<RowAcross, 4 * kRowsAcross> rows;
  for (int top = 0; top < in.height; top += kRowsAcross) {
    const int count = std::min(kRowsAcross, in.height - top);
    for (int y = 0; y < count; ++y) {
      ChannelRows split{};
      for (int c = 0, i = y * channels; c < channels; ++c, ++i) {
        split[c] = before(i);
        rows[i] = {before(i), before(i) + in_stride};
      }
      split_channels(in.row(top + y), channels, in.width, split);
    }
    resize(std::span(rows).first(count * channels), weights);
    for (int y = 0; y < count; ++y) {
      ComponentRows resized{};
      for (int c = 0; c < channels; ++c) resized[c] = rows[y * channels + c].out;
      to_pixels(resized, space, out.width, format, out.row(top + y));
    }
  }
}

}  // namespace huffjpeg::resampling
