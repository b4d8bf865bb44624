// The two ways to read a sequential Huffman scan, whose decoder gives tokens and not blocks.
#pragma once

#include "codec/decode/scan_reader.h"
#include "codec/entropy/read/sequential_decoder.h"

namespace huffjpeg {

class SequentialReader : public ScanReader {
 public:
  SequentialReader(ScanSource& source, SequentialDecoder& decoder)
      : source_(source), decoder_(decoder) {}

  bool is_finished() const override { return decoder_.is_finished(); }
  int finished_rows() const override { return decoder_.finished_rows(); }

 protected:
  ScanSource& source_;
  SequentialDecoder& decoder_;
};

// Leaves each batch as tokens, which become blocks on the thread that makes the strip's pixels.
class PassingReader final : public SequentialReader {
 public:
  using SequentialReader::SequentialReader;

  void start(const BlockTask& task, int threads) override;
  bool advance(ThreadPool& pool) override;
  // Writes a strip of the latest batch into blocks that are zero.
  void scatter(int strip, dct::Block* blocks, int thread);

 private:
  bool has_helpers_ = false;
};

// Writes each batch into the store.
class KeepingReader final : public SequentialReader {
 public:
  KeepingReader(ScanSource& source, SequentialDecoder& decoder, BlockStore& store)
      : SequentialReader(source, decoder), store_(store) {}

  void start(const BlockTask& task, int threads) override;
  bool advance(ThreadPool& pool) override;

 private:
  BlockStore& store_;
  MemberUses* uses_ = nullptr;
};

}  // namespace huffjpeg
