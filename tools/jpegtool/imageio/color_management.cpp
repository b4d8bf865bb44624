// Wraps LittleCMS. Each call has its own profiles and transforms, so threads share nothing.
#include "tools/jpegtool/imageio/color_management.h"

#include <lcms2.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <new>

namespace huffjpeg::imageio {
namespace {

template <auto kFree>
struct Free {
  void operator()(auto* handle) const { kFree(handle); }
};
using Profile = std::unique_ptr<void, Free<cmsCloseProfile>>;
using Transform = std::unique_ptr<void, Free<cmsDeleteTransform>>;
using Curve = std::unique_ptr<cmsToneCurve, Free<cmsFreeToneCurve>>;
using Text = std::unique_ptr<cmsMLU, Free<cmsMLUfree>>;

// Null unless it is a profile of a device or a color space, as opposed to a link between two.
Profile open_profile(ByteSpan bytes) {
  if (bytes.empty()) return nullptr;
  Profile profile(cmsOpenProfileFromMem(bytes.data(), static_cast<cmsUInt32Number>(bytes.size())));
  if (profile && cmsGetDeviceClass(profile.get()) == cmsSigLinkClass) return nullptr;
  return profile;
}

Profile srgb_profile() { return Profile(cmsCreate_sRGBProfile()); }

// For a few colors, building LittleCMS's lookup tables would cost more than it saves.
constexpr cmsUInt32Number kFewColors = cmsFLAGS_NOOPTIMIZE;

// Null if a profile is null, lacks what is needed, or is not for pixels of its format.
Transform connect(const Profile& from, cmsUInt32Number from_format, const Profile& to,
                  cmsUInt32Number to_format, cmsUInt32Number flags) {
  if (!from || !to) return nullptr;
  return Transform(
      cmsCreateTransform(from.get(), from_format, to.get(), to_format, INTENT_PERCEPTUAL, flags));
}

// Null if the primaries give no matrix.
Profile rgb_profile(const Primaries& primaries, std::optional<double> exponent) {
  // IEC 61966-2-1's curve, as ICC's parametric curve of five numbers.
  constexpr std::array<double, 5> kSrgbCurve = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  const Curve curve(exponent ? cmsBuildGamma(nullptr, *exponent)
                             : cmsBuildParametricToneCurve(nullptr, 4, kSrgbCurve.data()));
  if (!curve) throw std::bad_alloc();
  const auto point = [](Chromaticity color) { return cmsCIExyY{color.x, color.y, 1}; };
  const cmsCIExyY white = point(primaries.white);
  const cmsCIExyYTRIPLE corners{point(primaries.red), point(primaries.green),
                                point(primaries.blue)};
  const std::array<cmsToneCurve*, 3> curves = {curve.get(), curve.get(), curve.get()};
  return Profile(cmsCreateRGBProfile(&white, &corners, curves.data()));
}

// Twice the area of the triangle, negative if its corners run clockwise.
double signed_area(Chromaticity a, Chromaticity b, Chromaticity c) {
  return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
}

}  // namespace

bool cmyk_to_srgb(const ImageView& cmyk, ByteSpan profile, const MutableImageView& rgb) {
  const Transform transform =
      connect(open_profile(profile), TYPE_CMYK_8_REV, srgb_profile(), TYPE_RGB_8, 0);
  if (!transform) return false;
  for (int y = 0; y < cmyk.height; ++y) {
    cmsDoTransform(transform.get(), cmyk.row(y), rgb.row(y), cmyk.width);
  }
  return true;
}

bool is_usable_profile(ByteSpan profile) {
  const Profile opened = open_profile(profile);
  return opened && (cmsIsMatrixShaper(opened.get()) || cmsIsTag(opened.get(), cmsSigAToB0Tag));
}

Color srgb_in_profile(Color color, ByteSpan profile) {
  if (color == kPureWhite) return color;  // which is white in every profile
  const Profile target = open_profile(profile);
  if (!target) return color;
  const bool gray = cmsGetColorSpace(target.get()) == cmsSigGrayData;
  const Transform transform =
      connect(srgb_profile(), TYPE_RGB_8, target, gray ? TYPE_GRAY_8 : TYPE_RGB_8, kFewColors);
  if (!transform) return color;
  Color stored{};
  cmsDoTransform(transform.get(), color.data(), stored.data(), 1);
  if (gray) stored = {stored[0], stored[0], stored[0]};
  return stored;
}

std::optional<std::array<std::uint8_t, 256>> gray_levels_in_srgb(ByteSpan profile) {
  const Transform transform =
      connect(open_profile(profile), TYPE_GRAY_8, srgb_profile(), TYPE_RGB_8, kFewColors);
  if (!transform) return std::nullopt;
  std::array<std::uint8_t, 256> levels{};
  for (int level = 0; level < 256; ++level) {
    const auto gray = static_cast<std::uint8_t>(level);
    Color color{};
    cmsDoTransform(transform.get(), &gray, color.data(), 1);
    levels[level] = color[1];
  }
  return levels;
}

bool are_usable(const Primaries& primaries) {
  const auto& [white, red, green, blue] = primaries;
  // Imaginary primaries, such as those of ACES, lie a little outside 0..1.
  for (const Chromaticity color : {red, green, blue}) {
    if (std::abs(color.x) > 2 || std::abs(color.y) > 2) return false;
  }
  if (white.x < 0.1 || white.y < 0.1 || white.x + white.y > 0.95) return false;
  const double area = signed_area(red, green, blue);
  return std::abs(area) > 0.001 && signed_area(white, green, blue) / area > 0 &&
         signed_area(red, white, blue) / area > 0 && signed_area(red, green, white) / area > 0 &&
         rgb_profile(primaries, 1.0) != nullptr;
}

std::vector<std::uint8_t> make_profile(const Primaries& primaries, std::optional<double> exponent) {
  const Profile profile = rgb_profile(primaries, exponent);
  const Text name(cmsMLUalloc(nullptr, 1));
  cmsUInt32Number size = 0;
  if (!profile || !name || !cmsMLUsetASCII(name.get(), "en", "US", "RGB as the PNG declared it") ||
      !cmsWriteTag(profile.get(), cmsSigProfileDescriptionTag, name.get()) ||
      !cmsSaveProfileToMem(profile.get(), nullptr, &size)) {
    throw std::bad_alloc();
  }
  std::vector<std::uint8_t> bytes(size);
  if (!cmsSaveProfileToMem(profile.get(), bytes.data(), &size)) throw std::bad_alloc();

  // The header holds the time of creation. A fixed one keeps the output the same from run to run.
  constexpr std::size_t kTimeOffset = 24;
  constexpr std::array<std::uint8_t, 12> kStartOf2000 = {2000 / 256, 2000 % 256, 0, 1, 0, 1};
  std::ranges::copy(kStartOf2000, bytes.begin() + kTimeOffset);
  return bytes;
}

ColorMatrix primaries_in_srgb(const Primaries& primaries) {
  const Transform transform = connect(rgb_profile(primaries, 1.0), TYPE_RGB_FLT,
                                      rgb_profile(kSrgbPrimaries, 1.0), TYPE_RGB_FLT, kFewColors);
  if (!transform) throw std::bad_alloc();
  constexpr ColorMatrix kPure = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  ColorMatrix matrix{};
  cmsDoTransform(transform.get(), kPure.data(), matrix.data(), 3);
  return matrix;
}

}  // namespace huffjpeg::imageio
