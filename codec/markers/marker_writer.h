// Writes the marker segments of a JPEG file (T.81 B.2).
#pragma once

#include <span>

#include "codec/frame/frame.h"
#include "codec/frame/scan.h"
#include "codec/markers/marker.h"

namespace huffjpeg {

// DQT, SOF, and DRI unless the interval is 0.
void write_frame_header(const Frame& frame, int restart_interval, Bytes& out);

// DHT, unless there are no tables, and SOS.
void write_scan_header(const Frame& frame, const Scan& scan,
                       std::span<const TableDefinition> tables, Bytes& out);

void write_marker(int code, Bytes& out);
void write_segment(int code, ByteSpan payload, Bytes& out);

}  // namespace huffjpeg
