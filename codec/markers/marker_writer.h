// Writes the marker segments of a JPEG file (T.81 B.2).
#pragma once

#include <span>

#include "codec/frame/frame.h"
#include "codec/frame/scan.h"
#include "codec/markers/marker.h"

namespace huffjpeg {

// DQT, SOF, and DRI unless the interval is 0, in as few bytes as can be: components with equal
// tables share a slot, whatever slots they name.
void write_frame_header(Frame frame, int restart_interval, Bytes& out);
// DHT, unless there are no tables, and SOS.
void write_scan_header(const Frame& frame, const Scan& scan,
                       std::span<const TableDefinition> tables, Bytes& out);

// Single segments. libjpeg writes one for each table.
void write_quant_table(int slot, const dct::QuantTable& table, Bytes& out);
void write_start_of_frame(const Frame& frame, Bytes& out);
void write_huffman_tables(std::span<const TableDefinition> tables, Bytes& out);
void write_conditioning(const Scan& scan, const ScanCodes& codes, Bytes& out);
void write_restart_interval(int mcus, Bytes& out);

void write_marker(int code, Bytes& out);
void write_segment(int code, ByteSpan payload, Bytes& out);

inline bool needs_16_bits(const dct::QuantTable& table) { return std::ranges::max(table) > 255; }

}  // namespace huffjpeg
