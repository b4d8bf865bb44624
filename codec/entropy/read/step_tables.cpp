#include "codec/entropy/read/step_tables.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <map>
#include <vector>

namespace huffjpeg {
namespace {

// A coefficient moves by its run + 1, so from positions 0 to 63 it reaches 1 to 79. The other moves
// each reach a range of their own, which lets the transition tell them apart.
constexpr std::uint8_t kMoveSixteen = 80;
constexpr std::uint8_t kMoveToEnd = kMoveSixteen + 64;
constexpr std::uint8_t kMoveInvalid = kMoveToEnd + 64;
static_assert(kMoveInvalid + 64 == StepTables::kStatesInBlock);

constexpr int kLongestPrefix = StepTables::kLookupBits + StepTables::kSecondLookupBits;

constexpr std::uint32_t kSecondSize = 1 << StepTables::kSecondLookupBits;

// A Step as the word that it is in memory. Compilers fill a table with words far better.
using PackedStep = std::uint32_t;

constexpr PackedStep pack_step(std::uint32_t length, std::uint32_t move, std::uint32_t bias) {
  return length | move << 8 | bias << 16;
}
static_assert(std::endian::native == std::endian::little);

// The step for `code` followed by `size` bits of value.
PackedStep make_step(std::uint32_t code, int code_length, int size, bool negative, int move) {
  const std::uint32_t excess = (code << size) + (negative ? (1U << size) - 1 : 0);  // F.2.2.1
  return pack_step(code_length + size, move, -excess);
}

PackedStep invalid_step(std::uint32_t bits, int length) {
  return make_step(bits, length, 0, false, kMoveInvalid);
}

// `count` is a power of two.
void fill_steps(Step* first, std::size_t count, PackedStep step) {
  constexpr std::size_t kAtOnce = 8;
  const auto store = [&](std::size_t i) {
    std::memcpy(static_cast<void*>(first + i), &step, sizeof step);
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
  std::array<Transition, StepTables::kStatesInBlock> out{};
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
  for (int i = 0; i < StepTables::kStatesInBlock; ++i) {
    const Transition& local = kBlockTransitions[i];
    const std::uint64_t sum =
        std::bit_cast<std::uint64_t>(local) + (local.state == 0 ? leave : stay);
    std::memcpy(static_cast<void*>(out + i), &sum, sizeof sum);
  }
  // No move is 0, so that entry is free to be a way into the block.
  out[0] = {{}, static_cast<std::uint16_t>(own.first_state), own.dc_table};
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

// Sets every entry whose bits begin with `prefix`. Prefixes must come in rising order.
HWY_INLINE void StepTables::fill(std::size_t table, std::uint32_t prefix, int prefix_length,
                                 PackedStep step) {
  const std::uint32_t bits = prefix << (kLongestPrefix - prefix_length);
  const std::size_t count = std::size_t{1} << (kLongestPrefix - prefix_length);
  if (prefix_length <= kLookupBits) {
    fill_steps(&steps_[table + bits / kSecondSize], count / kSecondSize, step);
    return;
  }
  if (bits % kSecondSize == 0) {
    steps_.grow(step_count_ + kSecondSize, step_count_);
    steps_[table + bits / kSecondSize] = {0, 0,
                                          static_cast<std::uint16_t>(step_count_ / kSecondSize)};
    step_count_ += kSecondSize;
  }
  fill_steps(&steps_[step_count_ - kSecondSize + bits % kSecondSize], count, step);
}

std::uint32_t StepTables::add_table(const huffman::DhtTable& table, bool ac) {
  const std::size_t first = step_count_;
  step_count_ += 1 << kLookupBits;
  steps_.grow(step_count_, first);

  const std::vector<huffman::Code> codes = huffman::dht_codes(table);
  for (std::size_t i = 0; i < codes.size(); ++i) {
    const auto code = static_cast<std::uint32_t>(codes[i].bits);
    const int length = codes[i].length;
    const int move = move_of(table.symbols[i], ac);
    const int size = move == kMoveInvalid ? 0 : table.symbols[i] % 16;
    if (size == 0) {
      fill(first, code, length, make_step(code, length, 0, false, move));
    } else {
      fill(first, 2 * code, length + 1, make_step(code, length, size, true, move));
      fill(first, 2 * code + 1, length + 1, make_step(code, length, size, false, move));
    }
  }

  // Canonical codes fill the code space from the bottom, so what is invalid is at its top.
  auto bits =
      static_cast<std::uint32_t>((codes.back().bits + 1) << (kLongestPrefix - codes.back().length));
  for (; bits % kSecondSize != 0; ++bits)
    fill(first, bits, kLongestPrefix, invalid_step(bits, kLongestPrefix));
  for (bits /= kSecondSize; bits < 1 << kLookupBits; ++bits) {
    fill(first, bits, kLookupBits, invalid_step(bits, kLookupBits));
  }
  return static_cast<std::uint32_t>(first);
}

}  // namespace huffjpeg
