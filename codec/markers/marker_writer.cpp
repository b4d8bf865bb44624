#include "codec/markers/marker_writer.h"

#include <algorithm>

namespace huffjpeg {
namespace {

bool needs_16_bits(const dct::QuantTable& table) { return std::ranges::max(table) > 255; }

// Components with equal tables share a slot. Returns each component's.
std::vector<int> write_quant_tables(const Frame& frame, Bytes& out) {
  std::vector<dct::QuantTable> tables;
  std::vector<int> slots;
  Bytes payload;
  for (const Component& component : frame.components) {
    const auto slot = static_cast<int>(std::ranges::find(tables, component.quant) - tables.begin());
    slots.push_back(slot);
    if (slot < std::ssize(tables)) continue;
    tables.push_back(component.quant);
    const bool wide = needs_16_bits(component.quant);
    append8(payload, (wide ? 16 : 0) + slot);
    for (const int step : component.quant) wide ? append16(payload, step) : append8(payload, step);
  }
  write_segment(marker::kDqt, payload, out);
  return slots;
}

int frame_marker(const Frame& frame) {
  if (frame.process == Process::progressive) return marker::kSof2;
  const bool wide = std::ranges::any_of(frame.components, needs_16_bits, &Component::quant);
  return wide ? marker::kSof1 : marker::kSof0;
}

}  // namespace

void write_marker(int code, Bytes& out) { append16(out, 0xFF00 | code); }

void write_segment(int code, ByteSpan payload, Bytes& out) {
  write_marker(code, out);
  append16(out, static_cast<int>(payload.size()) + 2);
  out.insert(out.end(), payload.begin(), payload.end());
}

void write_frame_header(const Frame& frame, int restart_interval, Bytes& out) {
  const std::vector<int> slots = write_quant_tables(frame, out);

  Bytes payload = {8};  // bits a sample
  append16(payload, frame.height);
  append16(payload, frame.width);
  append8(payload, frame.component_count());
  for (int c = 0; c < frame.component_count(); ++c) {
    append8(payload, frame.components[c].id);
    append8(payload, frame.components[c].horizontal << 4 | frame.components[c].vertical);
    append8(payload, slots[c]);
  }
  write_segment(frame_marker(frame), payload, out);

  if (restart_interval != 0) {
    payload.clear();
    append16(payload, restart_interval);
    write_segment(marker::kDri, payload, out);
  }
}

void write_scan_header(const Frame& frame, const Scan& scan,
                       std::span<const TableDefinition> tables, Bytes& out) {
  Bytes payload;
  for (const auto& [ac, slot, table] : tables) {
    append8(payload, (ac ? 16 : 0) + slot);
    payload.insert(payload.end(), table.counts.begin(), table.counts.end());
    payload.insert(payload.end(), table.symbols.begin(), table.symbols.end());
  }
  if (!payload.empty()) write_segment(marker::kDht, payload, out);

  payload.clear();
  append8(payload, static_cast<int>(scan.members.size()));
  for (const Scan::Member& member : scan.members) {
    append8(payload, frame.components[member.component].id);
    append8(payload, (scan.uses_dc_table() ? member.dc_slot << 4 : 0) |
                         (scan.uses_ac_table() ? member.ac_slot : 0));
  }
  append8(payload, scan.first);
  append8(payload, scan.last);
  append8(payload, scan.previous_bit << 4 | scan.low_bit);
  write_segment(marker::kSos, payload, out);
}

}  // namespace huffjpeg
