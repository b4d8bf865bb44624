#include "codec/resize/alpha.h"

#include <algorithm>

#include "codec/color/formats.h"

namespace huffjpeg {
namespace {

template <class Sample>
int largest_if_they_differ(const ImageView& image) {
  int least = 65535;
  int most = 0;
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const int alpha = sample_at<Sample>(image.row(y), 4 * x + 3);
      least = std::min(least, alpha);
      most = std::max(most, alpha);
    }
  }
  return least == most ? 0 : sizeof(Sample) == 1 ? 255 : most;
}

// Replaces each color sample with scale(sample, alpha).
template <class Sample, class Scale>
void scale_colors(const MutableImageView& rows, const Scale& scale) {
  for (int y = 0; y < rows.height; ++y) {
    for (int x = 0; x < rows.width; ++x) {
      std::array<Sample, 4> pixel;
      std::uint8_t* const at = rows.row(y) + x * sizeof pixel;
      std::memcpy(pixel.data(), at, sizeof pixel);
      for (int c = 0; c < 3; ++c)
        pixel[c] = static_cast<Sample>(std::min<unsigned>(scale(pixel[c], pixel[3]), Sample(~0U)));
      std::memcpy(at, pixel.data(), sizeof pixel);
    }
  }
}

template <class Scale>
void scale_colors(const MutableImageView& rows, const Scale& scale) {
  has_16_bits(rows.format) ? scale_colors<std::uint16_t>(rows, scale)
                           : scale_colors<std::uint8_t>(rows, scale);
}

}  // namespace

int opaque_alpha(const ImageView& image) {
  if (!has_alpha(image.format)) return 0;
  return has_16_bits(image.format) ? largest_if_they_differ<std::uint16_t>(image)
                                   : largest_if_they_differ<std::uint8_t>(image);
}

void multiply_by_alpha(const MutableImageView& rows, int opaque) {
  scale_colors(rows, [opaque](unsigned color, unsigned alpha) {
    return (color * alpha + opaque / 2) / opaque;
  });
}

void divide_by_alpha(const MutableImageView& rows, int opaque) {
  scale_colors(rows, [opaque](unsigned color, unsigned alpha) {
    return alpha == 0 ? 0 : (color * opaque + alpha / 2) / alpha;
  });
}

}  // namespace huffjpeg
