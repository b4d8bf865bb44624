#include "codec/entropy/read/lossless_decoder.h"

#include <algorithm>
#include <cstring>

#include "codec/entropy/prediction.h"
#include "codec/entropy/read/extra_bits.h"
#include "huffjpeg/huffman/bit_io.h"
#include "huffman/dht_codes.h"

namespace huffjpeg {
namespace {

// Turns a line's errors into samples, modulo 2^16. `first` predicts its first sample.
template <int kPredictor>
void add_predictions(int first, const std::uint16_t* above, std::span<std::uint16_t> line) {
  std::uint16_t left = line[0] = static_cast<std::uint16_t>(line[0] + first);
  const std::size_t size = line.size();
  HWY_UNROLL(4)
  for (std::size_t x = 1; x < size; ++x)
    left = line[x] =
        static_cast<std::uint16_t>(sample_of(kPredictor, line[x], left, above[x], above[x - 1]));
}

constexpr std::array kAddPredictions{add_predictions<1>, add_predictions<2>, add_predictions<3>,
                                     add_predictions<4>, add_predictions<5>, add_predictions<6>,
                                     add_predictions<7>};

}  // namespace

LosslessDecoder::Table::Table(const huffman::DhtTable& table, bool is_quick) : codes(table) {
  huffman::for_each_code(table, [&](std::size_t i, std::uint32_t code, int length) {
    const int size = table.symbols[i];
    if (!is_quick || size > 15 || length >= kQuickBits) return;
    // The first half of a code's entries is for a first extra bit of 0, and so a negative error.
    const std::size_t half = std::size_t{1} << (kQuickBits - length - 1);
    for (const bool is_negative : {true, false}) {
      const std::uint32_t bias = (is_negative ? 1 - (1U << size) : 0) - (code << size);
      std::fill_n(
          &quick[(2 * code + (is_negative ? 0 : 1)) * half], half,
          Quick{static_cast<std::uint8_t>(length + size),
                static_cast<std::uint8_t>(64 - length - size), static_cast<std::uint16_t>(bias)});
    }
  });
}

void LosslessDecoder::start_scan() {
  const int mcus_in_row = source_.layout.mcus_in_row;
  if (scan_.restart_interval % mcus_in_row != 0)
    fail(ErrorCode::corrupt, "a lossless scan's restart interval is not a whole number of rows");
  frame_ = source_.frame;
  tables_.clear();
  tables_.reserve(kMaxComponents);
  slots_.clear();
  const bool is_interleaved = scan_.members.size() > 1;
  for (const Scan::Member& member : scan_.members) {
    Lines& lines = lines_[tables_.size()];
    tables_.emplace_back(*source_.codes[tables_.size()].dc, /*is_quick=*/uses_ == nullptr);
    lines.component = &frame_->components[member.component];
    const int across = is_interleaved ? lines.component->horizontal : 1;
    lines.down = is_interleaved ? lines.component->vertical : 1;
    lines.length = mcus_in_row * across;
    lines.samples.fill_with_zeros(static_cast<std::size_t>(lines.down + 1) * lines.length);
    for (int i = 0; i < across * lines.down; ++i) {
      slots_.push_back(
          {&tables_.back(), lines.line(i / across) + i % across, static_cast<std::size_t>(across)});
    }
  }
}

SerialDecoder::Stop LosslessDecoder::decode_mcus(int count) {
  constexpr std::size_t kMostBytesASample = 4;
  const ScanBuffer& buffer = source_.buffer;
  const std::optional<std::uint64_t> end = safe_end(kMostBytesASample * (slots_.size() + 1));
  if (!end) return Stop::needs_input;
  if (column() == 0) row_starts_at_padding_ = source_.judge.data_ends_at(position_);

  // So many MCUs surely start before the end, so the loop need not look.
  const std::uint64_t room = (std::max(*end, position_) - position_) / 8;
  const int first = column();
  const auto wanted = static_cast<int>(
      std::min<std::uint64_t>(count, 1 + room / (kMostBytesASample * slots_.size())));
  const int done = slots_.size() == 1   ? read_in_two_lanes(first, wanted)
                   : slots_.size() == 3 ? read_errors<3>(first, wanted)
                                        : read_errors<0>(first, wanted);
  const bool is_valid = done == wanted;
  mcu_ += std::min(done, wanted - 1);

  // The last code may be invalid only because it was cut. Padding may pass for a few samples.
  if (position_ + (is_valid ? 0 : huffman::kMaxDhtLength) > buffer.limit()) {
    source_.judge.report_overrun(mcu_ - column(), row_starts_at_padding_);
    return Stop::damaged;
  }
  if (!is_valid) {
    source_.judge.report_fault(mcu_);
    return Stop::damaged;
  }
  if (first + done == source_.layout.mcus_in_row) finish_row();
  ++mcu_;
  return Stop::between_mcus;
}

// False at an invalid code. A sample waits only for the lookup of the one before: the bits that it
// looks up were loaded a sample earlier.
HWY_INLINE bool LosslessDecoder::read_error(const Table& table, const std::uint8_t* data,
                                            Lane& lane, std::uint16_t& error) {
  const std::uint64_t whole = huffman::window_at(data, lane.bit);
  const Quick& quick = table.quick[static_cast<std::size_t>(lane.window >> (64 - kQuickBits))];
  std::size_t length = quick.length;
  error = static_cast<std::uint16_t>((whole >> quick.shift) + quick.bias);
  if (HWY_UNLIKELY(length == 0) && (length = read_slowly(table, whole, error)) == 0) return false;
  lane = {lane.bit + length, whole << length};
  return true;
}

// Reads the prediction errors of MCUs from column `first` on. Returns how many MCUs come before an
// invalid code. `kSlots` is how many samples an MCU has, or 0 for any number.
template <std::size_t kSlots>
int LosslessDecoder::read_errors(int first, int count) {
  const ScanBuffer& buffer = source_.buffer;
  const std::uint8_t* const data = buffer.data();
  const std::size_t in_mcu = kSlots != 0 ? kSlots : slots_.size();
  std::array<Slot, kSlots != 0 ? kSlots : kMostSlots> slots;
  for (std::size_t i = 0; i < in_mcu; ++i) {
    slots[i] = slots_[i];
    slots[i].error += first * slots[i].step;
  }
  Lane lane{buffer.bit_of(position_), huffman::window_at(data, buffer.bit_of(position_))};
  for (int left = count; left > 0; --left) {
    HWY_UNROLL(3)
    for (std::size_t i = 0; i < in_mcu; ++i) {
      auto& [table, error, step] = slots[i];
      if (!read_error(*table, data, lane, *error)) {
        position_ = buffer.begin() + lane.bit;
        return count - left;
      }
      error += step;
    }
  }
  position_ = buffer.begin() + lane.bit;
  return count;
}

// The same where an MCU is one sample. A second lane starts about halfway, by guess, and fills the
// first one's waits. Once both have begun a sample at the same bit, the rest of it is true.
int LosslessDecoder::read_in_two_lanes(int first, int count) {
  constexpr int kLeastShare = 64;
  const int share = count / 2;
  if (share < kLeastShare || uses_ != nullptr) return read_errors<1>(first, count);
  const std::uint8_t* const data = source_.buffer.data();
  const Table& table = tables_[0];
  std::uint16_t* const errors = slots_[0].error + first;
  guessed_errors_.grow(share);
  guessed_starts_.grow(share + 1);
  std::uint16_t* const guessed = guessed_errors_.data();
  std::uint32_t* const starts = guessed_starts_.data();

  const std::size_t begin = source_.buffer.bit_of(position_);
  const std::size_t halfway = begin + bits_in_256_ * share / 256;
  Lane real{begin, huffman::window_at(data, begin)};
  Lane guess{halfway, huffman::window_at(data, halfway)};
  for (int i = 0; i < share; ++i) {
    starts[i] = static_cast<std::uint32_t>(guess.bit);
    if (!read_error(table, data, real, errors[i]) || !read_error(table, data, guess, guessed[i]))
      return read_errors<1>(first, count);
  }
  starts[share] = static_cast<std::uint32_t>(guess.bit);
  bits_in_256_ = (real.bit - begin) * 256 / share;

  int done = share;
  for (int at = 0; done < count; ++done) {
    while (at < share && starts[at] < real.bit) ++at;
    if (starts[at] == real.bit) {
      const int taken = std::min(share - at, count - done);
      std::copy_n(guessed + at, taken, errors + done);
      done += taken;
      real.bit = starts[at + taken];
      break;
    }
    if (!read_error(table, data, real, errors[done])) break;
  }
  position_ = source_.buffer.begin() + real.bit;
  return done + read_errors<1>(first + done, count - done);
}

// Returns how many bits the error took, or 0 at an invalid code.
HWY_NOINLINE std::size_t LosslessDecoder::read_slowly(const Table& table, std::uint64_t window,
                                                      std::uint16_t& error) {
  const auto [size, length] = table.codes.decode(window);
  if (length == 0 || size > 16) return 0;
  if (uses_ != nullptr) ++uses_[&table - tables_.data()].dc[size];
  // Size 16 has one value, and so no extra bits (table H.2).
  error = size == 16 ? 0x8000 : static_cast<std::uint16_t>(signed_value(window << length, size));
  return length + size % 16;
}

// H.1.2.1. The first line of an interval has nothing above it, and its first sample nothing at all.
void LosslessDecoder::finish_row() {
  const int middle = 1 << (frame_->precision - scan_.point_transform - 1);
  const bool starts_interval = mcu_ - column() == source_.intervals.first_mcu();
  for (Lines& lines : std::span(lines_).first(scan_.members.size())) {
    for (int y = 0; y < lines.down; ++y) {
      const bool is_first = starts_interval && y == 0;
      const std::uint16_t* above = lines.line(y - 1);
      kAddPredictions[is_first ? 0 : scan_.predictor - 1](
          is_first ? middle : above[0], above,
          {lines.line(y), static_cast<std::size_t>(lines.length)});
      store(*lines.component, row() * lines.down + y, lines.line(y));
    }
    std::copy_n(lines.line(lines.down - 1), lines.length, lines.line(-1));
  }
}

// The last column and line are repeated to the edge of their blocks, for a scaled picture's
// averages.
void LosslessDecoder::store(const Component& component, int y, const std::uint16_t* line) {
  const int width = divide_up(frame_->width * component.horizontal, frame_->max_horizontal);
  const int height = divide_up(frame_->height * component.vertical, frame_->max_vertical);
  if (y >= height) return;
  // A factor, since compilers widen the samples to shift them.
  const auto factor = static_cast<std::uint16_t>(1 << scan_.point_transform);
  const auto middle = static_cast<std::uint16_t>(1 << (frame_->precision - 1));
  const auto most = static_cast<std::uint16_t>(2 * middle - 1);
  const auto blocks =
      component.row(store_.open(y / 8 / component.vertical), y / 8 % component.vertical);
  const auto store_eight = [&](const std::uint16_t* samples, std::int16_t* out) {
    std::array<std::uint16_t, 8> eight;
    std::memcpy(eight.data(), samples, sizeof eight);
    for (std::uint16_t& sample : eight)
      sample =
          static_cast<std::uint16_t>((static_cast<std::uint16_t>(sample * factor) & most) - middle);
    std::memcpy(out, eight.data(), sizeof eight);
  };
  const int last = component.blocks_across - 1;
  std::array<std::uint16_t, 8> edge;
  for (int x = 0; x < 8; ++x) edge[x] = line[std::min(8 * last + x, width - 1)];
  for (int row = y % 8; row < (y == height - 1 ? 8 : y % 8 + 1); ++row) {
    for (int b = 0; b < last; ++b) store_eight(line + 8 * b, &blocks[b][8 * row]);
    store_eight(edge.data(), &blocks[last][8 * row]);
  }
}

}  // namespace huffjpeg
