#include "codec/rewrite/recoder.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "codec/encode/scan_script.h"
#include "codec/rewrite/token_lists.h"
#include "codec/support/reused_list.h"

namespace huffjpeg {
namespace {

// Turns the tokens of one row of MCUs into symbols.
class RowRecoder {
 public:
  void form(const ScanSource& source, int row, std::span<const TokenRuns::Run> runs,
            RowSymbols& out) {
    std::size_t tokens = 0;
    for (const TokenRuns::Run& run : runs) tokens += run.end - run.begin;
    const std::size_t room = tokens + kVectorSlack;
    values_.grow(2 * room);
    starts_.grow(source.layout.blocks_in_row() + kVectorSlack);
    TokenLists lists{values_.data(), values_.data() + room, starts_.data()};
    for (const TokenRuns::Run& run : runs) list_tokens({run.begin, run.end}, lists);
    if (lists.blocks != source.layout.blocks_in_row())
      fail(ErrorCode::corrupt, "a row of the scan lacks blocks");
    lists.starts[lists.blocks] = lists.count;

    for (const TokenRuns::Run& run : runs) {
      add_up_dc(
          source.layout, run.first_block, run.blocks, run.predictors,
          [&](int i) -> std::int16_t& { return lists.values[lists.starts[run.first_block + i]]; });
    }
    out.clear();
    lists_to_symbols(lists.values, lists.positions, tidy(source, row, lists, out), out);
  }

  ValueRange range;  // of DC values only

 private:
  // Codes each DC value against the one before, whatever restart stood between them. Flattens the
  // blocks that only pad an MCU, and drops any sixteen zeros before an end of block. Returns how
  // many entries are left.
  std::size_t tidy(const ScanSource& source, int row, const TokenLists& lists, RowSymbols& out) {
    const auto [values, positions, starts, unused, blocks] = lists;
    const Frame& frame = *source.frame;
    DcPredictors predictors{};
    int count = 0;
    const std::int32_t* start = starts;
    for (int mcu = 0; mcu < source.layout.mcus_in_row; ++mcu) {
      const bool may_pad = mcu == frame.mcus_across - 1 || row == frame.strips - 1;
      for (std::size_t c = 0; c < frame.components.size(); ++c) {
        const Component& component = frame.components[c];
        if (mcu == 0) {
          out.first_dc_index[c] = count;
          out.first_dc[c] = values[*start];
        }
        for (int i = 0; i < component.horizontal * component.vertical; ++i, ++start) {
          int size = start[1] - start[0];
          if (count != *start) {
            std::copy_n(values + *start, size, values + count);
            std::copy_n(positions + *start, size, positions + count);
          }
          std::int16_t* const own = values + count;
          if (may_pad && is_padding(component, mcu, row, i)) {
            own[0] = predictors[c];
            std::fill_n(own + 1, size - 1, std::int16_t{0});
          }
          for (; HWY_UNLIKELY((own[size - 2] | own[size - 1] | (size == 2 ? 1 : 0)) == 0); --size)
            positions[count + size - 2] = positions[count + size - 1];
          range.add_dc(c, own[0]);
          own[0] = static_cast<std::int16_t>(own[0] - std::exchange(predictors[c], own[0]));
          count += size;
        }
      }
    }
    out.last_dc = predictors;
    return count;
  }

  static bool is_padding(const Component& component, int mcu, int row, int block) {
    return mcu * component.horizontal + block % component.horizontal >= component.blocks_across ||
           row * component.vertical + block / component.horizontal >= component.blocks_down;
  }

  Buffer<std::int16_t> values_;  // and positions
  Buffer<std::int32_t> starts_;
};

// Calls use(rows) with the symbols of all of the scan's rows of MCUs, some at a time.
ValueRange for_each_batch(WholeFile& file, int threads, std::uint64_t other_bytes,
                          FunctionRef<void(std::span<const RowSymbols>)> use) {
  const ScanSource& source = file.reader().blocks().source();
  ReusedList<RowRecoder> recoders;
  ReusedList<RowSymbols> rows;
  DcPredictors predictors{};
  file.read_tokens(threads, other_bytes, [&](int first, int end, const TokenRuns& tokens) {
    const int pool_size = file.pool().size();
    recoders.resize(pool_size);
    for (const int batch = pool_size == 1 ? 1 : 4 * pool_size; first < end; first += batch) {
      rows.resize(std::min(batch, end - first));
      file.pool().run(static_cast<int>(rows.size()), [&](int i, int thread) {
        recoders[thread].form(source, first + i, tokens.of(first + i), rows[i]);
      });
      for (RowSymbols& row : rows.items()) row.link(source.scan, predictors);
      use(rows.items());
    }
  });
  ValueRange range;
  for (const RowRecoder& recoder : recoders.items()) {
    for (std::size_t c = 0; c < kMaxComponents; ++c) {
      for (const int dc : {recoder.range.least_dc[c], recoder.range.most_dc[c]})
        range.add_dc(c, dc);
    }
  }
  return range;
}

// The scan in one set of codes.
struct Candidate {
  CodeBook book;
  ScanWriter writer;
};

}  // namespace

bool can_recode_tokens(const CoefficientReader& reader) {
  const Frame& frame = reader.frame();
  const auto scans = whole_scans(frame, 0);
  return reader.has_one_scan() && frame.coding == Coding::huffman && scans.size() == 1 &&
         std::ranges::equal(scans[0].members, reader.markers().scan().members, {},
                            &Scan::Member::component, &Scan::Member::component);
}

SymbolCounts count_tokens(WholeFile& file, int threads, std::uint64_t other_bytes,
                          ValueRange& range) {
  SymbolCounts counts{};
  range = for_each_batch(file, threads, other_bytes, [&](std::span<const RowSymbols> rows) {
    for (const RowSymbols& row : rows) count_symbols(row, counts);
  });
  for (int symbol = kAcSymbols; symbol < kRawSymbols; ++symbol) {
    if (counts[symbol] != 0) range.largest_ac |= (1 << symbol % 16) - 1;
  }
  return counts;
}

// Beyond a megabyte the second candidate is only measured, and if it is shorter, written afresh.
void recode_tokens(ByteSpan jpeg, const Limits& limits, int threads, const Frame& frame,
                   const SymbolCounts& counts, ProgressRange progress, Bytes& out) {
  constexpr std::size_t kMostBytesKept = 1 << 20;
  const Scan scan = whole_scans(frame, 0)[0];
  Bytes other;
  std::size_t dropped = 0;
  const auto write = [&](std::initializer_list<std::pair<Candidate*, Bytes*>> candidates) {
    for (const auto& [candidate, to] : candidates) {
      write_scan_header(frame, scan, candidate->book.tables(), *to);
      candidate->writer.start();
    }
    Diagnostics unheard;
    WholeFile file(jpeg, unheard, limits, progress);
    for_each_batch(file, threads, 0, [&](std::span<const RowSymbols> rows) {
      const auto row = [&](int i, int) -> const Symbols& { return rows[i]; };
      for (const auto& [candidate, to] : candidates)
        candidate->writer.write(static_cast<int>(rows.size()), row, candidate->book, file.pool(),
                                *to);
      if (jpeg.size() <= kMostBytesKept) return;
      dropped += other.size();
      other.clear();
    });
    for (const auto& [candidate, to] : candidates) candidate->writer.finish(*to);
  };
  const auto optimal = std::make_unique<Candidate>();
  const auto usual = std::make_unique<Candidate>();
  optimal->book.use_optimal(scan, counts);
  usual->book.use_annex_k(scan, counts);
  const std::size_t start = out.size();
  write({{optimal.get(), &out}, {usual.get(), &other}});
  if (start + dropped + other.size() >= out.size()) return;
  out.resize(start);
  dropped == 0 ? append(out, other) : write({{usual.get(), &out}});
}

}  // namespace huffjpeg
