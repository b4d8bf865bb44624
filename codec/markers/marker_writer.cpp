#include "codec/markers/marker_writer.h"

#include <algorithm>

namespace huffjpeg {
namespace {

// Begins a segment, and gives it its length when it goes out of scope.
class OpenSegment {
 public:
  OpenSegment(int code, Bytes& out) : out_(out), length_at_(out.size() + 2) {
    write_marker(code, out);
    append16(out, 0);
  }
  ~OpenSegment() {
    const std::size_t length = out_.size() - length_at_;
    out_[length_at_] = static_cast<std::uint8_t>(length >> 8);
    out_[length_at_ + 1] = static_cast<std::uint8_t>(length);
  }
  OpenSegment(const OpenSegment&) = delete;
  OpenSegment& operator=(const OpenSegment&) = delete;

 private:
  Bytes& out_;
  std::size_t length_at_;
};

void append_quant_table(int slot, const dct::QuantTable& table, Bytes& out) {
  const bool wide = needs_16_bits(table);
  append8(out, (wide ? 16 : 0) + slot);
  for (const int step : table) wide ? append16(out, step) : append8(out, step);
}

int frame_marker(const Frame& frame) {
  constexpr int kArithmetic = 8;
  const int coding = frame.coding == Coding::arithmetic ? kArithmetic : 0;
  if (frame.process == Process::lossless) return marker::kSof3;
  if (frame.process == Process::progressive) return marker::kSof2 + coding;
  const bool is_baseline = frame.process == Process::baseline && frame.precision == 8 &&
                           coding == 0 &&
                           std::ranges::none_of(frame.components, needs_16_bits, &Component::quant);
  return is_baseline ? marker::kSof0 : marker::kSof1 + coding;
}

}  // namespace

void write_marker(int code, Bytes& out) { append16(out, 0xFF00 | code); }

void write_segment(int code, ByteSpan payload, Bytes& out) {
  const OpenSegment segment(code, out);
  append(out, payload);
}

void write_quant_table(int slot, const dct::QuantTable& table, Bytes& out) {
  const OpenSegment segment(marker::kDqt, out);
  append_quant_table(slot, table, out);
}

void write_start_of_frame(const Frame& frame, Bytes& out) {
  const OpenSegment segment(frame_marker(frame), out);
  append8(out, frame.precision);
  append16(out, frame.height);
  append16(out, frame.width);
  append8(out, frame.component_count());
  for (const Component& component : frame.components) {
    append8(out, component.id);
    append8(out, component.horizontal << 4 | component.vertical);
    append8(out, component.quant_slot);
  }
}

void write_huffman_tables(std::span<const TableDefinition> tables, Bytes& out) {
  if (tables.empty()) return;
  const OpenSegment segment(marker::kDht, out);
  for (const auto& [ac, slot, table] : tables) {
    append8(out, (ac ? 16 : 0) + slot);
    append(out, table->counts);
    append(out, table->symbols);
  }
}

void write_conditioning(const Scan& scan, const ScanCodes& codes, Bytes& out) {
  if (!scan.uses_dc_table() && !scan.uses_ac_table()) return;
  const OpenSegment segment(marker::kDac, out);
  for (int slot = 0; slot < 16; ++slot) {
    const auto first_with = [&](int Scan::Member::*field) {
      return static_cast<std::size_t>(std::ranges::find(scan.members, slot, field) -
                                      scan.members.begin());
    };
    if (const std::size_t i = first_with(&Scan::Member::dc_slot);
        i < codes.size() && scan.uses_dc_table()) {
      append8(out, slot);
      append8(out, codes[i].conditioning.dc_upper << 4 | codes[i].conditioning.dc_lower);
    }
    if (const std::size_t i = first_with(&Scan::Member::ac_slot);
        i < codes.size() && scan.uses_ac_table()) {
      append8(out, 16 + slot);
      append8(out, codes[i].conditioning.last_low_position);
    }
  }
}

void write_restart_interval(int mcus, Bytes& out) {
  const OpenSegment segment(marker::kDri, out);
  append16(out, mcus);
}

void write_frame_header(Frame frame, int restart_interval, Bytes& out) {
  if (frame.process != Process::lossless) {
    const OpenSegment segment(marker::kDqt, out);
    int slots = 0;
    for (Component& component : frame.components) {
      const Component* first =
          std::ranges::find(frame.components, component.quant, &Component::quant);
      component.quant_slot = first == &component ? slots++ : first->quant_slot;
      if (first == &component) append_quant_table(component.quant_slot, component.quant, out);
    }
  }
  write_start_of_frame(frame, out);
  if (restart_interval != 0) write_restart_interval(restart_interval, out);
}

void write_scan_header(const Frame& frame, const Scan& scan,
                       std::span<const TableDefinition> tables, Bytes& out) {
  write_huffman_tables(tables, out);
  const OpenSegment segment(marker::kSos, out);
  append8(out, static_cast<int>(scan.members.size()));
  for (const Scan::Member& member : scan.members) {
    append8(out, frame.components[member.component].id);
    append8(out, (scan.uses_dc_table() ? member.dc_slot << 4 : 0) |
                     (scan.uses_ac_table() ? member.ac_slot : 0));
  }
  const bool is_lossless = scan.predictor != 0;
  append8(out, is_lossless ? scan.predictor : scan.first);
  append8(out, is_lossless ? 0 : scan.last);
  append8(out, is_lossless ? scan.point_transform : scan.previous_bit << 4 | scan.low_bit);
}

}  // namespace huffjpeg
