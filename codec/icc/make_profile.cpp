// Makes RGB profiles from their numbers.
#include <algorithm>
#include <array>
#include <cmath>

#include "codec/icc/lcms.h"
#include "codec/support/bytes.h"
#include "codec/support/failure.h"

namespace huffjpeg {
namespace {

// Twice the area of the triangle, negative if its corners run clockwise.
double signed_area(Chromaticity a, Chromaticity b, Chromaticity c) {
  return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
}

bool enclose_their_white(const Primaries& primaries) {
  const auto& [white, red, green, blue] = primaries;
  // Imaginary primaries, such as those of ACES, lie a little outside 0..1.
  for (const Chromaticity color : {red, green, blue}) {
    if (std::abs(color.x) > 2 || std::abs(color.y) > 2) return false;
  }
  if (white.x < 0.1 || white.y < 0.1 || white.x + white.y > 0.95) return false;
  const double area = signed_area(red, green, blue);
  return std::abs(area) > 0.001 && signed_area(white, green, blue) / area > 0 &&
         signed_area(red, white, blue) / area > 0 && signed_area(red, green, white) / area > 0;
}

Bytes profile_bytes(const Primaries& primaries, std::optional<double> gamma) {
  require_argument(!gamma || (*gamma > 0 && *gamma < 100), "a gamma must be between 0 and 100");
  const lcms::Profile profile =
      enclose_their_white(primaries) ? lcms::rgb_profile(primaries, gamma) : nullptr;
  require_argument(profile != nullptr, "the primaries must form a triangle around the white");
  cmsUInt32Number size = 0;
  if (!cmsSaveProfileToMem(profile.get(), nullptr, &size)) throw std::bad_alloc();
  Bytes bytes(size);
  if (!cmsSaveProfileToMem(profile.get(), bytes.data(), &size)) throw std::bad_alloc();

  // The header holds the time of creation. A fixed one keeps the output the same from run to run.
  constexpr std::size_t kTimeOffset = 24;
  constexpr std::array<std::uint8_t, 12> kStartOf2000 = {2000 / 256, 2000 % 256, 0, 1, 0, 1};
  std::ranges::copy(kStartOf2000, bytes.begin() + kTimeOffset);
  return bytes;
}

}  // namespace

lcms::Profile lcms::rgb_profile(const Primaries& primaries, std::optional<double> gamma) {
  // IEC 61966-2-1's curve, as ICC's parametric curve of five numbers.
  constexpr std::array<double, 5> kSrgbCurve = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  const std::unique_ptr<cmsToneCurve, Free<cmsFreeToneCurve>> curve(
      gamma ? cmsBuildGamma(nullptr, *gamma)
            : cmsBuildParametricToneCurve(nullptr, 4, kSrgbCurve.data()));
  if (!curve) throw std::bad_alloc();
  const auto point = [](Chromaticity color) { return cmsCIExyY{color.x, color.y, 1}; };
  const cmsCIExyY white = point(primaries.white);
  const cmsCIExyYTRIPLE corners{point(primaries.red), point(primaries.green),
                                point(primaries.blue)};
  const std::array<cmsToneCurve*, 3> curves = {curve.get(), curve.get(), curve.get()};
  return Profile(cmsCreateRGBProfile(&white, &corners, curves.data()));
}

Result<Bytes> make_profile(const Primaries& primaries, std::optional<double> gamma) noexcept {
  return catch_failure([&] { return profile_bytes(primaries, gamma); });
}

}  // namespace huffjpeg
