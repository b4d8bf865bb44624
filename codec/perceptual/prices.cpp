#include "codec/perceptual/prices.h"

#include <numeric>

#include "huffman/dht_codes.h"

namespace huffjpeg::perceptual {

Prices::Prices(dct::Channel channel) {
  const huffman::DhtTable& table = standard_table_in(true, channel == dct::Channel::luma ? 0 : 1);
  huffman::for_each_code(table, [&](std::size_t i, std::uint32_t, int length) {
    bits_[table.symbols[i]] = static_cast<std::uint8_t>(length + table.symbols[i] % 16);
  });
  end_of_band_ = empty_band_ = bits_[kEndOfBlock];
}

const Prices& Prices::typical(dct::Channel channel) {
  static const Prices kOfLuma(dct::Channel::luma);
  static const Prices kOfChroma(dct::Channel::chroma);
  return channel == dct::Channel::luma ? kOfLuma : kOfChroma;
}

Prices::Prices(const Scan& scan, const CodeBook& book, const SymbolCounts& all_counts)
    : first(scan.first), last(scan.last), low_bit(scan.low_bit), refines(scan.refines()) {
  const auto counts = std::span(all_counts).subspan(kAcSymbols, 256);
  // A symbol that has not been used would get about the code of one that was used once.
  const auto rarest = static_cast<int>(
      std::bit_width(std::accumulate(counts.begin(), counts.end(), std::uint64_t{1})) + 1);
  std::uint64_t ends = 0;
  std::uint64_t bits_of_ends = 0;
  for (int symbol = 0; symbol < 256; ++symbol) {
    bits_[symbol] = counts[symbol] != 0
                        ? book.length(kAcSymbols + symbol)
                        : static_cast<std::uint8_t>(rarest + extra_bits(kAcSymbols + symbol));
    if (symbol % 16 != 0 || symbol == kSixteenZeros) continue;
    ends += counts[symbol];
    bits_of_ends += counts[symbol] * bits_[symbol];
  }
  // A band with a level starts a run of ended bands (G.1.2.2). An empty one only lengthens a run,
  // which among the bands that are in doubt costs about half as much.
  end_of_band_ = static_cast<float>(bits_of_ends + rarest) / static_cast<float>(ends + 1);
  empty_band_ = end_of_band_ / 2;
}

}  // namespace huffjpeg::perceptual
