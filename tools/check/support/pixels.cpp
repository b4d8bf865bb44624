// Copies, tiles, noise and differences.
#include "tools/check/support/pixels.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "tools/jpegtool/imageio/picture.h"
#include "tools/jpegtool/imageio/sample_error.h"

namespace huffjpeg::support {
namespace {

// In rgb16, with the values that it had.
imageio::Picture widened(const ImageView& image) {
  imageio::Picture picture = imageio::convert(image, PixelFormat::rgb);
  if (!has_16_bits(image.format)) imageio::set_precision(picture, 8);
  return picture;
}

// The peak is taken to be the largest sample.
Difference deep_difference(const ImageView& a, const ImageView& b) {
  const int count = a.width * bytes_per_pixel(a.format) / 2;
  int largest = 0;
  int peak = 1;
  double squares = 0;
  for (int y = 0; y < a.height; ++y) {
    const auto* first = reinterpret_cast<const std::uint16_t*>(a.row(y));
    const auto* second = reinterpret_cast<const std::uint16_t*>(b.row(y));
    for (int i = 0; i < count; ++i) {
      const int error = std::abs(first[i] - second[i]);
      largest = std::max(largest, error);
      peak = std::max<int>(peak, second[i]);
      squares += static_cast<double>(error) * error;
    }
  }
  const double mean = squares / count / a.height;
  return {largest, 20 * std::log10(peak) - 10 * std::log10(mean)};
}

}  // namespace

Image blank(int width, int height, PixelFormat format) {
  Image image{width, height, format};
  image.pixels.resize(image.view().stride * height);
  return image;
}

MutableImageView writable(Image& image) {
  return {image.pixels.data(), image.width, image.height, image.view().stride, image.format};
}

Image tiled(const ImageView& tile, const Rect& window) {
  Image image = blank(window.width, window.height, tile.format);
  const int pixel_size = bytes_per_pixel(tile.format);
  for (int y = 0; y < window.height; ++y) {
    const std::uint8_t* from = tile.row((window.y + y) % tile.height);
    std::uint8_t* to = writable(image).row(y);
    for (int x = 0; x < window.width;) {
      const int column = (window.x + x) % tile.width;
      const int count = std::min(tile.width - column, window.width - x);
      to = std::copy_n(from + column * pixel_size, count * pixel_size, to);
      x += count;
    }
  }
  return image;
}

Image as_rgb(const ImageView& image) {
  return tiled(imageio::convert(image, PixelFormat::rgb).view, {0, 0, image.width, image.height});
}

Image noise(int width, int height, PixelFormat format) {
  Image image = blank(width, height, format);
  std::mt19937 random;
  for (std::uint8_t& sample : image.pixels) sample = static_cast<std::uint8_t>(random());
  return image;
}

Difference difference(const ImageView& a, const ImageView& b) {
  if (a.width != b.width || a.height != b.height) return {.largest = 255, .psnr = 0};
  if (has_16_bits(a.format) || has_16_bits(b.format))
    return deep_difference(widened(a).view, widened(b).view);
  if (a.format != b.format) return difference(as_rgb(a).view(), as_rgb(b).view());
  return imageio::sample_error(a, b);
}

}  // namespace huffjpeg::support
