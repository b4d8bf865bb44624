#include "codec/perceptual/trellis.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

#include "codec/perceptual/rounding.h"

namespace huffjpeg::perceptual {
namespace {

// A level that is worth more bits than this is always kept; few cost as much, except after a long
// run of zeros. Closing the paths behind such a level keeps the search short at high qualities.
constexpr float kAlwaysKept = 32;

// The cheapest way to code a band up to a level at `position`. Its cost is counted from that of
// leaving everything out, so the zeros in between add nothing.
struct Node {
  float cost;
  int position;
  int slot;  // the position, less those that a run passes over for free
  int level;
  int previous;  // node
};

class Trellis {
 public:
  // A level that is left out becomes `lower`, which costs so many more bits in the later scans.
  Trellis(const Prices& prices, float later_bits)
      : prices_(prices), lower_((1 << prices.low_bit) - 1), later_bits_(later_bits) {
    nodes_[0] = {.cost = 0, .position = 0, .slot = prices.first - 1, .level = 0, .previous = 0};
  }

  void add(int position, int slot, int nearest, const Targets& targets) {
    Node best{std::numeric_limits<float>::infinity(), position, slot, 0, 0};
    // The level below has the same symbol, and so the same price, unless it has fewer bits.
    const bool try_below =
        nearest > lower_ + 1 && std::has_single_bit(static_cast<unsigned>(nearest));
    float worth = 0;
    for (int level = nearest - int{try_below}; level <= nearest; ++level) {
      worth = targets.worth(position, level) - targets.worth(position, lower_) + later_bits_;
      for (int i = first_open_; i < count_; ++i) {
        const float price = prices_.level(slot - nodes_[i].slot - 1, level >> prices_.low_bit);
        const float cost = nodes_[i].cost + price - worth;
        if (cost < best.cost) best = {cost, position, slot, level, i};
      }
    }
    if (worth > kAlwaysKept) {
      first_open_ = count_;
      best.cost = 0;  // all paths share it from here, and large sums would cost precision
    }
    nodes_[count_++] = best;
  }

  // Sets the levels that were added: those on the best path, and the others.
  void trace(dct::Block& levels) const {
    for (int i = 1; i < count_; ++i) levels[nodes_[i].position] = static_cast<std::int16_t>(lower_);
    const auto total = [&](const Node& node) { return node.cost + prices_.end(node.position); };
    const Node* node =
        std::ranges::min_element(&nodes_[first_open_], nodes_.data() + count_, {}, total);
    for (; node->position != 0; node = &nodes_[node->previous])
      levels[node->position] = static_cast<std::int16_t>(node->level);
  }

 private:
  const Prices& prices_;
  int lower_;
  float later_bits_;
  std::array<Node, dct::kBlockSize> nodes_;  // the first is the start of the band
  int count_ = 1;
  int first_open_ = 0;
};

// The magnitudes of a block's levels. `open` has a bit for each level that is worth a thought.
struct Choice {
  Choice(const dct::Block& block, const Steps& steps, BlockWeight weight)
      : targets(block, steps, weight) {
    std::array<std::uint8_t, dct::kBlockSize> is_open;
    for (int k = 0; k < dct::kBlockSize; ++k) {
      const int nearest = nearest_whole(targets.magnitudes[k]);
      const int pays = int{nearest > 1} | int{targets.worth(k, 1) > kLeastPrice};
      levels[k] = static_cast<std::int16_t>(nearest & -pays);
      is_open[k] = static_cast<std::uint8_t>(pays);
    }
    for (int k = 0; k < dct::kBlockSize; k += 8) {
      std::uint64_t eight = 0;
      std::memcpy(&eight, &is_open[k], sizeof eight);
      open |= eight * 0x0102040810204080 >> 56 << k;  // gathers each byte's lowest bit
    }
  }

  void take(const Prices& scan, float later_bits) {
    Trellis trellis(scan, later_bits);
    const std::uint64_t band =
        ~std::uint64_t{0} << scan.first & ~std::uint64_t{0} >> (63 - scan.last);
    int passed = 0;
    for (std::uint64_t left = open & band; left != 0; left &= left - 1) {
      const int k = std::countr_zero(left);
      const int top = levels[k] >> scan.low_bit;
      if (scan.refines && top > 1) {
        ++passed;  // it gets a bare correction bit (G.1.2.3)
      } else if (top != 0) {
        trellis.add(k, k - passed, levels[k], targets);
      }
    }
    trellis.trace(levels);
  }

  Targets targets;
  dct::Block levels;
  std::uint64_t open = 0;
};

}  // namespace

// Each loop is simple enough for a compiler to vectorize.
Targets::Targets(const dct::Block& block, const Steps& steps, BlockWeight block_weight) {
  constexpr float kAboveAnyPrice = 64;
  const float shade = steps.shade();
  const float kept_from = steps.kept_from;
  for (int k = 0; k < dct::kBlockSize; ++k) {
    magnitudes[k] = std::abs(static_cast<float>(block[k])) * steps.scale[k];
    weights[k] =
        rough_exp2(steps.log_weight[k] + block_weight.base + block_weight.tilt * kRadius[k]);
  }
  for (int k = 0; k < dct::kBlockSize; ++k)
    weights[k] =
        std::max(weights[k], static_cast<float>(magnitudes[k] >= kept_from) * kAboveAnyPrice);
  for (float& magnitude : magnitudes)
    magnitude = std::max(magnitude - shade, std::min(magnitude, 1.0F));
  for (float& magnitude : magnitudes) magnitude = std::min(magnitude, float{dct::kMaxQuantized});
}

void quantize_by_trellis(std::span<dct::Block> blocks, const BlockWeight* weights,
                         const Steps& steps, const ScanPrices& scans) {
  // In the next refinement, a level gets a symbol in place of a correction bit, most often after a
  // short run.
  const auto later_bits = [&](const Prices& scan) {
    return scan.low_bit == 0 ? 0 : scans[scans.size() - scan.low_bit].level(0, 1);
  };
  for (dct::Block& block : blocks) {
    Choice choice(block, steps, *weights++);
    for (const Prices& scan : scans) choice.take(scan, later_bits(scan));
    choice.levels[0] = static_cast<std::int16_t>(
        std::min(nearest_whole(static_cast<float>(std::abs(block[0])) * steps.scale[0]),
                 dct::kMaxQuantized));
    for (int k = 0; k < dct::kBlockSize; ++k)
      block[k] = static_cast<std::int16_t>(block[k] < 0 ? -choice.levels[k] : choice.levels[k]);
  }
}

}  // namespace huffjpeg::perceptual
