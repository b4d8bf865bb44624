// One way from a scan's coded data to strips of blocks. BlockReader chooses among three, by the
// kind of scan and by whether the blocks are kept.
#pragma once

#include "codec/entropy/read/block_store.h"
#include "codec/entropy/read/scan_source.h"
#include "codec/entropy/read/scan_tables.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

// What is wanted of a frame's scans.
struct BlockTask {
  int strips = 0;                  // how many, from the top
  bool keep_all = false;           // keep every strip, as a frame with several scans must
  MemberUses* uses = nullptr;      // where to count each member's symbols, if all are kept
  Places places = Places::zigzag;  // of a sequential scan's tokens, if its strips are not kept
  ShortData short_data = ShortData::stop;
};

class ScanReader {
 public:
  ScanReader() = default;
  virtual ~ScanReader() = default;
  ScanReader(const ScanReader&) = delete;
  ScanReader& operator=(const ScanReader&) = delete;

  // For the scan that the source stands at.
  virtual void start(const BlockTask& task, int threads) = 0;
  // Does a batch of work. False if it got nowhere for lack of input.
  virtual bool advance(ThreadPool& pool) = 0;
  // Whether all that the task wants of the scan is done.
  virtual bool is_finished() const = 0;
  // Rows of the scan's MCUs that nothing later in it adds to.
  virtual int finished_rows() const = 0;
};

}  // namespace huffjpeg
