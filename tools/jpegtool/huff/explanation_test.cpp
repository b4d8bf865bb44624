// Explanations, against textbook answers and sums worked out from the definitions.
#include "tools/jpegtool/huff/explanation.h"

#include <gmock/gmock.h>

#include <stdexcept>

#include "tools/jpegtool/huff/weights.h"

namespace huffjpeg::huff {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

Explanation of_weights(std::string_view list) { return explain(parse_weights(list)); }

Explanation of_text(std::string_view text) {
  Counts counts{};
  for (const char c : text) ++counts[static_cast<std::uint8_t>(c)];
  return explain({counts});
}

TEST(Explanation, GivesTheTextbookTotals) {
  EXPECT_EQ(of_weights("5,4,3,2,1").total_bits, 33U);
  EXPECT_EQ(of_weights("7,5,2,4").total_bits, 35U);
  EXPECT_EQ(of_weights("13,7,8,3,29,6,1").total_bits, 157U);
  EXPECT_EQ(of_weights("19, 21, 2, 3, 6, 7, 10, 32").total_bits, 261U);
  EXPECT_EQ(of_text("hello world!!").total_bits, 40U);
}

TEST(Explanation, MeetsTheEntropyWhenCountsArePowersOfTwo) {
  const Explanation explanation = of_weights("1,4,0,1,2");
  EXPECT_EQ(explanation.total_bits, 14U);
  EXPECT_DOUBLE_EQ(explanation.entropy_bits, 14);
  EXPECT_EQ(explanation.fixed_bits, 16U);
  EXPECT_EQ(explanation.jpeg_bits, 15U);  // 111 becomes 1110
  EXPECT_EQ(explanation.dht, (huffman::DhtTable{{1, 1, 2}, {1, 4, 0, 3}}));
  EXPECT_THAT(to_text(explanation), HasSubstr("#4          2       2  10\n"));
}

TEST(Explanation, SpellsOutCodesLongerThan64Bits) {
  Counts counts = {1, 1};
  for (std::size_t i = 2; i < 70; ++i) counts[i] = counts[i - 1] + counts[i - 2];
  const Explanation explanation = explain({counts, Alphabet::positions});
  for (std::size_t i = 0; i < 69; ++i) {
    EXPECT_EQ(explanation.rows.at(i).code, std::string(i, '1') + "0");
  }
  EXPECT_THAT(to_json(explanation), HasSubstr("\"dht\": null"));
}

TEST(Explanation, ShowsNoSymbolsAndOneSymbol) {
  EXPECT_THAT(to_json(of_text("")), HasSubstr("\"total_bits\": 0,"));
  EXPECT_THAT(to_text(of_text("")), HasSubstr("no symbols"));
  EXPECT_THAT(to_svg(of_text("")), HasSubstr("total bits 0"));
  EXPECT_THAT(to_json(of_text("aaa")), HasSubstr("\"total_bits\": 3,"));
  EXPECT_THAT(to_svg(of_text("aaa")), HasSubstr(">0</text>"));
}

TEST(Explanation, KeepsBytesFromSteeringATerminalOrAPicture) {
  const Explanation explanation = of_text("\x1B<&\xFF");
  EXPECT_THAT(to_text(explanation), HasSubstr("0x1B"));
  EXPECT_THAT(to_text(explanation), Not(HasSubstr("\x1B")));
  EXPECT_THAT(to_svg(explanation), HasSubstr("&#60;"));
  EXPECT_THAT(to_svg(explanation), HasSubstr("&#38;"));
}

TEST(Weights, MayHaveAnyUsualSeparator) {
  for (const char* list : {"5 4 3 2 1", " 5，4，3， 2，1\n", "5、4、3、2、1", "5;4;3\t2\u30001"})
    EXPECT_EQ(parse_weights(list).counts, (Counts{5, 4, 3, 2, 1})) << list;
}

TEST(Weights, MayBeDecimalsAndAreShownAsSuch) {
  const Explanation explanation = of_weights("0.5, .25, 0.125, 0.125");
  EXPECT_THAT(to_text(explanation), HasSubstr("#1      0.250       2  10\n"));
  EXPECT_THAT(to_text(explanation), HasSubstr(" 1.750       1.750  the weighted"));
  EXPECT_THAT(to_json(explanation), HasSubstr("\"total_bits\": 1.75,"));
  EXPECT_THAT(to_json(explanation), HasSubstr("\"entropy_bits\": 1.75,"));
  EXPECT_THAT(to_svg(explanation), HasSubstr("total count 1.000, total bits 1.750"));
}

TEST(Weights, MustBeUpTo256NumbersOfALimitedSum) {
  for (const char* list :
       {"", "1,", ",1", "1,,2", "-1", ".", "1.2.3", "1e3", "x", "1, ,2", "0.0000000000000001,1",
        "1000000000000000,1", "99999999999999999999999"}) {
    EXPECT_THROW(parse_weights(list), std::invalid_argument) << list;
  }
  EXPECT_EQ(parse_weights("1000000000000000").counts[0], kMaxTotalWeight);
  std::string list = "1";
  for (int i = 1; i < 256; ++i) list += ",1";
  EXPECT_EQ(of_weights(list).total_bits, 256U * 8);
  EXPECT_THROW(parse_weights(list + ",1"), std::invalid_argument);
}

}  // namespace
}  // namespace huffjpeg::huff
