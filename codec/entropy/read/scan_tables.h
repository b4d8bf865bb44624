// Decoding a sequential scan (T.81 F.2.2) as a state machine with no branches.
//
// The state is the block within the MCU and the next zigzag position. It selects a Huffman table.
// One lookup there gives a Lookup: how many bits the symbol and its value take, and how far it
// moves. State plus move indexes a Transition, which says where the value belongs and what the next
// state is. DC, end of block, the change of component and every kind of fault are just table
// entries.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "codec/frame/scan.h"
#include "codec/support/buffer.h"
#include "codec/support/bytes.h"
#include "huffjpeg/huffman/bit_io.h"
#include "huffjpeg/huffman/dht.h"
#include "huffman/compiler.h"

namespace huffjpeg {

// Where a decoded value belongs.
struct alignas(2) Place {
  static constexpr std::uint8_t kFault = 0x80;
  std::uint8_t position;      // zigzag; plus kFault if the symbol was invalid
  std::uint8_t starts_block;  // 1 for DC, whose value is still a difference
};

// One decoded symbol. End of block and sixteen zeros are tokens too: they write a zero.
struct alignas(4) Token {
  Place place;
  std::int16_t value;
};

struct Lookup {
  std::uint8_t length;  // of code and value together; 0 if the code is long
  std::uint8_t move;
  // Added to those bits, it leaves the signed value: the lookup has seen the code and the sign. For
  // a long code, it numbers the second-level table.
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
  static constexpr int kStatesInBlock = 272;                  // 64, and room for each kind of move

  // `member_of` names a member for each block of an MCU. Does nothing if the tables are those that
  // it was last given, as in most Motion JPEG.
  void prepare(const ScanCodes& members, std::span<const std::uint8_t> member_of);

  // A value, so that a hot loop can keep it in registers.
  struct Machine {
    const Lookup* lookups;
    const Transition* transitions;

    int state(std::size_t transition) const { return transitions[transition].state; }
    bool between_blocks(std::size_t transition) const {
      return state(transition) % kStatesInBlock == 0;
    }

    // Decodes one symbol. `window` is the bits at the cursor, and moves on with it: after a fresh
    // huffman::window_at() it holds enough for two symbols.
    HWY_INLINE void decode(const std::uint8_t* data, Cursor& cursor, std::uint64_t& window,
                           Token& token) const {
      const Transition& from = transitions[cursor.transition];
      const Lookup* next = &lookups[from.table + (window >> (64 - kLookupBits))];
      if (next->length == 0) [[unlikely]] {
        window = huffman::window_at(data, cursor.bit);
        next = &lookups[(std::size_t{next->bias} << kSecondLookupBits) +
                        (window << kLookupBits >> (64 - kSecondLookupBits))];
      }
      const unsigned length = next->length;
      cursor.transition = std::size_t{from.state} + next->move;
      cursor.bit += length;
      window = std::rotl(window, static_cast<int>(length));
      const std::uint64_t bits = window & ((std::uint64_t{1} << length) - 1);
      token.value = static_cast<std::int16_t>(bits + next->bias);
      token.place = transitions[cursor.transition].place;
    }
  };
  // For a thread other than the one that built them, which would otherwise miss line by line.
  void prefetch() const {
    prefetch_all(std::span(lookups_.data(), lookup_count_));
    prefetch_all(std::span(transitions_.data(), transition_count_));
  }

  Machine machine() const { return {lookups_.data(), transitions_.data()}; }

 private:
  std::uint32_t add_table(const huffman::DhtTable& table, bool ac);
  void fill(std::size_t table, std::uint32_t prefix, int prefix_length, std::uint32_t lookup);

  Bytes built_from_;  // and the same for the latest call, to compare
  Bytes asked_for_;
  Buffer<Lookup> lookups_;
  std::size_t lookup_count_ = 0;
  Buffer<Transition> transitions_;
  std::size_t transition_count_ = 0;
};

}  // namespace huffjpeg
