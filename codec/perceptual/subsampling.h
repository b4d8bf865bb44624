// Chooses between 4:2:0 and 4:4:4, by what full chroma would gain and what it would cost.
//
// Both are judged from each pixel's detail: how far it is from the mean of its four neighbors. That
// is what subsampling loses of color, wherever the pixel lies in its 2x2 cell. The eye goes to the
// worst places, so the gain is the sum of the cubes of color's detail, and one thin red line counts
// for more than a lawn. The cost is a share of the file, whose size follows green's detail.
#pragma once

#include <array>
#include <cstdint>

#include "codec/perceptual/model.h"
#include "codec/support/buffer.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::perceptual {

// A higher quality never goes back to 4:2:0.
Subsampling choose_subsampling(const ImageView& image, double quality, const Model& model,
                               Buffer<std::uint8_t>& scratch);

// A row as green, and as each other channel's excess over green, halved. Each has a byte before
// its start, and kVectorSlack after its end.
using SplitRow = std::array<std::uint8_t*, 3>;

struct Detail {
  std::uint64_t color = 0;  // the gain
  std::uint64_t green = 0;  // the cost

  bool operator==(const Detail&) const = default;
};

// `next_rows` is how many bytes ahead to prefetch.
void split_row(const std::uint8_t* pixels, int pixel_bytes, int width, const SplitRow& out,
               std::size_t next_rows);
// Of the middle row.
Detail measure_detail(const std::array<SplitRow, 3>& rows, int width);

namespace plain {
void split_row(const std::uint8_t* pixels, int pixel_bytes, int width, const SplitRow& out,
               std::size_t next_rows);
Detail measure_detail(const std::array<SplitRow, 3>& rows, int width);
}  // namespace plain

}  // namespace huffjpeg::perceptual
