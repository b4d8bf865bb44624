#include "codec/entropy/read/sequential_decoder.h"

#include <algorithm>

namespace huffjpeg {
namespace {

// Read past a batch's end, so that the symbol that crosses it can be decoded.
constexpr std::size_t kMarginBytes = 64;

}  // namespace

void SequentialDecoder::start(int lane_groups, int wanted_rows, Places places) {
  tables_.prepare(source_.codes, layout_.member_of, places);
  machine_ = tables_.machine();
  lanes_.start(lane_groups, layout_.blocks_in_mcu());
  runs_.start(order_of(places));
  state_ = {.wanted_rows = wanted_rows};
}

int SequentialDecoder::finished_rows() const {
  return is_finished() ? state_.wanted_rows
                       : std::min(current_block() / layout_.blocks_in_row(), state_.wanted_rows);
}

void SequentialDecoder::read_ahead() {
  if (state_.stage != IntervalStage::decoding) return;
  source_.buffer.fill(state_.position, lanes_.batch_bytes() + kMarginBytes);
}

bool SequentialDecoder::advance(ThreadPool& pool) {
  if (state_.stage != IntervalStage::decoding) return end_interval();

  read_ahead();
  const ScanBuffer& buffer = source_.buffer;
  const std::uint64_t first = state_.position;
  const int first_mcu = source_.intervals.first_mcu();
  const std::uint64_t end = std::min(first + 8 * lanes_.batch_bytes(), buffer.end());
  // A token takes at least one bit, and a coefficient at most two tokens. Rounding up keeps a
  // slightly longer file from needing more.
  const std::uint64_t of_blocks =
      std::uint64_t{2} * dct::kBlockSize * layout_.rows * layout_.blocks_in_row();
  walked_.grow(std::min(std::bit_ceil(end - first), of_blocks) + 64 * kRoundTokens);
  lanes_.run(tables_, buffer, first, state_.transition, end, state_.walked, pool);
  state_.walked = 0;

  while (!is_finished() && state_.position <= end) {
    const int interval_end = source_.intervals.end_mcu() * layout_.blocks_in_mcu();
    const int row = current_block() / layout_.blocks_in_row();
    const auto end_before = [&](int end_row) {
      return std::min(interval_end, end_row * layout_.blocks_in_row());
    };
    if (row >= state_.wanted_rows && state_.wanted_rows < layout_.rows) {
      state_.stage = IntervalStage::finished;
      break;
    }
    if (current_block() == interval_end) {
      state_.stage = IntervalStage::judging;
    } else if (adopt(row, end_before(state_.wanted_rows)) ||
               walk(row, end_before(row + 1),
                    std::min(lanes_.next_checkpoint(state_.position), end))) {
      continue;
    } else if (buffer.boundaries().empty()) {
      // The next symbol is not all in the buffer. Leaving an interval is progress too, even if it
      // took no bit: the data after a false marker is yet to be read.
      return state_.position != first || source_.intervals.first_mcu() != first_mcu;
    } else {
      const bool cleanly =
          machine_.state(state_.transition) == 0 && source_.judge.data_ends_at(state_.position);
      source_.judge.report_overrun(current_block() / layout_.blocks_in_mcu(), cleanly);
      if (source_.judge.finishes_cut_mcu()) walk_on_zeros(row);
      state_.stage = IntervalStage::leaving;
    }
    if (!end_interval()) break;
  }
  return true;
}

// Takes as many rounds as hold nothing to judge: no fault, and no end of an interval. The walker
// itself stands only between symbols.
bool SequentialDecoder::adopt(int row, int stop_block) {
  if (lanes_.next_checkpoint(state_.position) != state_.position) return false;
  const LaneScheduler::Offer offer = lanes_.offer();
  const Checkpoint& from = offer.checkpoints[0];
  if (machine_.in_symbol(from.transition)) return false;
  const int states = layout_.blocks_in_mcu() * ScanTables::kStatesInBlock;
  const int behind = machine_.state(state_.transition) - machine_.state(from.transition);
  if ((tables_.has_alike_blocks() ? behind % ScanTables::kStatesInBlock : behind) != 0)
    return false;

  const std::uint64_t limit = std::min(offer.track.end_of_data, source_.buffer.limit());
  const auto is_plain = [&](const Checkpoint& to) {
    return to.faulty_rounds == from.faulty_rounds && offer.track.origin + to.bit <= limit &&
           state_.block + static_cast<int>(to.blocks - from.blocks) <= stop_block;
  };
  const auto later = offer.checkpoints.subspan(1);
  std::size_t rounds = std::ranges::partition_point(later, is_plain) - later.begin();
  while (rounds > 0 && machine_.in_symbol(later[rounds - 1].transition)) --rounds;
  if (rounds == 0) return false;

  const Checkpoint& to = later[rounds - 1];
  const Token* begin = offer.tokens;
  for (int block = static_cast<int>(from.blocks);; ++row) {
    const int blocks = std::min((row + 1) * layout_.blocks_in_row() - state_.block,
                                static_cast<int>(to.blocks) - block);
    const bool is_last = block + blocks == static_cast<int>(to.blocks);
    const Token* end =
        is_last ? offer.tokens + rounds * kRoundTokens : offer.start_of(block + blocks);
    append(row, {begin, end}, blocks, predictors_after(offer.track, block, block + blocks));
    if (is_last) break;
    begin = end;
    block += blocks;
  }
  lanes_.skip_rounds(rounds);
  state_.position = offer.track.origin + to.bit;
  state_.transition = (to.transition + states + behind) % states;
  return true;
}

DcPredictors SequentialDecoder::predictors_after(const Track& track, int first_block,
                                                 int end_block) const {
  const int mcu = layout_.blocks_in_mcu();
  DcPredictors predictors = state_.predictors;
  for (int i = 0; i < std::min(mcu, end_block - first_block); ++i) {
    const int first = first_block + i;
    const int last = first + (end_block - 1 - first) / mcu * mcu;
    const int sum =
        track.dc_sums[last].value - (first < mcu ? 0 : track.dc_sums[first - mcu].value);
    add_wrapping(predictors[layout_.member_of[(state_.block + i) % mcu]], sum);
  }
  return predictors;
}

// Decodes at least one symbol, and goes on to the stop block or position. False if the data ran
// out.
bool SequentialDecoder::walk(int row, int stop_block, std::uint64_t stop_position) {
  const ScanTables::Machine machine = machine_;
  const ScanBuffer& buffer = source_.buffer;
  const std::uint8_t* data = buffer.data();
  const std::uint64_t limit = std::min(buffer.limit(), buffer.end()) - buffer.begin();
  const std::uint64_t stop = stop_position - buffer.begin();
  std::array<Token, 256> dc_tokens;
  const int most_blocks =
      std::min(stop_block - state_.block, static_cast<int>(dc_tokens.size()) - 1);

  Cursor cursor{buffer.bit_of(state_.position), state_.transition};
  Token* next = &walked_[state_.walked];
  int blocks = 0;
  bool overran = false;
  std::uint64_t window = huffman::window_at(data, cursor.bit);
  do {
    // Loaded before this symbol is decoded, so that the next need not wait for it.
    const std::uint64_t refill = huffman::window_at(data, cursor.bit);
    Cursor after = cursor;
    Token token{};
    machine.decode(data, after, window, token);
    window = refill << (after.bit - cursor.bit);
    if (blocks + token.place.started_blocks() > most_blocks) break;
    overran = after.bit > limit;
    if (overran) break;
    dc_tokens[blocks] = token;
    blocks += token.place.started_blocks();
    if (token.place.is_fault()) [[unlikely]] {
      token.place.flags -= Place::kFault;
      source_.judge.report_fault((state_.block + blocks - 1) / layout_.blocks_in_mcu());
    }
    *next++ = token;
    cursor = after;
  } while (cursor.bit < stop);

  append_walked(row, std::span(dc_tokens).first(blocks), next);
  state_.position = buffer.begin() + cursor.bit;
  state_.transition = cursor.transition;
  return !overran;
}

// Decodes the rest of the MCU from the few bits that are left, and then from zeros.
void SequentialDecoder::walk_on_zeros(int row) {
  const ScanBuffer& buffer = source_.buffer;
  constexpr std::size_t kMostLeft = 8;  // bytes: less than a symbol is left
  std::array<std::uint8_t, kMostLeft + 2 * huffman::kBitPadding> data{};
  const std::size_t bit = buffer.bit_of(state_.position);
  const std::size_t left = std::min(buffer.bit_of(buffer.limit()) / 8 - bit / 8, kMostLeft);
  std::copy_n(buffer.data() + bit / 8, left, data.begin());

  assert(layout_.blocks_in_mcu() <= kMaxBlocksInMcu);  // `walked_` has that much to spare
  InlineVector<Token, kMaxBlocksInMcu> dc_tokens;
  Cursor cursor{bit % 8, state_.transition};
  Token* next = &walked_[state_.walked];
  do {
    cursor.bit = std::min(cursor.bit, 8 * kMostLeft);
    std::uint64_t window = huffman::window_at(data.data(), cursor.bit);
    machine_.decode(data.data(), cursor, window, *next);
    next->place.flags &= Place::kStartsBlock;
    if (next->place.flags != 0) dc_tokens.push_back(*next);
    ++next;
  } while (machine_.state(cursor.transition) != 0);
  append_walked(row, dc_tokens, next);
}

void SequentialDecoder::append_walked(int row, std::span<Token> dc_tokens, Token* end) {
  const auto blocks = static_cast<int>(dc_tokens.size());
  const std::span<const Token> tokens(&walked_[state_.walked], end);
  state_.walked += tokens.size();
  append(row, tokens, blocks,
         add_up_dc(layout_, state_.block, blocks, state_.predictors,
                   [&](int i) -> std::int16_t& { return dc_tokens[i].value; }));
}

void SequentialDecoder::append(int row, std::span<const Token> tokens, int blocks,
                               const DcPredictors& after) {
  runs_.append({tokens.data(), tokens.data() + tokens.size(), row,
                state_.block - row * layout_.blocks_in_row(), blocks, state_.predictors,
                state_.position == source_.intervals.first_bit()});
  state_.block += blocks;
  state_.predictors = after;
}

// False if it needs more input.
bool SequentialDecoder::end_interval() {
  if (state_.stage == IntervalStage::judging) {
    const std::optional<Leftover> leftover = source_.judge.leftover_at(state_.position);
    if (!leftover) return false;
    if (leftover == Leftover::zeroed && !zeros_are_empty_blocks()) source_.judge.report_surplus();
    leftover_ = {.position = state_.position, .may_be_chance = leftover == Leftover::slight};
    const bool counts = leftover == Leftover::suspect || leftover == Leftover::slight;
    state_.stage = counts ? IntervalStage::counting : IntervalStage::leaving;
  }
  if (state_.stage == IntervalStage::counting) {
    if (!count_leftover()) return false;
    state_.stage = IntervalStage::leaving;
  }
  const Search search = source_.intervals.next(state_.position);
  if (search == Search::needs_input) return false;
  state_.stage = search == Search::found ? IntervalStage::decoding : IntervalStage::finished;
  state_.position = source_.intervals.first_bit();
  state_.transition = 0;
  state_.block = source_.intervals.first_mcu() * layout_.blocks_in_mcu();
  state_.predictors = {};
  return true;
}

// With optimal codes, a flat picture is rightly a run of zero bits.
bool SequentialDecoder::zeros_are_empty_blocks() const {
  constexpr std::array<std::uint8_t, 16> kZeros{};
  Cursor cursor;
  std::uint64_t window = 0;
  Token token{};
  for (int symbol = 0; symbol < 2; ++symbol) machine_.decode(kZeros.data(), cursor, window, token);
  return machine_.between_blocks(cursor.transition);
}

// The rest of the interval is junk, unless it is valid MCUs that end just where the data does.
// Whole rows of those mean that the header understates the height, and any other count means
// damage. False if it needs more input.
bool SequentialDecoder::count_leftover() {
  constexpr std::size_t kSymbolBytes = 8;
  ScanBuffer& buffer = source_.buffer;
  auto& [position, transition, mcus, may_be_chance] = leftover_;
  while (position < buffer.limit()) {
    if (buffer.boundaries().empty() && !buffer.has(position, kSymbolBytes)) {
      buffer.fill(position, lanes_.batch_bytes());
      if (buffer.boundaries().empty() && !buffer.has(position, kSymbolBytes)) return false;
    }
    Cursor cursor{buffer.bit_of(position), transition};
    std::uint64_t window = huffman::window_at(buffer.data(), cursor.bit);
    Token token{};
    machine_.decode(buffer.data(), cursor, window, token);
    position = buffer.begin() + cursor.bit;
    transition = cursor.transition;
    if (token.place.is_fault() || position > buffer.limit()) break;
    if (machine_.state(transition) != 0) continue;
    ++mcus;
    if (!source_.judge.data_ends_at(position)) continue;
    if (mcus % layout_.mcus_in_row == 0) {
      source_.intervals.warn_hidden_rows();
    } else if (!may_be_chance) {
      source_.judge.report_surplus();
    }
    break;
  }
  return true;
}

}  // namespace huffjpeg
