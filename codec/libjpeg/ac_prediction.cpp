#include "codec/libjpeg/ac_prediction.h"
#include "dct/quantize.h"

#include <cmath>

namespace huffjpeg::libjpeg {

bool AcPrediction::start(j_decompress_ptr cinfo) {
  if (cinfo->do_block_smoothing == FALSE || cinfo->coef_bits == nullptr) return false;
  bool is_useful = false;
  for (int c = 0; c < cinfo->num_components; ++c) {
    if (cinfo->coef_bits[c][0] < 0) return false;
    std::copy_n(cinfo->coef_bits[c], kGuessed + 1, to_come_[c].begin());
    is_useful = is_useful || std::count(&to_come_[c][1], to_come_[c].end(), 0) != kGuessed;
  }
  return is_useful;
}

void AcPrediction::predict(const Frame& frame, BlockStore& store, int strip,
                           dct::Block* out) const {
  std::copy_n(store.open(strip), frame.strip_blocks, out);
  for (int c = 0; c < frame.component_count(); ++c) {
    const Component& component = frame.components[c];
    const auto row_at = [&](int y) {
      y = std::clamp(y, 0, component.blocks_down - 1);
      return component.row(store.open(y / component.vertical), y % component.vertical);
    };
    for (int y = 0; y < component.vertical; ++y) {
      const int middle = strip * component.vertical + y;
      const std::array rows{row_at(middle - 1), row_at(middle), row_at(middle + 1)};
      for (int x = 0; x < component.blocks_across; ++x) {
        const auto dc = [&](int across, int down) {
          return static_cast<float>(
              rows[1 + down][std::clamp(x + across, 0, component.blocks_across - 1)][0]);
        };
        // The slopes and bends of the quadratic surface that has those nine means, times 8.
        const std::array<float, kGuessed + 1> guesses = {
            0,
            1.13885F * (dc(-1, 0) - dc(1, 0)),
            1.13885F * (dc(0, -1) - dc(0, 1)),
            0.27881F * (dc(0, -1) + dc(0, 1) - 2 * dc(0, 0)),
            0.16213F * (dc(-1, -1) - dc(1, -1) - dc(-1, 1) + dc(1, 1)),
            0.27881F * (dc(-1, 0) + dc(1, 0) - 2 * dc(0, 0))};
        dct::Block& block = component.row(out, y)[x];
        for (int k = 1; k <= kGuessed; ++k) {
          if (to_come_[c][k] == 0 || block[k] != 0 || component.quant[k] == 0) continue;
          // A coefficient whose high bits have come as zeros is known to be small.
          const auto most = static_cast<float>(to_come_[c][k] < 0 ? dct::kMaxQuantized
                                                                  : (1 << to_come_[c][k]) - 1);
          const float level = guesses[k] * static_cast<float>(component.quant[0]) /
                              static_cast<float>(8 * component.quant[k]);
          block[k] = static_cast<std::int16_t>(std::clamp(level, -most, most) +
                                               std::copysign(0.5F, level));
        }
      }
    }
  }
}

}  // namespace huffjpeg::libjpeg
