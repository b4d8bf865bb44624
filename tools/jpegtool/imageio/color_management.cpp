// Wraps LittleCMS. Each call has its own profiles and transforms, so threads share nothing.
#include "tools/jpegtool/imageio/color_management.h"

#include <lcms2.h>

#include <memory>
#include <new>

#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::imageio {
namespace {

template <auto kFree>
struct Free {
  void operator()(auto* handle) const { kFree(handle); }
};
using Profile = std::unique_ptr<void, Free<cmsCloseProfile>>;
using Transform = std::unique_ptr<void, Free<cmsDeleteTransform>>;

// Null unless it is a profile of a device or a color space, as opposed to a link between two.
Profile open_profile(ByteSpan bytes) {
  if (bytes.empty()) return nullptr;
  Profile profile(cmsOpenProfileFromMem(bytes.data(), static_cast<cmsUInt32Number>(bytes.size())));
  if (profile && cmsGetDeviceClass(profile.get()) == cmsSigLinkClass) return nullptr;
  return profile;
}

// Null if a profile is null, lacks what is needed, or is not for pixels of its format. It is for a
// few colors, so LittleCMS builds no tables.
Transform connect(const Profile& from, cmsUInt32Number from_format, const Profile& to,
                  cmsUInt32Number to_format) {
  if (!from || !to) return nullptr;
  return Transform(cmsCreateTransform(from.get(), from_format, to.get(), to_format,
                                      INTENT_PERCEPTUAL, cmsFLAGS_NOOPTIMIZE));
}

}  // namespace

bool is_usable_profile(ByteSpan profile) {
  const Profile opened = open_profile(profile);
  return opened && (cmsIsMatrixShaper(opened.get()) || cmsIsTag(opened.get(), cmsSigAToB0Tag));
}

Color srgb_in_profile(Color color, ByteSpan profile) {
  if (color == kPureWhite) return color;  // which is white in every profile
  const Profile target = open_profile(profile);
  if (!target) return color;
  const bool gray = cmsGetColorSpace(target.get()) == cmsSigGrayData;
  const Transform transform = connect(Profile(cmsCreate_sRGBProfile()), TYPE_RGB_8, target,
                                      gray ? TYPE_GRAY_8 : TYPE_RGB_8);
  if (!transform) return color;
  Color stored{};
  cmsDoTransform(transform.get(), color.data(), stored.data(), 1);
  if (gray) stored = {stored[0], stored[0], stored[0]};
  return stored;
}

void lab_to_srgb(std::span<std::uint8_t> pixels, int channels) {
  const Profile lab(cmsCreateLab4Profile(nullptr));
  const Profile srgb(cmsCreate_sRGBProfile());
  const cmsUInt32Number extra = EXTRA_SH(channels - 3);
  const Transform transform(cmsCreateTransform(lab.get(), TYPE_Lab_8 | extra, srgb.get(),
                                               TYPE_RGB_8 | extra, INTENT_RELATIVE_COLORIMETRIC,
                                               cmsFLAGS_NOOPTIMIZE));
  if (!transform) throw std::bad_alloc();
  cmsDoTransform(transform.get(), pixels.data(), pixels.data(),
                 static_cast<cmsUInt32Number>(pixels.size() / channels));
}

ColorMatrix primaries_in_srgb(const Primaries& primaries) {
  const auto linear = [](const Primaries& of) {
    return open_profile(value_or_throw(make_profile(of, 1.0)));
  };
  const Transform transform =
      connect(linear(primaries), TYPE_RGB_FLT, linear(kSrgbPrimaries), TYPE_RGB_FLT);
  if (!transform) throw std::bad_alloc();
  constexpr ColorMatrix kPure = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  ColorMatrix matrix{};
  cmsDoTransform(transform.get(), kPure.data(), matrix.data(), 3);
  return matrix;
}

}  // namespace huffjpeg::imageio
