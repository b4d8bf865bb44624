#include "codec/markers/marker_writer.h"

#include <algorithm>

namespace huffjpeg {
namespace {

bool needs_16_bits(const dct::QuantTable& table) { return std::ranges::max(table) > 255; }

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

// Components with equal tables share a slot. Returns each component's.
InlineVector<int, kMaxComponents> write_quant_tables(const Frame& frame, Bytes& out) {
  const OpenSegment segment(marker::kDqt, out);
  InlineVector<dct::QuantTable, kMaxComponents> tables;
  InlineVector<int, kMaxComponents> slots;
  for (const Component& component : frame.components) {
    const auto slot = static_cast<int>(std::ranges::find(tables, component.quant) - tables.begin());
    slots.push_back(slot);
    if (slot < std::ssize(tables)) continue;
    tables.push_back(component.quant);
    const bool wide = needs_16_bits(component.quant);
    append8(out, (wide ? 16 : 0) + slot);
    for (const int step : component.quant) wide ? append16(out, step) : append8(out, step);
  }
  return slots;
}

int frame_marker(const Frame& frame) {
  if (frame.process == Process::progressive) return marker::kSof2;
  const bool wide = std::ranges::any_of(frame.components, needs_16_bits, &Component::quant);
  return wide || frame.precision != 8 ? marker::kSof1 : marker::kSof0;
}

}  // namespace

void write_marker(int code, Bytes& out) { append16(out, 0xFF00 | code); }

void write_segment(int code, ByteSpan payload, Bytes& out) {
  const OpenSegment segment(code, out);
  append(out, payload);
}

void write_frame_header(const Frame& frame, int restart_interval, Bytes& out) {
  const auto slots = write_quant_tables(frame, out);
  {
    const OpenSegment segment(frame_marker(frame), out);
    append8(out, frame.precision);
    append16(out, frame.height);
    append16(out, frame.width);
    append8(out, frame.component_count());
    for (int c = 0; c < frame.component_count(); ++c) {
      append8(out, frame.components[c].id);
      append8(out, frame.components[c].horizontal << 4 | frame.components[c].vertical);
      append8(out, slots[c]);
    }
  }
  if (restart_interval != 0) {
    const OpenSegment segment(marker::kDri, out);
    append16(out, restart_interval);
  }
}

void write_scan_header(const Frame& frame, const Scan& scan,
                       std::span<const TableDefinition> tables, Bytes& out) {
  if (!tables.empty()) {
    const OpenSegment segment(marker::kDht, out);
    for (const auto& [ac, slot, table] : tables) {
      append8(out, (ac ? 16 : 0) + slot);
      append(out, table->counts);
      append(out, table->symbols);
    }
  }
  const OpenSegment segment(marker::kSos, out);
  append8(out, static_cast<int>(scan.members.size()));
  for (const Scan::Member& member : scan.members) {
    append8(out, frame.components[member.component].id);
    append8(out, (scan.uses_dc_table() ? member.dc_slot << 4 : 0) |
                     (scan.uses_ac_table() ? member.ac_slot : 0));
  }
  append8(out, scan.first);
  append8(out, scan.last);
  append8(out, scan.previous_bit << 4 | scan.low_bit);
}

}  // namespace huffjpeg
