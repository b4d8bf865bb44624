// Decoding a sequential scan (T.81 F.2.2) as a state machine with no branches.
//
// The state is the block within the MCU and the next zigzag position. It selects a Huffman table.
// One lookup there gives a Lookup: how many bits the symbol and its value take, and how far it
// moves. State plus move indexes a Transition, which says where the value belongs and what the next
// state is. DC, end of block, the change of component and every kind of fault are just table
// entries.
//
// So is a symbol too long for one lookup. It takes two steps. The first passes over kEscapeBits,
// makes a *partial* token, and keeps the state but selects a table for the rest of the symbol.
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
  // It writes a zero where there is one. Before a block has started there is no such place, so
  // there it is a fault too, which leaves that round to the walker.
  static constexpr std::uint8_t kPartial = 4;

  int started_blocks() const { return flags & kStartsBlock; }
  bool is_fault() const { return (flags & kFault) != 0; }
  bool is_partial() const { return (flags & kPartial) != 0; }

  std::uint8_t offset;  // see Places
  std::uint8_t flags;
};

// One decoded symbol. End of block and sixteen zeros are tokens too: they write a zero.
struct alignas(4) Token {
  Place place;
  std::int16_t value;
};

// One entry of a Huffman table.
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

// A decoder between two steps.
struct Cursor {
  std::size_t bit = 0;
  std::size_t transition = 0;  // the last one taken
};

class ScanTables {
 public:
  static constexpr int kLookupBits = 11;
  static constexpr int kEscapeBits = 17 - kLookupBits;  // which leaves the longest code and a sign
  static constexpr int kStatesInBlock = 1000;           // room for the most that one can need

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

    bool in_symbol(std::size_t index) const { return transition(index).place.is_partial(); }

    // Makes one token. `window` is the bits ahead, and moves on, and so does the `index` of the
    // last transition. skip(count) is told how many bits that took.
    //
    // keep_in_registers() holds g++ to this order, and stops it from working out an address that
    // several loads share. That would cost a register, and lengthen the wait for the next step.
    template <class Skip>
    HWY_INLINE void step(std::size_t& index, std::uint64_t& window, Token& token,
                         const Skip& skip) const {
      std::size_t at =
          transition(index).table + static_cast<std::uint32_t>(window >> (64 - kLookupBits));
      keep_in_registers(at, index);
      std::size_t length = lookups[at].length;
      keep_in_registers(at, length);
      skip(length);
      index = std::size_t{transition(index).state} + lookups[at].move;
      keep_in_registers(at, index);
      std::uint64_t rest = window << length;
      keep_in_registers(rest, length);
      token.value = static_cast<std::int16_t>((window >> (-length & 63)) + lookups[at].bias);
      window = rest;
      token.place = transition(index).place;
    }

    // Decodes one whole symbol, in the same way.
    HWY_INLINE void decode(const std::uint8_t* data, Cursor& cursor, std::uint64_t& window,
                           Token& token) const {
      const auto skip = [&](std::size_t count) { cursor.bit += count; };
      step(cursor.transition, window, token, skip);
      if (HWY_LIKELY(!token.place.is_partial())) return;
      window = huffman::window_at(data, cursor.bit);
      step(cursor.transition, window, token, skip);
    }
  };
  // For a thread other than the one that built them, which would otherwise miss line by line.
  HWY_INLINE void prefetch() const { prefetch_all(in_use_); }

  Machine machine() const { return {in_use_.data()}; }
  // How many steps a fresh huffman::window_at() is sure to hold: 3, or in some deep files 2.
  int steps_in_window() const { return steps_in_window_; }
  // Whether all of an MCU's blocks give the same tokens for the same bits, as in most CMYK and RGB
  // files. A lane then never learns which block it is in, and need not.
  bool has_alike_blocks() const { return has_alike_blocks_; }

 private:
  template <int kLumaBlocks>
  static const ScanTables& standard();
  void build(const ScanCodes& members, std::span<const std::uint8_t> member_of, Places places);

  // The arguments of prepare() as bytes: those that the tables were built from, and the latest.
  Bytes built_from_;
  Bytes asked_for_;
  Buffer<Lookup> lookups_;
  std::size_t lookup_count_ = 0;
  int own_steps_in_window_ = 0;
  std::span<const Lookup> in_use_;  // those, or the standard's
  int steps_in_window_ = 0;
  bool has_alike_blocks_ = false;
};

}  // namespace huffjpeg
