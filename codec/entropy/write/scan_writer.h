// From symbols to the bytes of a scan, in two stages. Pieces are coded apart, on any thread, with
// no byte stuffing. Then they are joined in order, at whatever bit the last one ended, and stuffed
// (T.81 B.1.1.5). So the file needs no restart markers, and is the same for every thread count.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/entropy/write/code_book.h"
#include "codec/entropy/write/symbols.h"
#include "codec/markers/marker.h"
#include "codec/support/reused_list.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

struct CodedPiece {
  // One spare byte, then the stretches between restart markers, each starting on a byte.
  Buffer<std::uint8_t> bytes;
  std::vector<std::size_t> stretch_bits;
};

// Throws if the book lacks a code.
void code_piece(const Symbols& piece, const CodeBook& book, CodedPiece& out);

class ScanWriter {
 public:
  using PieceAt = FunctionRef<const Symbols&(int index, int thread)>;

  void start() { pending_count_ = restarts_ = 0; }
  // Both stages, for a batch of `count` pieces.
  void write(int count, PieceAt piece_at, const CodeBook& book, ThreadPool& pool, Bytes& out);
  // The second stage alone.
  void append(CodedPiece& piece, Bytes& out);
  // Fills the last byte with ones.
  void finish(Bytes& out);

 private:
  static constexpr std::size_t kChunk = 8192;  // bytes that are stuffed in cache, then copied out

  void append_bits(std::uint8_t* bytes, std::size_t count, Bytes& out);

  ReusedList<CodedPiece> batch_;
  Buffer<std::uint8_t> stuffed_{2 * kChunk + kVectorSlack};
  unsigned pending_ = 0;  // its low `pending_count_` bits, fewer than 8, are not yet written
  int pending_count_ = 0;
  int restarts_ = 0;
};

// Writes `count` bytes, taken `shift` bits before in[0], with a zero after each 0xFF. Returns the
// end of the output, which needs room for twice `count`.
std::uint8_t* shift_and_stuff(const std::uint8_t* in, std::size_t count, int shift,
                              std::uint8_t* out);

namespace plain {
std::uint8_t* shift_and_stuff(const std::uint8_t* in, std::size_t count, int shift,
                              std::uint8_t* out);
}

}  // namespace huffjpeg
