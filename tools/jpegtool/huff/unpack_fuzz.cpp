// libFuzzer target for the .huf unpacker. Each input is used three ways: as a file; as a file whose
// checksums have been put right, so that mutations are not all stopped there; and as data to pack.
#include <libdeflate.h>

#include <cstdlib>
#include <optional>

#include "huffjpeg/huffman/block.h"
#include "tools/jpegtool/huff/in_memory.h"

namespace huffjpeg::huff {
namespace {

using Bytes = std::vector<std::uint8_t>;

// Twelve bytes of input can stand for 128 KiB, so many blocks would only make the fuzzer slow.
constexpr int kMaxBlocks = 8;

void require(bool condition) {
  if (!condition) std::abort();
}

std::optional<Bytes> try_unpack(const Bytes& file) {
  try {
    return in_memory(unpack, file);
  } catch (const FormatError&) {
    return std::nullopt;
  }
}

struct Repaired {
  Bytes file = {0x89, 'H', 'U', 'F', 1};
  Bytes data;
  std::uint32_t checksum = 0;

  void add(std::span<const std::uint8_t> sizes, const Bytes& packed, const Bytes& block) {
    data.insert(data.end(), block.begin(), block.end());
    if (!block.empty()) checksum = libdeflate_crc32(checksum, block.data(), block.size());
    file.insert(file.end(), sizes.begin(), sizes.end());
    for (const int shift : {24, 16, 8, 0}) {
      file.push_back(static_cast<std::uint8_t>(checksum >> shift));
    }
    file.insert(file.end(), packed.begin(), packed.end());
  }
};

// A sound file, made of those blocks of `input` that decode. Each is given buffers of its exact
// size, so that AddressSanitizer sees any step outside them.
Repaired repair(std::span<const std::uint8_t> input) {
  Repaired repaired;
  input = input.subspan(std::min(input.size(), repaired.file.size()));
  for (int i = 0; i < kMaxBlocks && input.size() >= 10; ++i) {
    const std::size_t data_size = input[0] << 16 | input[1] << 8 | input[2];
    const std::size_t packed_size = input[3] << 16 | input[4] << 8 | input[5];
    if (data_size > huffman::kMaxBlockSize || 10 + packed_size > input.size()) break;
    const Bytes packed(input.data() + 10, input.data() + 10 + packed_size);
    Bytes block(data_size);
    if (huffman::unpack_block(packed, block) == nullptr && data_size != 0) {
      repaired.add(input.first(6), packed, block);
    }
    input = input.subspan(10 + packed_size);
  }
  repaired.add(Bytes(6), {}, {});
  return repaired;
}

void check(const Bytes& input) {
  static_cast<void>(try_unpack(input));
  const Repaired repaired = repair(input);
  require(try_unpack(repaired.file) == repaired.data);
  require(try_unpack(in_memory(pack, input)) == input);
}

}  // namespace
}  // namespace huffjpeg::huff

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  huffjpeg::huff::check({data, data + size});
  return 0;
}
