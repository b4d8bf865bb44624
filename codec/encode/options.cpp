#include "codec/encode/options.h"

#include <algorithm>
#include <string>

#include "codec/color/formats.h"
#include "codec/encode/planner.h"
#include "codec/support/arguments.h"

namespace huffjpeg {
namespace {

void check_lossless(const EncodeOptions& options) {
  require_argument(options.precision >= 2 && options.precision <= 16,
                   "the precision of a lossless file must be 2 to 16");
  require_argument(options.predictor >= 0 && options.predictor <= 7,
                   "the predictor must be 1 to 7, or 0 for the best");
  require_argument(!options.progressive, "a lossless file cannot be progressive");
  require_argument(options.target_size == 0, "a lossless file cannot have a target size");
  require_argument(options.quantization.empty(), "a lossless file has no quantization tables");
  require_argument(
      options.subsampling == Subsampling::automatic || options.subsampling == Subsampling::s444,
      "a lossless file cannot be subsampled");
}

// All the bits that any of them has.
template <class Sample>
unsigned bits_in(const std::uint8_t* pixels, int samples, bool skips_alpha) {
  unsigned bits = 0;
  if (skips_alpha) {
    for (int i = 0; i < samples; ++i) bits |= i % 4 == 3 ? 0 : sample_at<Sample>(pixels, i);
  } else {
    for (int i = 0; i < samples; ++i) bits |= sample_at<Sample>(pixels, i);
  }
  return bits;
}

}  // namespace

void check_sides(int width, int height) {
  if (width >= 1 && height >= 1 && width <= kMaxSide && height <= kMaxSide) return;
  fail(width > 0 && height > 0 ? ErrorCode::over_limit : ErrorCode::bad_argument,
       "the image is " + size_text(width, height) + ", and each side of a JPEG must be 1 to 65535");
}

void check_options(const EncodeOptions& options) {
  require_argument(options.quality >= 1 && options.quality <= 100, "quality must be 1 to 100");
  require_argument(is_known(options.effort, Effort::best), "unknown effort");
  require_argument(is_known(options.subsampling, Subsampling::s420), "unknown subsampling");
  require_argument(options.threads >= 0, "threads must not be negative");
  require_argument(options.restart_interval >= 0 && options.restart_interval <= 65535,
                   "the restart interval must be 0 to 65535");
  require_argument(options.quantization.size() <= 3, "there are at most three quantization tables");
  require_argument(options.quantization.empty() || options.target_size == 0,
                   "a target size chooses the quantization tables, so give one or the other");
  for (const auto& table : options.quantization) {
    require_argument(std::ranges::min(table) >= 1 && std::ranges::max(table) <= 255,
                     "a quantization step must be 1 to 255");
  }
  if (options.lossless) return check_lossless(options);
  require_argument(options.precision == 8 || options.precision == 12,
                   "the precision must be 8 or 12, unless the file is lossless");
  require_argument(options.predictor == 0, "only a lossless file has a predictor");
}

void check_shape(const EncodeOptions& options, int width, PixelFormat format) {
  require_argument(is_known(format) && components_of(format) != 4,
                   "only gray, RGB, BGR, RGBA and BGRA pixels can be encoded");
  require_argument(!has_16_bits(format) || is_deep(options),
                   "pixels of 16 bits can be encoded only at a precision of 12, or lossless");
  require_argument(has_16_bits(format) || options.precision <= 8,
                   "a precision above 8 needs pixels of 16 bits");
  require_argument(!options.lossless || options.restart_interval % width == 0,
                   "a lossless file's restart interval must be a multiple of its width");
}

void check_samples(const EncodeOptions& options, const ImageView& rows) {
  const bool is_wide = has_16_bits(rows.format);
  if (options.precision == (is_wide ? 16 : 8)) return;
  const int channels = bytes_per_pixel(with_bits(rows.format, 8));
  for (int y = 0; y < rows.height; ++y) {
    const unsigned bits = (is_wide ? bits_in<std::uint16_t>
                                   : bits_in<std::uint8_t>)(rows.row(y), rows.width * channels,
                                                            channels == 4 && !options.background);
    if (bits >> options.precision == 0) continue;
    fail(ErrorCode::bad_argument,
         "a sample is above " + std::to_string((1 << options.precision) - 1) +
             ", the most for a precision of " + std::to_string(options.precision));
  }
}

}  // namespace huffjpeg
