// Decoding a sequential scan (T.81 F.2.2) as a state machine with no branches.
//
// The state is the block within the MCU and the next zigzag position. It selects a Huffman table.
// One lookup there gives a Lookup: how many bits the symbol and its value take, and how far it
// moves. State plus move indexes a Transition, which says where the value belongs and what the next
// state is. DC, end of block, the change of component and every kind of fault are just table
// entries.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "codec/frame/scan.h"
#include "codec/support/buffer.h"
#include "codec/support/bytes.h"
#include "huffjpeg/huffman/bit_io.h"
#include "huffjpeg/huffman/dht.h"
#include "huffman/compiler.h"

namespace huffjpeg {

// What a token's offset is: dct::offset_in_block() in either order; or for tokens that never become
// blocks, the zigzag position plus 64 times the member.
enum class Places { zigzag, woven, by_member };

constexpr dct::Order order_of(Places places) {
  return places == Places::woven ? dct::Order::woven : dct::Order::zigzag;
}

// Where a decoded value belongs.
struct alignas(2) Place {
  static constexpr std::uint8_t kStartsBlock = 1;  // it is DC, and its value is still a difference
  static constexpr std::uint8_t kFault = 2;        // the symbol was invalid

  int started_blocks() const { return flags & kStartsBlock; }
  bool is_fault() const { return flags >= kFault; }

  std::uint8_t offset;  // see Places
  std::uint8_t flags;
};

// One decoded symbol. End of block and sixteen zeros are tokens too: they write a zero.
struct alignas(4) Token {
  Place place;
  std::int16_t value;
};

// One entry of a Huffman table. A long symbol takes two lookups. The first has a `length` of 0,
// skips `move` bits, and numbers a table of second lookups in its `bias`. The second is for the
// rest of the symbol.
struct Lookup {
  std::uint8_t length;  // of code and value together
  std::uint8_t move;
  // Added to those bits, it leaves the signed value: the lookup has seen the code and the sign.
  std::uint16_t bias;
};

struct Transition {
  Place place;
  std::uint16_t state;
  std::uint32_t table;  // the first Lookup of that state's Huffman table
};

// A decoder between two symbols.
struct Cursor {
  std::size_t bit = 0;
  std::size_t transition = 0;  // the last one taken
};

class ScanTables {
 public:
  static constexpr int kLookupBits = 11;
  static constexpr int kSecondLookupBits = 17 - kLookupBits;  // the longest code, and a sign

  // A symbol is long if its code and sign take more than kLookupBits, or if it has more bits than
  // this in all. A window then holds the rest of a long one, at most 20 bits, and two short ones.
  static constexpr int kLongestShortSymbol = 18;
  static constexpr int kSymbolsInWindow = 3;
  static constexpr int kStatesInBlock = 272;  // 64, and room for each kind of move

  // `member_of` names a member for each block of an MCU. Does nothing if the tables are those that
  // it was last given, as in most Motion JPEG, or the standard's in a usual layout.
  void prepare(const ScanCodes& members, std::span<const std::uint8_t> member_of, Places places);

  // A value, so that a hot loop can keep it in a register.
  struct Machine {
    const Lookup* lookups;  // one array: first the Transitions, then the Huffman tables

    const Transition& transition(std::size_t index) const {
      return reinterpret_cast<const Transition*>(lookups)[index];
    }
    int state(std::size_t index) const { return transition(index).state; }
    bool between_blocks(std::size_t index) const { return state(index) % kStatesInBlock == 0; }

    // Decodes one symbol. `window` is the bits at the cursor, and moves on with it: after a fresh
    // huffman::window_at() it holds enough for kSymbolsInWindow.
    HWY_INLINE void decode(const std::uint8_t* data, Cursor& cursor, std::uint64_t& window,
                           Token& token) const {
      std::size_t at = transition(cursor.transition).table +
                       static_cast<std::uint32_t>(window >> (64 - kLookupBits));
      std::size_t length = lookups[at].length;
      if (HWY_UNLIKELY(length == 0)) {
        // As one word: g++ would move loads of single fields ahead of the branch.
        std::uint32_t first = 0;
        std::memcpy(&first, &lookups[at], sizeof first);
        cursor.bit += first >> 8 & 255;
        window = huffman::window_at(data, cursor.bit);
        at = (first >> 16 << kSecondLookupBits) + (window >> (64 - kSecondLookupBits));
        length = lookups[at].length;
      }
      cursor.transition = std::size_t{transition(cursor.transition).state} + lookups[at].move;
      cursor.bit += length;
      token.value = static_cast<std::int16_t>((window >> (-length & 63)) + lookups[at].bias);
      token.place = transition(cursor.transition).place;
      window <<= length;
    }
  };
  // For a thread other than the one that built them, which would otherwise miss line by line.
  HWY_INLINE void prefetch() const { prefetch_all(in_use_); }

  Machine machine() const { return {in_use_.data()}; }
  // Whether all of an MCU's blocks give the same tokens for the same bits, as in most CMYK and RGB
  // files. A lane then never learns which block it is in, and need not.
  bool has_alike_blocks() const { return has_alike_blocks_; }

 private:
  struct Code;
  template <int kLumaBlocks>
  static const ScanTables& standard();
  void build(const ScanCodes& members, std::span<const std::uint8_t> member_of, Places places);
  std::uint32_t add_table(const huffman::DhtTable& table, bool ac);
  Lookup add_second_level(int skipped);
  void add_code(std::size_t table, const Code& code);

  // The arguments of prepare() as bytes: those that the tables were built from, and the latest.
  Bytes built_from_;
  Bytes asked_for_;
  Buffer<Lookup> lookups_;
  std::size_t lookup_count_ = 0;
  std::span<const Lookup> in_use_;  // those, or the standard's
  bool has_alike_blocks_ = false;
};

}  // namespace huffjpeg
