// ICC profiles, in numbered chunks (ICC.1 annex B.4).
#include <array>

#include "codec/libjpeg/abi.h"
#include "codec/markers/metadata.h"
#include "codec/support/buffer.h"

using namespace huffjpeg;
using namespace huffjpeg::libjpeg;

void jpeg_write_icc_profile(j_compress_ptr cinfo, const JOCTET* icc_data_ptr,
                            unsigned int icc_data_len) {
  constexpr std::string_view kName("ICC_PROFILE\0", 12);
  if (icc_data_ptr == nullptr || icc_data_len == 0) error(cinfo, JERR_BUFFER_SIZE);
  require_state(cinfo, kTakingRows, kTakingRawData, kTakingCoefficients);
  const std::size_t room = room_in(SegmentKind::icc);
  const std::size_t chunks = divide_up<std::size_t>(icc_data_len, room);
  if (chunks > kMostIccChunks) error(cinfo, JERR_BAD_LENGTH);
  for (std::size_t i = 0; i < chunks; ++i) {
    const ByteSpan chunk(icc_data_ptr + i * room, std::min(room, icc_data_len - i * room));
    const std::array numbers{static_cast<std::uint8_t>(i + 1), static_cast<std::uint8_t>(chunks)};
    jpeg_write_m_header(cinfo, JPEG_APP0 + 2,
                        static_cast<unsigned>(kName.size() + numbers.size() + chunk.size()));
    for (const ByteSpan part : {as_bytes(kName), ByteSpan(numbers), chunk}) {
      for (const int byte : part) jpeg_write_m_byte(cinfo, byte);
    }
  }
}

boolean jpeg_read_icc_profile(j_decompress_ptr cinfo, JOCTET** icc_data_ptr,
                              unsigned int* icc_data_len) {
  if (icc_data_ptr == nullptr || icc_data_len == nullptr) error(cinfo, JERR_BUFFER_SIZE);
  if (cinfo->global_state < kAfterHeader) error(cinfo, JERR_BAD_STATE, cinfo->global_state);
  *icc_data_ptr = nullptr;
  *icc_data_len = 0;

  std::array<ByteSpan, kMostIccChunks + 1> chunks{};  // by number
  int count = -1;
  int found = 0;
  std::size_t size = 0;
  bool is_sound = true;
  for (const jpeg_marker_struct* saved = cinfo->marker_list; saved != nullptr;
       saved = saved->next) {
    const ByteSpan payload(saved->data, saved->data_length);
    if (kind_of(saved->marker, payload) != SegmentKind::icc) continue;
    const int number = icc_chunk_number(payload);
    if (found++ == 0) count = icc_chunk_count(payload);
    is_sound = is_sound && icc_chunk_count(payload) == count && number >= 1 && number <= count &&
               chunks[number].data() == nullptr;
    chunks[number] = body_of(saved->marker, payload);
    size += chunks[number].size();
  }
  if (found == 0) return FALSE;
  if (!is_sound || found != count || size == 0) {
    warn(cinfo, JWRN_BOGUS_ICC);
    return FALSE;
  }
  JOCTET* next = *icc_data_ptr = static_cast<JOCTET*>(std::malloc(size));
  if (next == nullptr) error(cinfo, JERR_OUT_OF_MEMORY, 11);
  for (const ByteSpan chunk : chunks) next = std::ranges::copy(chunk, next).out;
  *icc_data_len = static_cast<unsigned>(size);
  return TRUE;
}
