// Simple operations on whole pictures.
#include "tools/jpegtool/imageio/picture.h"

#include <algorithm>
#include <utility>

namespace huffjpeg::imageio {
namespace {

template <class Sample>
void convert_rows(const ImageView& image, const MutableImageView& out) {
  for (int y = 0; y < image.height; ++y) {
    const auto* from = reinterpret_cast<const Sample*>(image.row(y));
    auto* to = reinterpret_cast<Sample*>(out.row(y));
    if (out.format == image.format) {
      std::copy_n(image.row(y), out.stride, out.row(y));
    } else if (with_bits(out.format, 8) == PixelFormat::rgb) {
      for (int x = 0; x < image.width; ++x) std::fill_n(to + 3 * x, 3, from[x]);
    } else {
      for (int x = 0; x < image.width; ++x, from += 3) {
        const int thousandths = 299 * from[0] + 587 * from[1] + 114 * from[2];
        to[x] = static_cast<Sample>((thousandths + 500) / 1000);
      }
    }
  }
}

}  // namespace

void Picture::warn(WarningCode code, std::string message) {
  constexpr std::size_t kMaxWarnings = 20;
  if (warnings.size() >= kMaxWarnings) message = "further warnings are not shown";
  if (std::ranges::count(warnings, message, &Warning::message) == 0)
    warnings.push_back({code, std::move(message)});
}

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

std::vector<std::uint16_t> scaled_levels(int bits, int precision) {
  std::vector<std::uint16_t> levels(std::size_t{1} << bits);
  for (std::uint32_t i = 0; i < levels.size(); ++i)
    levels[i] = static_cast<std::uint16_t>(rescaled(i, (1U << bits) - 1, (1U << precision) - 1));
  return levels;
}

void set_precision(Picture& picture, int precision) {
  const std::uint32_t most = (1U << picture.precision) - 1;
  const std::vector<std::uint16_t> scaled = scaled_levels(picture.precision, precision);
  const Buffer storage = std::move(picture.storage);
  const ImageView from = picture.view;
  const MutableImageView to = picture.allocate(from.width, from.height, with_bits(from.format, 16));
  for (int y = 0; y < from.height; ++y) {
    const auto* wide =
        reinterpret_cast<const std::uint16_t*>(has_16_bits(from.format) ? from.row(y) : nullptr);
    auto* out = reinterpret_cast<std::uint16_t*>(to.row(y));
    for (std::ptrdiff_t i = 0; i < to.stride / 2; ++i)
      out[i] = scaled[std::min<std::uint32_t>(wide != nullptr ? wide[i] : from.row(y)[i], most)];
  }
  picture.precision = precision;
}

Picture convert(const ImageView& image, PixelFormat format) {
  Picture copy;
  const bool is_wide = has_16_bits(image.format);
  const MutableImageView out =
      copy.allocate(image.width, image.height, with_bits(format, is_wide ? 16 : 8));
  (is_wide ? convert_rows<std::uint16_t> : convert_rows<std::uint8_t>)(image, out);
  return copy;
}

}  // namespace huffjpeg::imageio
