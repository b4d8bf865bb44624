// Reads a progressive, arithmetic or lossless scan into the store, a few strips at a time.
#pragma once

#include "codec/decode/scan_reader.h"
#include "codec/entropy/read/arithmetic_decoder.h"
#include "codec/entropy/read/lossless_decoder.h"
#include "codec/entropy/read/progressive_decoder.h"

namespace huffjpeg {

class SerialReader final : public ScanReader {
 public:
  SerialReader(ScanSource& source, BlockStore& store)
      : source_(source),
        store_(store),
        progressive_(source, store),
        arithmetic_(source, store),
        lossless_(source, store) {}

  void start(const BlockTask& task, int threads) override;
  bool advance(ThreadPool& pool) override;
  bool is_finished() const override;
  int finished_rows() const override { return decoder_->finished_rows(); }

 private:
  ScanSource& source_;
  BlockStore& store_;
  ProgressiveDecoder progressive_;
  ArithmeticDecoder arithmetic_;
  LosslessDecoder lossless_;
  SerialDecoder* decoder_ = &progressive_;

  int wanted_rows_ = 0;
  int strips_in_batch_ = 0;
};

}  // namespace huffjpeg
