#include "tools/jpegtool/imageio/metadata.h"

#include <string_view>

namespace huffjpeg::imageio {

bool profile_fits(const std::vector<std::uint8_t>& icc, PixelFormat format) {
  constexpr std::size_t kColorSpaceOffset = 16;  // in the profile's header
  if (icc.size() < kColorSpaceOffset + 4) return false;
  const std::string_view space = text_of(icc).substr(kColorSpaceOffset, 4);
  if (format == PixelFormat::gray) return space == "GRAY";
  return space == (format == PixelFormat::cmyk ? "CMYK" : "RGB ");
}

bool store_exif(ByteSpan data, Metadata& metadata) {
  constexpr std::string_view kJpegPrefix("Exif\0\0", 6);  // which some writers copy along
  if (text_of(data).starts_with(kJpegPrefix)) data = data.subspan(kJpegPrefix.size());
  if (!text_of(data).starts_with("II") && !text_of(data).starts_with("MM")) return false;
  metadata.exif.assign(data.begin(), data.end());
  return true;
}

std::optional<Density> density_from_per_metre(std::uint32_t x, std::uint32_t y) {
  const auto per_inch = [](std::uint64_t count) { return (count * 254 + 5000) / 10000; };
  for (const std::uint32_t count : {x, y}) {
    if (per_inch(count) < 1 || per_inch(count) > 65535) return std::nullopt;
  }
  const Density inches{static_cast<int>(per_inch(x)), static_cast<int>(per_inch(y)),
                       Density::Unit::inch};
  const bool whole_inches =
      per_metre(inches.x, inches.unit) == x && per_metre(inches.y, inches.unit) == y;
  if (whole_inches || x % 100 != 0 || y % 100 != 0) return inches;
  return Density{static_cast<int>(x / 100), static_cast<int>(y / 100), Density::Unit::centimetre};
}

std::uint32_t per_metre(int count, Density::Unit unit) {
  return unit == Density::Unit::inch ? (count * 10000 + 127) / 254 : count * 100;
}

}  // namespace huffjpeg::imageio
