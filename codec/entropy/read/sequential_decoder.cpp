#include "codec/entropy/read/sequential_decoder.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <limits>
#include <utility>

#include "huffman/compiler.h"

namespace huffjpeg {
namespace {

// Below this, lanes spend as long falling into step as they save.
constexpr std::size_t kLeastLaneBytes = 128;
// Kept in memory past the window's end, for a round's overshoot and for a look at what is left
// over.
constexpr std::size_t kMarginBytes = 1024;

std::int16_t add_wrapping(std::int16_t& predictor, int difference) {
  return predictor = static_cast<std::int16_t>(predictor + difference);
}

// Calls visit(i, member) for `count` blocks of a row, from block `first` on.
template <class Visit>
void for_each_member(const ScanLayout& layout, int first, int count, const Visit& visit) {
  const std::span<const std::uint8_t> member_of = layout.member_of;
  std::size_t phase = first % layout.blocks_in_mcu();
  for (int i = 0; i < count; ++i) {
    visit(i, member_of[phase]);
    phase = phase + 1 == member_of.size() ? 0 : phase + 1;
  }
}

StepTables tables_for(const MarkerReader& markers, const ScanLayout& layout) {
  std::vector<TablePair> blocks;
  for (const int member : layout.member_of) {
    const Scan::Member& slots = markers.scan().members[member];
    blocks.push_back({&markers.huffman_table(false, slots.dc_slot),
                      &markers.huffman_table(true, slots.ac_slot)});
  }
  return StepTables(blocks);
}

}  // namespace

SequentialDecoder::SequentialDecoder(Input& input, const MarkerReader& markers,
                                     Diagnostics& diagnostics, ThreadPool& pool)
    : layout_(markers.frame(), markers.scan()),
      diagnostics_(diagnostics),
      reader_(input, markers.frame(), markers.scan(), layout_, diagnostics),
      tables_(tables_for(markers, layout_)),
      machine_(tables_.machine()),
      pool_(pool),
      most_groups_(pool.size()),
      window_bytes_(most_groups_ * kLanes * kLaneBytes),
      wanted_rows_(layout_.rows) {}

int SequentialDecoder::finished_rows() const {
  return finished_ ? wanted_rows_
                   : std::min(current_block() / layout_.blocks_in_row(), wanted_rows_);
}

void SequentialDecoder::read_ahead() {
  if (!finished_) reader_.fill(position_, window_bytes_ + kMarginBytes);
}

bool SequentialDecoder::advance() {
  if (finished_) return false;
  read_ahead();
  const std::uint64_t window_end = std::min(position_ + 8 * window_bytes_, reader_.end());
  const std::size_t most_tokens = window_end - position_ + 64 * kRoundTokens;
  walked_.grow(most_tokens);

  runs_.clear();
  run_lanes(window_end);
  walked_count_ = 0;

  while (!finished_ && position_ <= window_end && reader_.has(window_end, kMarginBytes)) {
    const int interval_end = reader_.end_mcu() * layout_.blocks_in_mcu();
    const int row = current_block() / layout_.blocks_in_row();
    const int stop_block = std::min(interval_end, (row + 1) * layout_.blocks_in_row());
    if (row >= wanted_rows_ && wanted_rows_ < layout_.rows) {
      finished_ = true;
    } else if (current_block() == interval_end) {
      end_interval(false);
    } else if (!adopt(row, stop_block) &&
               !walk(row, stop_block, std::min(find_checkpoint(), window_end))) {
      end_interval(true);
    }
  }
  return true;
}

void SequentialDecoder::run_lanes(std::uint64_t window_end) {
  tracks_.clear();
  track_ = checkpoint_ = 0;
  const std::uint64_t bits = window_end - position_;
  const auto count =
      static_cast<int>(std::min(most_groups_, bits / (8 * kLanes * kLeastLaneBytes)));
  if (count > 0) tokens_for_lanes_.grow(most_groups_ * LaneGroup::kMemoryTokens);
  while (std::ssize(groups_) < count)
    groups_.emplace_back(&tokens_for_lanes_[groups_.size() * LaneGroup::kMemoryTokens],
                         layout_.blocks_in_mcu());
  std::optional<Cursor> landmark;
  // Once the lanes have been of little use, the next few windows get a landmark.
  constexpr int kWindowsWithLandmark = 16;
  if (walked_count_ > window_bytes_ / 4) landmark_windows_ = kWindowsWithLandmark;
  if (landmark_windows_ > 0) {
    --landmark_windows_;
    landmark = {position_ - reader_.begin(), transition_};
  }
  pool_.run(count, [&](int i, int thread) {
    if (thread != 0 && position_ == 0) tables_.prefetch();
    groups_[i].run(machine_, reader_, position_ + bits * i / count,
                   position_ + bits * (i + 1) / count, i == 0 ? transition_ : 0, landmark);
  });
  for (int i = 0; i < count; ++i) {
    tracks_.insert(tracks_.end(), groups_[i].tracks().begin(), groups_[i].tracks().end());
  }
}

void SequentialDecoder::leave_track() {
  ++track_;
  checkpoint_ = 0;
  if (pool_.size() == 1 || track_ + 1 >= tracks_.size()) return;
  // Searching checkpoints that lie in another core's cache would wait for them one by one.
  prefetch_all(tracks_[track_ + 1].checkpoints);
}

// Moves on to the first round that does not start behind the decoder, and returns its position.
std::uint64_t SequentialDecoder::find_checkpoint() {
  for (; track_ < tracks_.size(); leave_track()) {
    const Track& track = tracks_[track_];
    for (; checkpoint_ + 1 < track.checkpoints.size(); ++checkpoint_) {
      const std::uint64_t position = track.origin + track.checkpoints[checkpoint_].bit;
      if (position >= position_) return position;
    }
  }
  return std::numeric_limits<std::uint64_t>::max();
}

// A DC value is the sum of its component's differences so far (F.2.1.3.1).
DcPredictors SequentialDecoder::predictors_after(const Track& track, int first_block,
                                                 int end_block) const {
  const int mcu = layout_.blocks_in_mcu();
  DcPredictors predictors = predictors_;
  for (int i = 0; i < std::min(mcu, end_block - first_block); ++i) {
    const int first = first_block + i;
    const int last = first + (end_block - 1 - first) / mcu * mcu;
    const int sum =
        track.dc_sums[last].value - (first < mcu ? 0 : track.dc_sums[first - mcu].value);
    add_wrapping(predictors[layout_.member_of[(block_ + i) % mcu]], sum);
  }
  return predictors;
}

// Takes as many rounds as hold nothing to judge: no fault, and no end of a row or interval.
bool SequentialDecoder::adopt(int row, int stop_block) {
  if (find_checkpoint() != position_) return false;
  const Track& track = tracks_[track_];
  const Checkpoint& from = track.checkpoints[checkpoint_];
  if (machine_.state(from.transition) != machine_.state(transition_)) return false;

  const auto later = track.checkpoints.subspan(checkpoint_ + 1);
  const std::size_t rounds =
      std::ranges::partition_point(later,
                                   [&](const Checkpoint& to) {
                                     return to.faulty_rounds == from.faulty_rounds &&
                                            track.origin + to.bit <= reader_.limit() &&
                                            block_ + static_cast<int>(to.blocks - from.blocks) <=
                                                stop_block;
                                   }) -
      later.begin();
  if (rounds == 0) return false;

  const Checkpoint& to = later[rounds - 1];
  append(row, {track.tokens + checkpoint_ * kRoundTokens, rounds * kRoundTokens},
         static_cast<int>(to.blocks - from.blocks),
         predictors_after(track, from.blocks, to.blocks));
  checkpoint_ += rounds;
  position_ = track.origin + to.bit;
  transition_ = to.transition;
  return true;
}

// Decodes at least one symbol, and goes on to the stop block or position. False if the data ran
// out.
bool SequentialDecoder::walk(int row, int stop_block, std::uint64_t stop_position) {
  const StepTables::Machine machine = machine_;
  const std::uint8_t* data = reader_.data();
  const std::uint64_t limit = reader_.limit() - reader_.begin();
  const std::uint64_t stop = stop_position - reader_.begin();
  std::array<Token, 256> dc_tokens;
  const int most_blocks = std::min(stop_block - block_, static_cast<int>(dc_tokens.size()) - 1);

  Cursor cursor{position_ - reader_.begin(), transition_};
  Token* const first = &walked_[walked_count_];
  Token* next = first;
  int blocks = 0;
  bool overran = false;
  std::uint64_t window = huffman::window_at(data, cursor.bit);
  do {
    // Loaded before the step, so that the next one need not wait for it.
    const std::uint64_t refill = huffman::window_at(data, cursor.bit);
    Cursor after = cursor;
    Token token{};
    machine.step(data, after, window, token);
    window = refill << (after.bit - cursor.bit);
    if (blocks + token.place.starts_block > most_blocks) break;
    overran = after.bit > limit;
    if (overran) break;
    dc_tokens[blocks] = token;
    blocks += token.place.starts_block;
    if (token.place.position >= Place::kFault) [[unlikely]] {
      token.place.position -= Place::kFault;
      reader_.report_fault((block_ + blocks - 1) / layout_.blocks_in_mcu());
    }
    *next++ = token;
    cursor = after;
  } while (cursor.bit < stop);

  walked_count_ += next - first;
  DcPredictors predictors = predictors_;
  for_each_member(layout_, block_, blocks,
                  [&](int i, int member) { add_wrapping(predictors[member], dc_tokens[i].value); });
  append(row, {first, next}, blocks, predictors);
  position_ = reader_.begin() + cursor.bit;
  transition_ = cursor.transition;
  return !overran;
}

void SequentialDecoder::append(int row, std::span<const Token> tokens, int blocks,
                               const DcPredictors& after) {
  const int first_block = block_ - row * layout_.blocks_in_row();
  const bool starts_interval = position_ == reader_.start();
  if (runs_.empty() || runs_.back().end != tokens.data() || runs_.back().row != row ||
      starts_interval) {
    runs_.push_back({tokens.data(), nullptr, row, first_block, 0, predictors_});
  }
  runs_.back().end = tokens.data() + tokens.size();
  runs_.back().blocks += blocks;
  block_ += blocks;
  predictors_ = after;
}

void SequentialDecoder::end_interval(bool overran) {
  if (overran) {
    reader_.report_overrun(current_block() / layout_.blocks_in_mcu(),
                           machine_.state(transition_) == 0 && reader_.ends_at(position_));
  } else if (reader_.limit() >= position_ + 8) {
    judge_leftover();
  }
  finished_ = !reader_.next_interval(position_);
  position_ = reader_.start();
  transition_ = 0;
  block_ = reader_.first_mcu() * layout_.blocks_in_mcu();
  predictors_ = {};
}

// Bytes after the last MCU are harmless junk, unless damage made the decoder count too many blocks.
// Then they are the rest of a zeroed stretch, or real MCUs that end just where the data does.
void SequentialDecoder::judge_leftover() {
  constexpr std::uint64_t kTooLongForChance = 8 * 16;
  if (reader_.zeros_follow(position_)) {
    if (reader_.zeros_precede(position_) && !zeros_are_empty_blocks()) reader_.report_surplus();
    return;
  }
  // Junk can pass for MCUs by chance, and a file with restart markers gives it many chances.
  const bool is_long = reader_.limit() >= position_ + kTooLongForChance;
  if (reader_.is_padding(position_) && !(is_long && reader_.in_last_interval())) return;
  const int mcus = count_leftover_mcus();
  if (mcus % layout_.mcus_in_row != 0) {
    reader_.report_surplus();
  } else if (mcus != 0) {
    diagnostics_.warn(WarningCode::hidden_rows,
                      "the scan has more rows than the frame's height says");
  }
}

// With optimal codes, a flat picture is rightly a run of zero bits.
bool SequentialDecoder::zeros_are_empty_blocks() const {
  constexpr std::array<std::uint8_t, 16> kZeros{};
  Cursor cursor;
  std::uint64_t window = 0;
  Token token{};
  for (int symbol = 0; symbol < 2; ++symbol) machine_.step(kZeros.data(), cursor, window, token);
  return machine_.between_blocks(cursor.transition);
}

// 0 unless the rest of the interval is valid MCUs and their padding.
int SequentialDecoder::count_leftover_mcus() {
  std::size_t transition = 0;
  int mcus = 0;
  for (std::uint64_t position = position_; position < reader_.limit();) {
    reader_.fill(position, kMarginBytes);
    Cursor cursor{position - reader_.begin(), transition};
    std::uint64_t window = huffman::window_at(reader_.data(), cursor.bit);
    Token token{};
    machine_.step(reader_.data(), cursor, window, token);
    if (token.place.position >= Place::kFault) return 0;
    position = reader_.begin() + cursor.bit;
    transition = cursor.transition;
    if (machine_.state(transition) != 0) continue;
    ++mcus;
    if (round_up<std::uint64_t>(position, 8) == reader_.limit() && reader_.is_padding(position))
      return mcus;
  }
  return 0;
}

// A token tells its symbol: the run by how far it lies from the one before, and the size by its
// value.
void SequentialDecoder::count_symbols(MemberUses* uses) {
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

void SequentialDecoder::scatter(int row, dct::Block* origin) const {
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
    for_each_member(layout_, run.first_block, run.blocks, [&](int i, int member) {
      std::int16_t& dc = origin[offsets[run.first_block + i]][0];
      dc = add_wrapping(run.predictors[member], dc);
    });
  }
}

}  // namespace huffjpeg
