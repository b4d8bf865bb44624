// Reads marker segments from the application's source into the `cinfo`.
//
// The core's own reader cannot serve here. Applications see each segment as it passes, may parse it
// themselves, may supply or keep tables, and expect libjpeg's verdict on a file that is odd.
//
// Whatever is taken from the source is kept here, so that nothing need be read again after it has
// suspended. Each function that returns a bool gives false if the source did that.
#pragma once

#include <array>

#include "codec/libjpeg/translation.h"

namespace huffjpeg::libjpeg {

// Makes sure that the source's buffer is not empty.
bool has_input(j_decompress_ptr cinfo);

inline ByteSpan take_input(j_decompress_ptr cinfo, std::size_t count) {
  const ByteSpan bytes(cinfo->src->next_input_byte, count);
  cinfo->src->next_input_byte += count;
  cinfo->src->bytes_in_buffer -= count;
  return bytes;
}

class HeaderReader {
 public:
  void reset() { image_ = {}; }

  // Returns JPEG_REACHED_SOS, JPEG_REACHED_EOI or JPEG_SUSPENDED.
  int read(j_decompress_ptr cinfo);
  // Passes over anything else, and leaves the next marker in `unread_marker`.
  bool find_marker(j_decompress_ptr cinfo);
  bool has_frame() const { return image_.has_frame; }

  // What to do with an application or comment segment.
  struct Wish {
    jpeg_marker_parser_method parser = nullptr;
    unsigned saved_bytes = 0;
  };
  Wish& wish_for(j_decompress_ptr cinfo, int code);

 private:
  bool find_start(j_decompress_ptr cinfo);
  bool gather(j_decompress_ptr cinfo, std::size_t size);
  bool gather_payload(j_decompress_ptr cinfo, std::size_t most);
  int payload_size() const { return read16(segment_.data()) - 2; }
  bool read_segment(j_decompress_ptr cinfo, int code);
  bool read_attachment(j_decompress_ptr cinfo, int code);
  void save(j_decompress_ptr cinfo, int code, ByteSpan bytes);

  std::array<Wish, 17> wishes_{};  // APP0 to APP15, and COM
  Bytes segment_;                  // from its length on

  struct ImageState {
    bool has_start = false;
    bool has_frame = false;
    std::size_t gathered = 0;
    bool is_after_ff = false;
    unsigned junk_bytes = 0;
    jpeg_marker_struct* last_saved = nullptr;
  } image_;
};

}  // namespace huffjpeg::libjpeg
