#include "codec/icc/matrix_tables.h"

#include <algorithm>
#include <cmath>

#include "codec/color/formats.h"
#include "codec/markers/icc.h"

namespace huffjpeg {

bool MatrixTables::fill(std::span<const Light> ramps) {
  constexpr double kUnit = kStepsInWhite << kSpareBits;
  constexpr double kWidestRange = 8;  // half of what a field holds
  const auto is_near = [](float light) { return std::abs(light) < kWidestRange; };  // and not NaN
  if (!std::ranges::all_of(ramps,
                           [&](const Light& light) { return std::ranges::all_of(light, is_near); }))
    return false;

  // Every ramp starts with the light of black, which must count only once.
  const auto contribution = [&](std::size_t i, int color) {
    return std::llround((ramps[i][color] - (i < 256 ? 0 : ramps[0][color])) * kUnit);
  };
  long long least = 0;
  long long most = 0;
  for (int color = 0; color < 3; ++color) {
    long long low = 0;
    long long high = 0;
    for (std::size_t first = 0; first < ramps.size(); first += 256) {
      const auto [dimmest, brightest] = std::ranges::minmax_element(
          ramps.subspan(first, 256), {}, [&](const Light& light) { return light[color]; });
      low += contribution(&*dimmest - ramps.data(), color);
      high += contribution(&*brightest - ramps.data(), color);
    }
    least = std::min(least, low);
    most = std::max(most, high);
  }
  if (static_cast<double>(most - least) > kWidestRange * kUnit) return false;

  // A negative contribution borrows from the next field, and the sum of all three pays that back.
  contributions_ = {};
  for (std::size_t i = 0; i < ramps.size(); ++i) {
    for (int color = 0; color < 3; ++color) {
      const long long value = contribution(i, color) - (i < 256 ? least : 0);
      contributions_[i / 256][i % 256] += static_cast<std::uint64_t>(value) << (kFieldBits * color);
    }
  }
  levels_.resize(static_cast<std::size_t>((most - least) >> kSpareBits) + 1);
  auto from = levels_.begin();
  for (int level = 0; level < 255; ++level) {
    const long long end =
        std::llround((srgb_to_linear((level + 0.5) / 255) * kUnit - static_cast<double>(least)) /
                     (1 << kSpareBits));
    const auto to = levels_.begin() +
                    static_cast<std::ptrdiff_t>(std::min<long long>(end, std::ssize(levels_)));
    std::fill(from, to, static_cast<std::uint8_t>(level));
    from = to;
  }
  std::fill(from, levels_.end(), 255);
  return true;
}

void MatrixTables::convert_row(std::uint8_t* pixels, int width, PixelFormat from,
                               PixelFormat to) const {
  const int step = bytes_per_pixel(from);
  const int red = blue_comes_first(from) ? 2 : 0;
  const int green = step == 1 ? 0 : 1;
  const int blue = step == 1 ? 0 : 2 - red;
  // Local copies, since a store to the pixels could otherwise change the members.
  const auto* const tables = contributions_.data();
  const std::uint8_t* const levels = levels_.data();
  const auto convert = [=](const std::uint8_t* pixel) {
    const std::uint64_t sum =
        tables[0][pixel[red]] + tables[1][pixel[green]] + tables[2][pixel[blue]];
    const auto level = [&](int color) {
      return levels[sum >> (kFieldBits * color + kSpareBits) &
                    ((1 << (kFieldBits - kSpareBits)) - 1)];
    };
    return Rgb{level(0), level(1), level(2)};
  };
  if (to == PixelFormat::gray) {
    for (int x = 0; x < width; ++x) pixels[x] = luma_of(convert(pixels + x * step));
    return;
  }
  for (std::uint8_t* const end = pixels + width * step; pixels != end; pixels += step) {
    const Rgb color = convert(pixels);
    pixels[red] = color[0];
    pixels[1] = color[1];
    pixels[blue] = color[2];
  }
}

}  // namespace huffjpeg
