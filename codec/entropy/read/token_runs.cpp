#include "codec/entropy/read/token_runs.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "codec/entropy/read/scatter.h"

namespace huffjpeg {
namespace {

// Adds a run to the one before, if it goes on where that one ended.
bool join(TokenRuns::Run& before, const TokenRuns::Run& run) {
  if (run.starts_interval || before.row != run.row || before.end != run.begin) return false;
  before.end = run.end;
  before.blocks += run.blocks;
  return true;
}

}  // namespace

void TokenRuns::start(dct::Order order) {
  constexpr std::size_t kUsualRuns = 256;
  clear();
  runs_.reserve(std::min<std::size_t>(kUsualRuns, 4 * (layout_.rows + 2)));
  starts_.resize(1 + layout_.offsets.size() + kStartsSlack);
  std::ranges::transform(layout_.offsets, starts_.begin() + 1, [&](std::uint32_t block) {
    return dct::start_of_block(static_cast<int>(block), order);
  });
}

void TokenRuns::keep_row(int row) {
  const std::size_t first_new = kept_runs_;
  if (kept_runs_ != 0 && runs_[0].row != row) kept_runs_ = 0;
  for (Run run : std::span(runs_).subspan(first_new)) {
    if (run.row != row) continue;
    if (kept_runs_ == 0) kept_.grow(2 * layout_.offsets.size() * dct::kBlockSize);  // two a symbol
    Token* const begin = &kept_[kept_runs_ == 0 ? 0 : runs_[kept_runs_ - 1].end - kept_.data()];
    run.end = std::copy(run.begin, run.end, begin);
    run.begin = begin;
    if (kept_runs_ == 0 || !join(runs_[kept_runs_ - 1], run)) runs_[kept_runs_++] = run;
  }
  runs_.resize(kept_runs_);
}

void TokenRuns::append(const Run& run) {
  if (runs_.size() == kept_runs_ || !join(runs_.back(), run)) runs_.push_back(run);
}

void TokenRuns::scatter(int row, dct::Block* origin) const {
  auto* const values = reinterpret_cast<std::int16_t*>(origin);
  for (const Run& run : of(row)) {
    const std::uint32_t* starts = &starts_[1 + run.first_block];
    scatter_tokens({run.begin, run.end}, starts - 1, values);
    add_up_dc(layout_, run.first_block, run.blocks, run.predictors,
              [&](int i) -> std::int16_t& { return values[starts[i]]; });
  }
}

// A token tells its symbol: the zeros by how far it lies from the one before, and the size by its
// value.
void TokenRuns::count_symbols(MemberUses* uses) {
  for (const Run& run : runs_) {
    int block = run.first_block - 1 + layout_.blocks_in_mcu();
    for (const Token& token : std::span(run.begin, run.end)) {
      if (token.place.is_partial()) continue;
      block += token.place.started_blocks();
      MemberUses& own = uses[layout_.member_of[block % layout_.blocks_in_mcu()]];
      const int position = token.place.offset;
      const int zeros = position - std::exchange(counted_position_, position) - 1;
      const auto size =
          static_cast<int>(std::bit_width(static_cast<unsigned>(std::abs(token.value)))) & 15;
      if (token.place.started_blocks() != 0) {
        ++own.dc[size];
      } else {
        ++own.ac[size == 0 && position == 63 ? kEndOfBlock : (zeros & 15) << 4 | size];
      }
    }
  }
}

}  // namespace huffjpeg
