#include "codec/markers/icc.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace huffjpeg {
namespace {

double srgb_to_linear(double sample) {
  return sample <= 0.04045 ? sample / 12.92 : std::pow((sample + 0.055) / 1.055, 2.4);
}

// Empty if there is no such tag (ICC.1 section 7.3).
ByteSpan find_tag(ByteSpan profile, std::string_view name) {
  constexpr std::size_t kTable = 132;
  constexpr std::size_t kEntry = 12;  // a name, an offset and a size
  if (profile.size() < kTable) return {};
  const std::size_t count =
      std::min<std::size_t>(read32(&profile[kTable - 4]), (profile.size() - kTable) / kEntry);
  for (std::size_t at = kTable; at < kTable + count * kEntry; at += kEntry) {
    if (as_text(profile.subspan(at, 4)) != name) continue;
    const std::size_t offset = read32(&profile[at + 4]);
    const std::size_t size = read32(&profile[at + 8]);
    return offset <= profile.size() && size <= profile.size() - offset
               ? profile.subspan(offset, size)
               : ByteSpan();
  }
  return {};
}

// Whether the fixed-point numbers from `at` on are these.
bool has_numbers(ByteSpan tag, std::size_t at, std::span<const double> numbers) {
  constexpr double kTolerance = 0.002;
  return tag.size() >= at + 4 * numbers.size() && std::ranges::all_of(numbers, [&](double number) {
           at += 4;
           return std::abs(static_cast<std::int32_t>(read32(&tag[at - 4])) / 65536.0 - number) <
                  kTolerance;
         });
}

// A curve is a formula's numbers, or a table of 16-bit points with straight lines between them.
bool is_srgb_curve(ByteSpan tag) {
  constexpr std::size_t kData = 12;
  if (tag.size() < kData) return false;
  if (as_text(tag).starts_with("para")) {
    constexpr std::array kFormula = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045, 0.0, 0.0};
    const int type = read16(&tag[8]);
    return (type == 3 || type == 4) &&
           has_numbers(tag, kData, std::span(kFormula).first(type == 3 ? 5 : 7));
  }
  const std::size_t points = read32(&tag[8]);
  if (!as_text(tag).starts_with("curv") || points < 2 || points > (tag.size() - kData) / 2)
    return false;
  // At these levels, the table must be right to within a level and a half.
  static const auto kChecks = [] {
    std::array<std::array<double, 3>, 16> checks{};
    for (int i = 0; i < 16; ++i) {
      const double level = i * i * 255.0 / 225;  // closer together in the dark
      checks[i] = {level / 255, srgb_to_linear((level - 1.5) / 255),
                   srgb_to_linear((level + 1.5) / 255)};
    }
    return checks;
  }();
  return std::ranges::all_of(kChecks, [&](const auto& check) {
    const double position = check[0] * static_cast<double>(points - 1);
    const std::size_t before = std::min(static_cast<std::size_t>(position), points - 2);
    const std::uint8_t* point = &tag[kData + 2 * before];
    const double light = (read16(point) + (position - static_cast<double>(before)) *
                                              (read16(point + 2) - read16(point))) /
                         65535;
    return light > check[1] && light < check[2];
  });
}

}  // namespace

int components_in_profile(ByteSpan profile) {
  constexpr std::size_t kColorSpaceOffset = 16;  // in its header
  const std::string_view space =
      as_text(profile).substr(std::min(kColorSpaceOffset, profile.size()), 4);
  return space == "GRAY" ? 1 : space == "RGB " ? 3 : space == "CMYK" ? 4 : 0;
}

bool has_lookup_tables(ByteSpan profile) {
  return !find_tag(profile, "A2B0").empty() || !find_tag(profile, "D2B0").empty();
}

bool is_srgb(ByteSpan profile) {
  // sRGB's red, green and blue in XYZ, adapted to the D50 white of every profile.
  constexpr std::array kRed = {0.4361, 0.2225, 0.0139};
  constexpr std::array kGreen = {0.3851, 0.7169, 0.0971};
  constexpr std::array kBlue = {0.1431, 0.0606, 0.7141};
  const auto has_curve = [&](std::string_view name) {
    return is_srgb_curve(find_tag(profile, name));
  };
  const auto has_primary = [&](std::string_view name, const auto& xyz) {
    return has_numbers(find_tag(profile, name), 8, xyz);
  };
  if (has_lookup_tables(profile)) return false;
  if (components_in_profile(profile) == 1) return has_curve("kTRC");
  return components_in_profile(profile) == 3 && has_primary("rXYZ", kRed) &&
         has_primary("gXYZ", kGreen) && has_primary("bXYZ", kBlue) && has_curve("rTRC") &&
         has_curve("gTRC") && has_curve("bTRC");
}

double linear_to_srgb(double light) {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

}  // namespace huffjpeg
