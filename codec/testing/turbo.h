// libjpeg-turbo behind a few calls, with errors as values: the oracle of the tests and the peer in
// the benchmark. It is never linked into the library or jpegtool.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::turbo {

// One line of a scan script, with the names of T.81 B.2.3.
struct Scan {
  std::vector<int> components{};  // indexes into the frame's components
  int spectral_start = 0;
  int spectral_end = 63;
  int bit_high = 0;
  int bit_low = 0;
};

struct EncodeSettings {
  int quality = 90;
  // By default gray for gray pixels, cmyk for cmyk pixels, and otherwise ycbcr. Only cmyk pixels
  // can be stored as cmyk or ycck.
  std::optional<ColorSpace> color_space{};
  // Components past the end of the list are 1x1. An empty list is cjpeg's default: 4:2:0 for ycbcr.
  std::vector<Sampling> sampling{};
  int restart_interval = 0;   // in MCUs
  bool optimize = false;      // optimal Huffman codes
  bool progressive = false;   // cjpeg's own progression, unless `scans` is given
  std::vector<Scan> scans{};  // sequential if the first holds all 64 coefficients
  bool baseline = true;       // if false, a low quality gives 16-bit tables and an extended frame
  // Quality 90 has the default conditioning. Other qualities vary it, so that tests cover it.
  bool arithmetic = false;
};

Result<std::vector<std::uint8_t>> encode(const ImageView& image,
                                         const EncodeSettings& settings = {});

// Writes over the start of `buffer`, growing it only if it must, and returns the bytes written.
Result<std::size_t> encode_into(const ImageView& image, const EncodeSettings& settings,
                                std::vector<std::uint8_t>& buffer);

// The same from libjpeg's "raw data": gray, or Y, Cb and Cr as `settings.sampling` says. The memory
// of each plane must go on to the end of an MCU.
Result<std::size_t> encode_planes(std::span<const ImageView> planes, const EncodeSettings& settings,
                                  std::vector<std::uint8_t>& buffer);

struct DecodeSettings {
  // By default gray for one component, otherwise rgb. Four components become rgb as in djpeg.
  std::optional<PixelFormat> format{};
  int scale_denominator = 1;
  bool block_smoothing = true;  // of progressive files whose low frequencies are incomplete
  std::uint64_t max_pixels = Limits{}.max_pixels;
};

struct Decoded {
  Image image{};
  int warnings = 0;
  std::size_t skipped_bytes = 0;  // that it called extraneous
};

Result<Decoded> decode(std::span<const std::uint8_t> jpeg, const DecodeSettings& settings = {});

// One libjpeg object, for any number of files. Each call returns the count of warnings.
class Decoder {
 public:
  Decoder();
  ~Decoder();
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  // In the view's format.
  Result<int> read(std::span<const std::uint8_t> jpeg, const MutableImageView& image,
                   int scale_denominator = 1);
  // As "raw data". The memory of each plane must go on to the end of an MCU.
  Result<int> read_planes(std::span<const std::uint8_t> jpeg,
                          std::span<const MutableImageView> planes);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Such as "2.1.5".
const char* version();

}  // namespace huffjpeg::turbo
