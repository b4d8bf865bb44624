// Collects what was odd or damaged in a file while reading goes on.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/support/failure.h"
#include "codec/support/reused_list.h"

namespace huffjpeg {

// Whether the file is at fault, rather than a limit or the caller.
inline bool is_damage(const Failure& failure) {
  return failure.code() == ErrorCode::corrupt || failure.code() == ErrorCode::truncated;
}

// For a scan that cannot be read.
inline WarningCode damage_code(const Failure& cause) {
  return cause.code() == ErrorCode::truncated ? WarningCode::cut_off : WarningCode::missing_scan;
}

class Diagnostics {
 public:
  // Forgets the warnings, but keeps their memory for the next file's.
  void reset() {
    strict_ = false;
    first_damaged_row_ = kNoRow;
    warnings_.clear();
  }
  void set_strict(bool strict) { strict_ = strict; }

  // Something odd that costs no pixels. Messages hold no offsets, so that a file that repeats its
  // quirk a million times gets one warning.
  void warn(WarningCode code, std::string_view message, Remedy remedy = Remedy::none) {
    if (std::ranges::count(warnings(), message, &Warning::message) != 0) return;
    Warning& warning = warnings_.add();
    warning.code = code;
    warning.message = message;
    warning.remedy = remedy;
  }

  // Pixels from `row` of the frame down may be wrong. Throws in strict mode.
  void damage(WarningCode code, std::string_view message, int row) {
    if (strict_) {
      fail(code == WarningCode::cut_off ? ErrorCode::truncated : ErrorCode::corrupt,
           std::string(message));
    }
    warn(code, message);
    first_damaged_row_ = std::min(first_damaged_row_, row);
  }

  bool has(WarningCode code) const {
    return std::ranges::count(warnings(), code, &Warning::code) != 0;
  }
  bool damaged() const { return first_damaged_row_ != kNoRow; }
  int first_damaged_row() const { return first_damaged_row_; }
  std::span<const Warning> warnings() const { return warnings_.items(); }
  std::vector<Warning> list() const { return {warnings().begin(), warnings().end()}; }
  void add(std::span<const Warning> others) {
    for (const Warning& other : others) warn(other.code, other.message, other.remedy);
  }

 private:
  static constexpr int kNoRow = std::numeric_limits<int>::max();

  bool strict_ = false;
  int first_damaged_row_ = kNoRow;
  ReusedList<Warning> warnings_;
};

}  // namespace huffjpeg
