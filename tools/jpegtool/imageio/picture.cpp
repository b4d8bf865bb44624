// Simple operations on whole pictures.
#include "tools/jpegtool/imageio/picture.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/jpegtool/imageio/metadata.h"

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

// Sides are rounded to whole pixels, so the longer one gives the more exact ratio.
double scale_between(const Size& before, const Size& after) {
  return static_cast<double>(std::max(after.width, after.height)) /
         std::max(before.width, before.height);
}

Size box_for_share(const Size& size, double share) {
  const auto part = [&](int side) {
    return std::max(1, static_cast<int>(std::lround(side * share)));
  };
  return size.width >= size.height ? Size{part(size.width), 0} : Size{0, part(size.height)};
}

void make_fit(Picture& picture, const Size& box) {
  const Size before{picture.view.width, picture.view.height};
  if (fitted_size(before, box) == before) return;
  const Image shrunk = value_or_throw(shrink_to_fit(picture.view, box));
  std::ranges::copy(shrunk.pixels,
                    picture.allocate(shrunk.width, shrunk.height, shrunk.format).data);
  picture.edit.scale = scale_between(before, {shrunk.width, shrunk.height});
}

void turn_upright(Picture& picture) {
  const int orientation = picture.metadata.orientation();
  if (orientation == 1) return;

  // Walk the stored pixels from the corner that belongs at the top left.
  const Buffer stored = std::move(picture.storage);
  ImageView from = picture.view;
  const int pixel = bytes_per_pixel(from.format);
  std::ptrdiff_t across = pixel;
  std::ptrdiff_t down = from.stride;
  if (orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8) {
    from.data += (from.width - 1) * std::exchange(across, -across);
  }
  if (orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7) {
    from.data += (from.height - 1) * std::exchange(down, -down);
  }
  if (swaps_sides(orientation)) {
    std::swap(across, down);
    std::swap(from.width, from.height);
  }

  std::uint8_t* to = picture.allocate(from.width, from.height, from.format).data;
  for (int y = 0; y < from.height; ++y) {
    for (int x = 0; x < from.width; ++x) {
      to = std::copy_n(from.data + y * down + x * across, pixel, to);
    }
  }
  picture.edit.turn = orientation;
  picture.edit.upright = true;
}

}  // namespace huffjpeg::imageio
