// The rule that keeps a rewrite from losing a photograph: it goes ahead only if every byte of coded
// data was accounted for.
//
// A decoder passes over what it cannot use, which costs a viewer nothing. But a rewrite leaves
// those bytes out for good, and one wrong bit in a header can make half of a picture look like
// junk. So the ledger lists what the decoder used, and judges all the rest, whatever made it spare.
#pragma once

#include <cstddef>
#include <vector>

#include "codec/decode/coefficient_reader.h"

namespace huffjpeg {

class Ledger {
 public:
  // The reader stands at the first scan of this file.
  Ledger(ByteSpan jpeg, CoefficientReader& reader, const Diagnostics& diagnostics);
  Ledger(const Ledger&) = delete;
  Ledger& operator=(const Ledger&) = delete;

  // Call this after each scan that the reader has decoded, and close() when it has finished at
  // offset `end`. Either throws if a byte is unaccounted for. close() returns where the trailer
  // starts.
  void add_scan();
  std::size_t close(std::size_t end);

  // The input's own frame header, tables and scans, in order.
  std::vector<ByteSpan> take_coding() { return std::move(coding_); }

 private:
  void add_segment(const MarkerReader::Extent& segment, std::size_t allowance);
  void add_data();
  std::size_t offset_after(std::uint64_t data_bytes) const;
  void pass_to(std::size_t offset, std::size_t allowance);

  ByteSpan jpeg_;
  const CoefficientReader& reader_;
  const Diagnostics& diagnostics_;
  Progression progression_;
  std::vector<UsedBits> used_;  // of the latest scan
  std::vector<ByteSpan> coding_;

  std::size_t segments_seen_ = 0;
  std::size_t accounted_ = 0;  // the offset up to which all has been judged
  bool has_scan_ = false;
  std::size_t junk_at_end_ = 0;  // how much may follow the latest scan, if it is the last
  bool may_go_on_ = false;       // coded data stops there, and not as T.81 says that it must end
  std::size_t junk_ = 0;         // bytes that have been let go since the first scan began
};

}  // namespace huffjpeg
