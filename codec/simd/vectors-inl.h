// The vector operations that the codec's kernels share, where Highway 1.0 lacks one or spells it at
// length. They add to the types of dct/vectors-inl.h, which explains the toggling guard.
#if defined(HUFFJPEG_CODEC_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_CODEC_VECTORS_INL_H
#undef HUFFJPEG_CODEC_VECTORS_INL_H
#else
#define HUFFJPEG_CODEC_VECTORS_INL_H
#endif

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "dct/vectors-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace huffjpeg::simd::HWY_NAMESPACE {

// The opposite of pack(): the first and the second half of each quad, widened.
HWY_INLINE I16 widen_lower(U8 v) {
  if constexpr (HWY_ARCH_ARM_A64) return hn::PromoteTo(kI16, hn::LowerHalf(v));
  return hn::BitCast(kI16, hn::InterleaveLower(kU8, v, hn::Zero(kU8)));
}
HWY_INLINE I16 widen_upper(U8 v) {
#if HWY_ARCH_ARM_A64
  return hn::BitCast(kI16, U16{vmovl_high_u8(v.raw)});
#else
  return hn::BitCast(kI16, hn::InterleaveUpper(kU8, v, hn::Zero(kU8)));
#endif
}

#if HWY_ARCH_X86
// The products of the bytes, with those of each even byte and the next added up. The second
// argument's bytes are signed.
HWY_INLINE I16 sum_byte_products(I16 bytes, I16 signed_bytes) {
#if HWY_TARGET <= HWY_AVX3
  return I16{_mm512_maddubs_epi16(bytes.raw, signed_bytes.raw)};
#elif HWY_TARGET == HWY_AVX2
  return I16{_mm256_maddubs_epi16(bytes.raw, signed_bytes.raw)};
#else
  return I16{_mm_maddubs_epi16(bytes.raw, signed_bytes.raw)};
#endif
}
#endif

// Makes the result of pack() have all of its first argument before all of the second.
template <class Vector>
HWY_INLINE Vector quads_in_order(Vector packed) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Vector{_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), packed.raw)};
#elif HWY_TARGET == HWY_AVX2
  return Vector{_mm256_permute4x64_epi64(packed.raw, 0xD8)};
#else
  return packed;
#endif
}

// Two values from memory, over and over.
HWY_INLINE I16 load_pair(const std::int16_t* values) {
  std::int32_t both = 0;
  std::memcpy(&both, values, sizeof both);
  return hn::BitCast(kI16, hn::Set(kI32, both));
}

// Each quad has an address of its own, which is address_of(quad).
template <class Lanes = hn::ScalableTag<std::uint8_t>, class AddressOf>
HWY_INLINE hn::Vec<Lanes> load_quads(const AddressOf& address_of, int first = 0) {
  constexpr int kHalf = hn::MaxLanes(Lanes()) / 32;
  if constexpr (kHalf == 0) {
    return hn::LoadU(Lanes(), address_of(first));
  } else {
    return hn::Combine(Lanes(), load_quads<hn::Half<Lanes>>(address_of, first + kHalf),
                       load_quads<hn::Half<Lanes>>(address_of, first));
  }
}

template <class Vector, class AddressOf>
HWY_INLINE void store_quads(Vector v, const AddressOf& address_of, int first = 0) {
  const hn::DFromV<Vector> lanes;
  constexpr int kHalf = hn::MaxLanes(lanes) / 32;
  if constexpr (kHalf == 0) {
    hn::StoreU(v, lanes, address_of(first));
  } else {
    const hn::Half<decltype(lanes)> half;
    store_quads(hn::LowerHalf(half, v), address_of, first);
    store_quads(hn::UpperHalf(half, v), address_of, first + kHalf);
  }
}

// Transposes a square of kBytes aligned rows in place: first the squares of 16 in it.
HWY_INLINE void transpose_bytes(std::uint8_t* square, std::ptrdiff_t stride) {
  for (int top = 0; top < kBytes; top += 16) {
    std::array<U8, 16> v;
    for (int i = 0; i < 16; ++i) v[i] = hn::Load(kU8, square + (top + i) * stride);
    HWY_UNROLL(4)
    for (int round = 0; round < 4; ++round) {
      const std::array<U8, 16> before = v;
      for (int i = 0; i < 8; ++i) {
        v[2 * i] = hn::InterleaveLower(kU8, before[i], before[i + 8]);
        v[2 * i + 1] = hn::InterleaveUpper(kU8, before[i], before[i + 8]);
      }
    }
    for (int i = 0; i < 16; ++i) hn::Store(v[i], kU8, square + (top + i) * stride);
  }
  for (int i = 0; i < 16 && kQuads > 1; ++i) {
    const auto row = [&](int q) { return square + (16 * q + i) * stride; };
    std::array<I16, kQuads> v;
    for (int q = 0; q < kQuads; ++q) v[q] = hn::BitCast(kI16, hn::Load(kU8, row(q)));
    transpose_quads(v.data());
    for (int q = 0; q < kQuads; ++q) hn::Store(hn::BitCast(kU8, v[q]), kU8, row(q));
  }
}

// Bit i is lane i of the mask.
template <class D>
HWY_INLINE std::uint64_t mask_bits(D d, hn::Mask<D> mask) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  static_cast<void>(d);
  return mask.raw;
#elif HWY_ARCH_WASM  // Highway 1.0 goes through memory
  static_cast<void>(d);
  constexpr std::size_t kSize = sizeof(hn::TFromD<D>);
  if constexpr (kSize == 1) return wasm_i8x16_bitmask(mask.raw);
  return kSize == 2 ? wasm_i16x8_bitmask(mask.raw) : wasm_i32x4_bitmask(mask.raw);
#else
  std::uint64_t bits = 0;
  hn::StoreMaskBits(d, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
#endif
}

// Bit i is set where lane i is zero, of the 64 that vector_at(0), vector_at(kShorts), ... have.
template <class VectorAt>
HWY_INLINE std::uint64_t zero_bits(const VectorAt& vector_at) {
#if HWY_ARCH_ARM_A64  // has no instruction for mask_bits(), but this way all lanes share one sum
  const auto bits = [&](int k) HWY_ATTR {
    const int8x16_t bytes = vqmovn_high_s16(vqmovn_s16(vector_at(k).raw), vector_at(k + 8).raw);
    return vandq_u8(vceqzq_s8(bytes), vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201)));
  };
  const uint8x16_t nibbles = vpaddq_u8(vpaddq_u8(bits(0), bits(16)), vpaddq_u8(bits(32), bits(48)));
  return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(nibbles, nibbles)), 0);
#else
  std::uint64_t zeros = 0;
  HWY_UNROLL(4)
  for (int k = 0; k < 64; k += kBytes) {
    const I16 a = vector_at(k);
    const I16 b = vector_at(k + kShorts);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    zeros = _mm512_kunpackd(hn::Eq(b, hn::Zero(kI16)).raw, hn::Eq(a, hn::Zero(kI16)).raw);
#elif HWY_TARGET == HWY_AVX2
    const U8 bytes = quads_in_order(U8{_mm256_packs_epi16(a.raw, b.raw)});
    zeros |= mask_bits(kU8, hn::Eq(bytes, hn::Zero(kU8))) << k;
#elif HWY_TARGET == HWY_SSE4
    zeros |= mask_bits(kU8, hn::Eq(U8{_mm_packs_epi16(a.raw, b.raw)}, hn::Zero(kU8))) << k;
#else
    zeros |= mask_bits(kI16, hn::Eq(a, hn::Zero(kI16))) << k |
             mask_bits(kI16, hn::Eq(b, hn::Zero(kI16))) << (k + kShorts);
#endif
  }
  return zeros;
#endif
}

// Stores the selected lanes one after another, then junk up to a whole vector. Returns how many.
HWY_INLINE unsigned store_selected(I32 v, hn::Mask<hn::ScalableTag<std::int32_t>> selected,
                                   std::int32_t* out) {
  const auto bits = static_cast<std::size_t>(mask_bits(kI32, selected));
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  hn::StoreU(I32{_mm512_mask_compress_epi32(v.raw, selected.raw, v.raw)}, kI32, out);
#else
  // Highway's Compress() builds its table on the stack at every call. This one names whole lanes,
  // or for a single quad their bytes.
  constexpr int kCount = kBytes / 4;
  alignas(32) static constexpr auto kOrders = [] {
    std::array<std::array<std::int32_t, kCount>, 1 << kCount> orders{};
    for (int set = 0; set < 1 << kCount; ++set) {
      for (int lane = 0, count = 0; lane < kCount; ++lane) {
        if ((set >> lane & 1) != 0)
          orders[set][count++] = kQuads == 1 ? 0x04040404 * lane + 0x03020100 : lane;
      }
    }
    return orders;
  }();
  const std::int32_t* order = kOrders[bits].data();
  if constexpr (kQuads == 1) {
    hn::StoreU(look_up(v, hn::Load(kI32, order)), kI32, out);
  } else {
    hn::StoreU(hn::TableLookupLanes(v, hn::SetTableIndices(kI32, order)), kI32, out);
  }
#endif
  return static_cast<unsigned>(hwy::PopCount(bits));
}

// Lane i of the mask is bit i.
HWY_INLINE auto mask_from_bits(std::uint64_t bits) {
  return hn::LoadMaskBits(kI16, reinterpret_cast<const std::uint8_t*>(&bits));
}

}  // namespace huffjpeg::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
