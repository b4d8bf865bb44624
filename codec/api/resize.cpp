// The entry points that make a picture fit a box.
#include <algorithm>

#include "codec/resize/resizer.h"
#include "codec/support/arguments.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

Size fitted_size(const Size& picture, const Size& box) noexcept {
  if (picture.width < 1 || picture.height < 1) return picture;
  const auto limit = [](int side, int most) { return most > 0 ? std::min(side, most) : side; };
  const std::int64_t width = limit(picture.width, box.width);
  const std::int64_t height = limit(picture.height, box.height);
  const auto scaled = [](std::int64_t side, std::int64_t to, std::int64_t from) {
    return static_cast<int>(std::max<std::int64_t>(1, (side * to + from / 2) / from));
  };
  if (width * picture.height <= height * picture.width)
    return {static_cast<int>(width), scaled(picture.height, width, picture.width)};
  return {scaled(picture.width, height, picture.height), static_cast<int>(height)};
}

Result<Image> shrink_to_fit(const ImageView& image, const Size& box) noexcept {
  return catch_failure([&] {
    constexpr int kLongestSide = 1 << 24;
    require_argument(is_known(image.format), "unknown pixel format");
    require_argument(std::min(image.width, image.height) >= 1 &&
                         std::max(image.width, image.height) <= kLongestSide,
                     "each side of the image must be 1 to 16777216");
    check_memory(image);
    check_box(box);
    const Size size = fitted_size({image.width, image.height}, box);
    resize::Resizer resizer;
    resizer.start({static_cast<double>(image.width), static_cast<double>(image.height)}, size,
                  image.format, /*precision=*/16);
    Image result{size.width, size.height, image.format};
    const std::size_t row_bytes = result.view().stride;
    result.pixels.reserve(row_bytes * size.height);
    for (int top = 0; resizer.rows_taken() < size.height;) {
      ImageView rows = image;
      rows.height = resizer.rows_wanted();
      if (rows.height > 0) rows.data = image.row(top);
      top += rows.height;
      resizer.add(rows);
      while (resizer.has_rows()) {
        const std::uint8_t* row = resizer.take(1).data;
        result.pixels.insert(result.pixels.end(), row, row + row_bytes);
      }
    }
    return result;
  });
}

}  // namespace huffjpeg
