// Collects what was odd or damaged in a file while reading goes on.
#pragma once

#include <algorithm>
#include <limits>
#include <string>
#include <vector>

#include "codec/support/failure.h"

namespace huffjpeg {

// Whether the file is at fault, rather than a limit or the caller.
inline bool is_damage(const Failure& failure) {
  return failure.code() == ErrorCode::corrupt || failure.code() == ErrorCode::truncated;
}

class Diagnostics {
 public:
  explicit Diagnostics(bool strict = false) : strict_(strict) {}

  // Something odd that costs no pixels. Messages hold no offsets, so that a file that repeats its
  // quirk a million times gets one warning.
  void warn(const std::string& message) {
    if (std::ranges::find(warnings_, message) == warnings_.end()) warnings_.push_back(message);
  }

  // Pixels from `row` of the frame down may be wrong. Throws in strict mode.
  void damage(ErrorCode code, const std::string& message, int row) {
    if (strict_) fail(code, message);
    warn(message);
    first_damaged_row_ = std::min(first_damaged_row_, row);
  }

  // The picture that the header describes is whole, but the scan goes on below it.
  void note_hidden_rows() {
    warn("the scan has more rows than the frame's height says");
    has_hidden_rows_ = true;
  }

  bool has_hidden_rows() const { return has_hidden_rows_; }
  bool damaged() const { return first_damaged_row_ != kNoRow; }
  int first_damaged_row() const { return first_damaged_row_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  static constexpr int kNoRow = std::numeric_limits<int>::max();

  bool strict_;
  bool has_hidden_rows_ = false;
  int first_damaged_row_ = kNoRow;
  std::vector<std::string> warnings_;
};

}  // namespace huffjpeg
