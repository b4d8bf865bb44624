// The .huf file: packed blocks with their sizes and checksums. docs/huf-format.md is its
// specification. Both directions hold one block at a time, whatever the length of the input.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <stdexcept>

namespace huffjpeg::huff {

// Fills the buffer and returns the count of bytes, which is smaller only at the end of the input.
using Source = std::function<std::size_t(std::span<std::uint8_t>)>;
using Sink = std::function<void(std::span<const std::uint8_t>)>;

class FormatError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

void pack(const Source& source, const Sink& sink);

// Throws FormatError unless the source holds exactly one sound .huf file. A block reaches the sink
// only after its checksum has matched.
void unpack(const Source& source, const Sink& sink);

}  // namespace huffjpeg::huff
