#include "codec/entropy/read/damage.h"

namespace huffjpeg {
namespace {

// This many bits of zeros make a run, and this many of anything are too many for chance.
constexpr std::uint64_t kRunBits = 8 * ScanBuffer::kBytesBehind;

std::uint64_t next_byte(std::uint64_t position) { return round_up<std::uint64_t>(position, 8); }

}  // namespace

bool DamageJudge::is_padding(std::uint64_t position) const {
  const int ones = (1 << (next_byte(position) - position)) - 1;
  return (buffer_.byte_at(position) & ones) == ones;
}

bool DamageJudge::all_zero(std::uint64_t from, std::uint64_t to) const {
  for (; from < to; from += 8) {
    if (buffer_.byte_at(from) != 0) return false;
  }
  return true;
}

bool DamageJudge::zeros_precede(std::uint64_t position) const {
  const std::uint64_t next = next_byte(position);
  return next >= intervals_.first_bit() + kRunBits && all_zero(next - kRunBits, next);
}

std::optional<Leftover> DamageJudge::leftover_at(std::uint64_t position) {
  if (buffer_.boundaries().empty()) {
    constexpr std::size_t kBytesToJudge = 2 * ScanBuffer::kBytesBehind;
    buffer_.fill(position, kBytesToJudge);
    if (buffer_.boundaries().empty() && !buffer_.has(position, kBytesToJudge)) return std::nullopt;
  }
  const std::uint64_t limit = buffer_.limit();
  if (limit < position + 8) return Leftover::harmless;
  const std::uint64_t next = next_byte(position);
  if (all_zero(next, std::min(next + kRunBits, limit))) {
    return zeros_precede(position) ? Leftover::zeroed : Leftover::harmless;
  }
  // Junk can pass for MCUs by chance, and a file with restart markers gives it many chances.
  if (!is_padding(position)) return Leftover::suspect;
  if (!intervals_.is_last()) return Leftover::harmless;
  return limit >= position + kRunBits ? Leftover::suspect : Leftover::slight;
}

// A decoder that has gone astray stumbles soon or not at all, as it soon falls back into step. So
// without restart markers to go by, the damage is put a row of MCUs back.
void DamageJudge::report_fault(int mcu) {
  intervals_.damage(ScanFault::invalid_code, intervals_.has_restarts()
                                                 ? intervals_.first_mcu()
                                                 : mcu - intervals_.mcus_in_row());
}

void DamageJudge::report_overrun(int mcu, bool cleanly) {
  const bool is_last = buffer_.boundaries()[0].number == ScanBuffer::kEndOfData;
  if (is_last && buffer_.is_cut_off()) {
    intervals_.damage(ScanFault::cut_off,
                      zeros_precede(buffer_.limit()) ? intervals_.first_mcu() : mcu);
  } else if (is_last && cleanly && mcu % intervals_.mcus_in_row() == 0) {
    // Data that ends just where a row does is whole, under a header that overstates the height.
    intervals_.damage(ScanFault::ends_early, mcu);
    intervals_.note_clean_end();
  } else {  // the bytes that are missing or changed may be anywhere in the interval
    intervals_.damage(ScanFault::ends_early, intervals_.first_mcu());
  }
}

void DamageJudge::report_surplus() {
  if (intervals_.is_damaged()) return;
  intervals_.damage(ScanFault::surplus_blocks, intervals_.first_mcu());
}

}  // namespace huffjpeg
