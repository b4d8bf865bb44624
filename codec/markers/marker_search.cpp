#include "codec/markers/marker_search.h"

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/markers/marker_search.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::find_structural_marker;
using plain::unstuff;
#else

HWY_INLINE std::uint64_t bytes_equal(U8 bytes, std::uint8_t value) {
  return mask_bits(kU8, hn::Eq(bytes, hn::Set(kU8, value)));
}

std::size_t find_structural_marker(ByteSpan bytes) {
  std::size_t at = 0;
  for (; at + kBytes < bytes.size(); at += kBytes) {
    const U8 code = hn::LoadU(kU8, &bytes[at + 1]);
    const auto is = [](U8 v, std::uint8_t mask, std::uint8_t value) HWY_ATTR {
      return hn::Eq(hn::And(v, hn::Set(kU8, mask)), hn::Set(kU8, value));
    };
    const auto is_marker =
        hn::And(is(hn::LoadU(kU8, &bytes[at]), 0xFF, 0xFF), is(code, 0xC0, 0xC0));
    const auto is_other = hn::Or(is(code, 0xF8, marker::kRst0), is(code, 0xFF, 0xFF));
    const auto found = hn::AndNot(is_other, is_marker);
    if (!hn::AllFalse(kU8, found)) return at + lowest_bit(mask_bits(kU8, found));
  }
  return at + plain::find_structural_marker(bytes.subspan(at));
}

Unstuffed unstuff(ByteSpan bytes, std::uint8_t* out) {
  std::size_t read = 0;
  std::size_t written = 0;
  while (read + kBytes < bytes.size()) {
    const U8 chunk = hn::LoadU(kU8, &bytes[read]);
    hn::StoreU(chunk, kU8, out + written);
    const std::uint64_t found = bytes_equal(chunk, 0xFF);
    const std::size_t plain_bytes = found == 0 ? kBytes : lowest_bit(found);
    read += plain_bytes;
    written += plain_bytes;
    if (found == 0) continue;
    if (bytes[read + 1] != 0) return {read, written};
    read += 2;
    written += 1;
  }
  const Unstuffed tail = plain::unstuff(bytes.subspan(read), out + written);
  return {read + tail.read, written + tail.written};
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

std::size_t plain::find_structural_marker(ByteSpan bytes) {
  for (std::size_t at = 0; at + 1 < bytes.size(); ++at) {
    if (bytes[at] == 0xFF && marker::is_structural(bytes[at + 1])) return at;
  }
  return bytes.size();
}

Unstuffed plain::unstuff(ByteSpan bytes, std::uint8_t* out) {
  Unstuffed done;
  while (done.read < bytes.size()) {
    const std::uint8_t byte = bytes[done.read];
    if (byte == 0xFF && (done.read + 1 == bytes.size() || bytes[done.read + 1] != 0)) break;
    out[done.written++] = byte;
    done.read += byte == 0xFF ? 2 : 1;
  }
  return done;
}

std::size_t find_structural_marker(ByteSpan bytes) {
  return HUFFJPEG_KERNEL(find_structural_marker)(bytes);
}

Unstuffed unstuff(ByteSpan bytes, std::uint8_t* out) {
  return HUFFJPEG_KERNEL(unstuff)(bytes, out);
}

}  // namespace huffjpeg
#endif
