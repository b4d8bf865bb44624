#include "codec/entropy/read/scan_tables.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "codec/frame/frame.h"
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

// The lookup for `code` followed by `size` bits of value.
PackedLookup make_lookup(std::uint32_t code, int code_length, int size, bool negative, int move) {
  const std::uint32_t excess = (code << size) + (negative ? (1U << size) - 1 : 0);  // F.2.2.1
  return pack_lookup(code_length + size, move, -excess);
}

PackedLookup invalid_lookup(std::uint32_t bits, int length) {
  return make_lookup(bits, length, 0, false, kMoveInvalid);
}

// `count` is a power of two.
void fill_lookups(Lookup* first, std::size_t count, PackedLookup lookup) {
  constexpr std::size_t kAtOnce = 8;
  const auto store = [&](std::size_t i) {
    std::memcpy(static_cast<void*>(first + i), &lookup, sizeof lookup);
  };
  if (count < kAtOnce) {  // no loop to mispredict: some stores just repeat
    for (std::size_t i = 0; i < kAtOnce / 2; ++i) store(i & (count - 1));
  }
  for (std::size_t i = 0; i + kAtOnce <= count; i += kAtOnce) {
    for (std::size_t j = 0; j < kAtOnce; ++j) store(i + j);
  }
}

int move_of(int symbol, bool ac) {
  if (!ac) return symbol <= 15 ? 1 : kMoveInvalid;
  if (symbol % 16 != 0) return symbol / 16 + 1;
  return symbol == 0xF0 ? kMoveSixteen : kMoveToEnd;
}

struct BlockStates {
  int first_state;
  std::uint32_t dc_table;
  std::uint32_t ac_table;
};

// The transitions of a block, in terms of its own states. Any state but 0 is in the same block.
constexpr auto kBlockTransitions = [] {
  const auto write_at = [](int position, bool fault = false) {
    const Place place{static_cast<std::uint8_t>(position + (fault ? Place::kFault : 0)),
                      static_cast<std::uint8_t>(position == 0)};
    return Transition{place, static_cast<std::uint16_t>(fault ? 0 : (position + 1) % 64), 0};
  };
  std::array<Transition, ScanTables::kStatesInBlock> out{};
  out.fill(write_at(63, true));
  for (int k = 0; k < 64; ++k) {
    out[k + 1] = write_at(k);
    // Some encoders end a block with a run of zeros that goes past its end. That harms nothing.
    out[kMoveSixteen + k] = write_at(std::min(k + 15, 63));
    out[kMoveToEnd + k] = write_at(63);
  }
  out[kMoveInvalid] = write_at(0, true);
  return out;
}();

void fill_transitions(const BlockStates& own, const BlockStates& next, Transition* out) {
  // What to add to a transition's word, to stay in the block or to leave it.
  const auto word = [](int state, std::uint32_t table) {
    return std::bit_cast<std::uint64_t>(Transition{{}, static_cast<std::uint16_t>(state), table});
  };
  const std::uint64_t stay = word(own.first_state, own.ac_table);
  const std::uint64_t leave = word(next.first_state, next.dc_table);
  for (int i = 0; i < ScanTables::kStatesInBlock; ++i) {
    const Transition& local = kBlockTransitions[i];
    const std::uint64_t sum =
        std::bit_cast<std::uint64_t>(local) + (local.state == 0 ? leave : stay);
    std::memcpy(static_cast<void*>(out + i), &sum, sizeof sum);
  }
  // No move is 0, so that entry is free to be a way into the block.
  out[0] = {{}, static_cast<std::uint16_t>(own.first_state), own.dc_table};
}

}  // namespace

void ScanTables::prepare(const ScanCodes& members, std::span<const std::uint8_t> member_of) {
  constexpr std::size_t kMostKeyBytes = 2 * kMaxComponents * (16 + 256) + 65;
  asked_for_.reserve(kMostKeyBytes);
  asked_for_.assign({static_cast<std::uint8_t>(member_of.size())});
  append(asked_for_, member_of);
  for (const MemberCodes& member : members) {
    for (const huffman::DhtTable* table : {member.dc, member.ac}) {
      append(asked_for_, table->counts);
      append(asked_for_, table->symbols);
    }
  }
  if (asked_for_ == built_from_) return;

  built_from_.clear();  // until the work is done, in case memory runs out
  lookups_.grow(8 << kLookupBits);
  lookup_count_ = 0;
  transitions_.grow(member_of.size() * kStatesInBlock);
  transition_count_ = member_of.size() * kStatesInBlock;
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
    of_member[i] = {0, table(false), table(true)};
  }
  const auto states = [&](std::size_t block) {
    BlockStates own = of_member[member_of[block]];
    own.first_state = static_cast<int>(block) * kStatesInBlock;
    return own;
  };
  for (std::size_t block = 0; block < member_of.size(); ++block) {
    fill_transitions(states(block), states((block + 1) % member_of.size()),
                     &transitions_[block * kStatesInBlock]);
  }
  built_from_.reserve(kMostKeyBytes);
  built_from_ = asked_for_;
}

// Sets every entry whose bits begin with `prefix`. Prefixes must come in rising order.
HWY_INLINE void ScanTables::fill(std::size_t table, std::uint32_t prefix, int prefix_length,
                                 PackedLookup lookup) {
  const std::uint32_t bits = prefix << (kLongestPrefix - prefix_length);
  const std::size_t count = std::size_t{1} << (kLongestPrefix - prefix_length);
  if (prefix_length <= kLookupBits) {
    fill_lookups(&lookups_[table + bits / kSecondSize], count / kSecondSize, lookup);
    return;
  }
  if (bits % kSecondSize == 0) {
    lookups_.grow(lookup_count_ + kSecondSize, lookup_count_);
    lookups_[table + bits / kSecondSize] = {
        0, 0, static_cast<std::uint16_t>(lookup_count_ / kSecondSize)};
    lookup_count_ += kSecondSize;
  }
  fill_lookups(&lookups_[lookup_count_ - kSecondSize + bits % kSecondSize], count, lookup);
}

std::uint32_t ScanTables::add_table(const huffman::DhtTable& table, bool ac) {
  const std::size_t first = lookup_count_;
  lookup_count_ += 1 << kLookupBits;
  lookups_.grow(lookup_count_, first);

  // Canonical codes fill the code space from the bottom, so what is invalid is at its top.
  std::uint32_t bits = 0;
  huffman::for_each_code(table, [&](std::size_t i, std::uint32_t code, int length) {
    bits = (code + 1) << (kLongestPrefix - length);
    const int move = move_of(table.symbols[i], ac);
    const int size = move == kMoveInvalid ? 0 : table.symbols[i] % 16;
    if (size == 0) {
      fill(first, code, length, make_lookup(code, length, 0, false, move));
    } else {
      fill(first, 2 * code, length + 1, make_lookup(code, length, size, true, move));
      fill(first, 2 * code + 1, length + 1, make_lookup(code, length, size, false, move));
    }
  });
  for (; bits % kSecondSize != 0; ++bits)
    fill(first, bits, kLongestPrefix, invalid_lookup(bits, kLongestPrefix));
  for (bits /= kSecondSize; bits < 1 << kLookupBits; ++bits) {
    fill(first, bits, kLookupBits, invalid_lookup(bits, kLookupBits));
  }
  return static_cast<std::uint32_t>(first);
}

}  // namespace huffjpeg
