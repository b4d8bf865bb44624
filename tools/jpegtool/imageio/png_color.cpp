// Decides how a PNG's colors reach the JPEG. Other primaries are described by a profile, which
// loses nothing. A curve far from sRGB's is converted.
#include "tools/jpegtool/imageio/png_color.h"

#include <array>
#include <cmath>
#include <string>

#include "tools/jpegtool/imageio/metadata.h"
#include "tools/jpegtool/imageio/png_metadata.h"

namespace huffjpeg::imageio::png {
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
    case 12:  // Display P3
      return Primaries{kD65, {0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}};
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

// The four bytes are the primaries, the transfer, the matrix (0 is RGB) and 1 for full range.
std::optional<SampleMeaning> parse_code_points(ByteSpan data) {
  if (data.size() != 4 || data[2] != 0 || data[3] > 1) return std::nullopt;
  const std::optional<Primaries> primaries = primaries_of_code(data[0]);
  for (const auto& [code, transfer, exponent] : kTransferCodes) {
    if (primaries && code == data[1]) return SampleMeaning{*primaries, transfer, exponent};
  }
  return std::nullopt;
}

double take_number(ByteReader& reader) {
  return static_cast<std::int32_t>(reader.big_endian(4)) / 100000.0;
}

// gAMA holds the power that took light to samples. This is its inverse.
std::optional<double> parse_exponent(ByteSpan data) {
  ByteReader reader(data, "chunk");
  const double gamma = data.size() == 4 ? take_number(reader) : 0;
  if (gamma < 0.1 || gamma > 10) return std::nullopt;
  return 1 / gamma;
}

std::optional<Primaries> parse_primaries(ByteSpan data) {
  if (data.size() != 32) return std::nullopt;
  ByteReader reader(data, "chunk");
  const auto next = [&] { return Chromaticity{take_number(reader), take_number(reader)}; };
  return Primaries{next(), next(), next(), next()};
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

// Writers give 1/2.2 or 0.45 to mean sRGB.
bool curve_is_nearly_srgb(const SampleMeaning& meaning) {
  return meaning.transfer == Transfer::srgb ||
         (meaning.transfer == Transfer::power && std::abs(meaning.exponent - 2.2) < 0.06);
}

bool is_gray(const Header& header) {
  return header.color_type == ColorType::gray || header.color_type == ColorType::gray_alpha;
}

}  // namespace

bool ColorReader::reads(const Chunk& chunk) {
  return chunk.type == "cICP" || chunk.type == "sRGB" || chunk.type == "gAMA" ||
         chunk.type == "cHRM";
}

// Only the first sound chunk of each type counts.
void ColorReader::read(const Chunk& chunk) {
  bool sound = true;
  if (chunk.type == "cICP" && !code_points_) {
    code_points_ = parse_code_points(chunk.data);
    sound = code_points_.has_value();
    narrow_range_ = sound && chunk.data[3] == 0;
  } else if (chunk.type == "sRGB" && !srgb_) {
    sound = srgb_ = chunk.data.size() == 1;
  } else if (chunk.type == "gAMA" && !exponent_) {
    exponent_ = parse_exponent(chunk.data);
    sound = exponent_.has_value();
  } else if (chunk.type == "cHRM" && !primaries_) {
    const std::optional<Primaries> primaries = parse_primaries(chunk.data);
    sound = primaries && (are_nearly_srgb(*primaries) || make_profile(*primaries));
    if (sound) primaries_ = primaries;
  }
  if (!sound) warn_of_loss(picture_, chunk.type, "has impossible or unknown values");
}

// Drops a profile that a viewer would pass over.
bool ColorReader::has_usable_profile(const Header& header) {
  std::vector<std::uint8_t>& icc = picture_.metadata.icc;
  if (icc.empty()) return false;
  const bool may_be_gray = is_gray(header) || header.color_type == ColorType::palette;
  const bool fits = (may_be_gray && profile_fits(icc, PixelFormat::gray)) ||
                    (!is_gray(header) && profile_fits(icc, PixelFormat::rgb));
  const bool usable = is_usable_profile(icc);
  if (usable && fits) return true;
  warn_of_loss(picture_, "iCCP", usable ? "does not fit the pixels" : "is broken");
  icc.clear();
  return false;
}

// What the highest-ranking chunk says that the samples mean. Nothing if that chunk is iCCP or sRGB,
// since the samples and the profile then stay as they are.
std::optional<SampleMeaning> ColorReader::highest_in_rank(const Header& header) {
  if (code_points_) {
    picture_.metadata.icc.clear();
    SampleMeaning meaning = *code_points_;
    if (narrow_range_) {
      // Narrow range is 16 to 235 at 8 bits. A 16-bit file has those times 256, and the reader
      // multiplies 8-bit samples by 257.
      const int scale = header.depth == 16 ? 256 : 257;
      meaning.black = 16 * scale;
      meaning.white = 235 * scale;
    }
    return meaning;
  }
  if (has_usable_profile(header) || srgb_) return std::nullopt;
  return SampleMeaning{primaries_.value_or(kSrgbPrimaries),
                       exponent_ ? Transfer::power : Transfer::srgb, exponent_.value_or(1)};
}

std::optional<SampleMeaning> ColorReader::resolve(const Header& header, bool keeps_samples) {
  std::optional<SampleMeaning> meaning = highest_in_rank(header);
  if (!meaning) return std::nullopt;
  const bool converts = narrow_range_ || !curve_is_nearly_srgb(*meaning);
  if (converts && keeps_samples) {
    picture_.warn(
        WarningCode::doubtful_color,
        "the samples are kept, but not the curve that they are on: viewers will take them for "
        "sRGB");
    return std::nullopt;
  }
  if (meaning->is_hdr()) {
    const std::string kind = meaning->transfer == Transfer::pq ? "PQ" : "HLG";
    picture_.warn(
        WarningCode::doubtful_color,
        "the HDR picture (" + kind + ") was tone-mapped to sRGB, which cannot show its full range");
    return meaning;
  }
  if (!is_gray(header) && !are_nearly_srgb(meaning->primaries)) {
    const bool keeps_power = !converts && meaning->transfer == Transfer::power;
    picture_.metadata.icc = value_or_throw(make_profile(
        meaning->primaries, keeps_power ? std::optional(meaning->exponent) : std::nullopt));
  }
  if (!converts) return std::nullopt;
  picture_.note(curve_is_nearly_srgb(*meaning)
                    ? "the narrow range of levels was widened to the full range"
                    : "the PNG's gamma was converted to the sRGB curve");
  return meaning;
}

}  // namespace huffjpeg::imageio::png
