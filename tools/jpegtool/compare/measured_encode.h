// One picture through one encoder, measured.
#pragma once

#include <cstdint>
#include <vector>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/cli/json.h"
#include "tools/jpegtool/compare/metrics.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::jpegtool {

// JSON has no infinity, so the PSNR of equal pictures is null.
inline Json to_json(const Difference& difference) {
  return {
      {"max_difference", difference.largest}, {"psnr", difference.psnr}, {"ssim", difference.ssim}};
}

struct MeasuredEncode {
  MeasuredEncode(const ImageView& source, std::vector<std::uint8_t> encoded)
      : jpeg(std::move(encoded)) {
    constexpr Limits kNone{.max_pixels = UINT64_MAX, .max_memory = UINT64_MAX};
    const Decoded decoded =
        imageio::value_or_throw(decode(jpeg, {.threads = usable_cores(), .limits = kNone}));
    loss = measure_difference(source, decoded.image.view());
  }

  Json figures() const {
    Json json = {{"bytes", jpeg.size()}};
    json.update(to_json(loss));
    return json;
  }

  std::vector<std::uint8_t> jpeg;
  Difference loss;
};

}  // namespace huffjpeg::jpegtool
