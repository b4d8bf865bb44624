// The block coder, on every CPU target. Buffers have their exact sizes, so that a sanitizer sees
// any step outside them.
#include "huffjpeg/huffman/block.h"

#include <gmock/gmock.h>

#include <algorithm>

#include "huffman/each_target.h"
#include "huffman/test_counts.h"

namespace huffjpeg::huffman {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Bytes = std::vector<std::uint8_t>;

Bytes pack(const Bytes& data) {
  Bytes room(pack_bound(data.size()));
  const std::size_t size = pack_block(data, room);
  return {room.data(), room.data() + size};
}

const char* fault_of(const Bytes& packed, std::size_t size) {
  Bytes out(size);
  return unpack_block(packed, out);
}

Bytes random_data(std::mt19937_64& random, std::size_t size, std::size_t symbols, unsigned skew) {
  std::vector<std::uint64_t> counts = random_counts(random, symbols, skew);
  ++counts[0];
  counts.resize(256);
  std::shuffle(counts.begin(), counts.end(), random);
  std::discrete_distribution<int> draw(counts.begin(), counts.end());
  Bytes data(size);
  for (std::uint8_t& byte : data) byte = static_cast<std::uint8_t>(draw(random));
  return data;
}

// Every target must give the same packed bytes, and the data back from them.
void expect_round_trip(const Bytes& data) {
  const Bytes packed = pack(data);
  ASSERT_LE(packed.size(), data.size() + 1);
  for_each_target([&] {
    Bytes out(data.size());
    EXPECT_TRUE(pack(data) == packed);
    EXPECT_STREQ(unpack_block(packed, out), nullptr);
    EXPECT_TRUE(out == data) << "size " << data.size();
  });
}

// The example of docs/huf-format.md.
Bytes example_data() {
  Bytes data;
  for (int i = 0; i < 6; ++i) data.insert(data.end(), {'a', 'b', 'a', 'c', 'a'});
  return data;
}
Bytes example_block() {
  return {2,    0x0F, 0x0F, 0x0F, 0x0F, 0x0F, 0x0F, 0x00, 0x12, 0x20,  // 97 unused; lengths 1, 2, 2
          0,    1,    0,    1,    0,    1,    0,    1,    0,    1,     // stream sizes
          0x4C, 0x4C, 0x4C, 0x4C, 0x4C, 0x4C};  // 0 10 0 11 0, and a 0 to pad
}

TEST(Block, HasTheDocumentedLayouts) {
  EXPECT_THAT(pack({}), ElementsAre(0));
  EXPECT_THAT(pack({7, 8, 9}), ElementsAre(0, 7, 8, 9));
  EXPECT_THAT(pack(Bytes(kMaxBlockSize, 7)), ElementsAre(1, 7));
  EXPECT_EQ(pack(example_data()), example_block());
}

TEST(Block, RoundTripsEverySmallSize) {
  std::mt19937_64 random(6);
  for (std::size_t size = 0; size < 900; ++size) {
    expect_round_trip(random_data(random, size, 2 + size % 9, 6));
  }
}

TEST(Block, RoundTripsFlatAndSkewedData) {
  std::mt19937_64 random(7);
  for (const std::size_t symbols : {2, 17, 90, 256}) {
    for (const unsigned skew : {1, 4, 12, 30}) {
      Bytes data = random_data(random, kMaxBlockSize - random() % 2, symbols, skew);
      expect_round_trip(data);
      std::sort(data.begin(), data.end());  // some streams get all the long codes
      expect_round_trip(data);
    }
  }
}

TEST(Block, RoundTripsAStreamOfOnlyTheLongestCodes) {
  Bytes data(kMaxBlockSize);
  for (std::size_t i = 0; i < data.size(); ++i) {
    data[i] = static_cast<std::uint8_t>(i < kMaxBlockSize / 6 ? 3 + i % 253 : i % 5 / 2);
  }
  EXPECT_EQ(pack(data)[0], 2);
  expect_round_trip(data);
}

TEST(Block, RefusesTooMuchDataOrTooLittleRoom) {
  Bytes data(kMaxBlockSize + 1);
  Bytes room(pack_bound(data.size()));
  EXPECT_EQ(pack_block(data, room), 0U);
  EXPECT_THAT(unpack_block(Bytes{1, 7}, data), HasSubstr("larger than"));
  data.resize(100);
  room.resize(pack_bound(100) - 1);
  EXPECT_EQ(pack_block(data, room), 0U);
}

TEST(Block, NamesWhatIsWrongWithIt) {
  const auto with = [](std::size_t at, std::uint8_t value) {
    Bytes block = example_block();
    block[at] = value;
    return fault_of(block, 30);
  };
  EXPECT_THAT(with(0, 3), HasSubstr("unknown kind"));
  EXPECT_THAT(with(0, 0), HasSubstr("wrong size"));
  EXPECT_THAT(with(0, 1), HasSubstr("wrong size"));
  EXPECT_THAT(with(8, 0xC2), HasSubstr("code lengths"));  // 12 bits
  EXPECT_THAT(with(9, 0x10), HasSubstr("code lengths"));  // lengths 1, 2, 1
  EXPECT_THAT(with(9, 0x21), HasSubstr("code lengths"));  // padding
  EXPECT_THAT(with(10, 1), HasSubstr("larger than its block"));
  EXPECT_THAT(with(11, 2), HasSubstr("does not end"));
  EXPECT_THAT(with(25, 0x4D), HasSubstr("does not end"));  // padding
  EXPECT_THAT(fault_of(example_block(), 20), HasSubstr("larger than its data"));
}

TEST(Block, NoticesEveryCutAndNeverIgnoresAFlippedBit) {
  std::mt19937_64 random(8);
  const Bytes data = random_data(random, 1000, 20, 8);
  Bytes packed = pack(data);
  ASSERT_EQ(packed[0], 2);
  for (std::size_t size = 0; size < packed.size(); ++size) {
    EXPECT_NE(fault_of({packed.data(), packed.data() + size}, data.size()), nullptr) << size;
  }
  for (std::size_t bit = 0; bit < 8 * packed.size(); ++bit) {
    Bytes damaged = packed;
    damaged[bit / 8] ^= static_cast<std::uint8_t>(1 << bit % 8);
    Bytes out(data.size());
    EXPECT_TRUE(unpack_block(damaged, out) != nullptr || out != data) << bit;
  }
}

}  // namespace
}  // namespace huffjpeg::huffman
