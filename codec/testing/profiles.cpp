#include "codec/testing/profiles.h"

#include <lcms2.h>

#include <cmath>
#include <stdexcept>

#include "codec/testing/photos.h"
#include "codec/testing/turbo.h"

namespace huffjpeg::test {
namespace {

constexpr cmsCIExyY kWhite = {0.3127, 0.3290, 1};
constexpr cmsCIExyYTRIPLE kSrgbCorners = {{0.64, 0.33, 1}, {0.30, 0.60, 1}, {0.15, 0.06, 1}};

Bytes saved(cmsHPROFILE profile) {
  cmsUInt32Number size = 0;
  cmsSaveProfileToMem(profile, nullptr, &size);
  Bytes bytes(size);
  cmsSaveProfileToMem(profile, bytes.data(), &size);
  cmsCloseProfile(profile);
  std::fill_n(&bytes[24], 12, 0);  // the time of creation
  return bytes;
}

cmsToneCurve* srgb_curve() {
  constexpr std::array kFormula = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  return cmsBuildParametricToneCurve(nullptr, 4, kFormula.data());
}

// With no corners, it is gray.
Bytes with_curve(cmsToneCurve* curve, const cmsCIExyY& white, const cmsCIExyYTRIPLE* corners) {
  const std::array curves = {curve, curve, curve};
  Bytes bytes = saved(corners != nullptr ? cmsCreateRGBProfile(&white, corners, curves.data())
                                         : cmsCreateGrayProfile(&white, curve));
  cmsFreeToneCurve(curve);
  return bytes;
}

// A press with dull inks, or for three channels a display that shows them as lights.
cmsInt32Number lab_of_inks(const cmsUInt16Number* in, cmsUInt16Number* out, void* channels) {
  const bool is_press = *static_cast<int*>(channels) == 4;
  const auto ink = [&](int i) { return is_press ? in[i] / 65535.0 : 1 - in[i] / 65535.0; };
  const double paper = 1 - (is_press ? 0.9 * ink(3) : 0);
  const cmsCIELab color{100 * paper * (1 - 0.4 * ink(0)) * (1 - 0.5 * ink(1)) * (1 - 0.1 * ink(2)),
                        paper * (70 * ink(1) - 35 * ink(0) - 5 * ink(2)),
                        paper * (85 * ink(2) - 48 * ink(0) - 5 * ink(1))};
  cmsFloat2LabEncoded(out, &color);
  return 1;
}

Bytes with_table(int channels) {
  cmsPipeline* steps = cmsPipelineAlloc(nullptr, channels, 3);
  cmsStage* table = cmsStageAllocCLut16bit(nullptr, channels == 4 ? 11 : 5, channels, 3, nullptr);
  cmsStageSampleCLut16bit(table, lab_of_inks, &channels, 0);
  cmsPipelineInsertStage(steps, cmsAT_END, cmsStageAllocToneCurves(nullptr, channels, nullptr));
  cmsPipelineInsertStage(steps, cmsAT_END, table);
  cmsPipelineInsertStage(steps, cmsAT_END, cmsStageAllocToneCurves(nullptr, 3, nullptr));
  cmsHPROFILE profile = cmsCreateProfilePlaceholder(nullptr);
  cmsSetProfileVersion(profile, 4.3);
  cmsSetDeviceClass(profile, cmsSigOutputClass);
  cmsSetColorSpace(profile, channels == 4 ? cmsSigCmykData : cmsSigRgbData);
  cmsSetPCS(profile, cmsSigLabData);
  cmsWriteTag(profile, cmsSigAToB0Tag, steps);
  cmsPipelineFree(steps);
  return saved(profile);
}

}  // namespace

const std::map<std::string, Bytes>& profiles() {
  constexpr cmsCIExyYTRIPLE kP3 = {{0.68, 0.32, 1}, {0.265, 0.69, 1}, {0.15, 0.06, 1}};
  constexpr cmsCIExyYTRIPLE kAdobe = {{0.64, 0.33, 1}, {0.21, 0.71, 1}, {0.15, 0.06, 1}};
  constexpr cmsCIExyYTRIPLE kProPhoto = {
      {0.7347, 0.2653, 1}, {0.1596, 0.8404, 1}, {0.0366, 0.0001, 1}};
  static const std::map<std::string, Bytes> kAll = {
      {"display p3", with_curve(srgb_curve(), kWhite, &kP3)},
      {"adobe rgb", with_curve(cmsBuildGamma(nullptr, 563.0 / 256), kWhite, &kAdobe)},
      {"prophoto", with_curve(cmsBuildGamma(nullptr, 1.8), {0.3457, 0.3585, 1}, &kProPhoto)},
      {"linear", with_curve(cmsBuildGamma(nullptr, 1), kWhite, &kSrgbCorners)},
      {"gray", with_curve(cmsBuildGamma(nullptr, 1.8), *cmsD50_xyY(), nullptr)},
      {"rgb table", with_table(3)},
      {"cmyk", with_table(4)}};
  return kAll;
}

Bytes srgb_profile(int points) {
  cmsToneCurve* formula = srgb_curve();
  if (points == 0) return with_curve(formula, kWhite, &kSrgbCorners);
  std::vector<cmsUInt16Number> table(points);
  for (int i = 0; i < points; ++i)
    table[i] = cmsEvalToneCurve16(formula, static_cast<cmsUInt16Number>(65535 * i / (points - 1)));
  cmsFreeToneCurve(formula);
  return with_curve(cmsBuildTabulatedToneCurve16(nullptr, points, table.data()), kWhite,
                    &kSrgbCorners);
}

Bytes with_profile(Bytes jpeg, ByteSpan profile) {
  constexpr std::size_t kChunk = 60'000;
  const std::size_t chunks = (profile.size() + kChunk - 1) / kChunk;
  std::string segments;
  for (std::size_t i = 0; i < chunks; ++i) {
    segments += app(2, std::string("ICC_PROFILE\0", 12) + static_cast<char>(i + 1) +
                           static_cast<char>(chunks) + text(profile).substr(i * kChunk, kChunk));
  }
  jpeg.insert(jpeg.begin() + 2, segments.begin(), segments.end());
  return jpeg;
}

Bytes photo_in(const std::string& profile) {
  Image image{64, 48,
              profile == "gray"   ? PixelFormat::gray
              : profile == "cmyk" ? PixelFormat::cmyk
                                  : PixelFormat::rgb};
  for (int i = 0; i < 64 * 48; ++i) {
    const std::array samples = {i % 64 * 4, i / 64 * 5, 70, 230};
    for (int c = 0; c < bytes_per_pixel(image.format); ++c) append8(image.pixels, samples[c]);
  }
  return with_profile(*turbo::encode(image.view()), profiles().at(profile));
}

Image through_lcms(const Image& image, ByteSpan profile, bool back) {
  cmsHPROFILE own =
      cmsOpenProfileFromMem(profile.data(), static_cast<cmsUInt32Number>(profile.size()));
  cmsHPROFILE srgb = cmsCreate_sRGBProfile();
  const bool is_gray = image.format == PixelFormat::gray;
  const cmsUInt32Number format = is_gray                             ? TYPE_GRAY_8
                                 : image.format == PixelFormat::cmyk ? TYPE_CMYK_8_REV
                                                                     : TYPE_RGB_8;
  // Its shortcut for gray is a table of 33 points, which is coarse in the shadows.
  cmsHTRANSFORM transform =
      cmsCreateTransform(back ? srgb : own, format, back ? own : srgb, TYPE_RGB_8,
                         INTENT_PERCEPTUAL, is_gray ? cmsFLAGS_NOOPTIMIZE : 0);
  if (transform == nullptr) throw std::runtime_error("LittleCMS refuses the profile");
  Image result{image.width, image.height, PixelFormat::rgb, Bytes(3 * image.width * image.height)};
  cmsDoTransform(transform, image.pixels.data(), result.pixels.data(), image.width * image.height);
  cmsDeleteTransform(transform);
  cmsCloseProfile(srgb);
  cmsCloseProfile(own);
  return result;
}

}  // namespace huffjpeg::test
