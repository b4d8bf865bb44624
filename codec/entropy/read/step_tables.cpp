#include "codec/entropy/read/step_tables.h"

#include <algorithm>
#include <map>
#include <vector>

namespace huffjpeg {
namespace {

// A coefficient moves by its run + 1, so from positions 0 to 63 it reaches 1 to 79. The other moves
// each reach a range of their own, which lets the transition tell them apart.
constexpr std::uint8_t kSixteenZeros = 80;
constexpr std::uint8_t kEndOfBlock = kSixteenZeros + 64;
constexpr std::uint8_t kInvalid = kEndOfBlock + 64;
static_assert(kInvalid + 64 == StepTables::kStatesInBlock);

constexpr int kLongestPrefix = StepTables::kLookupBits + StepTables::kSecondLookupBits;

// The step for `code` followed by `size` bits of value.
Step make_step(std::uint32_t code, int code_length, int size, bool negative, int move) {
  const std::uint32_t excess = (code << size) + (negative ? (1U << size) - 1 : 0);  // F.2.2.1
  return {static_cast<std::uint8_t>(code_length + size), static_cast<std::uint8_t>(move),
          static_cast<std::uint16_t>(-excess)};
}

Step invalid_step(std::uint32_t bits, int length) {
  return make_step(bits, length, 0, false, kInvalid);
}

int move_of(int symbol, bool ac) {
  if (!ac) return symbol <= 15 ? 1 : kInvalid;
  if (symbol % 16 != 0) return symbol / 16 + 1;
  return symbol == 0xF0 ? kSixteenZeros : kEndOfBlock;
}

struct BlockStates {
  int first_state;
  std::uint32_t dc_table;
  std::uint32_t ac_table;
};

void fill_transitions(const BlockStates& own, const BlockStates& next, Transition* out) {
  const auto write_at = [&](int position, bool ends_block = false, bool fault = false) {
    const Place place{static_cast<std::uint8_t>(position + (fault ? Place::kFault : 0)),
                      static_cast<std::uint8_t>(position == 0)};
    return ends_block || position == 63
               ? Transition{place, static_cast<std::uint16_t>(next.first_state), next.dc_table}
               : Transition{place, static_cast<std::uint16_t>(own.first_state + position + 1),
                            own.ac_table};
  };
  // No move is 0, so that entry is free to be a way into the block.
  out[0] = {{}, static_cast<std::uint16_t>(own.first_state), own.dc_table};
  for (int k = 0; k < 64; ++k) out[k + 1] = write_at(k);
  std::fill(out + 65, out + kSixteenZeros, write_at(63, true, true));
  // Some encoders end a block with a run of zeros that goes past its end. That harms nothing.
  for (int k = 0; k < 64; ++k) out[kSixteenZeros + k] = write_at(std::min(k + 15, 63));
  std::fill_n(out + kEndOfBlock, 64, write_at(63));
  std::fill_n(out + kInvalid, 64, write_at(63, true, true));
  out[kInvalid] = write_at(0, true, true);
}

}  // namespace

StepTables::StepTables(std::span<const TablePair> blocks)
    : steps_(5 << kLookupBits), transitions_(blocks.size() * kStatesInBlock) {
  std::map<const huffman::DhtTable*, std::uint32_t> built;
  const auto table = [&](const huffman::DhtTable* source, bool ac) {
    if (!built.contains(source)) built[source] = add_table(*source, ac);
    return built[source];
  };
  const auto states = [&](std::size_t block) {
    return BlockStates{static_cast<int>(block) * kStatesInBlock, table(blocks[block].dc, false),
                       table(blocks[block].ac, true)};
  };
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    fill_transitions(states(block), states((block + 1) % blocks.size()),
                     &transitions_[block * kStatesInBlock]);
  }
}

std::uint32_t StepTables::add_table(const huffman::DhtTable& table, bool ac) {
  const std::size_t first = step_count_;
  step_count_ += 1 << kLookupBits;
  steps_.grow(step_count_, first);

  // Canonical codes fill the code space from the bottom, so what is invalid is at its top.
  const std::vector<huffman::Code> codes = huffman::dht_codes(table);
  const std::uint64_t valid = (codes.back().bits + 1) << (kLongestPrefix - codes.back().length);
  for (auto bits = static_cast<std::uint32_t>(valid >> kSecondLookupBits); bits < 1 << kLookupBits;
       ++bits) {
    steps_[first + bits] = invalid_step(bits, kLookupBits);
  }

  for (std::size_t i = 0; i < codes.size(); ++i) {
    const auto code = static_cast<std::uint32_t>(codes[i].bits);
    const int length = codes[i].length;
    const int move = move_of(table.symbols[i], ac);
    const int size = move == kInvalid ? 0 : table.symbols[i] % 16;
    if (size == 0) {
      fill(first, code, length, make_step(code, length, 0, false, move));
    } else {
      fill(first, 2 * code, length + 1, make_step(code, length, size, true, move));
      fill(first, 2 * code + 1, length + 1, make_step(code, length, size, false, move));
    }
  }
  return static_cast<std::uint32_t>(first);
}

// Sets every entry whose bits begin with `prefix`. Prefixes must come in rising order.
void StepTables::fill(std::size_t table, std::uint32_t prefix, int prefix_length, Step step) {
  constexpr std::uint32_t kSecondSize = 1 << kSecondLookupBits;
  const std::uint32_t bits = prefix << (kLongestPrefix - prefix_length);
  const std::size_t count = std::size_t{1} << (kLongestPrefix - prefix_length);
  if (prefix_length <= kLookupBits) {
    std::fill_n(&steps_[table + bits / kSecondSize], count / kSecondSize, step);
    return;
  }
  if (bits % kSecondSize == 0) {
    steps_.grow(step_count_ + kSecondSize, step_count_);
    steps_[table + bits / kSecondSize] = {0, 0,
                                          static_cast<std::uint16_t>(step_count_ / kSecondSize)};
    for (std::uint32_t i = 0; i < kSecondSize; ++i) {
      steps_[step_count_++] = invalid_step(bits + i, kLongestPrefix);
    }
  }
  std::fill_n(&steps_[step_count_ - kSecondSize + bits % kSecondSize], count, step);
}

}  // namespace huffjpeg
