#include "codec/entropy/read/progressive_decoder.h"

#include <algorithm>
#include <vector>

#include "codec/entropy/read/progressive_blocks.h"
#include "codec/entropy/read/scan_reader.h"

namespace huffjpeg {

namespace {

// Whether an interval's blocks ended where its data cannot have. In the last interval that is no
// proof, since the header may understate the height.
bool went_astray(const ScanReader& reader, std::uint64_t position, const ProgressiveState& state) {
  const bool last = reader.in_last_interval();
  if (!last && state.empty_run > 0) return true;
  if (reader.limit() < position + 8) return false;
  return reader.zeros_follow(position) ? reader.zeros_precede(position)
                                       : !last && !reader.is_padding(position);
}

}  // namespace

std::size_t ProgressiveDecoder::decode_scan(Input& input, const MarkerReader& markers,
                                            Diagnostics& diagnostics, MemberUses* uses) {
  constexpr std::size_t kMostBytesACoefficient = 4;
  constexpr int kMostMcusAtOnce = 256;
  const Frame& frame = markers.frame();
  const Scan& scan = markers.scan();
  const ScanLayout layout(frame, scan);
  std::vector<huffman::DecodeTable> tables;
  for (const Scan::Member& member : scan.members) {
    if (scan.uses_dc_table()) tables.emplace_back(markers.huffman_table(false, member.dc_slot));
    if (scan.uses_ac_table()) tables.emplace_back(markers.huffman_table(true, member.ac_slot));
  }
  const std::size_t most_bytes = kMostBytesACoefficient * kMostMcusAtOnce * layout.blocks_in_mcu() *
                                 (scan.last - scan.first + 2);

  ScanReader reader(input, frame, scan, layout, diagnostics);
  std::uint64_t position = 0;
  do {
    position = reader.start();
    ProgressiveState state;
    for (int mcu = reader.first_mcu(); mcu < reader.end_mcu();) {
      if (!reader.has(position, most_bytes)) reader.fill(position, 2 * most_bytes);
      const int row = mcu / layout.mcus_in_row;
      const int column = mcu % layout.mcus_in_row;
      const int count =
          std::min({reader.end_mcu() - mcu, layout.mcus_in_row - column, kMostMcusAtOnce});
      dct::Block* origin = layout.origin(coefficients_.strip(layout.strip_of(row)), row);

      state.bit = position - reader.begin();
      const bool only_padding_left = reader.ends_at(position);
      const int done = decode_progressive_mcus(
          {.scan = scan,
           .tables = tables.data(),
           .member_of = layout.member_of,
           .data = reader.data(),
           .limit = reader.limit() - reader.begin(),
           .mcus = count,
           .offsets = &layout.offsets[static_cast<std::size_t>(column) * layout.blocks_in_mcu()],
           .blocks = origin,
           .nonzero = &nonzero_[origin - coefficients_.strip(0)],
           .uses = uses},
          state);
      position = reader.begin() + state.bit;
      mcu += done;
      if (done < count) {
        // The last code may be invalid only because it was cut.
        const bool overran = position + (state.invalid_code ? 16 : 0) > reader.limit();
        // A scan that refines DC has no codes, and so takes its padding for a few more blocks.
        const bool has_codes = scan.uses_dc_table() || scan.uses_ac_table();
        const bool at_row = column == 0 && (has_codes ? only_padding_left && done == 0 : done < 8);
        overran ? reader.report_overrun(at_row ? mcu - done : mcu, at_row)
                : reader.report_fault(mcu);
        break;
      }
    }
    if (went_astray(reader, position, state)) reader.report_surplus();
  } while (reader.next_interval(position));
  return reader.bytes_used();
}

}  // namespace huffjpeg
