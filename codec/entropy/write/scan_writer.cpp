#include "codec/entropy/write/scan_writer.h"

#include <algorithm>

#include "codec/support/failure.h"
#include "huffjpeg/huffman/bit_io.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/entropy/write/scan_writer.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {

// Four symbols nearly always fit between two flushes. This goes on for as long as they do, and
// returns where it stopped. It is a function of its own, so that all its values stay in registers.
HWY_NOINLINE std::size_t write_fours(const std::uint16_t* symbols, const std::uint16_t* bits,
                                     std::size_t count, const CodeBook& book,
                                     huffman::BitWriter& shared_writer) {
  huffman::BitWriter writer = shared_writer;  // a copy cannot alias the bytes
  const std::size_t end = count / 4 * 4;
  std::size_t i = 0;
  HWY_UNROLL(2)
  for (; i != end; i += 4) {
    std::uint64_t joined = 0;  // first, which takes them off the writer's chain of shifts
    std::size_t total = 0;
    HWY_UNROLL(4)
    for (std::size_t j = 0; j < 4; ++j) {
      const std::size_t length = book.length(symbols[i + j]);
      joined = joined << (length & 63) | (book.code(symbols[i + j]) | bits[i + j]);
      total += length;
      keep_in_registers(joined, total);
    }
    if (HWY_UNLIKELY(total > 56)) break;
    writer.write(joined, static_cast<int>(total));
  }
  shared_writer = writer;
  return i;
}

// Returns the count of bits. No vectors here: it is compiled for each target to get BMI2's shifts.
std::size_t write_symbols(const std::uint16_t* symbols, const std::uint16_t* bits,
                          std::size_t count, const CodeBook& book, std::uint8_t* out) {
  huffman::BitWriter writer(out);
  for (std::size_t i = 0; i < count;) {
    i += write_fours(symbols + i, bits + i, count - i, book, writer);
    for (const std::size_t end = std::min(i + 4, count); i < end; ++i) {
      const int length = book.length(symbols[i]);
      require_argument(length != CodeBook::kNoCode, "a Huffman table lacks a code");
      writer.write(book.code(symbols[i]) | bits[i], length);
    }
  }
  return writer.position();
}

#if HWY_TARGET == HWY_SCALAR
using plain::shift_and_stuff;
#else

std::uint8_t* shift_and_stuff(const std::uint8_t* in, std::size_t count, int shift,
                              std::uint8_t* out) {
  const std::uint8_t* const end = in + count;
  const U8 own_bits = hn::Set(kU8, static_cast<std::uint8_t>(0xFF >> shift));
  while (end - in >= kBytes) {
    const U16 before = hn::ShiftLeftSame(hn::BitCast(kU16, hn::LoadU(kU8, in - 1)), 8 - shift);
    const U16 own = hn::ShiftRightSame(hn::BitCast(kU16, hn::LoadU(kU8, in)), shift);
    const U8 bytes =
        hn::OrAnd(hn::AndNot(own_bits, hn::BitCast(kU8, before)), own_bits, hn::BitCast(kU8, own));
    hn::StoreU(bytes, kU8, out);
    const std::uint64_t found = mask_bits(kU8, hn::Eq(bytes, hn::Set(kU8, 0xFF)));
    const int done = found == 0 ? kBytes : lowest_bit(found) + 1;
    in += done;
    out += done;
    if (found != 0) *out++ = 0;
  }
  return plain::shift_and_stuff(in, end - in, shift, out);
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

std::uint8_t* plain::shift_and_stuff(const std::uint8_t* in, std::size_t count, int shift,
                                     std::uint8_t* out) {
  for (const std::uint8_t* end = in + count; in != end; ++in) {
    *out = static_cast<std::uint8_t>((in[-1] << 8 | in[0]) >> shift);
    if (*out++ == 0xFF) *out++ = 0;
  }
  return out;
}

std::uint8_t* shift_and_stuff(const std::uint8_t* in, std::size_t count, int shift,
                              std::uint8_t* out) {
  return HUFFJPEG_KERNEL(shift_and_stuff)(in, count, shift, out);
}

void code_piece(const Symbols& piece, const CodeBook& book, CodedPiece& out) {
  out.bytes.grow(1 + 4 * piece.size + kVectorSlack);
  out.stretch_bits.clear();
  std::uint8_t* next = out.bytes.data() + 1;
  std::size_t begin = 0;
  for (std::size_t i = 0; i <= piece.restarts.size(); ++i) {
    const std::size_t end = i < piece.restarts.size() ? piece.restarts[i] : piece.size;
    const std::size_t bits = HUFFJPEG_KERNEL(write_symbols)(
        &piece.symbols[begin], &piece.bits[begin], end - begin, book, next);
    out.stretch_bits.push_back(bits);
    next += divide_up<std::size_t>(bits, 8);
    begin = end;
  }
}

void ScanWriter::write(int count, PieceAt piece_at, const CodeBook& book, ThreadPool& pool,
                       Bytes& out) {
  batch_.resize(count);
  pool.run(count, [&](int i, int thread) { code_piece(piece_at(i, thread), book, batch_[i]); });
  for (CodedPiece& piece : batch_.items()) append(piece, out);
}

void ScanWriter::append(CodedPiece& piece, Bytes& out) {
  std::uint8_t* next = piece.bytes.data() + 1;
  for (std::size_t i = 0; i < piece.stretch_bits.size(); ++i) {
    if (i > 0) {
      finish(out);
      write_marker(marker::kRst0 + restarts_++ % 8, out);
    }
    append_bits(next, piece.stretch_bits[i], out);
    next += divide_up<std::size_t>(piece.stretch_bits[i], 8);
  }
}

// Overwrites bytes[-1], which is spare or already written.
void ScanWriter::append_bits(std::uint8_t* bytes, std::size_t count, Bytes& out) {
  if (count == 0) return;
  bytes[-1] = static_cast<std::uint8_t>(pending_);
  const std::size_t whole = (pending_count_ + count) / 8;
  for (std::size_t done = 0; done < whole; done += kChunk) {
    out.insert(out.end(), stuffed_.data(),
               shift_and_stuff(bytes + done, std::min(kChunk, whole - done), pending_count_,
                               stuffed_.data()));
  }
  const std::uint8_t* last = bytes + (count - 1) / 8;
  pending_ = static_cast<unsigned>(last[-1] << 8 | last[0]) >> (7 - (count - 1) % 8);
  pending_count_ = static_cast<int>((pending_count_ + count) % 8);
}

void ScanWriter::finish(Bytes& out) {
  if (pending_count_ == 0) return;
  out.push_back(static_cast<std::uint8_t>((pending_ << 8 | 0xFF) >> pending_count_));
  if (out.back() == 0xFF) out.push_back(0);
  pending_count_ = 0;
}

}  // namespace huffjpeg
#endif
