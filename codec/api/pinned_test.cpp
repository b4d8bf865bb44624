// The same bytes and pixels on every CPU, system and compiler. A change to the encoder that is
// meant to give other bytes changes the hashes in pinned.h. The pixels are libjpeg-turbo's.
#include "codec/testing/pinned.h"

#include <gtest/gtest.h>

#include "huffman/each_target.h"

namespace huffjpeg::test {
namespace {

TEST(Pinned, BytesAndPixelsHaveTheirHashes) {
  for_each_target([] {
    for (const Pinned& pinned : pinned_encodings()) {
      const Hashes hashes = hashes_of(pinned.options);
      EXPECT_EQ(hashes.bytes, pinned.hashes.bytes) << pinned.name;
      EXPECT_EQ(hashes.pixels, pinned.hashes.pixels) << pinned.name;
    }
  });
}

}  // namespace
}  // namespace huffjpeg::test
