// What the fuzz targets share: choices that the input steers, and a check that stops the run.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <span>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::fuzz {

using ByteSpan = std::span<const std::uint8_t>;

// Reads choices backwards from the end of the input, and leaves the input whole. So any plain file
// is a seed, and a finding is a file that jpegtool can open.
class Choices {
 public:
  explicit Choices(ByteSpan input) : rest_(input) {
    next_byte();  // most inputs end in the same two bytes, the end marker
    next_byte();
  }

  // For inputs whose last bytes matter. Any change to the input then makes other choices.
  static Choices by_hash(ByteSpan input) {
    Choices choices({});
    for (const std::uint8_t byte : input) choices.hash_ = choices.hash_ * 31 + byte + 1;
    return choices;
  }

  int between(int least, int most) {
    int number = next_byte();
    if (most - least > 255) number = number * 256 + next_byte();
    return least + number % (most - least + 1);
  }
  bool flag() { return between(0, 1) == 1; }
  bool rarely() { return between(0, 7) == 7; }

  template <class Enum>
  Enum up_to(Enum last) {
    return static_cast<Enum>(between(0, static_cast<int>(last)));
  }

  PixelFormat pixel_format() {
    const PixelFormat channels = up_to(PixelFormat::cmyk);
    return with_bits(channels, between(0, 3) == 3 ? 16 : 8);
  }

  Rect rectangle_in(int width, int height) {
    const int x = between(0, width - 1);
    const int y = between(0, height - 1);
    return {x, y, between(1, width - x), between(1, height - y)};
  }

 private:
  int next_byte() {
    if (rest_.empty()) return static_cast<int>((hash_ *= 0x9E3779B97F4A7C15) >> 56);
    const int byte = rest_.back();
    rest_ = rest_.first(rest_.size() - 1);
    return byte;
  }

  ByteSpan rest_;
  std::uint64_t hash_ = 0;
};

inline void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

inline void require_plain_text(const std::string& text) {
  const auto printable = [](char c) { return c >= ' ' && c <= '~'; };
  require(!text.empty() && std::all_of(text.begin(), text.end(), printable),
          "a message is one line of ASCII");
}

}  // namespace huffjpeg::fuzz
