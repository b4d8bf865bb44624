// Takes a scan through its restart intervals, one MCU after another. This is what progressive,
// arithmetic and lossless scans share; each derives from it, and says how its MCUs are coded.
#pragma once

#include <cstdint>
#include <optional>

#include "codec/entropy/read/block_store.h"
#include "codec/entropy/read/scan_source.h"

namespace huffjpeg {

class SerialDecoder {
 public:
  SerialDecoder(ScanSource& source, BlockStore& store)
      : source_(source), store_(store), scan_(source.scan) {}
  virtual ~SerialDecoder() = default;
  SerialDecoder(const SerialDecoder&) = delete;
  SerialDecoder& operator=(const SerialDecoder&) = delete;

  // For the scan that the source stands at. Counts its Huffman symbols in `uses`, if given.
  void start(MemberUses* uses);

  // Decodes the rows of MCUs before `end_row`; if that is all of them, to the end of the scan.
  // False if it needs more input first.
  bool advance(int end_row);
  bool is_finished() const { return stage_ == IntervalStage::finished; }
  // Rows of MCUs that nothing later adds to.
  int finished_rows() const { return is_finished() ? source_.layout.rows : row(); }

 protected:
  // Where or why decode_mcus() stopped.
  enum class Stop { between_mcus, needs_input, damaged };

  virtual void start_scan() = 0;
  virtual void start_interval() = 0;
  // Decodes from 1 to `count` MCUs, which lie in one row, and moves `position_` and `mcu_` past
  // them. It reports damage itself, and the rest of the interval is then given up.
  virtual Stop decode_mcus(int count) = 0;
  // Whether what an interval holds after its last MCU means that it was decoded wrongly.
  virtual bool is_surplus(Leftover leftover) const;

  int row() const { return mcu_ / source_.layout.mcus_in_row; }
  int column() const { return mcu_ % source_.layout.mcus_in_row; }
  // Where the layout's offsets count from, in the current row.
  dct::Block* origin() {
    return source_.layout.origin(store_.open(source_.layout.strip_of(row())), row());
  }

  // For Huffman codes: the last position at which an MCU of at most so many bytes has surely all
  // arrived. Nothing if even the next one may not have.
  std::optional<std::uint64_t> safe_end(std::size_t mcu_bytes);

  ScanSource& source_;
  BlockStore& store_;
  const Scan& scan_;
  MemberUses* uses_ = nullptr;
  std::uint64_t position_ = 0;
  int mcu_ = 0;

 private:
  IntervalStage stage_ = IntervalStage::finished;
};

}  // namespace huffjpeg
