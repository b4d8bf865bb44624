#include "codec/entropy/read/progressive_decoder.h"

namespace huffjpeg {

void ProgressiveDecoder::start_scan() {
  tables_.clear();
  tables_.reserve(kMaxComponents);
  for (const MemberCodes& codes : source_.codes) {
    if (scan_.uses_dc_table()) tables_.emplace_back(*codes.dc);
    if (scan_.uses_ac_table()) tables_.emplace_back(*codes.ac);
  }
}

bool ProgressiveDecoder::is_surplus(Leftover leftover) const {
  const bool has_spare_blocks = leftover == Leftover::harmless && state_.empty_run > 0;
  return SerialDecoder::is_surplus(has_spare_blocks ? Leftover::suspect : leftover);
}

// A block cannot be decoded twice, so an MCU is begun only when the most that it could take has
// arrived.
SerialDecoder::Stop ProgressiveDecoder::decode_mcus(int count) {
  constexpr std::size_t kMostBytesACoefficient = 4;
  const ScanLayout& layout = source_.layout;
  const ScanBuffer& buffer = source_.buffer;
  const std::optional<std::uint64_t> end =
      safe_end(kMostBytesACoefficient * layout.blocks_in_mcu() * (scan_.last - scan_.first + 3));
  if (!end) return Stop::needs_input;
  const bool at_padding = source_.judge.data_ends_at(position_);

  dct::Block* const blocks = origin();
  state_.bit = buffer.bit_of(position_);
  const int done = decode_progressive_mcus(
      {.scan = scan_,
       .tables = tables_.data(),
       .member_of = layout.member_of,
       .data = buffer.data(),
       .limit = *end - buffer.begin(),
       .mcus = count,
       .offsets = &layout.offsets[static_cast<std::size_t>(column()) * layout.blocks_in_mcu()],
       .blocks = blocks,
       .nonzero = store_.nonzero(blocks),
       .uses = uses_},
      state_);
  position_ = buffer.begin() + state_.bit;
  mcu_ += done;
  if (done == count) return Stop::between_mcus;
  if (state_.faulty || position_ > buffer.limit()) {
    report_bad_mcu(at_padding && done == 0);
    return Stop::damaged;
  }
  ++mcu_;  // it only passed the safe end
  return Stop::between_mcus;
}

void ProgressiveDecoder::report_bad_mcu(bool started_at_padding) {
  // The last code may be invalid only because it was cut.
  const bool overran =
      position_ + (state_.invalid_code ? huffman::kMaxDhtLength : 0) > source_.buffer.limit();
  if (!overran) return source_.judge.report_fault(mcu_);
  // A scan that refines DC has no codes, and so takes its padding for a few more blocks.
  const bool has_codes = scan_.uses_dc_table() || scan_.uses_ac_table();
  const bool at_row = has_codes ? started_at_padding && column() == 0 : column() < 8;
  source_.judge.report_overrun(at_row ? mcu_ - column() : mcu_, at_row);
}

}  // namespace huffjpeg
