#include "codec/entropy/read/token_runs.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

namespace huffjpeg {

void TokenRuns::append(const Run& run, bool starts_interval) {
  if (!starts_interval && ends_in_row(run.row) && runs_.back().end == run.begin) {
    runs_.back().end = run.end;
    runs_.back().blocks += run.blocks;
    return;
  }
  constexpr std::size_t kUsualRuns = 256;
  runs_.reserve(kUsualRuns);
  runs_.push_back(run);
}

void TokenRuns::scatter(int row, dct::Block* origin) const {
  const std::uint32_t* offsets = layout_.offsets.data();
  for (auto next = std::ranges::lower_bound(runs_, row, {}, &Run::row);
       next != runs_.end() && next->row == row; ++next) {
    Run run = *next;
    std::ptrdiff_t block = run.first_block - 1;
    HWY_UNROLL(4)
    for (const Token* token = run.begin; token != run.end; ++token) {
      block += token->place.starts_block;
      origin[offsets[block]][token->place.position] = token->value;
    }
    // A DC value is the sum of its component's differences so far (T.81 F.2.1.3.1).
    for_each_member(layout_, run.first_block, run.blocks, [&](int i, int member) {
      std::int16_t& dc = origin[offsets[run.first_block + i]][0];
      dc = add_wrapping(run.predictors[member], dc);
    });
  }
}

// A token tells its symbol: the zeros by how far it lies from the one before, and the size by its
// value.
void TokenRuns::count_symbols(MemberUses* uses) {
  for (const Run& run : runs_) {
    int block = run.first_block - 1 + layout_.blocks_in_mcu();
    for (const Token& token : std::span(run.begin, run.end)) {
      block += token.place.starts_block;
      MemberUses& own = uses[layout_.member_of[block % layout_.blocks_in_mcu()]];
      const int position = token.place.position;
      const int zeros = position - std::exchange(counted_position_, position) - 1;
      const auto size =
          static_cast<int>(std::bit_width(static_cast<unsigned>(std::abs(token.value)))) & 15;
      if (token.place.starts_block != 0) {
        ++own.dc[size];
      } else {
        ++own.ac[size == 0 && position == 63 ? 0 : (zeros & 15) << 4 | size];
      }
    }
  }
}

}  // namespace huffjpeg
