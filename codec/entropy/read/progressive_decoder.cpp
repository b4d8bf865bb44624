#include "codec/entropy/read/progressive_decoder.h"

#include <algorithm>

namespace huffjpeg {

void ProgressiveDecoder::start_scan(const MarkerReader& markers, MemberUses* uses) {
  scan_ = markers.scan();
  tables_.clear();
  tables_.reserve(kMaxComponents);
  for (const Scan::Member& member : scan_.members) {
    if (scan_.uses_dc_table()) tables_.emplace_back(markers.huffman_table(false, member.dc_slot));
    if (scan_.uses_ac_table()) tables_.emplace_back(markers.huffman_table(true, member.ac_slot));
  }
  uses_ = uses;
  phase_ = Phase::decoding;
  position_ = 0;
  mcu_ = 0;
  state_ = {};
}

bool ProgressiveDecoder::advance() {
  Intervals& intervals = source_.intervals;
  while (true) {
    if (phase_ == Phase::decoding && !decode_interval()) return false;
    if (phase_ == Phase::judging) {
      const std::optional<Leftover> leftover = source_.judge.leftover_at(position_);
      if (!leftover) return false;
      // In the last interval, blocks to spare prove nothing: the header may understate the height.
      const bool has_spare_blocks = leftover == Leftover::suspect || state_.empty_run > 0;
      if (leftover == Leftover::zeroed || (has_spare_blocks && !intervals.is_last())) {
        source_.judge.report_surplus();
      }
      phase_ = Phase::leaving;
    }
    const Search search = intervals.next(position_);
    if (search != Search::found) return search == Search::no_more;
    phase_ = Phase::decoding;
    position_ = intervals.first_bit();
    mcu_ = intervals.first_mcu();
    state_ = {};
  }
}

// A block cannot be decoded twice, so an MCU is begun only when the most that it could take has
// arrived. False if that is not so.
bool ProgressiveDecoder::decode_interval() {
  constexpr std::size_t kMostBytesACoefficient = 4;
  constexpr std::size_t kBatchBytes = 1 << 16;
  const ScanLayout& layout = source_.layout;
  ScanBuffer& buffer = source_.buffer;
  const std::size_t mcu_bytes =
      kMostBytesACoefficient * layout.blocks_in_mcu() * (scan_.last - scan_.first + 3);

  while (mcu_ < source_.intervals.end_mcu()) {
    if (!buffer.has(position_, mcu_bytes)) buffer.fill(position_, kBatchBytes);
    if (!buffer.has(position_, mcu_bytes)) return false;
    const std::uint64_t safe_end = buffer.ended() ? buffer.end() : buffer.end() - 8 * mcu_bytes;
    const int row = mcu_ / layout.mcus_in_row;
    const int column = mcu_ % layout.mcus_in_row;
    const int count = std::min(source_.intervals.end_mcu() - mcu_, layout.mcus_in_row - column);
    dct::Block* origin = layout.origin(coefficients_.strip(layout.strip_of(row)), row);
    const bool at_padding = source_.judge.data_ends_at(position_);

    state_.bit = position_ - buffer.begin();
    const int done = decode_progressive_mcus(
        {.scan = scan_,
         .tables = tables_.data(),
         .member_of = layout.member_of,
         .data = buffer.data(),
         .limit = std::min(buffer.limit(), safe_end) - buffer.begin(),
         .mcus = count,
         .offsets = &layout.offsets[static_cast<std::size_t>(column) * layout.blocks_in_mcu()],
         .blocks = origin,
         .nonzero = &nonzero_[origin - coefficients_.strip(0)],
         .uses = uses_},
        state_);
    position_ = buffer.begin() + state_.bit;
    mcu_ += done;
    if (done == count) continue;
    if (state_.faulty || position_ > buffer.limit()) {
      report_bad_mcu(at_padding && done == 0);
      phase_ = Phase::leaving;
      return true;
    }
    ++mcu_;  // it only passed the safe end
  }
  phase_ = Phase::judging;
  return true;
}

void ProgressiveDecoder::report_bad_mcu(bool started_at_padding) {
  // The last code may be invalid only because it was cut.
  const bool overran = position_ + (state_.invalid_code ? 16 : 0) > source_.buffer.limit();
  if (!overran) return source_.judge.report_fault(mcu_);
  // A scan that refines DC has no codes, and so takes its padding for a few more blocks.
  const int column = mcu_ % source_.layout.mcus_in_row;
  const bool has_codes = scan_.uses_dc_table() || scan_.uses_ac_table();
  const bool at_row = has_codes ? started_at_padding && column == 0 : column < 8;
  source_.judge.report_overrun(at_row ? mcu_ - column : mcu_, at_row);
}

}  // namespace huffjpeg
