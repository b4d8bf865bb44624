// What is inside a JPEG: where its bytes go, its tables and coefficients, and whether it is whole.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "huffjpeg/huffjpeg.h"
#include "huffjpeg/huffman/dht.h"

namespace huffjpeg {

struct Structure {
  // A marker segment, a scan with its coded data, or bytes that belong to neither.
  struct Part {
    std::string name{};    // "SOI", "APP1", "DQT", "SOS", ..., "junk" or "trailer"
    std::string detail{};  // a description, such as "Exif" or a scan's components and band
    std::size_t offset = 0;
    std::size_t size = 0;
  };
  struct HuffmanTable {
    bool ac = false;
    int slot = 0;
    huffman::DhtTable table{};
    std::array<std::uint64_t, 256> uses{};  // how often the scans code each symbol with it
  };

  Info info{};  // of the file as it is stored; its warnings include damage found in the scans
  bool damaged = false;
  std::vector<Part> parts{};                   // in order, covering the whole file
  std::vector<HuffmanTable> huffman_tables{};  // in order of definition
};

// Reads every scan, but does not decode to pixels.
HUFFJPEG_API Result<Structure> inspect(std::span<const std::uint8_t> jpeg,
                                       const Limits& limits = {}) noexcept;

struct QualityEstimate {
  int quality = 0;
  bool exact = false;  // the file's table is exactly the one for that quality
};

// The quality whose luma table, in libjpeg or in our encoder, is nearest to the file's. A lossless
// file has none.
HUFFJPEG_API std::optional<QualityEstimate> estimate_quality(const Info& info) noexcept;

// The usual notation as a number, such as 420 for 4:2:0 or 411 for 4:1:1. It is 0 for gray, and for
// sampling factors that the notation cannot express.
HUFFJPEG_API int subsampling_of(const Info& info) noexcept;

// One component's quantized DCT coefficients, as the file stores them. Multiply by its table in
// Info::quantization to get the coefficients themselves.
struct ComponentBlocks {
  int columns = 0;  // of blocks, without those that only pad an MCU
  int rows = 0;
  // 64 for each block. Both the blocks and the values within a block are in row order.
  std::vector<std::int16_t> values{};
};

struct QuantizedImage {
  std::vector<ComponentBlocks> components{};
  std::vector<Warning> warnings{};
  bool damaged = false;  // if so, the coefficients that are lost are 0
};

// Of the options, only `threads`, `limits`, `strict`, `progress` and `tables` apply.
HUFFJPEG_API Result<QuantizedImage> read_coefficients(std::span<const std::uint8_t> jpeg,
                                                      const DecodeOptions& options = {}) noexcept;

struct Integrity {
  bool damaged = false;
  std::vector<Warning> warnings{};  // the damage, and harmless quirks too
};

// Finds the damage that decode() would, much faster, since it does not compute pixels. It also
// checks the gain map, video and other pictures that follow the image. A file whose headers cannot
// be read gives decode()'s error.
HUFFJPEG_API Result<Integrity> verify(std::span<const std::uint8_t> jpeg,
                                      const Limits& limits = {}) noexcept;

}  // namespace huffjpeg
