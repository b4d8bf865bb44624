// A plain coder branches on every coefficient. The vector code has three passes that do not:
//
//  1. For each block, find the positions that get a symbol, as the bits of a word.
//  2. Pack the coefficients at those positions, and the positions, into two lists.
//  3. Over the whole lists: a run is the gap between two positions, a size is a bit length.
//
// DC, end of block and sixteen zeros need no path of their own. Position 0 is always listed. So is
// position 63, where a zero means end of block, and so is every sixteenth zero of a long run, which
// comes out as (run 15, size 0) unaided.
#include "codec/entropy/write/sequential_symbols.h"

#include <bit>
#include <numeric>
#include <utility>

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/entropy/write/sequential_symbols.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {

// Calls code_block(block, DC difference, member) for each block of the row. code_block returns
// how many symbols there are so far. Unless it is flattened, clang makes a call for each block.
template <class CodeBlock>
HWY_INLINE HWY_FLATTEN void for_each_block(const SymbolJob& job, RowSymbols& out,
                                           const CodeBlock& code_block) {
  const dct::Block* const origin = job.origin;
  const std::span<const std::uint8_t> member_of = job.layout.member_of;
  const std::uint32_t* offset = job.layout.offsets.data();
  DcPredictors predictors{};
  std::size_t count = 0;
  const auto code_next = [&](int member) HWY_ATTR {
    const dct::Block& block = origin[*offset++];
    count = code_block(block, block[0] - std::exchange(predictors[member], block[0]), member);
  };
  for (int mcu = 0, mcus = job.layout.mcus_in_row; mcu < mcus; ++mcu) {
    if (job.restarts_before(mcu)) {
      out.restarts.push_back(count);
      predictors = {};
    }
    if (mcu != 0) {
      for (const int member : member_of) code_next(member);
      continue;
    }
    for (int previous = -1; const int member : member_of) {
      if (member != std::exchange(previous, member)) {
        out.first_dc_index[member] = count;
        out.first_dc[member] = origin[*offset][0];
      }
      code_next(member);
    }
  }
  out.last_dc = predictors;
}

#if HWY_TARGET == HWY_SCALAR
using plain::form_sequential_symbols;
using plain::lists_to_symbols;
#else

constexpr std::uint64_t kLastPosition = std::uint64_t{1} << 63;

// Pass 1. Once the zeros are found, each vector lane works on a block.
HWY_INLINE void list_positions(const SymbolJob& job, std::uint64_t* sets) {
  std::uint64_t* end = sets;
  for (const dct::Block* origin = job.origin; const std::uint32_t offset : job.layout.offsets)
    *end++ = zero_bits([&](int k) HWY_ATTR { return hn::Load(kI16, &origin[offset][k]); });
  for (; sets < end; sets += kBytes / 8) {
    const auto coded = hn::Or(hn::Not(hn::Load(kU64, sets)), hn::Set(kU64, 1));
    auto up_to_last = coded;
    HWY_UNROLL(6)
    for (int length = 1; length < 64; length *= 2)
      up_to_last = hn::Or(up_to_last, hn::ShiftRightSame(up_to_last, length));
    auto deep_in_run = hn::AndNot(coded, up_to_last);  // comes to have 15 more zeros before it
    HWY_UNROLL(4)
    for (int length = 1; length < 16; length *= 2)
      deep_in_run = hn::And(deep_in_run, hn::ShiftLeftSame(deep_in_run, length));
    const auto first = hn::AndNot(hn::ShiftLeft<1>(deep_in_run), deep_in_run);
    const auto second = hn::And(hn::ShiftLeft<16>(first), deep_in_run);
    const auto third = hn::And(hn::ShiftLeft<16>(second), deep_in_run);
    hn::Store(hn::Or3(coded, hn::Or3(first, second, third), hn::Set(kU64, kLastPosition)), kU64,
              sets);
  }
}

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3_DL

// Pass 2. Appends the listed coefficients, and their positions plus `tag`. Returns how many.
HWY_INLINE std::size_t pack_listed(const dct::Block& block, std::uint64_t listed, int tag,
                                   std::int16_t* values, std::int16_t* positions) {
  std::size_t count = 0;
  for (int k = 0; k < dct::kBlockSize; k += kShorts) {
    const auto half = static_cast<std::uint32_t>(listed >> k);
    const I16 where = hn::Add(hn::Iota(kI16, k), hn::Set(kI16, static_cast<std::int16_t>(tag)));
    const I16 what = hn::Load(kI16, &block[k]);
    // Merging into the source, not zeroing, avoids a false dependency on AMD's cores.
    hn::StoreU(I16{_mm512_mask_compress_epi16(what.raw, half, what.raw)}, kI16, values + count);
    hn::StoreU(I16{_mm512_mask_compress_epi16(where.raw, half, where.raw)}, kI16,
               positions + count);
    count += count_bits(half);
  }
  return count;
}

#else

// For each set of eight lanes, the byte shuffle that packs them.
alignas(16) constexpr auto kPackings = [] {
  std::array<std::int16_t, 256 * 8> packings{};
  for (int set = 0; set < 256; ++set) {
    for (int lane = 0, count = 0; lane < 8; ++lane) {
      if ((set >> lane & 1) != 0)
        packings[8 * set + count++] = static_cast<std::int16_t>(0x0202 * lane + 0x0100);
    }
  }
  return packings;
}();
alignas(16) constexpr auto kPositions = [] {
  std::array<std::int16_t, 256 * kMaxComponents> positions{};
  std::iota(positions.begin(), positions.end(), std::int16_t{0});
  return positions;
}();

HWY_INLINE std::size_t pack_listed(const dct::Block& block, std::uint64_t listed, int tag,
                                   std::int16_t* values, std::int16_t* positions) {
  const hn::Full128<std::int16_t> eight;
  std::size_t count = 0;
  HWY_UNROLL(8)
  for (int k = 0; k < dct::kBlockSize; k += 8) {
    if (k == 32 && listed >> k == kLastPosition >> k) {  // as in most blocks
      values[count] = block[63];
      positions[count] = static_cast<std::int16_t>(tag + 63);
      return count + 1;
    }
    // In bytes: 16 times the set.
    const auto at = static_cast<std::size_t>(std::rotr(listed, k - 4) & 0xFF0);
    const auto* packing = reinterpret_cast<const std::uint8_t*>(kPackings.data()) + at;
    const auto shuffle = hn::Load(eight, reinterpret_cast<const std::int16_t*>(packing));
    hn::StoreU(look_up(hn::Load(eight, &block[k]), shuffle), eight, values + count);
    hn::StoreU(look_up(hn::Load(eight, &kPositions[tag] + k), shuffle), eight, positions + count);
    count += HWY_ARCH_X86 ? count_bits(at) : count_byte_bits(at / 16);
  }
  return count;
}

#endif

// Pass 3.
void lists_to_symbols(const std::int16_t* values, const std::int16_t* positions, std::size_t count,
                      Symbols& out) {
  out.make_room(count + kVectorSlack);
  out.size = count;
  std::uint16_t* const symbols = out.symbols.data();
  std::uint16_t* const bits = out.bits.data();
  for (std::size_t i = 0; i < count; i += kShorts) {
    const I16 value = hn::LoadU(kI16, values + i);
    U16 ones = hn::BitCast(kU16, hn::Abs(value));  // becomes 2^size - 1
    ones = hn::Or(ones, hn::ShiftRight<1>(ones));
    ones = hn::Or(ones, hn::ShiftRight<2>(ones));
    ones = hn::Or(ones, hn::ShiftRight<4>(ones));
    ones = hn::Or(ones, hn::ShiftRight<8>(ones));
    const I16 less_one_if_negative = hn::Add(value, hn::BroadcastSignBit(value));
    hn::Store(hn::And(hn::BitCast(kU16, less_one_if_negative), ones), kU16, bits + i);

    const I16 position = hn::LoadU(kI16, positions + i);
    const I16 index = hn::And(position, hn::Set(kI16, 63));
    const I16 gap = hn::Sub(position, hn::LoadU(kI16, positions + i - 1));
    const auto ends = hn::And(hn::Eq(index, hn::Set(kI16, 63)), hn::Eq(value, hn::Zero(kI16)));
    const I16 run = hn::IfThenZeroElse(ends, hn::Sub(gap, hn::Set(kI16, 1)));
    const I16 ac = hn::Add(hn::ShiftLeft<4>(run), hn::Set(kI16, kAcSymbols));
    const I16 symbol =
        hn::Add(hn::Xor(position, index), hn::IfThenZeroElse(hn::Eq(index, hn::Zero(kI16)), ac));
    hn::Store(hn::Add(hn::BitCast(kU16, symbol), hn::PopulationCount(ones)), kU16, symbols + i);
  }
}

void form_sequential_symbols(const SymbolJob& job, RowSymbols& out) {
  job.scratch.prepare(job.layout);
  std::int16_t* const values = job.scratch.values.data();
  std::int16_t* const positions = &job.scratch.positions[kVectorSlack];
  std::uint64_t* listed = job.scratch.sets.data();
  list_positions(job, listed);

  out.clear();
  std::size_t count = 0;
  for_each_block(job, out, [&](const dct::Block& block, int difference, int member) HWY_ATTR {
    const std::size_t start = count;
    count += pack_listed(block, *listed++, 256 * member, values + start, positions + start);
    values[start] = static_cast<std::int16_t>(difference);
    return count;
  });
  HWY_NAMESPACE::lists_to_symbols(values, positions, count, out);
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

void plain::form_sequential_symbols(const SymbolJob& job, RowSymbols& out) {
  out.clear();
  HWY_NAMESPACE::for_each_block(job, out, [&](const dct::Block& block, int difference, int member) {
    out.make_room(dct::kBlockSize);
    const SizedValue dc(difference);
    out.push(kDcSymbols + 256 * member + dc.size, dc.bits);
    const int table = kAcSymbols + 256 * member;
    int run = 0;
    for (int k = 1; k < dct::kBlockSize; ++k, ++run) {
      if (block[k] == 0) continue;
      for (; run >= 16; run -= 16) out.push(table + kSixteenZeros);
      const SizedValue ac(block[k]);
      out.push(table + 16 * run + ac.size, ac.bits);
      run = -1;
    }
    if (run > 0) out.push(table + kEndOfBlock);
    return out.size;
  });
}

void form_sequential_symbols(const SymbolJob& job, RowSymbols& out) {
  HUFFJPEG_KERNEL(form_sequential_symbols)(job, out);
}

void plain::lists_to_symbols(const std::int16_t* values, const std::int16_t* positions,
                             std::size_t count, Symbols& out) {
  out.make_room(count);
  for (std::size_t i = 0; i < count; ++i) {
    const int index = positions[i] % 64;
    const SizedValue value(values[i]);
    const bool ends = index == 63 && values[i] == 0;
    const int table = index == 0 ? kDcSymbols : kAcSymbols;
    const int run = index == 0 || ends ? 0 : positions[i] - positions[i - 1] - 1;
    out.push(table + positions[i] - index + 16 * run + value.size, value.bits);
  }
}

void lists_to_symbols(const std::int16_t* values, const std::int16_t* positions, std::size_t count,
                      Symbols& out) {
  HUFFJPEG_KERNEL(lists_to_symbols)(values, positions, count, out);
}

void RowSymbols::link(const Scan& scan, DcPredictors& predictors) {
  if (!restarts.empty() && restarts.front() == 0) predictors = {};
  for (std::size_t member = 0; member < scan.members.size(); ++member) {
    const SizedValue dc(static_cast<std::int16_t>(first_dc[member] - predictors[member]));
    set(first_dc_index[member], kDcSymbols + 256 * static_cast<int>(member) + dc.size, dc.bits);
  }
  predictors = last_dc;
}

}  // namespace huffjpeg
#endif
