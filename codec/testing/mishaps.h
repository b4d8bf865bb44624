// For tests and the fuzzer: what befalls a file on a failing card, and the rule that a rewrite of
// it must keep. libjpeg-turbo is the judge, and nothing here uses the library's own reading.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "codec/markers/marker.h"
#include "codec/testing/turbo.h"

namespace huffjpeg::test {

// Of a sound file.
struct Anatomy {
  explicit Anatomy(ByteSpan jpeg) {
    for (std::size_t at = 0; at + 1 < jpeg.size(); ++at) {
      const int code = jpeg[at + 1];
      if (jpeg[at] != 0xFF || code == 0 || code == 0xFF) continue;
      const bool has_length = (code < marker::kRst0 || code > marker::kEoi) && at + 3 < jpeg.size();
      const std::size_t end =
          std::min(at + 2 + (has_length ? read16(&jpeg[at + 2]) : 0), jpeg.size());
      if (marker::is_restart(code)) restarts.push_back(at);
      for (; at < end; ++at) header_bytes.push_back(at);
      if (code == marker::kEoi) break;
      --at;
    }
  }

  std::vector<std::size_t> header_bytes;  // the offsets of all that is in a marker or a segment
  std::vector<std::size_t> restarts;
};

inline Bytes with_bit_flipped(ByteSpan jpeg, std::size_t offset, int bit) {
  Bytes out = copy_of(jpeg);
  out[offset] ^= 1 << bit;
  return out;
}

// A stretch that is there `times` times, which may be 0.
inline Bytes with_stretch(ByteSpan jpeg, std::size_t begin, std::size_t end, int times) {
  Bytes out = copy_of(jpeg.first(begin));
  for (int i = 0; i < times; ++i) append(out, jpeg.subspan(begin, end - begin));
  append(out, jpeg.subspan(end));
  return out;
}

inline bool shows_the_same(const Result<turbo::Decoded>& a, const Result<turbo::Decoded>& b) {
  return a && b && a->image.width == b->image.width && a->image.pixels == b->image.pixels;
}

// Whether more than padding of what libjpeg-turbo passes over in the input is not in the output.
inline bool loses_data(ByteSpan input, const turbo::Decoded& shown, ByteSpan output) {
  constexpr std::size_t kPadding = 32;
  const std::size_t skipped = shown.skipped_bytes;
  if (skipped <= kPadding) return false;
  return skipped > std::min(input.size(), output.size()) ||
         !std::ranges::equal(input.last(skipped), output.last(skipped));
}

// Null if the rule holds: when a rewrite succeeds, no coded data is lost, and libjpeg-turbo shows
// the picture that it showed before, or the undamaged one.
inline const char* what_a_rewrite_breaks(ByteSpan damaged, const Result<turbo::Decoded>& undamaged,
                                         const RewriteOptions& options) {
  const Result<Bytes> output = optimize(damaged, options);
  if (!output || std::ranges::equal(*output, damaged)) return nullptr;
  const turbo::DecodeSettings settings{.max_pixels = options.limits.max_pixels};
  const Result<turbo::Decoded> after = turbo::decode(*output, settings);
  if (shows_the_same(after, undamaged)) return nullptr;
  const Result<turbo::Decoded> before = turbo::decode(damaged, settings);
  if (!before && !after) return nullptr;  // as for a file that now claims 12 bits
  if (!shows_the_same(after, before)) return "a rewrite shows the old picture, or the true one";
  return loses_data(damaged, *before, *output) ? "a rewrite loses no coded data" : nullptr;
}

}  // namespace huffjpeg::test
