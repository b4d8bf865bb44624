// The integer vectors of the transforms, and the operations that they are made of. A "quad" is 128
// bits of a vector: shuffles and packs are cheap only inside one, so kernels stay there.
//
// Like every -inl.h file, this is compiled once for each target, hence the toggling guard.
#if defined(HUFFJPEG_DCT_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_DCT_VECTORS_INL_H
#undef HUFFJPEG_DCT_VECTORS_INL_H
#else
#define HUFFJPEG_DCT_VECTORS_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <cstdint>

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace huffjpeg::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<std::uint8_t> kU8;
inline constexpr hn::ScalableTag<std::int16_t> kI16;
inline constexpr hn::ScalableTag<std::uint16_t> kU16;
inline constexpr hn::ScalableTag<std::int32_t> kI32;
inline constexpr hn::ScalableTag<std::uint64_t> kU64;
using U8 = hn::Vec<hn::ScalableTag<std::uint8_t>>;
using I16 = hn::Vec<hn::ScalableTag<std::int16_t>>;
using U16 = hn::Vec<hn::ScalableTag<std::uint16_t>>;
using I32 = hn::Vec<hn::ScalableTag<std::int32_t>>;

inline constexpr int kBytes = static_cast<int>(hn::MaxLanes(kU8));
inline constexpr int kShorts = kBytes / 2;
inline constexpr int kQuads = kBytes / 16;

// Interleaves four vectors by cells, and then by twos of them. With cells of 32 bits, that
// transposes each quad's square.
template <class Cell, class V>
HWY_INLINE std::array<V, 4> transpose_cells(const V* rows) {
  const auto interleave = [](auto lanes, V a, V b) HWY_ATTR {
    const auto first = hn::BitCast(lanes, a);
    const auto second = hn::BitCast(lanes, b);
    return std::array{hn::BitCast(hn::DFromV<V>(), hn::InterleaveLower(lanes, first, second)),
                      hn::BitCast(hn::DFromV<V>(), hn::InterleaveUpper(lanes, first, second))};
  };
  const hn::ScalableTag<Cell> narrow;
  const hn::RepartitionToWide<decltype(narrow)> wide;
  const auto upper = interleave(narrow, rows[0], rows[1]);
  const auto lower = interleave(narrow, rows[2], rows[3]);
  const auto left = interleave(wide, upper[0], lower[0]);
  const auto right = interleave(wide, upper[1], lower[1]);
  return {left[0], left[1], right[0], right[1]};
}

// Byte i is the byte of the same quad of `table` that byte i of `indexes` names, or 0 if that has
// its top bit set. For WebAssembly, Highway 1.0's is a scalar loop.
template <class Table, class Indexes>
HWY_INLINE Indexes look_up(Table table, Indexes indexes) {
#if HWY_ARCH_WASM
  return Indexes{wasm_i8x16_swizzle(table.raw, indexes.raw)};
#else
  return hn::TableLookupBytesOr0(table, indexes);
#endif
}

// Transposes each quad as a square of 4x4 bytes, whose rows are the 32-bit lanes.
HWY_INLINE I32 transpose_fours(U8 bytes) {
  alignas(16) static constexpr std::array<std::uint8_t, 16> kTranspose = {
      0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
  return hn::BitCast(kI32, look_up(bytes, hn::LoadDup128(kU8, kTranspose.data())));
}

// Kernels multiply 16-bit values two at a time. A quad holds four such *pairs*: side by side for
// x86's instruction, and for NEON's with the four firsts before the four seconds.
inline constexpr bool kPairsAreNeighbors = !HWY_ARCH_ARM_A64;

// The products of the lanes, with those of each even lane and the next added up.
HWY_INLINE I32 sum_products(I16 a, I16 b) {
  I32 upper = hn::Zero(kI32);
  const I32 lower = hn::ReorderWidenMulAccumulate(kI32, a, b, hn::Zero(kI32), upper);
  return hn::RearrangeToOddPlusEven(lower, upper);
}

// Up to four pairs of weights. NEON keeps them in one register, and multiplies by single lanes.
using Weights = std::array<std::int16_t, 8>;

// Each pair times pair `kPair` of the weights, added up; and with `sum` added, if it is given.
template <int kPair = 0, class... Sum>
HWY_INLINE I32 weigh_pairs(I16 pairs, const Weights& weights, Sum... sum) {
#if HWY_ARCH_ARM_A64
  const int16x8_t lanes = vld1q_s16(weights.data());
  int32x4_t firsts = vmull_laneq_s16(vget_low_s16(pairs.raw), lanes, 2 * kPair);
  if constexpr (sizeof...(sum) != 0)
    firsts = vmlal_laneq_s16((sum.raw, ...), vget_low_s16(pairs.raw), lanes, 2 * kPair);
  return I32{vmlal_high_laneq_s16(firsts, pairs.raw, lanes, 2 * kPair + 1)};
#else
  const int both = weights[2 * kPair + 1] * 65536 + (weights[2 * kPair] & 0xFFFF);
  I32 result = sum_products(pairs, hn::BitCast(kI16, hn::Set(kI32, both)));
  ((result = hn::Add(result, sum)), ...);
  return result;
#endif
}

// Pairs of a lane of `a` and the same lane of `b`: from the lower half of each quad, and the upper.
HWY_INLINE std::array<I16, 2> pair_up(I16 a, I16 b) {
  if constexpr (kPairsAreNeighbors)
    return {hn::InterleaveLower(kI16, a, b), hn::InterleaveUpper(kI16, a, b)};
  const auto firsts = hn::BitCast(kU64, a);
  const auto seconds = hn::BitCast(kU64, b);
  return {hn::BitCast(kI16, hn::InterleaveLower(kU64, firsts, seconds)),
          hn::BitCast(kI16, hn::InterleaveUpper(kU64, firsts, seconds))};
}

// Pairs of each even lane and the next.
HWY_INLINE I16 pair_neighbors(I16 v) {
  if constexpr (kPairsAreNeighbors) return v;
  alignas(16) static constexpr std::array<std::uint8_t, 16> kEvensFirst = {
      0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15};
  return hn::BitCast(kI16, look_up(v, hn::LoadDup128(kU8, kEvensFirst.data())));
}

// Narrows with saturation. Each quad of the result holds that quad of `a`, then of `b`.
HWY_INLINE I16 pack(I32 a, I32 b) { return hn::ReorderDemote2To(kI16, a, b); }

// The same after a shift to the right.
template <int kShift>
HWY_INLINE I16 pack_shifted(I32 a, I32 b) {
#if HWY_ARCH_ARM_A64
  if constexpr (kShift <= 16) {
    return I16{vqshrn_high_n_s32(vqshrn_n_s32(a.raw, kShift), b.raw, kShift)};
  } else {
    return hn::ShiftRight<kShift - 16>(
        hn::ConcatOdd(kI16, hn::BitCast(kI16, b), hn::BitCast(kI16, a)));
  }
#else
  return pack(hn::ShiftRight<kShift>(a), hn::ShiftRight<kShift>(b));
#endif
}

// The same, rounded to the nearest. Only results of up to 15 bits, with the sign, are exact.
template <int kShift>
HWY_INLINE I16 pack_rounded(I32 a, I32 b) {
#if HWY_ARCH_ARM_A64
  return I16{vqrshrn_high_n_s32(vqrshrn_n_s32(a.raw, kShift), b.raw, kShift)};
#else
  return hn::MulFixedPoint15(pack_shifted<kShift - 1>(a, b), hn::Set(kI16, 1 << 14));
#endif
}

HWY_INLINE U8 pack(I16 a, I16 b) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return U8{_mm512_packus_epi16(a.raw, b.raw)};
#elif HWY_TARGET == HWY_AVX2
  return U8{_mm256_packus_epi16(a.raw, b.raw)};
#elif HWY_ARCH_ARM_A64
  return U8{vqmovun_high_s16(vqmovun_s16(a.raw), b.raw)};
#elif HWY_ARCH_WASM
  return U8{wasm_u8x16_narrow_i16x8(a.raw, b.raw)};
#else
  const hn::Half<decltype(kU8)> half;
  return hn::Combine(kU8, hn::DemoteTo(half, b), hn::DemoteTo(half, a));
#endif
}

#if HWY_TARGET == HWY_AVX2

// Memory holds quad 0 of each vector, and then quad 1 of each. Loading and storing quads one by one
// is quicker than moving them between vectors, which Zen 1 does in microcode.
template <int kCount>
HWY_INLINE std::array<U8, kCount> load_by_quads(const void* from) {
  const hn::Half<decltype(kU8)> quad;
  const auto* const in = static_cast<const std::uint8_t*>(from);
  std::array<U8, kCount> vectors;
  for (int i = 0; i < kCount; ++i)
    vectors[i] =
        hn::Combine(kU8, hn::LoadU(quad, in + 16 * (kCount + i)), hn::LoadU(quad, in + 16 * i));
  return vectors;
}

template <class Vector, std::size_t kCount>
HWY_INLINE void store_by_quads(const std::array<Vector, kCount>& vectors, void* to) {
  const hn::Half<decltype(kU8)> quad;
  auto* out = static_cast<std::uint8_t*>(to);
  for (const Vector& v : vectors) {
    hn::StoreU(hn::LowerHalf(hn::BitCast(kU8, v)), quad, out);
    hn::StoreU(hn::UpperHalf(quad, hn::BitCast(kU8, v)), quad, out + 16 * kCount);
    out += 16;
  }
}

#endif

// Stores a lane of `even`, then one of `odd`, and so on.
HWY_INLINE void store_in_turn(I16 even, I16 odd, void* out) {
#if HWY_TARGET == HWY_AVX2
  store_by_quads(pair_up(even, odd), out);
#elif HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3  // Highway 1.0 takes six shuffles
  const std::array pairs = pair_up(even, odd);
  const auto join = [&](__m512i order) HWY_ATTR {
    return I16{_mm512_permutex2var_epi64(pairs[0].raw, order, pairs[1].raw)};
  };
  auto* const values = static_cast<std::int16_t*>(out);
  hn::StoreU(join(_mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11)), kI16, values);
  hn::StoreU(join(_mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15)), kI16, values + kShorts);
#else
  hn::StoreInterleaved2(even, odd, kI16, static_cast<std::int16_t*>(out));
#endif
}

// Transposes the square whose rows are v[0..kQuads) and whose cells are quads.
HWY_INLINE void transpose_quads([[maybe_unused]] I16* v) {
  for (int size = kQuads; size > 1; size /= 2) {
    std::array<I16, kQuads> out;
    for (int i = 0; i < kQuads / 2; ++i) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
      out[i] = I16{_mm512_shuffle_i32x4(v[2 * i].raw, v[2 * i + 1].raw, 0x88)};
      out[i + 2] = I16{_mm512_shuffle_i32x4(v[2 * i].raw, v[2 * i + 1].raw, 0xDD)};
#elif HWY_TARGET == HWY_AVX2
      out[0] = hn::ConcatLowerLower(kI16, v[1], v[0]);
      out[1] = hn::ConcatUpperUpper(kI16, v[1], v[0]);
#endif
    }
    for (int i = 0; i < kQuads; ++i) v[i] = out[i];
  }
}

}  // namespace huffjpeg::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
