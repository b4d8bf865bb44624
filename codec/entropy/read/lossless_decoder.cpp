#include "codec/entropy/read/lossless_decoder.h"

#include <algorithm>

#include "codec/entropy/read/extra_bits.h"
#include "huffjpeg/huffman/bit_io.h"

namespace huffjpeg {
namespace {

// Table H.1.
constexpr int predict(int predictor, int left, int above, int corner) {
  switch (predictor) {
    case 1:
      return left;
    case 2:
      return above;
    case 3:
      return corner;
    case 4:
      return left + above - corner;
    case 5:
      return left + ((above - corner) >> 1);
    case 6:
      return above + ((left - corner) >> 1);
    default:
      return (left + above) >> 1;
  }
}

// Turns a line's errors into samples, modulo 2^16. `first` predicts its first sample.
void add_predictions(int predictor, int first, const std::uint16_t* above,
                     std::span<std::uint16_t> line) {
  std::uint16_t left = line[0] = static_cast<std::uint16_t>(line[0] + first);
  for (std::size_t x = 1; x < line.size(); ++x)
    left = line[x] =
        static_cast<std::uint16_t>(line[x] + predict(predictor, left, above[x], above[x - 1]));
}

}  // namespace

void LosslessDecoder::start_scan() {
  const int mcus_in_row = source_.layout.mcus_in_row;
  if (scan_.restart_interval % mcus_in_row != 0)
    fail(ErrorCode::corrupt, "a lossless scan's restart interval is not a whole number of rows");
  frame_ = source_.frame;
  tables_.clear();
  tables_.reserve(kMaxComponents);
  const bool is_interleaved = scan_.members.size() > 1;
  for (const Scan::Member& member : scan_.members) {
    Lines& lines = lines_[tables_.size()];
    tables_.emplace_back(*source_.codes[tables_.size()].dc);
    lines.component = &frame_->components[member.component];
    lines.across = is_interleaved ? lines.component->horizontal : 1;
    lines.down = is_interleaved ? lines.component->vertical : 1;
    lines.length = mcus_in_row * lines.across;
    lines.samples.fill_with_zeros(static_cast<std::size_t>(lines.down + 1) * lines.length);
  }
}

SerialDecoder::Stop LosslessDecoder::decode_mcus(int count) {
  constexpr std::size_t kMostBytesASample = 4;
  const ScanBuffer& buffer = source_.buffer;
  const std::optional<std::uint64_t> end =
      safe_end(kMostBytesASample * (source_.layout.blocks_in_mcu() + 1));
  if (!end) return Stop::needs_input;
  const bool at_padding = column() == 0 && source_.judge.data_ends_at(position_);

  std::size_t bit = buffer.bit_of(position_);
  const int first = column();
  int done = 0;
  bool is_valid = true;
  do {
    is_valid = read_errors(first + done++, bit);
  } while (is_valid && done < count && buffer.begin() + bit <= *end);
  position_ = buffer.begin() + bit;
  mcu_ += done - 1;

  // The last code may be invalid only because it was cut. Padding may pass for a few samples.
  if (position_ + (is_valid ? 0 : huffman::kMaxDhtLength) > buffer.limit()) {
    source_.judge.report_overrun(mcu_ - column(), at_padding);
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

// Reads the prediction errors of the MCU in this column. False at an invalid code.
inline bool LosslessDecoder::read_errors(int mcu, std::size_t& bit) {
  for (std::size_t member = 0; member < scan_.members.size(); ++member) {
    Lines& lines = lines_[member];
    for (int y = 0; y < lines.down; ++y) {
      for (std::uint16_t& error : std::span(lines.line(y) + mcu * lines.across, lines.across)) {
        const std::uint64_t window = huffman::window_at(source_.buffer.data(), bit);
        const auto [size, length] = tables_[member].decode(window);
        if (length == 0 || size > 16) return false;
        if (uses_ != nullptr) ++uses_[member].dc[size];
        // Size 16 has one value, and so no extra bits (table H.2).
        error =
            size == 16 ? 0x8000 : static_cast<std::uint16_t>(signed_value(window << length, size));
        bit += length + size % 16;
      }
    }
  }
  return true;
}

// H.1.2.1. The first line of an interval has nothing above it, and its first sample nothing at all.
void LosslessDecoder::finish_row() {
  const int middle = 1 << (frame_->precision - scan_.point_transform - 1);
  const bool starts_interval = mcu_ - column() == source_.intervals.first_mcu();
  for (Lines& lines : std::span(lines_).first(scan_.members.size())) {
    for (int y = 0; y < lines.down; ++y) {
      const bool is_first = starts_interval && y == 0;
      const std::uint16_t* above = lines.line(y - 1);
      add_predictions(is_first ? 1 : scan_.predictor, is_first ? middle : above[0], above,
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
  const int shift = scan_.point_transform;
  const int middle = 1 << (frame_->precision - 1);
  const auto blocks =
      component.row(store_.open(y / 8 / component.vertical), y / 8 % component.vertical);
  for (int row = y % 8; row < (y == height - 1 ? 8 : y % 8 + 1); ++row) {
    for (int x = 0; x < 8 * component.blocks_across; ++x) {
      const int sample = (line[std::min(x, width - 1)] << shift) & (2 * middle - 1);
      blocks[x / 8][8 * row + x % 8] = static_cast<std::int16_t>(sample - middle);
    }
  }
}

}  // namespace huffjpeg
