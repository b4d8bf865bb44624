#include "codec/encode/frame_writer.h"

#include <algorithm>

#include "codec/color/formats.h"
#include "codec/support/system.h"

namespace huffjpeg {
namespace {

// Gray, or red, green and blue.
template <class Sample>
void copy_colors(const ImageView& image, int y, std::uint16_t* out) {
  const std::uint8_t* const row = image.row(y);
  const int width = image.width;
  const int channels = bytes_per_pixel(with_bits(image.format, 8));
  const int red_at = blue_comes_first(image.format) ? 2 : 0;
  const auto at = [&](int i) { return static_cast<std::uint16_t>(sample_at<Sample>(row, i)); };
  if (channels != 4 && red_at == 0) {
    for (int i = 0; i < width * channels; ++i) out[i] = at(i);
    return;
  }
  for (int x = 0; x < width; ++x) {
    for (const int c : {red_at, 1, 2 - red_at}) *out++ = at(x * channels + c);
  }
}

}  // namespace

void FrameWriter::begin(const Source& image, const EncodeOptions& options, double quality,
                        Bytes& out, std::optional<Sampling> luma) {
  planner_.make(image, options, quality, plan_, luma);
  const Frame& frame = plan_.frame;
  pool_.set_size(useful_threads(options.threads, frame.pixels()));
  if (frame.process == Process::lossless)
    return write_frame_header(frame, plan_.restart_interval, out);
  transform_.prepare(plan_, pool_.size());
  sequential_.prepare(frame, whole_scans(frame, plan_.restart_interval)[0]);
  if (frame.process == Process::progressive || plan_.optimal_codes)
    return write_frame_header(frame, plan_.restart_interval, out);
  write_standard_headers(out);
}

// With a segment for each table, and in libjpeg's order, so that the whole file is libjpeg-turbo's.
void FrameWriter::write_standard_headers(Bytes& out) {
  Frame frame = plan_.frame;
  for (int c = 0; c < frame.component_count(); ++c) {
    Component& component = frame.components[c];
    component.quant_slot = c == 2 && component.quant == frame.components[1].quant ? 1 : c;
    if (component.quant_slot == c) write_quant_table(c, component.quant, out);
  }
  write_start_of_frame(frame, out);
  book_.use_standard(sequential_.scan());
  for (const TableDefinition& table : book_.tables()) write_huffman_tables({&table, 1}, out);
  if (plan_.restart_interval != 0) write_restart_interval(plan_.restart_interval, out);
  sequential_.write_header({}, out);
}

// A StripSource that makes each strip on the spot.
auto FrameWriter::strips_of(const Source& source) {
  return [this, &source](int strip, dct::Block* blocks, int thread) {
    transform_.run(source, strip, blocks, thread);
    return blocks;
  };
}

// A progressive file is estimated as a sequential one, which is a few percent larger.
double FrameWriter::estimate_bytes(const Source& image) {
  constexpr int kSamples = 16;
  constexpr int kLeastSpacing = 7;
  const Frame& frame = plan_.frame;
  const auto strips = strips_of(image);
  const SymbolCounts& counts =
      sequential_.estimate_counts(std::max(frame.strips / kSamples, kLeastSpacing), strips);
  if (frame.process == Process::progressive || plan_.optimal_codes)
    book_.use_optimal(sequential_.scan(), counts);
  return static_cast<double>(book_.cost_in_bytes(counts));
}

void FrameWriter::write(const Source& source, int end_row, ProgressRange progress, Bytes& out) {
  const Frame& frame = plan_.frame;
  const auto strips = strips_of(source);
  if (frame.process == Process::lossless) return write_lossless(source.pixels, progress, out);
  if (frame.process == Process::progressive) return write_progressive(source, progress, out);
  if (plan_.optimal_codes) return write_with_optimal_codes(strips, progress, out);
  // Pages that are never written cost nothing, and growing would copy the file.
  reserve_to_fill(
      out, static_cast<std::uint64_t>(frame.width) * (end_row - source.first_row) / 2 + 1024);
  sequential_.write_rows(divide_up(end_row, frame.mcu_height()), strips, book_, progress, out);
  if (end_row == frame.height) sequential_.finish(out);
}

void FrameWriter::write_with_optimal_codes(StripSource strips, ProgressRange progress, Bytes& out) {
  // Keeping the symbols of a large image costs more time than sampling it, and unbounded memory.
  constexpr std::uint64_t kMostPixelsKept = 4'000'000;
  constexpr int kMostSamples = 32;
  const bool sampled = plan_.frame.pixels() > kMostPixelsKept;
  const int spacing = std::max(divide_up(plan_.frame.strips, kMostSamples), 7);
  const SymbolCounts& counts = sampled ? sequential_.estimate_counts(spacing, strips)
                                       : sequential_.form_all(strips, progress);
  book_.use_optimal(sequential_.scan(), counts);
  reserve_to_fill(out, book_.cost_in_bytes(counts) * 9 / 8 + 64);  // with stuffing and headers
  if (!sampled) return sequential_.write_formed(book_, out);
  sequential_.write_header(book_.tables(), out);
  sequential_.write_rows(plan_.frame.strips, strips, book_, progress, out);
  sequential_.finish(out);
}

void FrameWriter::write_lossless(const ImageView& image, ProgressRange progress, Bytes& out) {
  Scan scan = whole_scans(plan_.frame, plan_.restart_interval)[0];
  scan.predictor = plan_.predictor;
  const auto copy =
      has_16_bits(image.format) ? copy_colors<std::uint16_t> : copy_colors<std::uint8_t>;
  lossless_.write(
      plan_.frame, scan, [&](int y, std::uint16_t* samples) { copy(image, y, samples); }, progress,
      out);
}

void FrameWriter::write_progressive(const Source& source, ProgressRange progress, Bytes& out) {
  const Frame& frame = plan_.frame;
  coefficients_.prepare(frame);
  const auto transform_all = [&](ProgressRange part) {
    const int batch = 8 * pool_.size();
    for (int first = 0; first < frame.strips; first += batch) {
      part.report(first, frame.strips);
      pool_.run(std::min(batch, frame.strips - first), [&](int i, int thread) {
        transform_.run(source, first + i, coefficients_.strip(first + i), thread);
      });
    }
  };
  const bool is_priced = plan_.rounding == Plan::Rounding::trellis;
  if (is_priced) {  // a quick first try shows the trellis what its levels will cost
    plan_.rounding = Plan::Rounding::greedy;
    transform_all(progress.part(0, 0.1));
    progressive_.price(frame, coefficients_, plan_.restart_interval, progress.part(0.1, 0.1),
                       plan_.prices);
    plan_.rounding = Plan::Rounding::trellis;
  }
  transform_all(progress.part(is_priced ? 0.1 : 0, 0.7));
  progressive_.write(frame, coefficients_, plan_.restart_interval, plan_.searches_script,
                     progress.part(0.7, 1), out);
}

}  // namespace huffjpeg
