#include "codec/perceptual/prices.h"

#include "codec/entropy/write/symbols.h"
#include "huffjpeg/huffman/dht.h"

namespace huffjpeg::perceptual {

Prices::Prices(dct::Channel channel) {
  using huffman::StandardTable;
  const huffman::DhtTable& table = huffman::standard_table(
      channel == dct::Channel::luma ? StandardTable::ac_luma : StandardTable::ac_chroma);
  const std::vector<huffman::Code> codes = huffman::dht_codes(table);
  std::array<int, 256> lengths{};
  for (std::size_t i = 0; i < codes.size(); ++i) lengths[table.symbols[i]] = codes[i].length;

  for (int size = 1; size < kSizes; ++size) {
    for (int run = 0; run < dct::kBlockSize; ++run) {
      const int bits = run / 16 * lengths[kSixteenZeros] + lengths[run % 16 * 16 + size] + size;
      bits_[size][run] = static_cast<float>(bits);
    }
  }
  for (int run = 0; run <= kLongestRun; ++run) {
    of_small[run] = static_cast<std::uint8_t>(4 * level(run, 1));
    of_large[run] = static_cast<std::uint8_t>(4 * level(run, 2));
  }
  end_of_block_ = static_cast<float>(lengths[kEndOfBlock]);
}

const Prices& Prices::typical(dct::Channel channel) {
  static const Prices kOfLuma(dct::Channel::luma);
  static const Prices kOfChroma(dct::Channel::chroma);
  return channel == dct::Channel::luma ? kOfLuma : kOfChroma;
}

}  // namespace huffjpeg::perceptual
