// DHT tables and their decoding, against libjpeg-turbo's tables and a search through every code.
#include "huffjpeg/huffman/dht.h"

#include <gmock/gmock.h>

#include <cstdio>  // jpeglib.h needs FILE
#include <numeric>

#include <jpeglib.h>

#include "huffjpeg/huffman/decode_table.h"
#include "huffman/test_counts.h"

namespace huffjpeg::huffman {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Bytes = std::vector<std::uint8_t>;

DhtTable from_libjpeg(const JHUFF_TBL* theirs) {
  DhtTable table;
  std::copy_n(theirs->bits + 1, 16, table.counts.begin());
  const int codes = std::accumulate(table.counts.begin(), table.counts.end(), 0);
  table.symbols.assign(theirs->huffval, theirs->huffval + codes);
  return table;
}

// For all 2^16 windows, decode() must find the code that the window begins with, or none.
void expect_decodes_every_window(const DhtTable& table) {
  ASSERT_EQ(dht_fault(table), nullptr);
  std::vector<DecodeTable::Entry> expected(1 << 16);
  const std::vector<Code> codes = dht_codes(table);
  for (std::size_t i = 0; i < codes.size(); ++i) {
    const int rest = 16 - codes[i].length;
    std::fill_n(&expected[static_cast<std::size_t>(codes[i].bits << rest)], 1 << rest,
                DecodeTable::Entry{table.symbols[i], codes[i].length});
  }
  const DecodeTable decoder(table);
  for (std::size_t bits = 0; bits < expected.size(); ++bits) {
    const std::uint64_t window = std::uint64_t{bits} << 48 | std::uint64_t{bits} * 0x9E3779B9;
    const DecodeTable::Entry entry = decoder.decode(window);
    ASSERT_EQ(entry.length, expected[bits].length) << bits;
    ASSERT_EQ(entry.symbol, expected[bits].symbol) << bits;
  }
}

TEST(StandardTables, EqualLibjpegs) {
  jpeg_error_mgr errors{};
  jpeg_compress_struct jpeg{};
  jpeg.err = jpeg_std_error(&errors);
  jpeg_create_compress(&jpeg);
  jpeg.in_color_space = JCS_RGB;
  jpeg.input_components = 3;
  jpeg_set_defaults(&jpeg);
  EXPECT_EQ(standard_table(StandardTable::dc_luma), from_libjpeg(jpeg.dc_huff_tbl_ptrs[0]));
  EXPECT_EQ(standard_table(StandardTable::dc_chroma), from_libjpeg(jpeg.dc_huff_tbl_ptrs[1]));
  EXPECT_EQ(standard_table(StandardTable::ac_luma), from_libjpeg(jpeg.ac_huff_tbl_ptrs[0]));
  EXPECT_EQ(standard_table(StandardTable::ac_chroma), from_libjpeg(jpeg.ac_huff_tbl_ptrs[1]));
  jpeg_destroy_compress(&jpeg);
}

TEST(DhtCodes, MatchTableK5) {
  const std::vector<Code> codes = dht_codes(standard_table(StandardTable::ac_luma));
  EXPECT_EQ(codes[3], (Code{0b1010, 4}));           // end of block
  EXPECT_EQ(codes[31], (Code{0b11111111001, 11}));  // sixteen zeros
  EXPECT_EQ(codes.back(), (Code{0xFFFE, 16}));
}

TEST(DhtFromLengths, ListsSymbolsByLengthThenValue) {
  EXPECT_EQ(dht_from_lengths(Bytes{3, 0, 1, 3, 2}), (DhtTable{{1, 1, 2}, {2, 4, 0, 3}}));
}

TEST(DhtFromLengths, RefusesWhatTheFormCannotHold) {
  EXPECT_EQ(dht_from_lengths(Bytes{1, 17}), std::nullopt);
  EXPECT_EQ(dht_from_lengths(Bytes(256, 8)), std::nullopt);
  Bytes lengths(257);
  lengths.back() = 1;
  EXPECT_EQ(dht_from_lengths(lengths), std::nullopt);
}

TEST(DhtFault, NamesTheCause) {
  EXPECT_THAT(dht_fault({{3}, {1, 2, 3}}), HasSubstr("more codes than their lengths allow"));
  EXPECT_THAT(dht_fault({{2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1}, {1, 2, 3}}),
              HasSubstr("more codes than their lengths allow"));
  EXPECT_THAT(dht_fault({{0, 0, 0, 0, 0, 0, 0, 0, 255, 2}, Bytes(257)}), HasSubstr("256"));
  EXPECT_THAT(dht_fault({{1, 1}, {7}}), HasSubstr("one symbol for each code"));
}

TEST(DecodeTable, DecodesNothingFromAFaultyTable) {
  const DecodeTable table(DhtTable{{255, 255}, Bytes(510)});
  EXPECT_EQ(table.decode(0).length, 0);
  EXPECT_EQ(table.decode(~std::uint64_t{0}).length, 0);
}

TEST(DecodeTable, TakesEmptyCompleteAndUnsortedTables) {
  expect_decodes_every_window({});
  const DhtTable repeats{{1, 1, 2}, {9, 3, 9, 0}};
  EXPECT_THAT(dht_codes(repeats), ElementsAre(Code{0, 1}, Code{2, 2}, Code{6, 3}, Code{7, 3}));
  expect_decodes_every_window(repeats);
  expect_decodes_every_window({{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2}, Bytes(17, 4)});
}

TEST(DecodeTable, FindsEveryCodeOfStandardAndRandomTables) {
  expect_decodes_every_window(standard_table(StandardTable::dc_chroma));
  expect_decodes_every_window(standard_table(StandardTable::ac_luma));
  std::mt19937_64 random(4);
  for (unsigned max_bits = 1; max_bits < 40; max_bits += 2) {
    const std::vector<std::uint64_t> counts = random_counts(random, 256, max_bits);
    expect_decodes_every_window(optimal_dht(std::span<const std::uint64_t, 256>(counts)));
  }
}

}  // namespace
}  // namespace huffjpeg::huffman
