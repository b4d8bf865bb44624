#include "codec/perceptual/trellis.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

namespace huffjpeg::perceptual {
namespace {

// A level that is worth more bits than this is always kept; few cost as much, except after a long
// run of zeros. Closing the paths behind such a level keeps the search short at high qualities.
constexpr float kAlwaysKept = 32;

// The cheapest way to code a block up to a level at `position`. Its cost is counted from that of
// leaving everything out, so the zeros in between add nothing.
struct Node {
  float cost;
  int position;
  int level;
  int previous;  // node
};

class Trellis {
 public:
  explicit Trellis(const Prices& prices) : prices_(prices) { nodes_[0] = {}; }

  void add(int position, const Target& target) {
    Node best{std::numeric_limits<float>::infinity(), position, 0, 0};
    const int nearest = std::max(target.nearest(), 1);
    // The level below has the same symbol, and so the same price, unless it has fewer bits.
    const bool try_below = nearest > 1 && std::has_single_bit(static_cast<unsigned>(nearest));
    for (int level = nearest - int{try_below}; level <= nearest; ++level) {
      const float worth = target.worth(static_cast<float>(level));
      for (int i = first_open_; i < count_; ++i) {
        const int run = position - nodes_[i].position - 1;
        const float cost = nodes_[i].cost + prices_.level(run, level) - worth;
        if (cost < best.cost) best = {cost, position, level, i};
      }
    }
    if (target.worth(static_cast<float>(nearest)) > kAlwaysKept) {
      first_open_ = count_;
      best.cost = 0;  // all paths share it from here, and large sums would cost precision
    }
    nodes_[count_++] = best;
  }

  // Writes the best path's levels, with the signs of `block`.
  void trace(const dct::Block& block, dct::Block& levels) const {
    const auto total = [&](const Node& node) { return node.cost + prices_.end(node.position); };
    const Node* node =
        std::ranges::min_element(&nodes_[first_open_], nodes_.data() + count_, {}, total);
    for (; node->position != 0; node = &nodes_[node->previous]) {
      const int k = node->position;
      levels[k] = static_cast<std::int16_t>(block[k] < 0 ? -node->level : node->level);
    }
  }

 private:
  const Prices& prices_;
  std::array<Node, dct::kBlockSize> nodes_;  // the first is DC
  int count_ = 1;
  int first_open_ = 0;
};

}  // namespace

void quantize_by_trellis(std::span<dct::Block> blocks, const BlockWeight* weights,
                         const Steps& steps, const Rounder& rounder, const Prices& prices) {
  for (dct::Block& block : blocks) {
    const BlockWeight weight = *weights++;
    dct::Block rounded = block;
    Worths unused;
    rounder.round({&rounded, 1}, &weight, &unused);
    std::uint64_t coded = 0;
    for (int k = 1; k < dct::kBlockSize; ++k) coded |= std::uint64_t{rounded[k] != 0} << k;
    Trellis trellis(prices);
    for (; coded != 0; coded &= coded - 1) {
      const int k = std::countr_zero(coded);
      trellis.add(k, Target(block, k, steps, weight));
    }
    dct::Block levels{{rounded[0]}};
    trellis.trace(block, levels);
    block = levels;
  }
}

}  // namespace huffjpeg::perceptual
