// The payloads of the segments that decoding depends on (T.81 B.2). Each parser throws if its
// segment cannot be used, and warns if it is only odd.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "codec/frame/scan.h"
#include "codec/markers/marker.h"
#include "codec/support/diagnostics.h"

namespace huffjpeg {

// Whether the marker begins a frame of any process, supported or not.
bool starts_frame(int code);
// The frame is not laid out, and has no quantization tables or color space yet.
Frame parse_frame_header(int code, ByteSpan payload);

// `scanned` says which components earlier scans have carried.
Scan parse_scan_header(ByteSpan payload, const Frame& frame,
                       const std::array<bool, kMaxComponents>& scanned, Diagnostics& diagnostics);

using QuantSlots = std::array<std::optional<dct::QuantTable>, 4>;
// This and the next return what follows the last table.
ByteSpan parse_quant_tables(ByteSpan payload, QuantSlots& slots, Diagnostics& diagnostics);

// Stores each table that is not empty where `place_for` says. It is checked only when a scan uses
// it.
using TablePlace = FunctionRef<huffman::DhtTable&(bool ac, int slot)>;
ByteSpan parse_huffman_tables(ByteSpan payload, Diagnostics& diagnostics, TablePlace place_for);

using ConditioningSlots = std::array<Conditioning, 16>;
void parse_conditioning(ByteSpan payload, ConditioningSlots& slots);

// No field says what the components mean. This is the convention that libjpeg set.
ColorSpace deduce_color_space(const Frame& frame, std::span<const Segment> segments,
                              Diagnostics& diagnostics);

}  // namespace huffjpeg
