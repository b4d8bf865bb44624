#include "tools/jpegtool/imageio/png_color.h"

#include "tools/jpegtool/imageio/color_spaces.h"
#include "tools/jpegtool/imageio/png_metadata.h"

namespace huffjpeg::imageio::png {
namespace {

// The four bytes are the primaries, the transfer, the matrix (0 is RGB) and 1 for full range.
std::optional<SampleMeaning> parse_code_points(ByteSpan data) {
  if (data.size() != 4 || data[2] != 0 || data[3] > 1) return std::nullopt;
  return meaning_of_codes(data[0], data[1]);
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

bool ColorReader::has_usable_profile(const Header& header) {
  using enum PixelFormat;
  if (header.color_type == ColorType::palette) return keep_usable_profile(picture_, {gray, rgb});
  return keep_usable_profile(picture_, {is_gray(header) ? gray : rgb});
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
  const std::optional<SampleMeaning> meaning = highest_in_rank(header);
  return meaning ? adopt_meaning(*meaning, is_gray(header), keeps_samples, picture_) : std::nullopt;
}

}  // namespace huffjpeg::imageio::png
