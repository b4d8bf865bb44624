// Vector steps that Highway 1.0 lacks or spells at length. A "lane group" is 128 bits: shuffles
// and packs are cheap only inside one, so the kernels are laid out to stay there.
//
// Like every -inl.h file, this is compiled once for each target, hence the toggling guard.
#if defined(HUFFJPEG_DCT_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_DCT_SIMD_INL_H
#undef HUFFJPEG_DCT_SIMD_INL_H
#else
#define HUFFJPEG_DCT_SIMD_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <cstddef>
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

// For each pair (a, b) of neighbouring lanes: a * first + b * second.
HWY_INLINE I32 weigh_pairs(I16 pairs, int first, int second) {
  const I16 weights = hn::BitCast(kI16, hn::Set(kI32, second * 65536 + (first & 0xFFFF)));
  I32 upper = hn::Zero(kI32);
  const I32 lower = hn::ReorderWidenMulAccumulate(kI32, pairs, weights, hn::Zero(kI32), upper);
  return hn::RearrangeToOddPlusEven(lower, upper);
}

// Narrows with saturation. Each lane group of the result holds that group of `a`, then of `b`.
HWY_INLINE I16 pack(I32 a, I32 b) { return hn::ReorderDemote2To(kI16, a, b); }

HWY_INLINE U8 pack(I16 a, I16 b) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return U8{_mm512_packus_epi16(a.raw, b.raw)};
#elif HWY_TARGET == HWY_AVX2
  return U8{_mm256_packus_epi16(a.raw, b.raw)};
#else
  const hn::Half<decltype(kU8)> half;
  return hn::Combine(kU8, hn::DemoteTo(half, b), hn::DemoteTo(half, a));
#endif
}

// The opposite of pack(): the first and the second half of each lane group, widened.
HWY_INLINE I16 widen_lower(U8 v) {
  return hn::BitCast(kI16, hn::InterleaveLower(kU8, v, hn::Zero(kU8)));
}
HWY_INLINE I16 widen_upper(U8 v) {
  return hn::BitCast(kI16, hn::InterleaveUpper(kU8, v, hn::Zero(kU8)));
}

// Bit i is lane i of the mask.
template <class D>
HWY_INLINE std::uint64_t mask_bits(D d, hn::Mask<D> mask) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  static_cast<void>(d);
  return mask.raw;
#else
  std::uint64_t bits = 0;
  hn::StoreMaskBits(d, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
#endif
}

// Bit i is set where lane i is zero, counting through `a` and then `b`.
HWY_INLINE std::uint64_t zero_bits(I16 a, I16 b) {
#if HWY_TARGET == HWY_AVX2
  const U8 bytes{_mm256_permute4x64_epi64(_mm256_packs_epi16(a.raw, b.raw), 0xD8)};
  return mask_bits(kU8, hn::Eq(bytes, hn::Zero(kU8)));
#else
  return mask_bits(kI16, hn::Eq(a, hn::Zero(kI16))) | mask_bits(kI16, hn::Eq(b, hn::Zero(kI16)))
                                                          << kShorts;
#endif
}

// Stores the selected lanes one after another, then junk up to a whole vector. Returns how many.
HWY_INLINE unsigned store_selected(I32 v, hn::Mask<hn::ScalableTag<std::int32_t>> selected,
                                   std::int32_t* out) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  hn::StoreU(I32{_mm512_mask_compress_epi32(v.raw, selected.raw, v.raw)}, kI32, out);
#else
  // Highway's Compress() builds its table on the stack at every call.
  constexpr int kCount = kBytes / 4;
  alignas(32) static constexpr auto kOrders = [] {
    std::array<std::array<std::int32_t, kCount>, 1 << kCount> orders{};
    for (int set = 0; set < 1 << kCount; ++set) {
      for (int lane = 0, count = 0; lane < kCount; ++lane) {
        if ((set >> lane & 1) != 0) orders[set][count++] = lane;
      }
    }
    return orders;
  }();
  const auto order = hn::SetTableIndices(kI32, kOrders[mask_bits(kI32, selected)].data());
  hn::StoreU(hn::TableLookupLanes(v, order), kI32, out);
#endif
  return static_cast<unsigned>(hn::CountTrue(kI32, selected));
}

// Lane i of the mask is bit i.
HWY_INLINE auto mask_from_bits(std::uint64_t bits) {
  return hn::LoadMaskBits(kI16, reinterpret_cast<const std::uint8_t*>(&bits));
}

}  // namespace huffjpeg::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
