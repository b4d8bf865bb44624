// Codes to bytes. Two ideas make it fast: one lookup decodes several short codes, and the streams
// take turns so that none waits for its own loads. The code is scalar; it is compiled for each CPU
// target to get BMI2's shifts.
#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "huffjpeg/huffman/bit_io.h"
#include "huffman/compiler.h"
#include "huffman/dispatch.h"
#include "huffman/streams.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "huffman/stream_decoder.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::huffman::HWY_NAMESPACE {
namespace {

constexpr int kIndexBits = kMaxStreamCodeLength;
constexpr std::size_t kLookupsPerRound = 56 / kIndexBits;
constexpr std::size_t kPhraseSize = 4;

// By index, the whole codes that it begins with: at least one, and at most kPhraseSize. A count is
// as wide as a pointer so that x86 can add it straight from memory.
struct Phrases {
  static constexpr std::size_t kCount = std::size_t{1} << kIndexBits;
  std::array<std::array<std::uint8_t, kPhraseSize>, kCount> symbols;
  std::array<std::size_t, kCount> count;
  std::array<std::uint8_t, kCount> length;  // in bits
};

void find_phrase(const DecodeTable& table, std::size_t index, Phrases& phrases) {
  const std::uint64_t window = std::uint64_t{index} << (64 - kIndexBits);
  std::size_t count = 0;
  int length = 0;
  phrases.symbols[index] = {};
  HWY_UNROLL(4)
  for (; count < kPhraseSize; ++count) {
    const DecodeTable::Entry entry = table.decode(window << length);
    if (length + entry.length > kIndexBits) break;
    phrases.symbols[index][count] = entry.symbol;
    length += entry.length;
  }
  phrases.count[index] = count;
  phrases.length[index] = static_cast<std::uint8_t>(length);
}

// Each code owns a range of indexes. The ranges of two codes of one length differ only in their
// first symbol, so most are copied from the range before.
HWY_NOINLINE void find_phrases(const DecodeTable& table, Phrases& phrases) {
  std::size_t previous_size = 0;
  for (std::size_t begin = 0; begin < Phrases::kCount; begin += previous_size) {
    const DecodeTable::Entry first = table.decode(std::uint64_t{begin} << (64 - kIndexBits));
    const std::size_t size = Phrases::kCount >> first.length;
    for (std::size_t index = begin; index < begin + size; ++index) {
      if (size == previous_size) {
        phrases.symbols[index] = phrases.symbols[index - size];
        phrases.symbols[index][0] = first.symbol;
        phrases.count[index] = phrases.count[index - size];
        phrases.length[index] = phrases.length[index - size];
      } else {
        find_phrase(table, index, phrases);
      }
    }
    previous_size = size;
  }
}

// How many rounds stay inside `packed` and the stream's output, whatever the bits are.
std::size_t safe_rounds(std::span<const std::uint8_t> packed, const Stream& stream) {
  const std::size_t last_load = packed.size() - std::min(packed.size(), kBitPadding);
  const std::size_t bits = 8 * last_load - std::min(8 * last_load, stream.bit);
  const auto room = static_cast<std::size_t>(stream.out_end - stream.out);
  return std::min(bits / (kLookupsPerRound * kIndexBits), room / (kLookupsPerRound * kPhraseSize));
}

// The hot loop, with no branch on the data. A round loads one window for each stream, and makes
// five lookups in it. A lookup stores a whole phrase but steps over only its real symbols. The
// window's lowest bit, which no lookup reaches, is set as a marker: how far it has moved at the
// end is how many bits the round used.
template <std::size_t kActive>
HWY_NOINLINE void decode_rounds(const std::uint8_t* packed, const Phrases& phrases, Stream* streams,
                                std::size_t rounds) {
  std::array<std::uint8_t*, kActive> out;
  std::array<std::uint64_t, kActive> window;
  HWY_UNROLL(8)
  for (std::size_t s = 0; s < kActive; ++s) out[s] = streams[s].out;
  for (; rounds > 0; --rounds) {
    HWY_UNROLL(8)
    for (std::size_t s = 0; s < kActive; ++s) window[s] = window_at(packed, streams[s].bit) | 1;
    HWY_UNROLL(8)
    for (std::size_t lookup = 0; lookup < kLookupsPerRound; ++lookup) {
      HWY_UNROLL(8)
      for (std::size_t s = 0; s < kActive; ++s) {
        const auto index = static_cast<std::size_t>(window[s] >> (64 - kIndexBits));
        window[s] <<= phrases.length[index];
        std::memcpy(out[s], phrases.symbols[index].data(), kPhraseSize);
        out[s] += phrases.count[index];
        keep_in_registers(window[s], out[s]);
      }
    }
    HWY_UNROLL(8)
    for (std::size_t s = 0; s < kActive; ++s) streams[s].bit += std::countr_zero(window[s]);
  }
  HWY_UNROLL(8)
  for (std::size_t s = 0; s < kActive; ++s) streams[s].out = out[s];
}

// Runs the first kActive streams until one nears its end, sets that one aside, and goes on with
// the others.
template <std::size_t kActive>
void decode_bulk(std::span<const std::uint8_t> packed, const Phrases& phrases, Stream* streams) {
  for (;;) {
    Stream* nearest =
        std::min_element(streams, streams + kActive, [&](const Stream& a, const Stream& b) {
          return safe_rounds(packed, a) < safe_rounds(packed, b);
        });
    const std::size_t rounds = safe_rounds(packed, *nearest);
    if (rounds == 0) {
      std::swap(*nearest, streams[kActive - 1]);
      break;
    }
    decode_rounds<kActive>(packed.data(), phrases, streams, rounds);
  }
  if constexpr (kActive > 1) decode_bulk<kActive - 1>(packed, phrases, streams);
}

// Like window_at(), with zeros for whatever lies past the end.
std::uint64_t window_near_end(std::span<const std::uint8_t> packed, std::size_t bit) {
  const auto rest = packed.subspan(std::min(bit / 8, packed.size()));
  if (rest.size() >= kBitPadding) return window_at(packed.data(), bit);
  std::array<std::uint8_t, kBitPadding> padded{};
  std::copy(rest.begin(), rest.end(), padded.begin());
  return window_at(padded.data(), bit % 8);
}

// The plain twin of decode_bulk(), which decodes what that leaves and checks the stream's end.
bool decode_rest(std::span<const std::uint8_t> packed, const DecodeTable& table, Stream stream) {
  while (stream.out != stream.out_end) {
    const DecodeTable::Entry entry = table.decode(window_near_end(packed, stream.bit));
    *stream.out++ = entry.symbol;
    stream.bit += entry.length;
  }
  if ((stream.bit + 7) / 8 != stream.end_byte) return false;
  const std::size_t padding = 8 * stream.end_byte - stream.bit;
  return padding == 0 || window_near_end(packed, stream.bit) >> (64 - padding) == 0;
}

bool decode(std::span<const std::uint8_t> packed, const DecodeTable& table,
            std::array<Stream, kStreams>& streams) {
  Phrases phrases;
  find_phrases(table, phrases);
  decode_bulk<kStreams>(packed, phrases, streams.data());
  return std::all_of(streams.begin(), streams.end(),
                     [&](const Stream& stream) { return decode_rest(packed, table, stream); });
}

}  // namespace
}  // namespace huffjpeg::huffman::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::huffman {

bool decode_streams(std::span<const std::uint8_t> packed, const DecodeTable& table,
                    std::array<Stream, kStreams> streams) {
  return HUFFJPEG_KERNEL(decode)(packed, table, streams);
}

}  // namespace huffjpeg::huffman
#endif
