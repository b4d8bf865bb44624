// The bit reader and writer, against a model that handles one bit at a time.
#include "huffjpeg/huffman/bit_io.h"

#include <gtest/gtest.h>

#include <random>
#include <utility>
#include <vector>

namespace huffjpeg::huffman {
namespace {

TEST(BitIo, AgreesWithOneBitAtATime) {
  std::mt19937_64 random(5);
  std::vector<std::pair<std::uint64_t, int>> fields;
  std::vector<std::uint8_t> expected;
  std::size_t bits = 0;
  for (int i = 0; i < 5000; ++i) {
    const auto count = static_cast<int>(random() % 57);
    const std::uint64_t value = random() & ((std::uint64_t{1} << count) - 1);
    fields.emplace_back(value, count);
    for (int bit = count - 1; bit >= 0; --bit, ++bits) {
      expected.resize(bits / 8 + 1);
      expected.back() |= static_cast<std::uint8_t>((value >> bit & 1) << (7 - bits % 8));
    }
  }

  std::vector<std::uint8_t> buffer(expected.size() + kBitPadding, 0xAA);
  BitWriter writer(buffer.data());
  int unflushed = 0;
  for (const auto& [value, count] : fields) {
    if (unflushed + count > 56) {
      writer.flush();
      unflushed = 0;
    }
    writer.add(value, count);
    unflushed += count;
  }
  writer.flush();
  writer.flush();
  EXPECT_EQ(writer.position(), bits);
  EXPECT_TRUE(std::equal(expected.begin(), expected.end(), buffer.begin()));

  BitReader reader(buffer.data());
  for (const auto& [value, count] : fields) ASSERT_EQ(reader.read(count), value);
  EXPECT_EQ(reader.position(), bits);
}

TEST(BitIo, Reads57BitsAtTheWorstAlignment) {
  const std::vector<std::uint8_t> data = {0x01, 0x23, 0x45, 0x67, 0x89, 0xAB, 0xCD, 0xEF};
  EXPECT_EQ(BitReader(data.data(), 7).read(57), 0x0123456789ABCDEFU);
}

}  // namespace
}  // namespace huffjpeg::huffman
