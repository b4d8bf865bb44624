#include "codec/perceptual/cb_offset.h"

#include <algorithm>
#include <cstdint>

namespace huffjpeg::perceptual {

void offset_cr_error(std::span<const dct::Block> cr, const dct::Block* cr_levels,
                     const Steps& cr_steps, float share, dct::Block* cb) {
  // In 16 bits, which vectorizes everywhere. A level times its step is close to the coefficient,
  // and no coefficient is near the limit of 16 bits, so nothing overflows.
  dct::Block step;
  for (int k = 0; k < dct::kBlockSize; ++k)
    step[k] = static_cast<std::int16_t>(cr_steps.fixed_step(k));
  // The share is held below a half, so that in 65536ths it fits 16 signed bits.
  const auto factor = static_cast<std::int16_t>(std::clamp(share, 0.0F, 0.49F) * 65536);
  for (std::size_t b = 0; b < cr.size(); ++b) {
    dct::Block offset;
    for (int k = 0; k < dct::kBlockSize; ++k) {
      const auto error = static_cast<std::int16_t>(cr_levels[b][k] * step[k] - cr[b][k]);
      offset[k] = static_cast<std::int16_t>(error * factor >> 16);
    }
    for (int k = 0; k < dct::kBlockSize; ++k)
      cb[b][k] = static_cast<std::int16_t>(cb[b][k] - offset[k]);
  }
}

}  // namespace huffjpeg::perceptual
