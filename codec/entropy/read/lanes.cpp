#include "codec/entropy/read/lanes.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "huffman/compiler.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/entropy/read/lanes.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {

// x86 has registers for the lanes' transitions and windows, and for nothing else that lasts.
template <class T>
HWY_INLINE void set_aside(T& value) {
  if constexpr (HWY_ARCH_X86) keep_in_memory(value);
}

// The hot loop of decoding. Each step waits about a dozen cycles on its own lane's last one, and
// the other lanes fill the wait. It has no vectors: it is compiled for each target to get BMI2.
template <int kAtOnce>
HWY_INLINE void run_lanes(const ScanTables::Machine machine, const std::uint8_t* data,
                          std::array<Cursor, kLanes>& lanes, Token* tokens) {
  static_assert(kRoundTokens % kAtOnce == 0);
  std::array<std::size_t, kLanes> bits;
  std::size_t transitions[kLanes];  // g++ keeps a std::array of these, or of windows, in memory
  HWY_UNROLL(8)
  for (int lane = 0; lane < kLanes; ++lane) {
    bits[lane] = lanes[lane].bit;
    transitions[lane] = lanes[lane].transition;
  }
  for (Token* end = tokens + kRoundTokens; tokens != end; tokens += kAtOnce) {
    set_aside(data);
    std::uint64_t windows[kLanes];
    HWY_UNROLL(8)
    for (int lane = 0; lane < kLanes; ++lane) windows[lane] = huffman::window_at(data, bits[lane]);
    HWY_UNROLL(4)
    for (int i = 0; i < kAtOnce; ++i) {
      HWY_UNROLL(8)
      for (int lane = 0; lane < kLanes; ++lane) {
        std::size_t transition = transitions[lane];
        std::uint64_t window = windows[lane];
        machine.step(transition, window, tokens[lane * LaneGroup::kLaneTokens + i],
                     [&bit = bits[lane]](std::size_t count) HWY_ATTR { set_aside(bit += count); });
        if (i + 1 < kAtOnce) keep_in_registers(transition, window);
        if (i + 1 == kAtOnce) keep_in_registers(transition, tokens);  // the window is used up
        transitions[lane] = transition;
        windows[lane] = window;
      }
    }
    set_aside(end);
  }
  HWY_UNROLL(8)
  for (int lane = 0; lane < kLanes; ++lane) lanes[lane] = {bits[lane], transitions[lane]};
}

void decode_round(const ScanTables::Machine machine, int steps_in_window, const std::uint8_t* data,
                  std::array<Cursor, kLanes>& lanes, Token* tokens) {
  if (steps_in_window == 3) return run_lanes<3>(machine, data, lanes, tokens);
  run_lanes<2>(machine, data, lanes, tokens);
}

#if HWY_TARGET == HWY_SCALAR
using plain::take_census;
#elif HWY_ARCH_ARM_A64

// NEON is slow to pack selected vector lanes, but loads sixteen tokens' flags at once.
void take_census(const Token* tokens, std::span<Checkpoint> checkpoints, Token* dc_tokens) {
  std::uint32_t blocks = 0;
  std::uint32_t faulty_rounds = 0;
  for (Checkpoint& checkpoint : checkpoints.subspan(1)) {
    std::uint64_t starts = 0;
    U8 any = hn::Zero(kU8);
    for (int i = 0; i < kRoundTokens; i += kBytes) {
      std::array<U8, sizeof(Token)> bytes;
      hn::LoadInterleaved4(kU8, &tokens[i].place.offset, bytes[0], bytes[1], bytes[2], bytes[3]);
      starts |= mask_bits(kU8, hn::TestBit(bytes[1], hn::Set(kU8, Place::kStartsBlock))) << i;
      any = hn::Or(any, bytes[1]);
    }
    for (; starts != 0; starts &= starts - 1) dc_tokens[blocks++] = tokens[lowest_bit(starts)];
    faulty_rounds += hn::AllFalse(kU8, hn::TestBit(any, hn::Set(kU8, Place::kFault))) ? 0 : 1;
    checkpoint.blocks = blocks;
    checkpoint.faulty_rounds = faulty_rounds;
    tokens += kRoundTokens;
  }
}

#else

void take_census(const Token* tokens, std::span<Checkpoint> checkpoints, Token* dc_tokens) {
  const I32 starts_block =
      hn::Set(kI32, std::bit_cast<std::int32_t>(Token{{0, Place::kStartsBlock}, 0}));
  const I32 fault = hn::Set(kI32, std::bit_cast<std::int32_t>(Token{{0, Place::kFault}, 0}));
  const auto* words = reinterpret_cast<const std::int32_t*>(tokens);
  auto* out = reinterpret_cast<std::int32_t*>(dc_tokens);
  std::uint32_t blocks = 0;
  std::uint32_t faulty_rounds = 0;
  for (Checkpoint& checkpoint : checkpoints.subspan(1)) {
    I32 any = hn::Zero(kI32);
    for (int i = 0; i < kRoundTokens; i += kBytes / 4, words += kBytes / 4) {
      const I32 some = hn::Load(kI32, words);
      blocks += store_selected(some, hn::TestBit(some, starts_block), out + blocks);
      any = hn::Or(any, some);
    }
    faulty_rounds += hn::AllFalse(kI32, hn::TestBit(any, fault)) ? 0 : 1;
    prefetch_to_write(out + blocks, 512);
    checkpoint.blocks = blocks;
    checkpoint.faulty_rounds = faulty_rounds;
  }
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

void plain::take_census(const Token* tokens, std::span<Checkpoint> checkpoints, Token* dc_tokens) {
  std::uint32_t blocks = 0;
  std::uint32_t faulty_rounds = 0;
  for (Checkpoint& checkpoint : checkpoints.subspan(1)) {
    bool faulty = false;
    for (int i = 0; i < kRoundTokens; ++i, ++tokens) {
      if (tokens->place.started_blocks() != 0) dc_tokens[blocks++] = *tokens;
      faulty = faulty || tokens->place.is_fault();
    }
    checkpoint.blocks = blocks;
    checkpoint.faulty_rounds = faulty_rounds += faulty ? 1 : 0;
  }
}

void take_census(const Token* tokens, std::span<Checkpoint> checkpoints, Token* dc_tokens) {
  HUFFJPEG_KERNEL(take_census)(tokens, checkpoints, dc_tokens);
}

namespace {

constexpr std::size_t kMostRounds = LaneGroup::kLaneTokens / kRoundTokens;

constexpr std::size_t kLaneCheckpoints = 2 * kMostRounds + 1;

// The blocks of one MCU may be alike too, so a match must go on for long enough to tell them apart.
Cursor find_landmark(const std::uint8_t* data, Cursor guess, std::size_t reach,
                     const Cursor& landmark) {
  constexpr std::size_t kWindowBits = 56;
  constexpr std::size_t kMatchBits = 64 * kWindowBits;
  static_assert(kMatchBits / 8 + huffman::kBitPadding <= ScanBuffer::kPadding);
  std::size_t budget = 2 * reach;  // of comparisons, however many near matches there are
  for (std::size_t bit = guess.bit; bit < guess.bit + reach; ++bit) {
    for (std::size_t same = 0; budget > 0; --budget) {
      const std::uint64_t differing =
          huffman::window_at(data, bit + same) ^ huffman::window_at(data, landmark.bit + same);
      if (differing >> (64 - kWindowBits) != 0) break;
      same += kWindowBits;
      if (same == kMatchBits) return {bit, landmark.transition};
    }
  }
  return guess;
}

// One lane's way through its share of the data: a track for each restart interval that it touches.
// Positions count from the start of the buffer.
//
// It goes on a little into the next share, where that share's own lane has yet to fall into step;
// and further while it waits for the other lanes, which costs nothing.
class Route {
 public:
  static constexpr std::size_t kLeastOverlapBits = 768;
  static constexpr std::uint64_t kMostOverlapBits = 2048;

  Route() = default;
  Route(const ScanBuffer& buffer, std::uint64_t begin, std::uint64_t end, Checkpoint* checkpoints,
        std::vector<Track>& tracks)
      : origin_(buffer.begin()),
        end_(buffer.bit_of(end)),
        reach_(buffer.bit_of(std::min(end + kMostOverlapBits, buffer.end()))),
        end_of_data_(buffer.end()),
        next_(checkpoints),
        tracks_(&tracks) {
    tracks.clear();
    const auto all = buffer.boundaries();
    boundaries_ = {std::ranges::upper_bound(all, begin, {}, &ScanBuffer::Boundary::bit), all.end()};
  }

  bool done() const {
    return first_ == nullptr || next_[-1].bit >= std::min(end_ + kLeastOverlapBits, reach_);
  }

  // Starts a track at the cursor, or else at the next interval that is long enough to be worth one.
  void open(Cursor& cursor, const Token* tokens) {
    constexpr std::size_t kLeastBits = 14 * kRoundTokens;  // its last round is never adopted
    while (cursor.bit < end_) {
      limit_ = boundaries_.empty()
                   ? reach_
                   : std::min(reach_, static_cast<std::size_t>(boundaries_[0].bit - origin_));
      if (!boundaries_.empty()) boundaries_ = boundaries_.subspan(1);
      if (limit_ - cursor.bit >= kLeastBits) {
        first_ = next_;
        tokens_ = tokens;
        mark(cursor);
        return;
      }
      cursor = {limit_, 0};
    }
  }

  // `tokens` is where the next round will go.
  void end_round(Cursor& cursor, const Token* tokens) {
    if (first_ != nullptr) {
      mark(cursor);
      if (cursor.bit < limit_) return;
      close();
      cursor = {limit_, 0};
      open(cursor, tokens);
    }
    if (first_ == nullptr) cursor = {};  // bytes that surely exist
  }

  void close() {
    if (first_ != nullptr) tracks_->push_back({origin_, {first_, next_}, tokens_, end_of_data_});
    first_ = nullptr;
  }

 private:
  void mark(const Cursor& cursor) {
    prefetch_to_write(next_, 256);
    *next_++ = {static_cast<std::uint32_t>(cursor.bit),
                static_cast<std::uint32_t>(cursor.transition), 0, 0};
  }

  std::uint64_t origin_ = 0;
  std::size_t end_ = 0;
  std::size_t reach_ = 0;
  std::uint64_t end_of_data_ = 0;
  std::span<const ScanBuffer::Boundary> boundaries_;
  std::size_t limit_ = 0;        // of the open track
  Checkpoint* first_ = nullptr;  // of the open track
  Checkpoint* next_ = nullptr;
  const Token* tokens_ = nullptr;
  std::vector<Track>* tracks_ = nullptr;
};

}  // namespace

void LaneGroup::run(const Job& job) {
  const ScanBuffer& buffer = job.buffer;
  checkpoints_.grow(kLanes * kLaneCheckpoints);
  std::array<Route, kLanes> routes;
  std::array<Cursor, kLanes> cursors;
  // Backwards, because each lane ends where the next one starts.
  const auto share = static_cast<std::size_t>(job.end - job.begin) / kLanes;
  std::uint64_t end = job.end;
  for (int lane = kLanes - 1; lane >= 0; --lane) {
    Cursor& cursor = cursors[lane];
    cursor = {buffer.bit_of(job.begin) + lane * share, lane == 0 ? job.transition : 0};
    if (job.landmark) cursor = find_landmark(buffer.data(), cursor, share / 8, *job.landmark);
    const std::uint64_t start = buffer.begin() + cursor.bit;
    routes[lane] = Route(buffer, start, std::exchange(end, start),
                         &checkpoints_[lane * kLaneCheckpoints], tracks_[lane]);
    routes[lane].open(cursor, &job.memory[lane * kLaneTokens]);
  }

  const auto decode = HUFFJPEG_KERNEL(decode_round);
  const ScanTables::Machine machine = job.tables.machine();
  const std::uint8_t* const data = buffer.data();
  Token* tokens = job.memory;
  for (std::size_t round = 0; round < kMostRounds && !std::ranges::all_of(routes, &Route::done);
       ++round) {
    decode(machine, job.tables.steps_in_window(), data, cursors, tokens);
    tokens += kRoundTokens;
    for (int lane = 0; lane < kLanes; ++lane) {
      // Another core may hold these lines, and fetching one from it takes many rounds.
      prefetch(data + cursors[lane].bit / 8, 256);
      for (std::size_t line = 0; line < kRoundTokens * sizeof(Token); line += 64)
        prefetch_to_write(tokens + lane * kLaneTokens, 1024 + line);
      routes[lane].end_round(cursors[lane], tokens + lane * kLaneTokens);
    }
  }

  const std::size_t mcu = job.blocks_in_mcu;
  Token* dc_tokens = job.memory + kLanes * kLaneTokens;
  for (int lane = 0; lane < kLanes; ++lane) {
    routes[lane].close();
    for (Track& track : tracks_[lane]) {
      take_census(track.tokens, track.checkpoints, dc_tokens);
      const std::size_t blocks = track.checkpoints.back().blocks;
      for (std::size_t i = mcu; i < blocks; ++i) {
        add_wrapping(dc_tokens[i].value, dc_tokens[i - mcu].value);
      }
      track.dc_sums = dc_tokens;
      dc_tokens += blocks;
    }
  }
}

}  // namespace huffjpeg
#endif
