#include "codec/frame/frame.h"

#include <algorithm>

#include "codec/support/system.h"

namespace huffjpeg {

void Frame::lay_out() {
  // A lone component is never interleaved, so its factors mean nothing (T.81 A.2.2).
  if (components.size() == 1) components[0].horizontal = components[0].vertical = 1;
  max_horizontal = max_vertical = 1;
  for (const Component& component : components) {
    max_horizontal = std::max(max_horizontal, component.horizontal);
    max_vertical = std::max(max_vertical, component.vertical);
  }
  mcus_across = divide_up(width, mcu_width());
  strips = divide_up(height, mcu_height());
  strip_blocks = 0;
  for (Component& component : components) {
    component.blocks_across = divide_up(width * component.horizontal, mcu_width());
    component.blocks_down = divide_up(height * component.vertical, mcu_height());
    component.pitch = round_up(mcus_across * component.horizontal, dct::kBlockGroup);
    component.offset = strip_blocks;
    strip_blocks += component.pitch * component.vertical;
  }
}

void Coefficients::prepare(const Frame& frame, int strips) {
  strips_ = strips;
  strip_blocks_ = frame.strip_blocks;
  const std::size_t size =
      addressable<dct::Block>(static_cast<std::uint64_t>(strips) * strip_blocks_);
  if (size <= blocks_.size()) return;
  blocks_.grow(size);
  prefer_huge_pages(blocks_.data(), size * sizeof(dct::Block));
}

void flatten_padding_blocks(const Frame& frame, int strip, dct::Block* blocks) {
  for (const Component& component : frame.components) {
    const int across = component.horizontal;
    for (int y = 0; y < component.vertical; ++y) {
      const bool below_image = strip * component.vertical + y >= component.blocks_down;
      const auto row = component.row(blocks, y);
      for (int x = below_image ? 0 : component.blocks_across; x < frame.mcus_across * across; ++x) {
        const dct::Block& before =
            x % across == 0 ? component.row(blocks, y - 1)[x + across - 1] : row[x - 1];
        row[x] = dct::Block{{before[0]}};
      }
    }
  }
}

}  // namespace huffjpeg
