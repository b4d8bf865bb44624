#include "codec/entropy/read/scan_tables.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <memory>

#include "codec/entropy/read/extra_bits.h"
#include "codec/frame/frame.h"
#include "codec/markers/marker.h"
#include "huffman/dht_codes.h"

namespace huffjpeg {
namespace {

constexpr int kLongestPrefix = ScanTables::kLookupBits + ScanTables::kEscapeBits;
constexpr std::uint32_t kTableSize = 1 << ScanTables::kLookupBits;

// The states of a block's positions lie a *stride* apart, and a coefficient moves by its run + 1
// strides. The other moves are shorter than one, which lets the transition tell them apart.
constexpr int kMoveSixteen = 1;
constexpr int kMoveToEnd = 2;
constexpr int kMoveInvalid = 3;
constexpr int kMoveEscape = 4;  // + the number of the escape table

// After kEscapeBits, a lookup still sees the last bits of the one before. So an escape table serves
// this many entries in a row. Most codes need one, and 256 symbols that are all long need eight.
constexpr std::uint32_t kEntriesOfEscape = kTableSize >> ScanTables::kEscapeBits;
constexpr int kMostEscapes = 256 / kEntriesOfEscape;
static_assert((64 + 16) * (kMoveEscape + kMostEscapes) <= ScanTables::kStatesInBlock);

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

// A code, and the value that follows it.
struct Code {
  Code(std::uint32_t its_bits, int its_length, int symbol, bool ac)
      : bits(its_bits), length(its_length), size(ac || symbol < 16 ? symbol % 16 : 0) {}

  // The first lookup that begins with it, in a table of kLongestPrefix bits.
  std::uint32_t start() const { return bits << (kLongestPrefix - length); }

  // Whether it takes two steps. With a long value, one would do, but two let a window hold three
  // steps of any of the standard's symbols. Only the top of the code space is sure to be in reach
  // of an escape table.
  bool is_long() const {
    constexpr int kLongestShort = 18;
    return length + (size != 0 ? 1 : 0) > ScanTables::kLookupBits ||
           (length + size > kLongestShort && start() >= (1 << kLongestPrefix) - kTableSize);
  }

  // Fills a table's lookups for the symbol without its first bits.
  HWY_INLINE void fill(Lookup* table, int skipped, int move) const {
    const int left = length - skipped;
    const std::uint32_t own = bits & ((1U << left) - 1);
    const auto with = [&](std::uint32_t bias) {
      return pack_lookup(left + size, move, bias - (own << size));
    };
    fill_lookups(table + (own << (ScanTables::kLookupBits - left)), kTableSize >> left,
                 with(1 - (1U << size)), with(0));  // F.2.2.1
  }

  std::uint32_t bits;
  int length;
  int size;
};

// Where a Huffman table's long codes are, and what its steps take of a window.
struct Survey {
  Survey() = default;
  Survey(const huffman::DhtTable& table, bool ac) {
    huffman::for_each_code(table, [&](std::size_t i, std::uint32_t bits, int length) {
      const Code code(bits, length, table.symbols[i], ac);
      const bool is_long = code.is_long();
      int& longest = is_long ? longest_rest : longest_short;
      longest = std::max(longest, length + code.size - (is_long ? ScanTables::kEscapeBits : 0));
      if (!is_long) return;
      if (escapes == 0) first_long = code.start() >> ScanTables::kEscapeBits;
      escapes = escape_of(code) + 1;
    });
  }
  int escape_of(const Code& code) const {
    return static_cast<int>(((code.start() >> ScanTables::kEscapeBits) - first_long) /
                            kEntriesOfEscape);
  }

  std::uint32_t first_long = 0;  // entry
  int escapes = 0;
  int longest_short = ScanTables::kLookupBits;  // as an invalid code is
  int longest_rest = 0;
};

// Fills a table, and as much of its escape tables, which follow it, as can be reached.
void fill_table(const huffman::DhtTable& table, bool ac, const Survey& survey, int stride,
                Lookup* out) {
  const auto add = [&](const Code& code, int move) {
    if (!code.is_long()) return code.fill(out, 0, move);
    const int escape = survey.escape_of(code);
    const std::uint32_t to_zero = 0 - (code.start() >> ScanTables::kLookupBits);
    const auto first =
        std::bit_cast<Lookup>(pack_lookup(ScanTables::kEscapeBits, kMoveEscape + escape, to_zero));
    std::fill_n(out + (code.start() >> ScanTables::kEscapeBits),
                std::max(kTableSize >> code.length, 1U), first);
    code.fill(out + (1 + escape) * kTableSize, ScanTables::kEscapeBits, move);
  };
  // Canonical codes fill the code space from the bottom, so what is invalid is at its top.
  std::uint32_t unused = 0;  // as a code of 16 bits
  huffman::for_each_code(table, [&](std::size_t i, std::uint32_t bits, int length) {
    unused = (bits + 1) << (16 - length);
    const int symbol = table.symbols[i];
    int move = (symbol / 16 + 1) * stride;
    if (!ac && symbol >= 16) move = kMoveInvalid;
    if (ac && symbol % 16 == 0) move = symbol == kSixteenZeros ? kMoveSixteen : kMoveToEnd;
    add({bits, length, symbol, ac}, move);
  });
  constexpr std::uint32_t kCodesInLookup = 1 << (16 - ScanTables::kLookupBits);
  for (; unused % kCodesInLookup != 0; ++unused) add({unused, 16, 0, ac}, kMoveInvalid);
  for (; unused < 1 << 16; unused += kCodesInLookup)
    add({unused / kCodesInLookup, ScanTables::kLookupBits, 0, ac}, kMoveInvalid);
}

struct BlockStates {
  int first_state;
  int first_offset;
  std::uint32_t dc_table;
  std::uint32_t ac_table;
};

// A Transition as the word that it is in memory, to which its fields can be added one by one.
constexpr std::uint64_t pack_transition(std::uint64_t offset, std::uint64_t flags,
                                        std::uint64_t state, std::uint64_t table) {
  return offset | flags << 8 | state << 16 | table << 32;
}

// For each position in a block, the transition that writes there and stays there.
using Stays = std::array<std::uint64_t, dct::kBlockSize>;

Stays stays_in_block(Places places, int stride) {
  static constexpr auto kWoven = [] {
    std::array<std::uint8_t, dct::kBlockSize> offsets{};
    for (int k = 0; k < dct::kBlockSize; ++k)
      offsets[k] = static_cast<std::uint8_t>(dct::offset_in_block(k, dct::Order::woven));
    return offsets;
  }();
  Stays stays{};
  for (int k = 0, state = 0; k < dct::kBlockSize; ++k, state += stride)
    stays[k] = pack_transition(places == Places::woven ? kWoven[k] : k, 0, state, 0);
  return stays;
}

void fill_transitions(const BlockStates& own, const BlockStates& next, const Stays& stays,
                      std::ptrdiff_t stride, Transition* out) {
  const auto set = [&](std::ptrdiff_t position, std::ptrdiff_t move, std::uint64_t transition) {
    std::memcpy(static_cast<void*>(out + position * stride + move), &transition, sizeof transition);
  };
  const auto stay = [&](std::uint64_t flags, std::uint32_t table) {
    return pack_transition(own.first_offset, flags, own.first_state, table);
  };
  const std::uint64_t onward = stay(0, own.ac_table) + pack_transition(0, 0, stride, 0);
  const std::uint64_t end =
      pack_transition(own.first_offset + (stays[63] & 0xFF), 0, next.first_state, next.dc_table);
  const std::uint64_t fault = end + pack_transition(0, Place::kFault, 0, 0);
  // This loop has no branch for the moves that leave the block. They are set again below.
  HWY_UNROLL(4)
  for (int k = 1; k < 64; ++k) {
    set(k, stride, stays[k] + onward);
    set(k, kMoveSixteen, stays[(k + 15) % 64] + onward);
    set(k, kMoveToEnd, end);
    set(k, kMoveInvalid, fault);
  }
  set(63, stride, end);
  // Some encoders end a block with a run of zeros that goes past its end. That harms nothing.
  for (int k = 63 - 15; k < 64; ++k) set(k, kMoveSixteen, end);
  for (int k = 64 - 15; k < 64; ++k) set(k, 16 * stride, fault);
  for (int move = kMoveEscape; move < stride; ++move) {
    const std::uint32_t escape = (move - kMoveEscape + 1) * kTableSize;
    set(0, move, stays[0] + stay(Place::kPartial | Place::kFault, own.dc_table + escape));
    const std::uint64_t partial = stay(Place::kPartial, own.ac_table + escape);
    HWY_UNROLL(8)
    for (int k = 1; k < 64; ++k) set(k, move, stays[k] + partial);
  }

  // No move is 0, so that entry is free to be a way into the block. After an invalid DC code the
  // block goes on, so that each has at least two tokens.
  set(0, 0, stays[0] + stay(0, own.dc_table));
  const std::uint64_t start = stays[0] + onward + pack_transition(0, Place::kStartsBlock, 0, 0);
  set(0, stride, start);
  set(0, kMoveInvalid, start + pack_transition(0, Place::kFault, 0, 0));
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
  steps_in_window_ = chosen->own_steps_in_window_;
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
  constexpr std::size_t kRoomOfBlock = kStatesInBlock * sizeof(Transition) / sizeof(Lookup);
  lookup_count_ = member_of.size() * kRoomOfBlock;
  struct Table {
    const huffman::DhtTable* codes;
    bool ac;
    Survey survey;
    std::uint32_t first_lookup;
  };
  InlineVector<Table, 2 * kMaxComponents> tables;
  const auto place = [&](const huffman::DhtTable* codes, bool ac) {
    const Table* known = std::ranges::find_if(
        tables, [&](const Table& table) { return table.codes == codes && table.ac == ac; });
    if (known == tables.end()) {
      tables.push_back({codes, ac, {*codes, ac}, static_cast<std::uint32_t>(lookup_count_)});
      lookup_count_ += (1 + known->survey.escapes) * kTableSize;
    }
    return known->first_lookup;
  };
  std::array<BlockStates, kMaxComponents> of_member{};
  for (int i = 0; i < std::ssize(members); ++i) {
    of_member[i] = {0, places == Places::by_member ? 64 * i : 0, place(members[i].dc, false),
                    place(members[i].ac, true)};
  }
  int stride = kMoveEscape;
  int longest_short = 0;
  int longest = 0;
  for (const Table& table : tables) {
    stride = std::max(stride, kMoveEscape + table.survey.escapes);
    longest_short = std::max(longest_short, table.survey.longest_short);
    longest = std::max({longest, longest_short, table.survey.longest_rest});
  }
  // In a window, the rest of a long symbol comes first, or else after its short first step.
  own_steps_in_window_ = longest + 2 * longest_short <= kWindowBits ? 3 : 2;

  lookups_.grow(lookup_count_);
  for (const Table& table : tables)
    fill_table(*table.codes, table.ac, table.survey, stride, &lookups_[table.first_lookup]);
  const auto states = [&](std::size_t block) {
    BlockStates own = of_member[member_of[block]];
    own.first_state = static_cast<int>(block) * kStatesInBlock;
    return own;
  };
  const Stays stays = stays_in_block(places, stride);
  for (std::size_t block = 0; block < member_of.size(); ++block) {
    fill_transitions(states(block), states((block + 1) % member_of.size()), stays, stride,
                     reinterpret_cast<Transition*>(&lookups_[block * kRoomOfBlock]));
  }
  built_from_.reserve(kMostKeyBytes);
  built_from_ = asked_for_;
}

}  // namespace huffjpeg
