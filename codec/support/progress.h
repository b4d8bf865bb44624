// Progress of a step, reported as progress of the whole.
#pragma once

#include "codec/support/failure.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

class ProgressRange {
 public:
  ProgressRange() = default;
  explicit ProgressRange(const Progress& callback) : callback_(callback ? &callback : nullptr) {}

  // The stretch between two shares of this one.
  ProgressRange part(double from, double to) const {
    ProgressRange range = *this;
    range.from_ = at(from);
    range.to_ = at(to);
    return range;
  }

  // Throws if the user cancels.
  void report(double done, double total = 1) const {
    if (callback_ != nullptr) call_user_or_cancel(*callback_, at(done / total));
  }

 private:
  double at(double share) const { return share >= 1 ? to_ : from_ + share * (to_ - from_); }

  const Progress* callback_ = nullptr;
  double from_ = 0;
  double to_ = 1;
};

}  // namespace huffjpeg
