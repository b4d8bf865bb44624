// Simple operations on whole pictures.
#include "tools/jpegtool/imageio/picture.h"

#include <algorithm>
#include <cmath>

namespace huffjpeg::imageio {

MutableImageView Picture::allocate(int width, int height, PixelFormat format) {
  const std::ptrdiff_t stride = std::ptrdiff_t{width} * bytes_per_pixel(format);
  storage = Buffer(static_cast<std::size_t>((stride + 1) * height));
  view = {storage.data(), width, height, stride, format};
  return {storage.data(), width, height, stride, format};
}

bool Picture::is_as_allocated() const {
  return view.data == storage.data() && view.stride == view.width * bytes_per_pixel(view.format) &&
         storage.size() >= static_cast<std::size_t>((view.stride + 1) * view.height);
}

Picture convert(const ImageView& image, PixelFormat format) {
  Picture copy;
  const MutableImageView out = copy.allocate(image.width, image.height, format);
  for (int y = 0; y < image.height; ++y) {
    const std::uint8_t* from = image.row(y);
    std::uint8_t* to = out.row(y);
    if (format == image.format) {
      std::copy_n(from, out.stride, to);
    } else if (format == PixelFormat::rgb) {
      for (int x = 0; x < image.width; ++x) std::fill_n(to + 3 * x, 3, from[x]);
    } else {
      for (int x = 0; x < image.width; ++x, from += 3) {
        const int thousandths = 299 * from[0] + 587 * from[1] + 114 * from[2];
        to[x] = static_cast<std::uint8_t>((thousandths + 500) / 1000);
      }
    }
  }
  return copy;
}

Size box_for_share(const Size& picture, const std::optional<Rect>& crop, double share) {
  const int longer =
      crop ? std::max(crop->width, crop->height) : std::max(picture.width, picture.height);
  const int side = std::max(1, static_cast<int>(std::lround(longer * share)));
  return {side, side};
}

}  // namespace huffjpeg::imageio
