#include "codec/rewrite/token_lists.h"

#include <bit>

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/rewrite/token_lists.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::list_tokens;
#else

constexpr int kHalf = kShorts / 2;

HWY_INLINE void list_whole_tokens(std::span<const Token> tokens, TokenLists& lists) {
  const I32 starts_block =
      hn::Set(kI32, std::bit_cast<std::int32_t>(Token{{0, Place::kStartsBlock}, 0}));
  auto [values, positions, starts, count, blocks] = lists;
  for (; tokens.size() >= kShorts; tokens = tokens.subspan(kShorts), count += kShorts) {
    const auto* words = reinterpret_cast<const std::int32_t*>(tokens.data());
    const I32 a = hn::LoadU(kI32, words);
    const I32 b = hn::LoadU(kI32, words + kHalf);
    const I32 indexes = hn::Add(hn::Iota(kI32, 0), hn::Set(kI32, count));
    blocks += store_selected(indexes, hn::TestBit(a, starts_block), starts + blocks);
    blocks += store_selected(hn::Add(indexes, hn::Set(kI32, kHalf)), hn::TestBit(b, starts_block),
                             starts + blocks);
    hn::StoreU(quads_in_order(pack_shifted<16>(a, b)), kI16, values + count);
    const I32 byte = hn::Set(kI32, 255);
    const I16 offsets = quads_in_order(pack(hn::And(a, byte), hn::And(b, byte)));
    const I16 members = hn::ShiftLeft<8>(hn::ShiftRight<6>(offsets));
    hn::StoreU(hn::OrAnd(members, offsets, hn::Set(kI16, 63)), kI16, positions + count);
  }
  lists.count = count;
  lists.blocks = blocks;
  plain::list_tokens(tokens, lists);
}

void list_tokens(std::span<const Token> tokens, TokenLists& lists) {
  const I32 partial = hn::Set(kI32, std::bit_cast<std::int32_t>(Token{{0, Place::kPartial}, 0}));
  std::array<std::int32_t, 2048> whole;
  while (tokens.size() >= kHalf) {
    std::size_t count = 0;
    for (; tokens.size() >= kHalf && count + kHalf <= whole.size();
         tokens = tokens.subspan(kHalf)) {
      const I32 some = hn::LoadU(kI32, reinterpret_cast<const std::int32_t*>(tokens.data()));
      count += store_selected(some, hn::Not(hn::TestBit(some, partial)), &whole[count]);
    }
    list_whole_tokens({reinterpret_cast<const Token*>(whole.data()), count}, lists);
  }
  plain::list_tokens(tokens, lists);
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

void plain::list_tokens(std::span<const Token> tokens, TokenLists& lists) {
  for (const Token& token : tokens) {
    if (token.place.is_partial()) continue;
    lists.starts[lists.blocks] = lists.count;
    lists.blocks += token.place.started_blocks();
    lists.values[lists.count] = token.value;
    lists.positions[lists.count++] =
        static_cast<std::int16_t>(token.place.offset / 64 * 256 + token.place.offset % 64);
  }
}

void list_tokens(std::span<const Token> tokens, TokenLists& lists) {
  HUFFJPEG_KERNEL(list_tokens)(tokens, lists);
}

}  // namespace huffjpeg
#endif
