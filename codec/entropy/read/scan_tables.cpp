#include "codec/entropy/read/scan_tables.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <memory>

#include "codec/frame/frame.h"
#include "codec/markers/marker.h"
#include "huffman/dht_codes.h"

namespace huffjpeg {
namespace {

// A coefficient moves by its run + 1, so from positions 0 to 63 it reaches 1 to 79. The other moves
// each reach a range of their own, which lets the transition tell them apart.
constexpr std::uint8_t kMoveSixteen = 80;
constexpr std::uint8_t kMoveToEnd = kMoveSixteen + 64;
constexpr std::uint8_t kMoveInvalid = kMoveToEnd + 64;
static_assert(kMoveInvalid + 64 == ScanTables::kStatesInBlock);

constexpr int kLongestPrefix = ScanTables::kLookupBits + ScanTables::kSecondLookupBits;

constexpr std::uint32_t kSecondSize = 1 << ScanTables::kSecondLookupBits;

// A Lookup as the word that it is in memory. Compilers fill a table with words far better.
using PackedLookup = std::uint32_t;

constexpr PackedLookup pack_lookup(std::uint32_t length, std::uint32_t move, std::uint32_t bias) {
  return length | move << 8 | bias << 16;
}
static_assert(std::endian::native == std::endian::little);

// A code's lookups: the first half is for a value whose first bit is 0, which is a negative one.
// `count` is a power of two.
HWY_INLINE void fill_lookups(Lookup* first, std::size_t count, PackedLookup negative,
                             PackedLookup positive) {
  const auto store = [&](std::size_t i, PackedLookup lookup) {
    std::memcpy(static_cast<void*>(first + i), &lookup, sizeof lookup);
  };
  constexpr std::size_t kAtOnce = 4;
  const std::size_t half = count / 2;
  if (half < kAtOnce) {  // no loop to mispredict: some stores just repeat
    for (const std::size_t i : {std::size_t{0}, half / 2}) {
      store(i, negative);
      store(half + i, positive);
    }
    return;
  }
  for (std::size_t i = 0; i < half; i += kAtOnce) {
    for (std::size_t j = 0; j < kAtOnce; ++j) store(i + j, negative);
    for (std::size_t j = 0; j < kAtOnce; ++j) store(half + i + j, positive);
  }
}

int move_of(int symbol, bool ac) {
  if (!ac) return symbol <= 15 ? 1 : kMoveInvalid;
  if (symbol % 16 != 0) return symbol / 16 + 1;
  return symbol == kSixteenZeros ? kMoveSixteen : kMoveToEnd;
}

struct BlockStates {
  int first_state;
  std::uint8_t first_offset;
  std::uint32_t dc_table;
  std::uint32_t ac_table;
};

using BlockTransitions = std::array<Transition, ScanTables::kStatesInBlock>;

// The transitions of a block, in terms of its own states. Any state but 0 is in the same block.
constexpr BlockTransitions block_transitions(dct::Order order) {
  const auto write_at = [&](int position, bool fault = false) {
    const int flags = (position == 0 ? Place::kStartsBlock : 0) + (fault ? Place::kFault : 0);
    const Place place{static_cast<std::uint8_t>(dct::offset_in_block(position, order)),
                      static_cast<std::uint8_t>(flags)};
    return Transition{place, static_cast<std::uint16_t>(fault ? 0 : (position + 1) % 64), 0};
  };
  BlockTransitions out{};
  out.fill(write_at(63, true));
  for (int k = 0; k < 64; ++k) {
    out[k + 1] = write_at(k);
    // Some encoders end a block with a run of zeros that goes past its end. That harms nothing.
    out[kMoveSixteen + k] = write_at(std::min(k + 15, 63));
    out[kMoveToEnd + k] = write_at(63);
  }
  out[kMoveInvalid] = write_at(0, true);
  out[kMoveInvalid].state = 1;  // the block goes on, so that each has at least two tokens
  return out;
}

// The same as words, in which the fields can be added all at once.
struct TransitionWords {
  constexpr explicit TransitionWords(const BlockTransitions& transitions) {
    for (int i = 0; i < ScanTables::kStatesInBlock; ++i) {
      local[i] = std::bit_cast<std::uint64_t>(transitions[i]);
      leaves[i] = transitions[i].state == 0 ? ~std::uint64_t{0} : 0;
    }
  }
  std::array<std::uint64_t, ScanTables::kStatesInBlock> local{};
  std::array<std::uint64_t, ScanTables::kStatesInBlock> leaves{};  // all ones, if it ends the block
};

void fill_transitions(const BlockStates& own, const BlockStates& next, Places places,
                      Transition* out) {
  static constexpr TransitionWords kZigzag(block_transitions(dct::Order::zigzag));
  static constexpr TransitionWords kWoven(block_transitions(dct::Order::woven));
  const TransitionWords& words = places == Places::woven ? kWoven : kZigzag;
  // What to add to a transition's word, to stay in the block or to leave it.
  const auto word = [&](int state, std::uint32_t table) {
    return std::bit_cast<std::uint64_t>(
        Transition{{own.first_offset, 0}, static_cast<std::uint16_t>(state), table});
  };
  const std::uint64_t stay = word(own.first_state, own.ac_table);
  const std::uint64_t leave = word(next.first_state, next.dc_table);
  HWY_UNROLL(8)
  for (int i = 0; i < ScanTables::kStatesInBlock; ++i) {
    const std::uint64_t sum = words.local[i] + stay + (words.leaves[i] & (leave - stay));
    std::memcpy(static_cast<void*>(out + i), &sum, sizeof sum);
  }
  // No move is 0, so that entry is free to be a way into the block.
  out[0] = {{}, static_cast<std::uint16_t>(own.first_state), own.dc_table};
}

// The usual layout: so many blocks of luma, and one of each chroma.
template <int kLumaBlocks>
constexpr auto kUsualMembers = [] {
  std::array<std::uint8_t, kLumaBlocks + 2> member_of{};
  member_of[kLumaBlocks] = 1;
  member_of[kLumaBlocks + 1] = 2;
  return member_of;
}();

ScanCodes standard_codes() {
  ScanCodes codes;
  for (const int slot : {0, 1, 1})
    codes.push_back({&standard_table_in(false, slot), &standard_table_in(true, slot)});
  return codes;
}

bool is_same(const huffman::DhtTable* a, const huffman::DhtTable* b) {
  return a == b || (a->counts == b->counts && a->symbols == b->symbols);
}

bool is_alike(const MemberCodes& a, const MemberCodes& b) {
  return is_same(a.dc, b.dc) && is_same(a.ac, b.ac);
}

}  // namespace

// Built once and never changed, since building takes an icon longer than decoding does. It is not
// freed, as other threads may still decode when the program exits.
template <int kLumaBlocks>
const ScanTables& ScanTables::standard() {
  static const ScanTables* const kTables = [] {
    auto tables = std::make_unique<ScanTables>();
    tables->build(standard_codes(), kUsualMembers<kLumaBlocks>, Places::woven);
    return tables.release();
  }();
  return *kTables;
}

void ScanTables::prepare(const ScanCodes& members, std::span<const std::uint8_t> member_of,
                         Places places) {
  const ScanTables* chosen = this;
  if (places == Places::woven && std::ranges::equal(members, standard_codes(), is_alike)) {
    if (std::ranges::equal(member_of, kUsualMembers<1>)) chosen = &standard<1>();
    if (std::ranges::equal(member_of, kUsualMembers<2>)) chosen = &standard<2>();
    if (std::ranges::equal(member_of, kUsualMembers<4>)) chosen = &standard<4>();
  }
  if (chosen == this) build(members, member_of, places);
  in_use_ = {chosen->lookups_.data(), chosen->lookup_count_};
  has_alike_blocks_ =
      places != Places::by_member && std::ranges::all_of(members, [&](const MemberCodes& own) {
        return is_alike(own, members[0]);
      });
}

void ScanTables::build(const ScanCodes& members, std::span<const std::uint8_t> member_of,
                       Places places) {
  // The places, the count of an MCU's blocks, at most 64 of those, and two tables for each member.
  constexpr std::size_t kMostKeyBytes = 2 + 64 + 2 * kMaxComponents * (16 + 256);
  asked_for_.reserve(kMostKeyBytes);
  asked_for_.assign(
      {static_cast<std::uint8_t>(places), static_cast<std::uint8_t>(member_of.size())});
  append(asked_for_, member_of);
  for (const MemberCodes& member : members) {
    for (const huffman::DhtTable* table : {member.dc, member.ac}) {
      append(asked_for_, table->counts);
      append(asked_for_, table->symbols);
    }
  }
  if (asked_for_ == built_from_) return;

  built_from_.clear();  // until the work is done, in case memory runs out
  constexpr std::size_t kRoomOfBlock = sizeof(BlockTransitions) / sizeof(Lookup);
  lookup_count_ = round_up<std::size_t>(member_of.size() * kRoomOfBlock, kSecondSize);
  lookups_.grow(lookup_count_ + (2 * kMaxComponents << kLookupBits));
  std::array<BlockStates, kMaxComponents> of_member{};
  for (std::size_t i = 0; i < members.size(); ++i) {
    const auto table = [&](bool ac) {
      for (std::size_t j = 0; j < i; ++j) {
        if (ac ? members[j].ac == members[i].ac : members[j].dc == members[i].dc) {
          return ac ? of_member[j].ac_table : of_member[j].dc_table;
        }
      }
      return add_table(ac ? *members[i].ac : *members[i].dc, ac);
    };
    const auto first_offset = static_cast<std::uint8_t>(places == Places::by_member ? 64 * i : 0);
    of_member[i] = {0, first_offset, table(false), table(true)};
  }
  const auto states = [&](std::size_t block) {
    BlockStates own = of_member[member_of[block]];
    own.first_state = static_cast<int>(block) * kStatesInBlock;
    return own;
  };
  for (std::size_t block = 0; block < member_of.size(); ++block) {
    fill_transitions(states(block), states((block + 1) % member_of.size()), places,
                     reinterpret_cast<Transition*>(&lookups_[block * kRoomOfBlock]));
  }
  built_from_.reserve(kMostKeyBytes);
  built_from_ = asked_for_;
}

struct ScanTables::Code {
  std::uint32_t bits;
  int length;
  int move = kMoveInvalid;
  int size = 0;  // of the value that follows

  // Fills `count` lookups for the symbol without its first bits.
  HWY_INLINE void fill(Lookup* first, std::size_t count, int skipped) const {
    const std::uint32_t excess = (bits & ((1U << (length - skipped)) - 1)) << size;
    const auto with = [&](std::uint32_t bias) {
      return pack_lookup(length - skipped + size, move, bias);
    };
    fill_lookups(first, count, with(1 - (1U << size) - excess), with(-excess));  // F.2.2.1
  }
};

// Returns the lookup that leads to it.
Lookup ScanTables::add_second_level(int skipped) {
  lookups_.grow(lookup_count_ + kSecondSize, lookup_count_);
  lookup_count_ += kSecondSize;
  return {0, static_cast<std::uint8_t>(skipped),
          static_cast<std::uint16_t>(lookup_count_ / kSecondSize - 1)};
}

// Sets every entry whose bits begin with the code. Codes must come in rising order.
HWY_INLINE void ScanTables::add_code(std::size_t table, const Code& code) {
  const std::size_t count = std::size_t{1} << (kLongestPrefix - code.length);
  const std::size_t first = table + code.bits * count / kSecondSize;
  const std::size_t second = code.bits * count % kSecondSize;
  if (code.length + (code.size != 0 ? 1 : 0) > kLookupBits) {
    if (second == 0) {
      const Lookup detour = add_second_level(kLookupBits);
      lookups_[first] = detour;
    }
    code.fill(&lookups_[lookup_count_ - kSecondSize + second], count, kLookupBits);
  } else if (code.length + code.size > kLongestShortSymbol) {
    const auto detour = std::bit_cast<PackedLookup>(add_second_level(code.length));
    fill_lookups(&lookups_[first], count / kSecondSize, detour, detour);
    code.fill(&lookups_[lookup_count_ - kSecondSize], kSecondSize, code.length);
  } else {
    code.fill(&lookups_[first], count / kSecondSize, 0);
  }
}

std::uint32_t ScanTables::add_table(const huffman::DhtTable& table, bool ac) {
  const std::size_t first = lookup_count_;
  lookup_count_ += 1 << kLookupBits;
  lookups_.grow(lookup_count_, first);

  // Canonical codes fill the code space from the bottom, so what is invalid is at its top.
  std::uint32_t unused = 0;  // as a code of 16 bits
  huffman::for_each_code(table, [&](std::size_t i, std::uint32_t code, int length) {
    unused = (code + 1) << (16 - length);
    const int move = move_of(table.symbols[i], ac);
    add_code(first, {code, length, move, move == kMoveInvalid ? 0 : table.symbols[i] % 16});
  });
  constexpr std::uint32_t kCodesInLookup = 1 << (16 - kLookupBits);
  for (; unused % kCodesInLookup != 0; ++unused) add_code(first, {unused, 16});
  for (; unused < 1 << 16; unused += kCodesInLookup)
    add_code(first, {unused / kCodesInLookup, kLookupBits});
  return static_cast<std::uint32_t>(first);
}

}  // namespace huffjpeg
