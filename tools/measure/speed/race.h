// Timing huffjpeg, libjpeg-turbo and stb on the same work, from memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "codec/testing/turbo.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::bench {

using Jpeg = std::vector<std::uint8_t>;

enum class Way {
  one_call,       // with all set-up, each time
  reused,         // one object of each library for all the files
  in_pieces,      // a new Decoder, fed 4 KB at a time, against libjpeg-turbo with the whole file
  planar,         // new objects, and planes in place of pixels
  drop_in,        // one C program on both libjpegs, one row a call
  fresh_program,  // the same in a small process of its own, on icons
};

// libjpeg-turbo 2 opens only the first. For the others, it decodes the same picture's 8-bit file.
enum class Depth { eight_bits, twelve_bits, lossless_12_bits };

// Work for all three. A decoding race is on the files that libjpeg-turbo writes with `peer`.
struct Work {
  turbo::EncodeSettings peer{};
  EncodeOptions encoding{};
  DecodeOptions decoding{};
  bool with_stb = true;  // false where stb cannot do the same work
  Way way = Way::one_call;
  Depth depth = Depth::eight_bits;
  bool is_ycbcr = false;                // the drop-in is told that the pixels are
  std::vector<std::uint8_t> profile{};  // the files get it, and huffjpeg alone applies it
};

// One pass over the inputs.
struct Score {
  double megapixels = 0;
  double our_seconds = 0;
  double turbo_seconds = 0;
  std::optional<double> stb_seconds{};
  std::size_t our_bytes = 0;  // written, if the race was to encode
  std::size_t turbo_bytes = 0;
};

// The picture as a file of that depth.
Jpeg jpeg_of(const Image& image, const turbo::EncodeSettings& settings, Depth depth);

// Adds Exif that asks for a quarter turn clockwise.
void tag_as_turned(Jpeg& jpeg);
// Adds an ICC profile that fits one segment.
void add_profile(Jpeg& jpeg, std::span<const std::uint8_t> profile);

// These take about `seconds`, or two passes if that is longer. They throw std::runtime_error if
// our result is not right.
Score race_to_decode(const std::vector<Jpeg>& files, const Work& work, double seconds);
Score race_to_decode_deep(const std::vector<Image>& images, const Work& work, double seconds);
Score race_to_encode(const std::vector<Image>& images, const Work& work, double seconds);

}  // namespace huffjpeg::bench
