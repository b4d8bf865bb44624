#include "codec/entropy/read/serial_decoder.h"

#include <algorithm>

namespace huffjpeg {

void SerialDecoder::start(MemberUses* uses) {
  uses_ = uses;
  stage_ = IntervalStage::decoding;
  position_ = 0;
  mcu_ = 0;
  start_scan();
  start_interval();
}

bool SerialDecoder::advance(int end_row) {
  Intervals& intervals = source_.intervals;
  while (!is_finished() && (row() < end_row || end_row == source_.layout.rows)) {
    if (stage_ == IntervalStage::decoding) {
      const Stop stop =
          decode_mcus(std::min(intervals.end_mcu() - mcu_, source_.layout.mcus_in_row - column()));
      if (stop == Stop::needs_input) return false;
      if (mcu_ == intervals.end_mcu()) stage_ = IntervalStage::judging;
      if (stop == Stop::damaged) stage_ = IntervalStage::leaving;
    } else if (stage_ == IntervalStage::judging) {
      // An arithmetic decoder reads on past the end of the data.
      position_ = std::min(position_, source_.buffer.limit());
      const std::optional<Leftover> leftover = source_.judge.leftover_at(position_);
      if (!leftover) return false;
      if (is_surplus(*leftover)) source_.judge.report_surplus();
      stage_ = IntervalStage::leaving;
    } else {
      const Search search = intervals.next(position_);
      if (search == Search::needs_input) return false;
      stage_ = search == Search::found ? IntervalStage::decoding : IntervalStage::finished;
      position_ = intervals.first_bit();
      mcu_ = intervals.first_mcu();
      start_interval();
    }
  }
  return true;
}

// In the last interval, MCUs to spare prove nothing: the header may understate the height.
bool SerialDecoder::is_surplus(Leftover leftover) const {
  return leftover == Leftover::zeroed ||
         (leftover == Leftover::suspect && !source_.intervals.is_last());
}

std::optional<std::uint64_t> SerialDecoder::safe_end(std::size_t mcu_bytes) {
  constexpr std::size_t kBatchBytes = 1 << 16;
  ScanBuffer& buffer = source_.buffer;
  if (!buffer.has(position_, mcu_bytes)) {
    // Empty intervals add markers but no bytes, and the buffer holds only so many markers.
    const auto has_empty_intervals = [&] { return buffer.boundaries().size() > mcu_bytes; };
    if (!has_empty_intervals()) buffer.fill(position_, kBatchBytes);
    if (!buffer.has(position_, mcu_bytes))
      return has_empty_intervals() ? std::optional(buffer.limit()) : std::nullopt;
  }
  return std::min(buffer.limit(), buffer.ended() ? buffer.end() : buffer.end() - 8 * mcu_bytes);
}

}  // namespace huffjpeg
