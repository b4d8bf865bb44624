#include "codec/icc/srgb_converter.h"

#include <lcms2_plugin.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iterator>
#include <vector>

#include "codec/color/formats.h"
#include "codec/color/split.h"
#include "codec/icc/lcms.h"
#include "codec/markers/icc.h"
#include "codec/support/buffer.h"

namespace huffjpeg {
namespace {

ByteSpan adobe_rgb_profile() {
  static const Bytes kProfile = [] {
    Result<Bytes> made =
        make_profile({kD65, {0.64, 0.33}, {0.21, 0.71}, {0.15, 0.06}}, 563.0 / 256);
    if (!made) throw std::bad_alloc();
    return *std::move(made);
  }();
  return kProfile;
}

// A lookup table's header can claim 512 MB, which LittleCMS would allocate and clear before it
// finds that the data is missing. In this context, no allocation is larger than `most`.
lcms::Context limited_context(std::uint64_t& most) {
  const auto reallocate = [](cmsContext context, void* memory, cmsUInt32Number size) -> void* {
    const auto* limit = static_cast<const std::uint64_t*>(cmsGetContextUserData(context));
    return limit == nullptr || size <= *limit ? std::realloc(memory, size) : nullptr;
  };
  cmsPluginMemHandler plugin{};
  plugin.base = {cmsPluginMagicNumber, 2060, cmsPluginMemHandlerSig, nullptr};
  plugin.MallocPtr = [](cmsContext context, cmsUInt32Number size) {
    return decltype(reallocate)()(context, nullptr, size);
  };
  plugin.FreePtr = [](cmsContext, void* memory) { std::free(memory); };
  plugin.ReallocPtr = reallocate;
  lcms::Context context(cmsCreateContext(&plugin, &most));
  if (!context) throw std::bad_alloc();
  return context;
}

cmsUInt32Number lcms_format(PixelFormat format) {
  constexpr std::array<cmsUInt32Number, 6> kFormats = {TYPE_GRAY_8, TYPE_RGB_8,  TYPE_BGR_8,
                                                       TYPE_RGBA_8, TYPE_BGRA_8, TYPE_CMYK_8_REV};
  return kFormats[static_cast<int>(format)];
}

using Light = MatrixTransform::Light;

Rgb levels_of(const Light& light) {
  Rgb levels;
  std::ranges::transform(light, levels.begin(), [](float part) {
    return static_cast<std::uint8_t>(
        std::lround(255 * linear_to_srgb(std::clamp(part, 0.0F, 1.0F))));
  });
  return levels;
}

}  // namespace

struct SrgbConverter::Tables {
  Tables(ByteSpan its_profile, PixelFormat its_source, std::uint64_t most_memory, Purpose purpose)
      : profile(copy_of(its_profile)), source(its_source) {
    // Real tables take a few times their size in the file, and LittleCMS's own grid under 1 MB.
    largest_allocation = std::min(most_memory, 8 * std::uint64_t{profile.size()} + (4 << 20));
    // Every use of a context takes a lock that fork() could copy while it is held, so only those
    // profiles get one that need it.
    const bool has_tables = has_lookup_tables(profile);
    if (has_tables) context = limited_context(largest_allocation);
    const lcms::Profile opened(cmsOpenProfileFromMemTHR(
        context.get(), profile.data(), static_cast<cmsUInt32Number>(profile.size())));
    if (!opened) return;
    const cmsProfileClassSignature kind = cmsGetDeviceClass(opened.get());
    if (kind == cmsSigLinkClass || kind == cmsSigNamedColorClass || kind == cmsSigAbstractClass)
      return;
    const int channels = components_in_profile(profile);
    if (channels == 1 || (channels == 3 && !has_tables)) {
      const std::vector<Light> ramps = ramps_of(opened, channels);
      if (ramps.empty()) return;
      if (channels == 1) std::ranges::transform(ramps, std::back_inserter(grays), levels_of);
      if (channels == 3) matrix = MatrixTransform::fit(std::span(ramps).first<3 * 256>());
      if (can_convert()) return;
    }
    const cmsUInt32Number flags =
        cmsFLAGS_NOCACHE | (purpose == Purpose::check ? cmsFLAGS_NOOPTIMIZE : 0);
    transform = connect(opened, lcms_format(source), lcms::Profile(cmsCreate_sRGBProfile()),
                        TYPE_RGB_8, flags);
  }

  bool can_convert() const { return matrix || !grays.empty() || transform; }

  lcms::Transform connect(const lcms::Profile& from, cmsUInt32Number from_format,
                          const lcms::Profile& to, cmsUInt32Number to_format,
                          cmsUInt32Number flags) const {
    if (!to) throw std::bad_alloc();
    return lcms::Transform(cmsCreateTransformTHR(context.get(), from.get(), from_format, to.get(),
                                                 to_format, INTENT_PERCEPTUAL, flags));
  }

  // The linear sRGB color of each level of each channel, with the others at 0. It is empty if the
  // profile is broken.
  std::vector<Light> ramps_of(const lcms::Profile& opened, int channels) const {
    const lcms::Transform to_light =
        connect(opened, channels == 1 ? TYPE_GRAY_FLT : TYPE_RGB_FLT,
                lcms::rgb_profile(kSrgbPrimaries, 1.0), TYPE_RGB_FLT, cmsFLAGS_NOOPTIMIZE);
    if (!to_light) return {};
    const int count = 256 * channels;
    std::vector<float> samples(count * channels);
    for (int i = 0; i < count; ++i)
      samples[i * channels + i / 256] = static_cast<float>(i % 256) / 255;
    std::vector<Light> ramps(count);
    cmsDoTransform(to_light.get(), samples.data(), ramps.data(), count);
    const auto is_plausible = [](const Light& light) {
      return std::ranges::all_of(light,
                                 [](float part) { return std::abs(part) < 8; });  // and not NaN
    };
    return std::ranges::all_of(ramps, is_plausible) ? ramps : std::vector<Light>();
  }

  Bytes profile;
  PixelFormat source;
  std::uint64_t largest_allocation = 0;
  lcms::Context context;
  // One of these three converts, unless the profile is broken.
  std::optional<MatrixTransform> matrix;
  std::vector<Rgb> grays;
  lcms::Transform transform;
};

SrgbConverter::SrgbConverter(Purpose purpose) : purpose_(purpose) {}
SrgbConverter::~SrgbConverter() = default;

bool SrgbConverter::prepare(const ColorTags& tags, int components, PixelFormat format,
                            std::uint64_t most_memory, Diagnostics& diagnostics) {
  const ByteSpan profile =
      tags.is_adobe_rgb && components == 3 ? adobe_rgb_profile() : tags.profile;
  if (profile.empty() || is_srgb(profile)) return false;
  if (components_in_profile(profile) == components) {
    const bool is_color_to_gray = components == 3 && format == PixelFormat::gray;
    const PixelFormat source = components == 4    ? PixelFormat::cmyk
                               : is_color_to_gray ? PixelFormat::rgb
                                                  : format;
    if (!tables_ || tables_->source != source || !std::ranges::equal(tables_->profile, profile))
      tables_ = std::make_unique<Tables>(profile, source, most_memory, purpose_);
    format_ = format;
    if (tables_->can_convert()) return true;
  }
  diagnostics.warn(WarningCode::broken_metadata,
                   "the ICC profile is broken or does not match the image's color space, so the "
                   "colors are not converted");
  return false;
}

PixelFormat SrgbConverter::source_format() const { return tables_->source; }

const MatrixTransform* SrgbConverter::matrix() const {
  return tables_->matrix ? &*tables_->matrix : nullptr;
}

void SrgbConverter::convert_row(std::uint8_t* pixels, int width) const {
  const PixelFormat source = tables_->source;
  const int step = bytes_per_pixel(format_);
  const int red = blue_comes_first(format_) ? 2 : 0;
  std::array<Rgb, 256> colors;
  for (int first = 0; first < width; first += 256) {
    const int count = std::min(256, width - first);
    const std::uint8_t* const some = pixels + first * bytes_per_pixel(source);
    if (tables_->matrix) {
      std::array<std::array<std::uint8_t, 256 + kVectorSlack>, 4> channels;
      split_channels(
          some, bytes_per_pixel(source), count,
          {channels[red].data(), channels[1].data(), channels[2 - red].data(), channels[3].data()});
      const ComponentRows rows{channels[0].data(), channels[1].data(), channels[2].data(),
                               channels[3].data()};
      auto* const out =
          step == 1 ? reinterpret_cast<std::uint8_t*>(colors.data()) : pixels + first * step;
      convert_to_srgb(*tables_->matrix, rows, ColorSpace::rgb, count, source, out);
      if (step != 1) continue;  // only gray needs more
    } else if (tables_->transform) {
      cmsDoTransform(tables_->transform.get(), some, colors.data(), count);
    } else {
      for (int x = 0; x < count; ++x) colors[x] = tables_->grays[some[x * step]];
    }
    for (int x = 0; x < count; ++x) {
      std::uint8_t* const pixel = pixels + (first + x) * step;
      if (step == 1) {
        *pixel = luma_of(colors[x]);
        continue;
      }
      pixel[red] = colors[x][0];
      pixel[1] = colors[x][1];
      pixel[2 - red] = colors[x][2];
      if (step == 4 && source == PixelFormat::cmyk) pixel[3] = 255;
    }
  }
}

}  // namespace huffjpeg
