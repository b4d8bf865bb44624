#include "codec/decode/decoding.h"

#include <algorithm>
#include <string>
#include <utility>

#include "codec/decode/turn.h"
#include "codec/markers/metadata.h"
#include "codec/support/arguments.h"
#include "codec/support/progress.h"

namespace huffjpeg {
namespace {

void check(const DecodeOptions& options) {
  const int scale = options.scale_denominator;
  require_argument(scale == 1 || scale == 2 || scale == 4 || scale == 8,
                   "the scale must be 1, 1/2, 1/4 or 1/8");
}

UnseenDetail unseen_detail(const RenderPlan& plan) {
  UnseenDetail unseen;
  for (std::size_t c = 0; c < unseen.size(); ++c)
    unseen[c] = c >= plan.planes.size() || plan.planes[c].block_size == 1;
  return unseen;
}

}  // namespace

void Decoding::set_options(const DecodeOptions& options) {
  require_argument(phase_ != Phase::reading, "the options cannot change in the middle of an image");
  check(options);
  if (phase_ == Phase::after_header) settle_output(options);
  options_ = options;
  if (phase_ == Phase::after_header) reader_.check_size();
}

void Decoding::reset(bool in_stream) {
  diagnostics_.reset();
  reader_.reset(in_stream);
  phase_ = Phase::before_header;
  output_is_settled_ = reader_is_finished_ = false;
  header_ = {};
}

bool Decoding::read_header() {
  if (phase_ == Phase::before_header) {
    check(options_);
    if (!reader_.read_header()) return false;
    header_.orientation = check_metadata(markers().segments(), diagnostics_);
    phase_ = Phase::after_header;
  }
  if (phase_ == Phase::after_header && !output_is_settled_) {
    reader_.check_size();
    settle_output(options_);
  }
  return true;
}

void Decoding::settle_output(const DecodeOptions& options) {
  const Frame& frame = reader_.frame();
  const int scale = options.scale_denominator;
  const auto orientation =
      Orientation::from_exif(options.apply_orientation ? header_.orientation : 1);
  int width = divide_up(frame.width, scale);
  int height = divide_up(frame.height, scale);
  if (orientation.transpose) std::swap(width, height);
  const Rect region = options.region.value_or(Rect{0, 0, width, height});
  require_inside(region, width, height, "the region");
  orientation_ = orientation;
  area_ = orientation_.source_of(region, width, height);

  header_.width = region.width;
  header_.height = region.height;
  header_.color_space = frame.color_space;
  header_.precision = frame.precision;
  header_.components = frame.component_count();
  for (int c = 0; c < frame.component_count(); ++c) {
    const Component& component = frame.components[c];
    header_.planes[c] = {
        divide_up(frame.width, scale * frame.max_horizontal / component.horizontal),
        divide_up(frame.height, scale * frame.max_vertical / component.vertical)};
  }
  output_is_settled_ = true;
}

PixelFormat Decoding::usual_format() const {
  return options_.format.value_or(header_.components == 1 ? PixelFormat::gray : PixelFormat::rgb);
}

void Decoding::begin(const OutputKind& output, std::uint64_t output_bytes) {
  if (phase_ != Phase::after_header) {
    require_argument(output == renderer_.plan().output,
                     "the format cannot change in the middle of an image");
    return;
  }
  require_argument(is_known(output.format), "unknown pixel format");
  require_argument(with_bits(output.format, 8) != PixelFormat::cmyk || header_.components == 4,
                   "CMYK pixels can come only from a file with four components");
  pool_.set_size(reader_.plan_threads(options_.threads, output_bytes));
  RenderPlan plan(reader_.frame(), 8 / options_.scale_denominator, area_, output);
  // A strict decode vouches for the whole file. And with restart markers, only decoding a scan
  // tells its end from a false marker.
  const bool reads_all = options_.strict || markers().scan().restart_interval != 0;
  const UnseenDetail unseen = reads_all ? UnseenDetail{} : unseen_detail(plan);
  reader_.start({.strips = plan.end_strip, .may_weave = !plan.is_deep}, unseen, whole_file_);
  plan.order = reader_.blocks().order();
  renderer_.start(plan, pool_.size());
  diagnostics_.set_strict(options_.strict);
  phase_ = Phase::reading;
}

void Decoding::check_view(const MutableImageView& rows, int first_row, bool whole) const {
  require_argument(output_is_settled_ || phase_ == Phase::done, "the header must be read first");
  check_memory(rows);
  const bool has_height =
      whole ? first_row == 0 && rows.height == header_.height : rows.height >= 1;
  if (rows.width != header_.width || !has_height) {
    fail(ErrorCode::bad_argument, "the view is " + size_text(rows.width, rows.height) +
                                      ", but the output is " +
                                      size_text(header_.width, header_.height));
  }
  require_argument(first_row >= 0 && first_row <= rows_done(),
                   "the view must not start below the next row");
}

Decoding::Status Decoding::read(const MutableImageView& rows, int first_row) {
  check_view(rows, first_row, /*whole=*/orientation_ != Orientation{});
  begin({rows.format});
  MutableImageView view = rows;
  view.height = std::min(rows.height, header_.height - first_row);
  return run({view, area_.y + first_row});
}

Decoding::Status Decoding::read_planes(std::span<const MutableImageView> planes) {
  require_argument(output_is_settled_ || phase_ == Phase::done, "the header must be read first");
  require_argument(!options_.region && orientation_ == Orientation{},
                   "planes come whole and as stored: they take no region or orientation");
  require_argument(std::ssize(planes) == header_.components,
                   "there must be one plane for each component");
  const PixelFormat format =
      has_16_bits(planes[0].format) ? PixelFormat::gray16 : PixelFormat::gray;
  for (std::size_t p = 0; p < planes.size(); ++p) check_plane(planes[p], header_.planes[p], format);
  begin({.format = format, .is_planar = true});
  return run({.view = {.height = header_.height}, .planes = planes});
}

Decoding::Status Decoding::run(const RowTarget& target) {
  using Advance = CoefficientReader::Advance;
  const ProgressRange progress(options_.progress);
  while (phase_ == Phase::reading) {
    render(reader_.strips_ready(), target);
    const bool is_full = orientation_ == Orientation{} && renderer_.next_row() >= target.end();
    if (is_full && !renderer_.is_finished()) return Status::rows;
    progress.report(reader_is_finished_ ? 1 : reader_.progress());
    if (reader_is_finished_) {
      phase_ = Phase::done;
      break;
    }
    const Advance advance = reader_.advance(pool_);
    if (advance == Advance::needs_input) return Status::need_input;
    if (advance == Advance::end_of_scan) return Status::scan;
    reader_is_finished_ = advance == Advance::finished;
  }
  return Status::done;
}

void Decoding::render(int strips, const RowTarget& target) {
  const auto source = [this](int strip, dct::Block* scratch, int thread) {
    return reader_.blocks()(strip, scratch, thread);
  };
  if (orientation_ == Orientation{}) return renderer_.write(strips, source, target, pool_);

  const PixelFormat format = target.view.format;
  const std::ptrdiff_t stride = stride_for_turning(area_.width * bytes_per_pixel(format));
  while (!renderer_.is_finished()) {
    const int top = renderer_.next_row();
    const int rows = renderer_.rows_in_batch();
    unturned_.grow(stride * rows);
    renderer_.write(strips, source, {{unturned_.data(), area_.width, rows, stride, format}, top},
                    pool_);
    if (renderer_.next_row() == top) return;
    place_turned({unturned_.data(), area_.width, renderer_.next_row() - top, stride, format},
                 top - area_.y, orientation_, target.view);
  }
}

void Decoding::preview(const MutableImageView& image) {
  check_view(image, 0, /*whole=*/true);
  begin({image.format});
  if (!reader_.keeps_all() || reader_is_finished_) return;
  const RenderPlan plan = renderer_.plan();
  render(plan.end_strip, {image, area_.y});
  renderer_.start(plan, pool_.size());
}

int Decoding::rows_done() const {
  if (phase_ != Phase::reading) return phase_ == Phase::done ? header_.height : 0;
  if (renderer_.is_finished()) return header_.height;
  return orientation_.transpose || orientation_.mirror_y ? 0 : renderer_.next_row() - area_.y;
}

int Decoding::sound_rows() const {
  if (!diagnostics_.damaged()) return rows_done();
  const RenderPlan& plan = renderer_.plan();
  const int scale = reader_.frame().mcu_height() / plan.strip_height;
  const int rows =
      std::clamp(diagnostics_.first_damaged_row() / scale - plan.lag - area_.y, 0, area_.height);
  if (rows == area_.height) return rows_done();
  return orientation_.transpose || orientation_.mirror_y ? 0 : std::min(rows, rows_done());
}

DecodeReport Decoding::report() const {
  DecodeReport report{.damaged = diagnostics_.damaged(), .sound_rows = sound_rows()};
  list_warnings(diagnostics_.warnings(), report);
  return report;
}

}  // namespace huffjpeg
