// Writes and reads the header and the records of a .huf file.
#include "tools/jpegtool/huff/huf_file.h"

#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "huffjpeg/huffman/block.h"

namespace huffjpeg::huff {
namespace {

using ByteSpan = std::span<const std::uint8_t>;
using huffman::kMaxBlockSize;

constexpr std::array<std::uint8_t, 4> kMagic = {0x89, 'H', 'U', 'F'};
constexpr std::uint8_t kVersion = 1;

// What comes before each packed block. One with both sizes 0 marks the end.
struct Record {
  static constexpr std::size_t kBytes = 10;

  std::uint32_t data_size = 0;    // 3 bytes
  std::uint32_t packed_size = 0;  // 3 bytes
  std::uint32_t checksum = 0;     // 4 bytes: of all the data so far, so a lost block shows too
};

void put_big_endian(std::uint32_t value, std::span<std::uint8_t> out) {
  for (std::size_t i = out.size(); i-- > 0; value >>= 8) out[i] = static_cast<std::uint8_t>(value);
}

std::uint32_t get_big_endian(ByteSpan bytes) {
  std::uint32_t value = 0;
  for (const std::uint8_t byte : bytes) value = value << 8 | byte;
  return value;
}

void put_record(const Record& record, std::span<std::uint8_t> out) {
  put_big_endian(record.data_size, out.subspan(0, 3));
  put_big_endian(record.packed_size, out.subspan(3, 3));
  put_big_endian(record.checksum, out.subspan(6, 4));
}

void read_exactly(const Source& source, std::span<std::uint8_t> into) {
  if (source(into) != into.size()) throw FormatError("the .huf file is cut short");
}

Record read_record(const Source& source) {
  std::array<std::uint8_t, Record::kBytes> buffer{};
  read_exactly(source, buffer);
  const ByteSpan bytes = buffer;
  return {.data_size = get_big_endian(bytes.subspan(0, 3)),
          .packed_size = get_big_endian(bytes.subspan(3, 3)),
          .checksum = get_big_endian(bytes.subspan(6, 4))};
}

void read_header(const Source& source) {
  std::array<std::uint8_t, kMagic.size()> magic{};
  if (source(magic) != magic.size() || magic != kMagic) throw FormatError("not a .huf file");
  std::uint8_t version = 0;
  read_exactly(source, {&version, 1});
  if (version != kVersion) {
    throw FormatError(".huf version " + std::to_string(version) +
                      " is not supported; a newer jpegtool may open it");
  }
}

[[noreturn]] void fail_at(std::uint64_t offset, const std::string& cause) {
  throw FormatError("damaged in the block at byte " + std::to_string(offset) + ": " + cause);
}

}  // namespace

void pack(const Source& source, const Sink& sink) {
  std::vector<std::uint8_t> data(kMaxBlockSize);
  std::vector<std::uint8_t> buffer(Record::kBytes + huffman::pack_bound(kMaxBlockSize));
  const std::span<std::uint8_t> out = buffer;
  std::size_t size = source(data);  // before any output, in case the input cannot be read
  sink(kMagic);
  sink({&kVersion, 1});

  std::uint32_t checksum = 0;
  while (size > 0) {
    checksum = libdeflate_crc32(checksum, data.data(), size);
    const std::size_t packed =
        huffman::pack_block({data.data(), size}, out.subspan(Record::kBytes));
    put_record({static_cast<std::uint32_t>(size), static_cast<std::uint32_t>(packed), checksum},
               out);
    sink(out.first(Record::kBytes + packed));
    size = size == data.size() ? source(data) : 0;
  }
  put_record({.checksum = checksum}, out);
  sink(out.first(Record::kBytes));
}

void unpack(const Source& source, const Sink& sink) {
  read_header(source);
  std::vector<std::uint8_t> packed;
  std::vector<std::uint8_t> data;
  std::uint64_t offset = kMagic.size() + 1;
  std::uint32_t checksum = 0;
  Record record = read_record(source);
  for (; record.data_size != 0; record = read_record(source)) {
    if (record.data_size > kMaxBlockSize || record.packed_size > record.data_size + 1) {
      fail_at(offset, "its sizes are impossible");
    }
    packed.resize(record.packed_size);
    data.resize(record.data_size);
    read_exactly(source, packed);
    if (const char* fault = huffman::unpack_block(packed, data)) fail_at(offset, fault);
    checksum = libdeflate_crc32(checksum, data.data(), data.size());
    if (checksum != record.checksum) fail_at(offset, "the checksum does not match");
    sink(data);
    offset += Record::kBytes + packed.size();
  }

  if (record.packed_size != 0 || record.checksum != checksum) {
    fail_at(offset, "the end mark does not match the data");
  }
  std::uint8_t extra = 0;
  if (source({&extra, 1}) != 0) throw FormatError("other data follows the end of the .huf file");
}

}  // namespace huffjpeg::huff
