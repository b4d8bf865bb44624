#include "codec/entropy/read/scatter.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/entropy/read/scatter.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {
#if !(HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2)
using plain::scatter_tokens;  // with fewer than eight vector lanes, this gains nothing
#else

// For each set of eight tokens that start blocks: how many have started, at each token.
alignas(8) constexpr auto kStartedSoFar = [] {
  std::array<std::array<std::uint8_t, 8>, 256> started{};
  for (unsigned set = 0; set < 256; ++set) {
    for (int i = 0; i < 8; ++i)
      started[set][i] = static_cast<std::uint8_t>(std::popcount(set & ((2U << i) - 1)));
  }
  return started;
}();

// Vectors work out the indexes of some tokens, which leaves one load for each store. A block
// has at least two tokens, so one vector of `starts` covers eight.
void scatter_tokens(std::span<const Token> tokens, const std::uint32_t* starts,
                    std::int16_t* values) {
  constexpr std::size_t kMostAtOnce = 256;
  const hn::FixedTag<std::uint32_t, 8> eight;
  const hn::Rebind<std::uint8_t, decltype(eight)> bytes;
  const auto starts_block =
      hn::Set(eight, std::bit_cast<std::uint32_t>(Token{{0, Place::kStartsBlock}, 0}));
  alignas(32) std::array<std::uint32_t, kMostAtOnce> indexes;
  while (tokens.size() >= 8) {
    const std::size_t count = std::min(tokens.size() / 8 * 8, kMostAtOnce);
    for (std::size_t i = 0; i < count; i += 8) {
      const auto some = hn::LoadU(eight, reinterpret_cast<const std::uint32_t*>(&tokens[i]));
      const std::uint64_t set = mask_bits(eight, hn::TestBit(some, starts_block));
      const auto started = hn::PromoteTo(eight, hn::Load(bytes, kStartedSoFar[set].data()));
      const auto start =
          hn::TableLookupLanes(hn::LoadU(eight, starts), hn::IndicesFromVec(eight, started));
      hn::Store(hn::Add(start, hn::And(some, hn::Set(eight, 255))), eight, &indexes[i]);
      starts += count_bits(set);
    }
    for (std::size_t i = 0; i < count; i += 8) {
      HWY_UNROLL(4)
      for (std::size_t j = 0; j < 8; j += 2) {
        // Two of each in one load, since a CPU can start only about three loads and stores at once.
        std::uint64_t two_indexes = 0;
        std::uint64_t two_tokens = 0;
        std::memcpy(&two_indexes, &indexes[i + j], sizeof two_indexes);
        std::memcpy(&two_tokens, &tokens[i + j], sizeof two_tokens);
        keep_in_registers(two_indexes, two_tokens);
        values[static_cast<std::uint32_t>(two_indexes)] =
            static_cast<std::int16_t>(two_tokens >> 16);
        values[two_indexes >> 32] = static_cast<std::int16_t>(two_tokens >> 48);
      }
    }
    tokens = tokens.subspan(count);
  }
  plain::scatter_tokens(tokens, starts, values);
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

void plain::scatter_tokens(std::span<const Token> tokens, const std::uint32_t* starts,
                           std::int16_t* values) {
  std::size_t block = 0;
  HWY_UNROLL(4)
  for (const Token& token : tokens) {
    block += token.place.started_blocks();
    values[starts[block] + token.place.offset] = token.value;
  }
}

void scatter_tokens(std::span<const Token> tokens, const std::uint32_t* starts,
                    std::int16_t* values) {
  HUFFJPEG_KERNEL(scatter_tokens)(tokens, starts, values);
}

}  // namespace huffjpeg
#endif
