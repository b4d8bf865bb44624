#include "codec/decode/progression.h"

#include <algorithm>

namespace huffjpeg {

Progression::Progression(int components) : components_(components) {
  for (auto& component : bits_to_come_) component.fill(kNotBegun);
}

Progression::Fit Progression::fit_of(const Scan& scan) const {
  const int expected = scan.refines() ? scan.previous_bit : kNotBegun;
  int least = kNotBegun;
  int most = 0;
  for (const Scan::Member& member : scan.members) {
    for (int k = scan.first; k <= scan.last; ++k) {
      least = std::min<int>(least, bits_to_come_[member.component][k]);
      most = std::max<int>(most, bits_to_come_[member.component][k]);
    }
  }
  return {.adds = most > scan.low_bit, .repeats = expected > least, .skips = most > expected};
}

void Progression::add(const Scan& scan) {
  const auto low_bit = static_cast<std::uint8_t>(scan.low_bit);
  for (const Scan::Member& member : scan.members) {
    auto& to_come = bits_to_come_[member.component];
    for (int k = scan.first, last = scan.last; k <= last; ++k)
      to_come[k] = std::min(to_come[k], low_bit);
  }
}

double Progression::share_received() const {
  constexpr int kUsualBits = 3;  // a coefficient that lacks so many counts as not begun
  int to_come = 0;
  for (int c = 0; c < components_; ++c) {
    for (const int bits : bits_to_come_[c]) to_come += std::min(bits, kUsualBits);
  }
  return 1 - to_come / (double{kUsualBits} * dct::kBlockSize * components_);
}

}  // namespace huffjpeg
