// Which bits of which coefficients a frame's scans have brought so far (T.81 G.1.1.1). A scan of
// any other process brings all the bits of its components.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>

#include "codec/frame/scan.h"

namespace huffjpeg {

class Progression {
 public:
  // How a scan goes with those before it.
  struct Fit {
    bool adds = false;     // it has a bit that none of them had
    bool repeats = false;  // it has one that came already
    bool skips = false;    // it leaves out a bit that should have come before its own
  };

  explicit Progression(int components = 0);

  Fit fit_of(const Scan& scan) const;
  void add(const Scan& scan);

  bool has_begun(int component) const { return bits_to_come_[component][0] != kNotBegun; }
  // From 0 to exactly 1, when every bit of every coefficient has had its scan.
  double share_received() const;
  bool is_whole() const { return share_received() == 1; }

 private:
  static constexpr std::uint8_t kNotBegun = 16;

  int components_;
  // For each coefficient of each component, how many low bits have yet to come.
  std::array<std::array<std::uint8_t, dct::kBlockSize>, kMaxComponents> bits_to_come_{};
};

// The components whose AC coefficients cannot show in the output, so that their scans can be
// skipped.
struct UnseenDetail : std::bitset<kMaxComponents> {
  bool hides(const Scan& scan) const { return scan.first > 0 && test(scan.members[0].component); }
};

}  // namespace huffjpeg
