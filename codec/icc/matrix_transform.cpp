#include "codec/icc/matrix_transform.h"

#include <algorithm>
#include <bit>

#include "codec/color/formats.h"
#include "codec/support/buffer.h"
#include "huffman/compiler.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/icc/matrix_transform.cpp"
#include <hwy/foreach_target.h>

#include "codec/color/pixels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::convert_to_srgb;
#else

using Halves = std::array<I16, 2>;  // as widen_lower() and widen_upper() give them

// The tables of a curve, loaded once.
class Curve {
 public:
  HWY_INLINE explicit Curve(const Parabolas& curve)
      : bend_(load(curve.bend)), slope_(load(curve.slope)), start_(load(curve.start)) {}

  HWY_INLINE Halves at(U8 pieces, const Halves& t) const {
    const auto numbers = [&](const Table& table) HWY_ATTR {
      const U8 low = look_up(table[0], pieces);
      const U8 high = look_up(table[1], pieces);
      return Halves{hn::BitCast(kI16, hn::InterleaveLower(kU8, low, high)),
                    hn::BitCast(kI16, hn::InterleaveUpper(kU8, low, high))};
    };
    const auto step = [&](const Halves& inner, const Halves& outer) HWY_ATTR {
      return Halves{hn::Add(hn::MulFixedPoint15(inner[0], t[0]), outer[0]),
                    hn::Add(hn::MulFixedPoint15(inner[1], t[1]), outer[1])};
    };
    return step(step(numbers(bend_), numbers(slope_)), numbers(start_));
  }

 private:
  using Table = std::array<U8, 2>;
  static HWY_INLINE Table load(const Parabolas::Numbers& numbers) {
    return {hn::LoadDup128(kU8, numbers.low.data()), hn::LoadDup128(kU8, numbers.high.data())};
  }

  Table bend_;
  Table slope_;
  Table start_;
};

// Some pixels, a channel at a time. Each step is a loop of its own: as one loop, their chain of
// instructions is too long for a CPU to overlap with the next.
struct Stretch {
  static constexpr int kVectors = 16;

  int count;  // of vectors
  std::array<std::array<U8, kVectors>, 3> levels;
  std::array<std::array<Halves, kVectors>, 3> light;
  std::array<Halves, kVectors> floats;  // of one channel after mixing: their upper 16 bits
};

HWY_INLINE void find_light(const Curve curve, int c, Stretch& pixels) {
  const U8 zero = hn::Zero(kU8);
  for (int i = 0; i < pixels.count; ++i) {
    const U8 levels = pixels.levels[c][i];
    pixels.light[c][i] = curve.at(hn::ShiftRight<4>(levels),
                                  {hn::BitCast(kI16, hn::InterleaveLower(kU8, zero, levels)),
                                   hn::BitCast(kI16, hn::InterleaveUpper(kU8, zero, levels))});
  }
}

// Odd lanes become floats where they are, which changes no exponent modulo 16.
HWY_INLINE void mix(const std::array<std::int16_t, 2> of_others, int c, Stretch& pixels) {
  const auto float_bits = [](I16 v, int mask) HWY_ATTR {
    const I32 whole = hn::And(hn::BitCast(kI32, v), hn::Set(kI32, mask));
    return hn::BitCast(kI32, hn::ConvertTo(hn::ScalableTag<float>(), whole));
  };
  const std::array others{pixels.light[(c + 1) % 3].data(), pixels.light[(c + 2) % 3].data()};
  for (int i = 0; i < pixels.count; ++i) {
    HWY_UNROLL(2)
    for (int half = 0; half < 2; ++half) {
      const I16 own = pixels.light[c][i][half];
      const auto part = [&](int other) HWY_ATTR {
        return hn::MulFixedPoint15(hn::Sub(others[other][i][half], own),
                                   hn::Set(kI16, of_others[other]));
      };
      const I16 mixed =
          hn::Max(hn::SaturatedAdd(own, hn::SaturatedAdd(part(0), part(1))), hn::Set(kI16, 1));
      pixels.floats[i][half] =
          hn::OddEven(hn::BitCast(kI16, float_bits(mixed, -65536)),
                      hn::BitCast(kI16, hn::ShiftRight<16>(float_bits(mixed, 65535))));
    }
  }
}

// Some shifts are multiplications, since shifts would wait for the units that look up the tables.
HWY_INLINE void find_levels(const Curve curve, int c, Stretch& pixels) {
  const auto shifted = [](const Halves& v, int bits) HWY_ATTR {
    const I16 factor = hn::Set(kI16, static_cast<std::int16_t>(65536 >> bits));
    return pack(hn::MulHigh(v[0], factor), hn::MulHigh(v[1], factor));
  };
  for (int i = 0; i < pixels.count; ++i) {
    const Halves& floats = pixels.floats[i];
    const U8 pieces = hn::And(shifted(floats, 7), hn::Set(kU8, 15));
    pixels.levels[c][i] =
        shifted(curve.at(pieces, {hn::ShiftLeft<8>(floats[0]), hn::ShiftLeft<8>(floats[1])}),
                MatrixTransform::kLevelBits);
  }
}

// From and to the levels of red, green and blue.
void convert_stretch(const MatrixTransform& transform, Stretch& pixels) {
  HWY_UNROLL(1)
  for (int c = 0; c < 3; ++c) find_light(Curve(transform.to_light[c]), c, pixels);
  HWY_UNROLL(1)
  for (int c = 0; c < 3; ++c) {
    mix(transform.of_others[c], c, pixels);
    find_levels(Curve(transform.to_levels), c, pixels);
  }
}

void convert_to_srgb(const MatrixTransform& transform, const ComponentRows& shared_rows,
                     ColorSpace space, int width, PixelFormat format, std::uint8_t* out) {
  const ComponentRows rows = shared_rows;  // cannot alias the pixels
  const int step = bytes_per_pixel(format);
  const int red = blue_comes_first(format) ? 2 : 0;
  Stretch some;
  for (int left = 0; left < width; left += Stretch::kVectors * kBytes) {
    const int count = some.count = std::min(divide_up(width - left, kBytes), Stretch::kVectors);
    for (int i = 0, x = left; i < count; ++i, x += kBytes) {
      Channels c{hn::LoadU(kU8, rows[0] + x), hn::LoadU(kU8, rows[1] + x),
                 hn::LoadU(kU8, rows[2] + x)};
      if (space == ColorSpace::ycbcr) c = rgb_of(c);
      some.levels[0][i] = c.first;
      some.levels[1][i] = c.green;
      some.levels[2][i] = c.third;
    }
    convert_stretch(transform, some);
    for (int i = 0, x = left; i < count; ++i, x += kBytes) {
      std::array<std::uint8_t, 4 * kBytes> whole;  // for the end of a row
      std::uint8_t* const to = x + kBytes <= width ? out + x * step : whole.data();
      for (int line = 0; line < 4 * kBytes; line += 64)
        prefetch_to_write(out + x * step, 4096 + line);
      const Channels c{some.levels[red][i], some.levels[1][i], some.levels[2 - red][i]};
      if (step == 3) store_triples(c, to);
      if (step == 4)
        store_pixels<4>(c, rows[3] != nullptr ? hn::LoadU(kU8, rows[3] + x) : hn::Set(kU8, 255),
                        to);
      if (to == whole.data()) std::copy_n(to, (width - x) * step, out + x * step);
    }
  }
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {
namespace {

int times_fraction(int value, int fraction) { return (value * fraction + 16384) >> 15; }

}  // namespace

int Parabolas::at(int piece, int place) const {
  const int t = 256 * static_cast<std::int8_t>(place);
  const auto inner = static_cast<std::int16_t>(slope[piece] + times_fraction(bend[piece], t));
  return static_cast<std::int16_t>(start[piece] + times_fraction(inner, t));
}

void plain::convert_to_srgb(const MatrixTransform& transform, const ComponentRows& rows,
                            ColorSpace space, int width, PixelFormat format, std::uint8_t* out) {
  for (int x = 0; x < width; ++x, out += bytes_per_pixel(format)) {
    Rgb levels;
    plain::to_pixels({rows[0] + x, rows[1] + x, rows[2] + x}, space, 1, PixelFormat::rgb,
                     levels.data());
    std::array<int, 3> light{};
    for (int c = 0; c < 3; ++c) light[c] = transform.to_light[c].at(levels[c] / 16, levels[c]);
    if (has_alpha(format)) out[3] = rows[3] != nullptr ? rows[3][x] : 255;
    for (int c = 0; c < 3; ++c) {
      const int mixed = light[c] +
                        times_fraction(light[(c + 1) % 3] - light[c], transform.of_others[c][0]) +
                        times_fraction(light[(c + 2) % 3] - light[c], transform.of_others[c][1]);
      const int bits =
          std::bit_cast<std::int32_t>(static_cast<float>(std::clamp(mixed, 1, 32767))) >> 16;
      const int level =
          transform.to_levels.at(bits / 128 % 16, bits) >> MatrixTransform::kLevelBits;
      out[blue_comes_first(format) ? 2 - c : c] =
          static_cast<std::uint8_t>(std::clamp(level, 0, 255));
    }
  }
}

void convert_to_srgb(const MatrixTransform& transform, const ComponentRows& rows, ColorSpace space,
                     int width, PixelFormat format, std::uint8_t* out) {
  HUFFJPEG_KERNEL(convert_to_srgb)(transform, rows, space, width, format, out);
}

}  // namespace huffjpeg
#endif
