// Unfilters sixteen rows at once. With only the plain twin, `jpegtool encode` takes twice as long.
//
// A pixel waits for its left neighbor, so one row cannot fill a vector. But it needs nothing to
// the right of the pixel above it. So give each row a vector lane, and let each run one pixel
// behind the row above:
//
//   lane 0   . . . . c b X        X: the pixels of one step
//   lane 1   . . . . a X          a, b, c: what the X in lane 1 needs
//   lane 2   . . . . X
//
// Then `a` is the previous step's result, `b` is that result moved down a lane, and `c` is the
// previous step's `b`. Tiles of 16x16 bytes are transposed on the way in and out, so that a vector
// holds one byte of each row. Bytes outside a row load as zero, which is what PNG asks for
// there.
#include "tools/jpegtool/imageio/png_filter.h"

#include <algorithm>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "huffjpeg/huffjpeg.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/jpegtool/imageio/png_filter.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::imageio::png::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
int unfilter_bands(const FilteredRows&) { return 0; }
#else

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kLanes = 16;
constexpr hn::Full128<std::uint8_t> kBytes;
using Vector = hn::Vec<hn::Full128<std::uint8_t>>;

// Paeth's guess is whichever of a, b and c is nearest to a + b - c. That is the larger of a and b
// if c is in the bottom third of the span between them or below it, the smaller if c is in the top
// third or above it, and otherwise c. Put this way, it needs only 8 bits.
HWY_INLINE Vector paeth(Vector a, Vector b, Vector c) {
  const Vector low = hn::Min(a, b);
  const Vector high = hn::Max(a, b);
  const Vector from_low = hn::SaturatedSub(c, low);
  const Vector to_high = hn::SaturatedSub(high, c);
  const auto near_low = hn::Eq(hn::Min(from_low, hn::SaturatedSub(to_high, from_low)), from_low);
  const auto near_high = hn::Eq(hn::Min(to_high, hn::SaturatedSub(from_low, to_high)), to_high);
  return hn::IfThenElse(near_low, high, hn::IfThenElse(near_high, low, c));
}

// Each lane's filter, as masks. None, sub and up are Paeth with the unused neighbors set to zero.
struct Filters {
  Vector uses_a, uses_b, uses_c, averages;
};

HWY_INLINE Vector lanes_with(Vector filters, Filter filter) {
  const Vector wanted = hn::Set(kBytes, static_cast<std::uint8_t>(filter));
  return hn::VecFromMask(kBytes, hn::Eq(filters, wanted));
}

HWY_INLINE Filters load_filters(const FilteredRows& rows, int top) {
  std::uint8_t types[kLanes];
  for (int i = 0; i < kLanes; ++i) types[i] = static_cast<std::uint8_t>(rows.filter(top + i));
  const Vector filters = hn::LoadU(kBytes, types);
  const Vector uses_all = lanes_with(filters, Filter::paeth);
  return {hn::Or(uses_all, lanes_with(filters, Filter::sub)),
          hn::Or(uses_all, lanes_with(filters, Filter::up)), uses_all,
          lanes_with(filters, Filter::average)};
}

HWY_INLINE Vector guess(const Filters& filters, Vector a, Vector b, Vector c) {
  const Vector rounded_up = hn::And(hn::Xor(a, b), hn::Set(kBytes, 1));
  const Vector average = hn::Sub(hn::AverageRound(a, b), rounded_up);
  return hn::Or(
      hn::And(average, filters.averages),
      paeth(hn::And(a, filters.uses_a), hn::And(b, filters.uses_b), hn::And(c, filters.uses_c)));
}

// Four perfect shuffles transpose a 16x16 tile.
HWY_INLINE void shuffle(const Vector* from, Vector* to) {
  HWY_UNROLL(8)
  for (int i = 0; i < kLanes / 2; ++i) {
    to[2 * i] = hn::InterleaveLower(kBytes, from[i], from[i + kLanes / 2]);
    to[2 * i + 1] = hn::InterleaveUpper(kBytes, from[i], from[i + kLanes / 2]);
  }
}

HWY_INLINE void transpose(Vector* tile) {
  Vector other[kLanes];
  shuffle(tile, other);
  shuffle(other, tile);
  shuffle(tile, other);
  shuffle(other, tile);
}

// What a band carries from one tile to the next: the last pixel's results, and its `b`.
struct Carry {
  Vector a[4], c[4];
};

// Row i of the tile is at `first` + i * `step`. `above` is the 16 bytes over its row 0.
template <int kPixel>
HWY_NOINLINE void unfilter_tile(std::uint8_t* first, std::ptrdiff_t step, const std::uint8_t* above,
                                const Filters& filters, Carry& carry) {
  Vector tile[kLanes];
  Vector b[kLanes];
  HWY_UNROLL(16)
  for (int i = 0; i < kLanes; ++i) tile[i] = hn::LoadU(kBytes, first + i * step);
  transpose(tile);
  HWY_UNROLL(16)
  for (int i = 0; i < kLanes; ++i) {
    const Vector a = i < kPixel ? carry.a[i] : tile[i - kPixel];
    const Vector c = i < kPixel ? carry.c[i] : b[i - kPixel];
    b[i] = hn::CombineShiftRightBytes<kLanes - 1>(kBytes, a, hn::Set(kBytes, above[i]));
    tile[i] = hn::Add(tile[i], guess(filters, a, b[i], c));
  }
  for (int i = 0; i < kPixel; ++i) {
    carry.a[i] = tile[kLanes - kPixel + i];
    carry.c[i] = b[kLanes - kPixel + i];
  }
  transpose(tile);
  HWY_UNROLL(16)
  for (int i = 0; i < kLanes; ++i) hn::StoreU(tile[i], kBytes, first + i * step);
}

// A tile that reaches past an end of the rows goes through a copy, padded with zeros.
template <int kPixel>
void unfilter_edge_tile(const FilteredRows& rows, int top, std::ptrdiff_t x,
                        const std::uint8_t* above, const Filters& filters, Carry& carry) {
  std::uint8_t copy[kLanes * kLanes] = {};
  const auto for_each_row = [&](auto move) {
    for (int i = 0; i < kLanes; ++i) {
      const std::ptrdiff_t start = x - i * kPixel;
      const auto begin = std::max<std::ptrdiff_t>(start, 0);
      const auto end = std::min<std::ptrdiff_t>(start + kLanes, rows.row_size);
      if (begin < end)
        move(rows.row(top + i) + begin, end - begin, &copy[i * kLanes + begin - start]);
    }
  };
  for_each_row([](auto* row, auto count, auto* padded) { std::copy_n(row, count, padded); });
  unfilter_tile<kPixel>(copy, kLanes, above, filters, carry);
  for_each_row([](auto* row, auto count, auto* padded) { std::copy_n(padded, count, row); });
}

template <int kPixel>
int unfilter_bands_of(const FilteredRows& rows) {
  constexpr int kLag = (kLanes - 1) * kPixel;  // of the last lane, in bytes
  const auto size = static_cast<std::ptrdiff_t>(rows.row_size);
  std::vector<std::uint8_t> above(size + kLag + kLanes);
  int top = 0;
  for (; top + kLanes <= rows.height; top += kLanes) {
    if (top > 0) std::copy_n(rows.row(top - 1), size, above.begin());
    const Filters filters = load_filters(rows, top);
    Carry carry;
    for (int i = 0; i < kPixel; ++i) carry.a[i] = carry.c[i] = hn::Zero(kBytes);
    for (std::ptrdiff_t x = 0; x < size + kLag; x += kLanes) {
      if (x >= kLag && x + kLanes <= size) {
        unfilter_tile<kPixel>(rows.row(top) + x, size + 1 - kPixel, &above[x], filters, carry);
      } else {
        unfilter_edge_tile<kPixel>(rows, top, x, &above[x], filters, carry);
      }
    }
  }
  return top;
}

// Unfilters every whole band of sixteen rows, and returns the first row that is left.
int unfilter_bands(const FilteredRows& rows) {
  if (rows.pixel_size == 1) return unfilter_bands_of<1>(rows);
  if (rows.pixel_size == 2) return unfilter_bands_of<2>(rows);
  return rows.pixel_size == 3 ? unfilter_bands_of<3>(rows) : unfilter_bands_of<4>(rows);
}

#endif

}  // namespace huffjpeg::imageio::png::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::imageio::png {
namespace {

int guess_plain(Filter filter, int a, int b, int c) {
  if (filter == Filter::none) return 0;
  if (filter == Filter::sub) return a;
  if (filter == Filter::up) return b;
  if (filter == Filter::average) return (a + b) / 2;
  return png::paeth(a, b, c);
}

// The copy for the instruction set that the library has chosen. Highway's own dispatch would load
// its shared library, which takes milliseconds.
auto choose_kernel() {
#if HWY_ARCH_X86
  using Copy = std::pair<std::int64_t, int (*)(const FilteredRows&)>;
  for (const auto& [target, kernel] : {Copy{HWY_SSE4, HWY_CHOOSE_SSE4(unfilter_bands)},
                                       Copy{HWY_AVX2, HWY_CHOOSE_AVX2(unfilter_bands)},
                                       Copy{HWY_AVX3, HWY_CHOOSE_AVX3(unfilter_bands)},
                                       Copy{HWY_AVX3_DL, HWY_CHOOSE_AVX3_DL(unfilter_bands)}}) {
    if (kernel != nullptr && std::string_view(hwy::TargetName(target)) == vector_target())
      return kernel;
  }
#endif
  return &HWY_STATIC_DISPATCH(unfilter_bands);
}

}  // namespace

void unfilter(const FilteredRows& rows) { unfilter_plain(rows, choose_kernel()(rows)); }

void unfilter_plain(const FilteredRows& rows, int first_row) {
  const auto at = [rows](int y, std::ptrdiff_t x) { return y < 0 || x < 0 ? 0 : rows.row(y)[x]; };
  for (int y = first_row; y < rows.height; ++y) {
    const Filter filter = rows.filter(y);
    std::uint8_t* row = rows.row(y);
    for (std::ptrdiff_t x = 0; x < static_cast<std::ptrdiff_t>(rows.row_size); ++x) {
      const std::ptrdiff_t left = x - rows.pixel_size;
      const int guess = guess_plain(filter, at(y, left), at(y - 1, x), at(y - 1, left));
      row[x] = static_cast<std::uint8_t>(row[x] + guess);
    }
  }
}

}  // namespace huffjpeg::imageio::png
#endif
