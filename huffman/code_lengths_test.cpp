// Code lengths against brute force, and canonical codes against their definition.
#include "huffjpeg/huffman/code_lengths.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <map>
#include <tuple>

#include "huffjpeg/huffman/canonical.h"
#include "huffjpeg/huffman/dht.h"
#include "huffman/test_counts.h"

namespace huffjpeg::huffman {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using Counts = std::vector<std::uint64_t>;
using Lengths = std::vector<std::uint8_t>;
__extension__ using Wide = unsigned __int128;

constexpr Wide kImpossible = Wide{1} << 120;

Wide cost(const Counts& counts, const Lengths& lengths) {
  Wide sum = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) sum += Wide{counts[i]} * lengths[i];
  return sum;
}

// Tries every tree: at each depth, each free node becomes the next heaviest symbol's leaf, or all
// that are left split in two. `spare` leaves must stay unused.
Wide least_cost(Counts counts, int limit, std::size_t spare = 0) {
  std::erase(counts, 0);
  std::sort(counts.begin(), counts.end(), std::greater<>());
  counts.resize(counts.size() + spare);
  std::map<std::tuple<std::size_t, int, std::size_t>, Wide> known;
  const std::function<Wide(std::size_t, int, std::size_t)> best = [&](std::size_t next, int depth,
                                                                      std::size_t nodes) -> Wide {
    if (next == counts.size()) return 0;
    if (depth > limit || nodes == 0) return kImpossible;
    const auto [entry, is_new] = known.try_emplace({next, depth, nodes});
    if (is_new) {
      entry->second = std::min(Wide{counts[next]} * depth + best(next + 1, depth, nodes - 1),
                               best(next, depth + 1, std::min(2 * nodes, counts.size() - next)));
    }
    return entry->second;
  };
  return best(0, 1, 2);
}

void expect_optimal(const Counts& counts, const Lengths& lengths, int limit) {
  SCOPED_TRACE(::testing::PrintToString(counts) + " limit " + std::to_string(limit));
  ASSERT_EQ(lengths.size(), counts.size());
  Wide code_space = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    ASSERT_EQ(lengths[i] == 0, counts[i] == 0);
    ASSERT_LE(lengths[i], limit);
    if (lengths[i] != 0) code_space += Wide{1} << (limit - lengths[i]);
  }
  EXPECT_TRUE(code_space <= Wide{1} << limit);
  EXPECT_TRUE(cost(counts, lengths) == least_cost(counts, limit));
}

TEST(CodeLengths, MatchATextbookExample) {
  EXPECT_THAT(code_lengths(Counts{45, 13, 12, 16, 9, 5}), ElementsAre(1, 3, 3, 3, 4, 4));
}

TEST(CodeLengths, WorkForZeroOneAnd256Symbols) {
  EXPECT_THAT(code_lengths({}), IsEmpty());
  EXPECT_THAT(code_lengths(Counts{0, 0}), ElementsAre(0, 0));
  EXPECT_THAT(code_lengths(Counts{0, 9, 0}), ElementsAre(0, 1, 0));
  EXPECT_THAT(code_lengths(Counts(256, 7)), Each(8));
  EXPECT_EQ(limited_code_lengths(Counts{0, 0}, 0), Lengths({0, 0}));
  EXPECT_EQ(limited_code_lengths(Counts{0, 9}, 1), Lengths({0, 1}));
  EXPECT_EQ(limited_code_lengths(Counts{0, 9}, 0), std::nullopt);
  EXPECT_EQ(limited_code_lengths(Counts{1, 9}, -1), std::nullopt);
  EXPECT_EQ(limited_code_lengths(Counts(256, 7), 8), Lengths(256, 8));
  EXPECT_EQ(limited_code_lengths(Counts(257, 7), 8), std::nullopt);
}

TEST(CodeLengths, GiveTheLowerOfTiedSymbolsTheShorterCode) {
  EXPECT_THAT(code_lengths(Counts{1, 1, 1}), ElementsAre(1, 2, 2));
}

TEST(CodeLengths, AreOptimalAtEveryLimit) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 600; ++trial) {
    const Counts counts = random_counts(random, 1 + trial % 14, trial % 3 == 0 ? 3 : 16);
    expect_optimal(counts, code_lengths(counts), 14);
    for (int limit = 1; limit <= 8; ++limit) {
      const auto lengths = limited_code_lengths(counts, limit);
      ASSERT_EQ(lengths.has_value(), least_cost(counts, limit) < kImpossible);
      if (lengths) expect_optimal(counts, *lengths, limit);
    }
  }
}

TEST(CodeLengths, AreOptimalWhenTheSumOverflows64Bits) {
  std::mt19937_64 random(2);
  for (int trial = 0; trial < 300; ++trial) {
    Counts counts = random_counts(random, 12, 64);
    for (int i = 0; i < 2 + trial % 7; ++i) {
      counts[i] = trial % 2 == 0 ? std::numeric_limits<std::uint64_t>::max() : random() | 1;
    }
    expect_optimal(counts, code_lengths(counts), 12);
    for (const int limit : {4, 5, 6}) {
      expect_optimal(counts, limited_code_lengths(counts, limit).value(), limit);
    }
  }
}

TEST(CodeLengths, KeepTheLimitForFibonacciCounts) {
  const Counts counts = fibonacci_counts(93);  // the last that 64 bits hold
  const Lengths plain = code_lengths(counts);
  EXPECT_EQ(*std::max_element(plain.begin(), plain.end()), 92);
  for (const int limit : {7, 11, 16, 32, 91}) {
    expect_optimal(counts, limited_code_lengths(counts, limit).value(), limit);
  }
  EXPECT_EQ(limited_code_lengths(counts, std::numeric_limits<int>::max()), plain);
}

TEST(OptimalDht, IsTheBestCodeOf16BitsThatSparesAllOnes) {
  std::mt19937_64 random(3);
  std::vector<Counts> cases = {{}, {5}, Counts(256, 1), fibonacci_counts(60)};
  cases.push_back(random_counts(random, 256, 64));
  for (int trial = 0; trial < 100; ++trial) cases.push_back(random_counts(random, trial % 40, 30));
  for (Counts& counts : cases) {
    counts.resize(256);
    const DhtTable table = optimal_dht(std::span<const std::uint64_t, 256>(counts));
    ASSERT_EQ(dht_fault(table), nullptr);
    const std::vector<Code> codes = dht_codes(table);
    Lengths lengths(256);
    for (std::size_t i = 0; i < codes.size(); ++i) {
      EXPECT_NE(codes[i].bits, (std::uint64_t{1} << codes[i].length) - 1);
      lengths[table.symbols[i]] = codes[i].length;
    }
    for (std::size_t i = 0; i < 256; ++i) ASSERT_EQ(lengths[i] == 0, counts[i] == 0);
    EXPECT_TRUE(cost(counts, lengths) == least_cost(counts, 16, 1));
  }
}

TEST(CanonicalCodes, MatchTheExampleOfRfc1951) {
  EXPECT_THAT(canonical_codes(Lengths{3, 3, 3, 3, 3, 2, 4, 4, 0}),
              ElementsAre(Code{0b010, 3}, Code{0b011, 3}, Code{0b100, 3}, Code{0b101, 3},
                          Code{0b110, 3}, Code{0b00, 2}, Code{0b1110, 4}, Code{0b1111, 4}, Code{}));
}

TEST(CanonicalCodes, KeepTheLast64BitsOfLongerCodes) {
  const std::vector<Code> codes = canonical_codes(code_lengths(fibonacci_counts(80)));
  EXPECT_EQ(codes[0], (Code{~std::uint64_t{1}, 79}));
  EXPECT_EQ(codes[1], (Code{~std::uint64_t{0}, 79}));
}

}  // namespace
}  // namespace huffjpeg::huffman
