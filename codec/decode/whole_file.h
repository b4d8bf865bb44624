// Reads every coefficient of a file that is in memory, for work that makes no pixels.
#pragma once

#include <utility>

#include "codec/decode/coefficient_reader.h"
#include "codec/support/progress.h"

namespace huffjpeg {

class WholeFile {
 public:
  // Reads the headers, and refuses an image with too many pixels.
  WholeFile(ByteSpan jpeg, Diagnostics& diagnostics, const Limits& limits,
            ProgressRange progress = {}, ByteSpan shared_tables = {})
      : jpeg_(jpeg), progress_(progress), reader_(input_, diagnostics, limits) {
    input_.lend(jpeg);
    reader_.markers().use_shared_tables(shared_tables);
    reader_.read_header();
    reader_.check_size();
  }

  // Then this, and next_scan() until it is false. The arguments are CoefficientReader's.
  void start(int threads, std::uint64_t other_bytes, MemberUses* uses = nullptr) {
    if (reader_.has_one_scan()) other_bytes += reader_.coefficient_bytes();
    pool_.set_size(reader_.plan_threads(threads, other_bytes));
    reader_.start({.strips = reader_.frame().strips, .keep_all = true, .uses = uses});
  }

  // Or this, for a file whose one scan is sequential and Huffman-coded. It keeps no blocks, and
  // calls visit(first, end, tokens) as rows of MCUs become whole.
  template <class Visit>
  void read_tokens(int threads, std::uint64_t other_bytes, const Visit& visit) {
    pool_.set_size(reader_.plan_threads(threads, other_bytes));
    reader_.start({.strips = reader_.frame().strips, .places = Places::by_member});
    BlockReader& blocks = reader_.blocks();
    int row = 0;
    do {
      advance();
      visit(std::exchange(row, blocks.finished_rows()), blocks.finished_rows(), blocks.tokens());
    } while (!blocks.has_finished_scan());
  }

  // Or this, to read to the end of the image only to hear what is wrong with it.
  void read_and_discard() {
    pool_.set_size(reader_.plan_threads(1, 0));
    reader_.start({.strips = reader_.frame().strips}, {},
                  jpeg_.subspan(reader_.markers().extents()[0].offset));
    while (next_scan()) {
    }
  }

  bool next_scan() {
    Advance reached = Advance::working;
    while (reached == Advance::working) reached = advance();
    assert(reached != Advance::needs_input);  // the whole file is there
    return reached == Advance::end_of_scan;
  }

  CoefficientReader& reader() { return reader_; }
  ThreadPool& pool() { return pool_; }
  // Of the marker that follows the latest scan; and at last, of the end of the image.
  std::size_t offset() const { return input_.offset(); }

 private:
  Advance advance() {
    progress_.report(reader_.progress());
    return reader_.advance(pool_);
  }

  ByteSpan jpeg_;
  ProgressRange progress_;
  Input input_;
  CoefficientReader reader_;
  ThreadPool pool_;
};

}  // namespace huffjpeg
