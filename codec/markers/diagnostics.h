// Collects what was odd or damaged in a file while reading goes on.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <string>
#include <string_view>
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

  // Forgets the warnings, but keeps their memory for the next file's.
  void reset(bool strict) {
    strict_ = strict;
    first_damaged_row_ = kNoRow;
    count_ = 0;
  }

  // Something odd that costs no pixels. Messages hold no offsets, so that a file that repeats its
  // quirk a million times gets one warning.
  void warn(WarningCode code, std::string_view message) {
    if (std::ranges::count(warnings(), message, &Warning::message) != 0) return;
    if (count_ == warnings_.size()) warnings_.emplace_back();
    warnings_[count_].code = code;
    warnings_[count_].message = message;
    ++count_;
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

  // A scan that cannot be read costs every row something.
  void lose_scan(const Failure& cause) {
    const bool cut_off = cause.code() == ErrorCode::truncated;
    damage(cut_off ? WarningCode::cut_off : WarningCode::missing_scan, cause.what(), 0);
  }

  bool has(WarningCode code) const {
    return std::ranges::count(warnings(), code, &Warning::code) != 0;
  }
  bool damaged() const { return first_damaged_row_ != kNoRow; }
  int first_damaged_row() const { return first_damaged_row_; }
  std::span<const Warning> warnings() const { return std::span(warnings_).first(count_); }

 private:
  static constexpr int kNoRow = std::numeric_limits<int>::max();

  bool strict_;
  int first_damaged_row_ = kNoRow;
  std::vector<Warning> warnings_;
  std::size_t count_ = 0;
};

// For Info and DecodeReport.
template <class Report>
void list_warnings(std::span<const Warning> warnings, Report& report) {
  for (const auto& [code, message] : warnings) {
    report.warnings.push_back(message);
    report.warning_codes.push_back(code);
  }
}

}  // namespace huffjpeg
