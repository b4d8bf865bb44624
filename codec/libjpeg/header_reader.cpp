#include "codec/libjpeg/header_reader.h"

#include <utility>

#include "codec/libjpeg/segments.h"

namespace huffjpeg::libjpeg {

bool has_input(j_decompress_ptr cinfo) {
  if (cinfo->src->bytes_in_buffer != 0) return true;
  if (cinfo->src->fill_input_buffer(cinfo) == FALSE) return false;
  if (cinfo->src->bytes_in_buffer == 0) error(cinfo, JERR_INPUT_EOF);
  return true;
}

HeaderReader::Wish& HeaderReader::wish_for(j_decompress_ptr cinfo, int code) {
  if (code != marker::kCom && !marker::is_application(code))
    error(cinfo, JERR_UNKNOWN_MARKER, code);
  return code == marker::kCom ? wishes_.back() : wishes_[code - marker::kApp0];
}

bool HeaderReader::gather(j_decompress_ptr cinfo, std::size_t size) {
  if (segment_.size() < size) in_core(cinfo, [&] { segment_.resize(size); });
  while (image_.gathered < size) {
    if (!has_input(cinfo)) return false;
    const ByteSpan bytes =
        take_input(cinfo, std::min(size - image_.gathered, cinfo->src->bytes_in_buffer));
    std::ranges::copy(bytes, &segment_[image_.gathered]);
    image_.gathered += bytes.size();
  }
  return true;
}

// The length, and up to so many of the bytes that it counts.
bool HeaderReader::gather_payload(j_decompress_ptr cinfo, std::size_t most) {
  return gather(cinfo, 2) &&
         gather(cinfo, 2 + std::min<std::size_t>(std::max(payload_size(), 0), most));
}

bool HeaderReader::find_start(j_decompress_ptr cinfo) {
  if (!gather(cinfo, 2)) return false;
  image_.gathered = 0;
  if (segment_[0] != 0xFF || segment_[1] != marker::kSoi)
    error(cinfo, JERR_NO_SOI, segment_[0], segment_[1]);
  cinfo->unread_marker = marker::kSoi;
  return true;
}

bool HeaderReader::find_marker(j_decompress_ptr cinfo) {
  while (has_input(cinfo)) {
    const int byte = take_input(cinfo, 1)[0];
    const bool is_after_ff = std::exchange(image_.is_after_ff, byte == 0xFF);
    if (byte == 0xFF) continue;
    if (!is_after_ff || byte == 0) {
      image_.junk_bytes += is_after_ff ? 2 : 1;
      continue;
    }
    cinfo->unread_marker = byte;
    if (image_.junk_bytes != 0)
      warn(cinfo, JWRN_EXTRANEOUS_DATA, std::exchange(image_.junk_bytes, 0), byte);
    return true;
  }
  return false;
}

int HeaderReader::read(j_decompress_ptr cinfo) {
  while (true) {
    if (cinfo->unread_marker == 0 && !(image_.has_start ? find_marker(cinfo) : find_start(cinfo)))
      return JPEG_SUSPENDED;
    const int code = cinfo->unread_marker;
    if (code == marker::kSoi) {
      trace(cinfo, 1, JTRC_SOI);
      if (std::exchange(image_.has_start, true)) error(cinfo, JERR_SOI_DUPLICATE);
      begin_image(cinfo);
    } else if (code == marker::kEoi) {
      trace(cinfo, 1, JTRC_EOI);
    } else if (constexpr int kTem = 1; marker::is_restart(code) || code == kTem) {
      trace(cinfo, 1, JTRC_PARMLESS_MARKER, code);
    } else if (!read_segment(cinfo, code)) {
      return JPEG_SUSPENDED;
    }
    cinfo->unread_marker = 0;
    if (code == marker::kSos) return JPEG_REACHED_SOS;
    if (code == marker::kEoi) return JPEG_REACHED_EOI;
  }
}

bool HeaderReader::read_segment(j_decompress_ptr cinfo, int code) {
  if (marker::is_application(code) || code == marker::kCom || code == marker::kDnl)
    return read_attachment(cinfo, code);
  const bool is_frame =
      code >= marker::kSof0 && code < marker::kRst0 && code != marker::kDht && code != marker::kDac;
  // In a frame's code (T.81 table B.1), the low three bits are 0 to 2 for the DCT processes that
  // are not hierarchical, and 8 is added for arithmetic coding. 0xC8 itself is reserved.
  if (is_frame && ((code & 7) > 2 || (code & 15) == 8) && !(kHasDeepCalls && code == marker::kSof3))
    error(cinfo, JERR_SOF_UNSUPPORTED, code);
  if (code < marker::kSof0 || code > marker::kDri) {
    error_that_may_return(cinfo, JERR_UNKNOWN_MARKER, code);  // as in FreeImage
    return true;
  }
  if (code == marker::kSos && !image_.has_frame) error(cinfo, JERR_SOS_NO_SOF);

  if (!gather_payload(cinfo, kMaxPayload)) return false;
  const ByteSpan payload = ByteSpan(segment_).first(std::exchange(image_.gathered, 0)).subspan(2);
  if (payload_size() < 0) error(cinfo, JERR_BAD_LENGTH);
  if (is_frame) read_frame_header(cinfo, code, payload, std::exchange(image_.has_frame, true));
  if (code == marker::kSos) read_scan_header(cinfo, payload);
  if (code == marker::kDqt) read_quant_tables(cinfo, payload);
  if (code == marker::kDht) read_huffman_tables(cinfo, payload);
  if (code == marker::kDac) read_conditioning(cinfo, payload);
  if (code == marker::kDri) read_restart_interval(cinfo, payload);
  return true;
}

bool HeaderReader::read_attachment(j_decompress_ptr cinfo, int code) {
  const Wish wish = code == marker::kDnl ? Wish{} : wish_for(cinfo, code);
  if (wish.parser != nullptr) return wish.parser(cinfo) != FALSE;

  if (!gather_payload(cinfo, std::max(wish.saved_bytes, telling_bytes_of(code)))) return false;
  const ByteSpan start = ByteSpan(segment_).first(std::exchange(image_.gathered, 0)).subspan(2);
  const int size = payload_size();
  if (wish.saved_bytes != 0 && size >= 0) save(cinfo, code, start);
  examine_attachment(cinfo, code, start, size);
  if (size > std::ssize(start)) cinfo->src->skip_input_data(cinfo, size - std::ssize(start));
  return true;
}

void HeaderReader::save(j_decompress_ptr cinfo, int code, ByteSpan bytes) {
  auto* saved = static_cast<jpeg_marker_struct*>(cinfo->mem->alloc_large(
      common(cinfo), JPOOL_IMAGE, sizeof(jpeg_marker_struct) + bytes.size()));
  *saved = {nullptr, static_cast<UINT8>(code), static_cast<unsigned>(payload_size()),
            static_cast<unsigned>(bytes.size()), reinterpret_cast<JOCTET*>(saved + 1)};
  std::ranges::copy(bytes, saved->data);
  // The application may have added to the list, or emptied it.
  jpeg_marker_struct** end = cinfo->marker_list != nullptr && image_.last_saved != nullptr
                                 ? &image_.last_saved->next
                                 : &cinfo->marker_list;
  while (*end != nullptr) end = &(*end)->next;
  *end = image_.last_saved = saved;
}

}  // namespace huffjpeg::libjpeg
