// Brings a component's row up to the size of the image, exactly as libjpeg-turbo does.
#pragma once

#include <cstdint>

namespace huffjpeg {

// Doubling uses a triangle filter: 3/4 of the nearer sample and 1/4 of the next, each way. Rounding
// alternates from one output to the next, so that it has no drift.
enum class Filter { none, across, down, both, repeat };

// `width` is the component's, in samples.
Filter choose_filter(int ratio_across, int ratio_down, int width);

template <class Sample>
struct BasicUpsampleRow {
  Filter filter = Filter::none;
  int ratio_across = 1;
  bool odd_row = false;
  // The component's nearest row and the next nearest, which is `near` again unless the filter works
  // downwards. Index -1 and index `width` must repeat the edge samples.
  const Sample* near = nullptr;
  const Sample* far = nullptr;
  int width = 0;
};
using UpsampleRow = BasicUpsampleRow<std::uint8_t>;
using DeepUpsampleRow = BasicUpsampleRow<std::uint16_t>;

// Writes ratio_across * width samples. Past those, it may touch what kVectorSlack more samples
// would take. `out` must be aligned to two bytes.
void upsample(const UpsampleRow& row, std::uint8_t* out);
void deep_upsample(const DeepUpsampleRow& row, std::uint16_t* out);

namespace plain {
void upsample(const UpsampleRow& row, std::uint8_t* out);
void deep_upsample(const DeepUpsampleRow& row, std::uint16_t* out);
}  // namespace plain

}  // namespace huffjpeg
