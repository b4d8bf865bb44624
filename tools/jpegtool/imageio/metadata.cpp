// Adjusts, drops and converts metadata.
#include "tools/jpegtool/imageio/metadata.h"

#include <new>
#include <string_view>
#include <utility>

#include "tools/jpegtool/imageio/buffer.h"

namespace huffjpeg::imageio {
namespace {

// XMP may repeat the tag, as tiff:Orientation="6" or as <tiff:Orientation>6</tiff:Orientation>.
void reset_xmp_orientation(std::string& xmp) {
  constexpr std::string_view kName = "tiff:Orientation";
  const std::size_t name = xmp.find(kName);
  if (name == std::string::npos) return;
  const std::size_t value = xmp.find_first_not_of("=>\"' \t\r\n", name + kName.size());
  if (value != std::string::npos && xmp[value] >= '2' && xmp[value] <= '8') xmp[value] = '1';
}

}  // namespace

void mark_upright(Metadata& metadata) {
  const int orientation = metadata.orientation();
  if (orientation == 1) return;
  if (!metadata.set_orientation(1)) throw std::bad_alloc();
  reset_xmp_orientation(metadata.xmp);
  if (metadata.density && swaps_sides(orientation)) {
    std::swap(metadata.density->x, metadata.density->y);
  }
}

bool profile_fits(const std::vector<std::uint8_t>& icc, PixelFormat format) {
  constexpr std::size_t kColorSpaceOffset = 16;  // in the profile's header
  if (icc.size() < kColorSpaceOffset + 4) return false;
  const std::string_view space = text_of(icc).substr(kColorSpaceOffset, 4);
  if (format == PixelFormat::gray) return space == "GRAY";
  return space == (format == PixelFormat::cmyk ? "CMYK" : "RGB ");
}

void drop_unfit_profile(Metadata& metadata, PixelFormat format,
                        std::vector<std::string>& warnings) {
  if (metadata.icc.empty() || profile_fits(metadata.icc, format)) return;
  // Only a profile that is known to be for other pixels goes; the rest is not ours to judge.
  for (const auto& [other, name] : {std::pair(PixelFormat::gray, "gray"),
                                    {PixelFormat::rgb, "RGB"},
                                    {PixelFormat::cmyk, "CMYK"}}) {
    if (!profile_fits(metadata.icc, other)) continue;
    warnings.push_back(std::string("the ") + name +
                       " ICC profile does not fit the resulting pixels, and was dropped");
    metadata.icc.clear();
  }
}

void drop_what_jpeg_cannot_hold(Metadata& metadata, std::vector<std::string>& warnings) {
  const auto drop_if_over = [&](auto& data, std::size_t limit, const std::string& name) {
    if (data.size() <= limit) return;
    warnings.push_back("the " + name + " is too large for a JPEG, and was dropped");
    data.clear();
  };
  const int orientation = metadata.orientation();
  drop_if_over(metadata.icc, 255 * 65519, "ICC profile");  // at most 255 segments
  drop_if_over(metadata.xmp, 65504, "XMP");
  drop_if_over(metadata.exif, 65527, "Exif");
  if (metadata.orientation() != orientation && !metadata.set_orientation(orientation)) {
    throw std::bad_alloc();
  }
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
