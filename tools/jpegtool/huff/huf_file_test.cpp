// The .huf file: what must come back, what must be noticed, and what must open for good.
#include "tools/jpegtool/huff/huf_file.h"

#include <gmock/gmock.h>

#include <random>
#include <string>
#include <utility>

#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/huff/in_memory.h"

namespace huffjpeg::huff {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Bytes = std::vector<std::uint8_t>;

Bytes sample(const std::string& name) {
  const files::Buffer file = files::read_file(HUFFJPEG_TESTDATA "/huf/" + name);
  return {file.begin(), file.end()};
}

// Empty if the file is accepted.
std::string error_of(std::span<const std::uint8_t> file) {
  try {
    in_memory(unpack, file);
    return "";
  } catch (const FormatError& error) {
    return error.what();
  }
}

std::size_t round_trip(const Bytes& data) {
  const Bytes file = in_memory(pack, data);
  EXPECT_TRUE(in_memory(unpack, file) == data) << data.size() << " bytes";
  return file.size();
}

TEST(HufFile, OpensTheVersion1Sample) {
  EXPECT_TRUE(in_memory(unpack, sample("version1.huf")) == sample("version1.bin"));
}

TEST(HufFile, HasTheDocumentedLayout) {
  // CB F4 39 26 is the published check value of CRC-32.
  EXPECT_THAT(in_memory(pack, files::bytes_of("123456789")),
              ElementsAre(0x89, 'H', 'U', 'F', 1,                          //
                          0, 0, 9, 0, 0, 10, 0xCB, 0xF4, 0x39, 0x26,       //
                          0, '1', '2', '3', '4', '5', '6', '7', '8', '9',  //
                          0, 0, 0, 0, 0, 0, 0xCB, 0xF4, 0x39, 0x26));
}

TEST(HufFile, RoundTripsTinyFilesAndRuns) {
  EXPECT_EQ(round_trip({}), 15U);
  EXPECT_EQ(round_trip({'x'}), 27U);
  EXPECT_EQ(round_trip(Bytes(131072, 'x')), 15U + 12);
  EXPECT_EQ(round_trip(Bytes(131073, 0)), 15U + 2 * 12);
}

TEST(HufFile, ShrinksChineseText) {
  std::string text;
  while (text.size() < 300'000) text += "常见的符号用短码，少见的符号用长码。";
  EXPECT_LT(round_trip({text.begin(), text.end()}), text.size() * 3 / 4);
}

TEST(HufFile, BarelyGrowsRandomBytes) {
  std::mt19937 random(1);
  for (const std::size_t size : {100, 5000, 1'000'000}) {
    Bytes data(size);
    for (std::uint8_t& byte : data) byte = static_cast<std::uint8_t>(random());
    EXPECT_LE(round_trip(data), size + size / 1000 + 64);
  }
}

TEST(HufFile, RoundTripsABlockWhoseUnlimitedTreeIs23Deep) {
  Bytes data;
  std::size_t count = 1;
  std::size_t next = 1;
  for (std::uint8_t symbol = 0; symbol < 24; ++symbol) {
    data.insert(data.end(), count, symbol);
    count = std::exchange(next, count + next);
  }
  round_trip(data);
}

TEST(HufFile, NoticesEveryFlippedBitAndEveryCut) {
  const Bytes file = sample("version1.huf");
  for (std::size_t bit = 0; bit < 8 * file.size(); ++bit) {
    Bytes damaged = file;
    damaged[bit / 8] ^= static_cast<std::uint8_t>(1 << bit % 8);
    ASSERT_NE(error_of(damaged), "") << "bit " << bit;
  }
  for (std::size_t size = 0; size < file.size(); ++size) {
    ASSERT_THAT(error_of({file.data(), size}), HasSubstr(size < 4 ? "not a .huf" : "cut short"));
  }
}

TEST(HufFile, NoticesALostBlock) {
  Bytes file = in_memory(pack, Bytes(3 * 131072, 'x'));
  Bytes without_last = file;
  without_last.erase(without_last.end() - 22, without_last.end() - 10);
  EXPECT_THAT(error_of(without_last), HasSubstr("end mark"));
  file.erase(file.begin() + 5, file.begin() + 17);
  EXPECT_THAT(error_of(file), HasSubstr("byte 5: the checksum does not match"));
}

TEST(HufFile, RefusesALaterVersionAndTrailingData) {
  Bytes file = in_memory(pack, {});
  file.push_back(0);
  EXPECT_THAT(error_of(file), HasSubstr("other data follows"));
  file[4] = 2;
  EXPECT_THAT(error_of(file), HasSubstr("version 2 is not supported"));
}

}  // namespace
}  // namespace huffjpeg::huff
