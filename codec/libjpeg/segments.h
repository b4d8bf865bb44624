// Each kind of segment (T.81 B.2), from its payload into the `cinfo`, with libjpeg's messages.
#pragma once

#include "codec/libjpeg/translation.h"

namespace huffjpeg::libjpeg {

// Resets what SOI resets. Quantization and Huffman tables outlive an image.
void begin_image(j_decompress_ptr cinfo);

void read_frame_header(j_decompress_ptr cinfo, int code, ByteSpan payload, bool is_second);
void read_scan_header(j_decompress_ptr cinfo, ByteSpan payload);
void read_quant_tables(j_decompress_ptr cinfo, ByteSpan payload);
void read_huffman_tables(j_decompress_ptr cinfo, ByteSpan payload);
void read_conditioning(j_decompress_ptr cinfo, ByteSpan payload);
void read_restart_interval(j_decompress_ptr cinfo, ByteSpan payload);

// How much of an application segment the library itself wants to see: JFIF's and Adobe's headers.
unsigned telling_bytes_of(int code);
// `start` has at least those, if the payload of `size` bytes does.
void examine_attachment(j_decompress_ptr cinfo, int code, ByteSpan start, int size);

// From those two segments and the components' ids.
J_COLOR_SPACE guess_color_space(j_decompress_ptr cinfo);

}  // namespace huffjpeg::libjpeg
