// The entry points that resize pixels.
#include <algorithm>

#include "codec/resize/resize_pixels.h"
#include "codec/support/arguments.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

Result<Resized> resize(const ImageView& image, const ResizeOptions& options) noexcept {
  return catch_failure([&] {
    constexpr int kLongestSide = 1 << 24;
    require_argument(std::min(image.width, image.height) >= 1 &&
                         std::max(image.width, image.height) <= kLongestSide,
                     "each side of the image must be 1 to 16777216");
    check_memory(image);
    return resize_pixels(image, options);
  });
}

}  // namespace huffjpeg
