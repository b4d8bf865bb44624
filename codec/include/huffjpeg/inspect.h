// What is inside a JPEG: where its bytes go, its tables, and whether it is whole.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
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
    std::string detail{};  // for people, such as "Exif" or a scan's components and band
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
  std::vector<Part> parts{};  // in order, covering the whole file
  std::vector<std::array<std::uint16_t, 64>>
      quantization{};                          // by component, if not lossless; row by row
  std::vector<HuffmanTable> huffman_tables{};  // in order of definition
};

// Reads every scan, but makes no pixels.
HUFFJPEG_API Result<Structure> inspect(std::span<const std::uint8_t> jpeg,
                                       const Limits& limits = {}) noexcept;

struct Integrity {
  bool damaged = false;
  std::vector<Warning> warnings{};  // the damage, and harmless quirks too
};

// Finds the damage that decode() would, much faster, since it makes no pixels. It also checks the
// gain map, video and other pictures that follow the image. A file whose headers cannot be read
// gives decode()'s error.
HUFFJPEG_API Result<Integrity> verify(std::span<const std::uint8_t> jpeg,
                                      const Limits& limits = {}) noexcept;

}  // namespace huffjpeg
