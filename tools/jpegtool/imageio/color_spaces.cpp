#include "tools/jpegtool/imageio/color_spaces.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "tools/jpegtool/imageio/metadata.h"

namespace huffjpeg::imageio {
namespace {

// ITU-T H.273, table 2.
std::optional<Primaries> primaries_of_code(int code) {
  constexpr Chromaticity kIlluminantC = {0.310, 0.316};
  switch (code) {
    case 1:
      return kSrgbPrimaries;
    case 4:  // NTSC of 1953
      return Primaries{kIlluminantC, {0.67, 0.33}, {0.21, 0.71}, {0.14, 0.08}};
    case 5:  // PAL
      return Primaries{kD65, {0.64, 0.33}, {0.29, 0.60}, {0.15, 0.06}};
    case 6:  // SMPTE 170
    case 7:  // SMPTE 240
      return Primaries{kD65, {0.630, 0.340}, {0.310, 0.595}, {0.155, 0.070}};
    case 8:  // film
      return Primaries{kIlluminantC, {0.681, 0.319}, {0.243, 0.692}, {0.145, 0.049}};
    case 9:  // BT.2020
      return Primaries{kD65, {0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}};
    case 10:  // CIE XYZ
      return Primaries{{1.0 / 3, 1.0 / 3}, {1, 0}, {0, 1}, {0, 0}};
    case 11:  // DCI P3
      return Primaries{{0.314, 0.351}, {0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}};
    case 12:
      return kDisplayP3Primaries;
    case 22:  // EBU 3213
      return Primaries{kD65, {0.630, 0.340}, {0.295, 0.605}, {0.155, 0.077}};
    default:
      return std::nullopt;
  }
}

struct TransferCode {
  int code;
  Transfer transfer;
  double exponent = 1;
};

// ITU-T H.273, table 3. Codes 11 and 12 differ from BT.709 only outside 0..1.
constexpr auto kTransferCodes = std::to_array<TransferCode>({
    {1, Transfer::bt709},
    {4, Transfer::power, 2.2},
    {5, Transfer::power, 2.8},
    {6, Transfer::bt709},
    {7, Transfer::smpte240},
    {8, Transfer::power, 1},
    {9, Transfer::log100},
    {10, Transfer::log316},
    {11, Transfer::bt709},
    {12, Transfer::bt709},
    {13, Transfer::srgb},
    {14, Transfer::bt709},
    {15, Transfer::bt709},
    {16, Transfer::pq},
    {17, Transfer::smpte428},
    {18, Transfer::hlg},
});

// Writers give 1/2.2 or 0.45 to mean sRGB.
bool curve_is_nearly_srgb(const SampleMeaning& meaning) {
  return meaning.transfer == Transfer::srgb ||
         (meaning.transfer == Transfer::power && std::abs(meaning.exponent - 2.2) < 0.06);
}

}  // namespace

std::optional<SampleMeaning> meaning_of_codes(int primaries, int transfer) {
  const std::optional<Primaries> known = primaries_of_code(primaries);
  const auto curve = std::ranges::find(kTransferCodes, transfer, &TransferCode::code);
  if (!known || curve == kTransferCodes.end()) return std::nullopt;
  return SampleMeaning{*known, curve->transfer, curve->exponent};
}

// The margin allows for numbers that were rounded, or worked back from a profile.
bool are_nearly_srgb(const Primaries& primaries) {
  const auto near = [&](Chromaticity Primaries::*which) {
    const Chromaticity a = primaries.*which;
    const Chromaticity b = kSrgbPrimaries.*which;
    return std::abs(a.x - b.x) < 0.005 && std::abs(a.y - b.y) < 0.005;
  };
  return near(&Primaries::white) && near(&Primaries::red) && near(&Primaries::green) &&
         near(&Primaries::blue);
}

std::optional<SampleMeaning> adopt_meaning(const SampleMeaning& meaning, bool is_gray,
                                           bool keeps_samples, Picture& picture) {
  const bool converts = meaning.black != 0 || !curve_is_nearly_srgb(meaning);
  if (converts && keeps_samples) {
    picture.warn(
        WarningCode::doubtful_color,
        "the samples are kept but their tone curve is not, so viewers will treat them as sRGB");
    return std::nullopt;
  }
  if (meaning.is_hdr()) {
    const std::string kind = meaning.transfer == Transfer::pq ? "PQ" : "HLG";
    picture.warn(
        WarningCode::doubtful_color,
        "the HDR picture (" + kind + ") was tone-mapped to sRGB, which cannot show its full range");
    return meaning;
  }
  if (!is_gray && !are_nearly_srgb(meaning.primaries)) {
    const bool keeps_power = !converts && meaning.transfer == Transfer::power;
    picture.metadata.icc = value_or_throw(make_profile(
        meaning.primaries, keeps_power ? std::optional(meaning.exponent) : std::nullopt));
  }
  if (!converts) return std::nullopt;
  picture.note(curve_is_nearly_srgb(meaning)
                   ? "the narrow range of levels was widened to the full range"
                   : "the file's gamma was converted to the sRGB curve");
  return meaning;
}

bool keep_usable_profile(Picture& picture, std::initializer_list<PixelFormat> formats) {
  std::vector<std::uint8_t>& icc = picture.metadata.icc;
  if (icc.empty()) return false;
  const bool usable = is_usable_profile(icc);
  const auto fits = [&](PixelFormat format) { return profile_fits(icc, format); };
  if (usable && std::ranges::any_of(formats, fits)) return true;
  picture.drop("the ICC profile", usable ? "does not fit the pixels" : "is broken");
  icc.clear();
  return false;
}

}  // namespace huffjpeg::imageio
