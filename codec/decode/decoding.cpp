#include "codec/decode/decoding.h"

#include <algorithm>
#include <climits>
#include <string>
#include <utility>

#include "codec/color/formats.h"
#include "codec/color/rows.h"
#include "codec/decode/doubtful_color.h"
#include "codec/markers/metadata.h"
#include "codec/support/arguments.h"
#include "codec/support/progress.h"
#include "codec/support/system.h"

namespace huffjpeg {
namespace {

ColorSpace stored_space(const Frame& frame, std::optional<ColorSpace> given) {
  const int components = given == ColorSpace::cmyk || given == ColorSpace::ycck ? 4 : 3;
  return given && components == frame.component_count() ? *given : frame.color_space;
}

UnseenDetail unseen_detail(const RenderPlan& plan) {
  UnseenDetail unseen;
  for (std::size_t c = 0; c < unseen.size(); ++c)
    unseen[c] =
        c >= plan.planes.size() || (plan.planes[c].block_size == 1 && !plan.planes[c].visible);
  return unseen;
}

}  // namespace

void check(const DecodeOptions& options) {
  const int scale = options.scale_denominator;
  require_argument(scale == 1 || scale == 2 || scale == 4 || scale == 8,
                   "the scale must be 1, 1/2, 1/4 or 1/8");
  check(options.framing());
  const ColorSpace space = options.stored_color.value_or(ColorSpace::rgb);
  require_argument(is_known(options.format.value_or(PixelFormat::rgb)), "unknown pixel format");
  require_argument(space != ColorSpace::gray && is_known(space, ColorSpace::ycck),
                   "the stored color space must be rgb, ycbcr, cmyk or ycck");
}

DecodeOptions upright_by_default(DecodeOptions options) {
  options.apply_orientation = options.apply_orientation.value_or(true);
  return options;
}

PixelFormat usual_format(const DecodeOptions& options, int components, int precision) {
  if (options.format) return *options.format;
  const PixelFormat format = components == 1 ? PixelFormat::gray : PixelFormat::rgb;
  return options.raw_samples ? with_bits(components == 4 ? PixelFormat::cmyk : format, precision)
                             : format;
}

bool wants_srgb(const DecodeOptions& options, PixelFormat format) {
  return options.srgb && !options.raw_samples && !has_16_bits(format) &&
         format != PixelFormat::cmyk;
}

void Decoding::set_options(const DecodeOptions& options) {
  require_argument(stage_ != ImageStage::reading,
                   "the options cannot change in the middle of an image");
  check(options);
  if (stage_ == ImageStage::after_header) settle_output(options);
  options_ = options;
  if (stage_ == ImageStage::after_header) reader_.check_size();
}

void Decoding::reset(bool in_stream) {
  diagnostics_.reset();
  reader_.reset(in_stream);
  stage_ = ImageStage::before_header;
  output_is_settled_ = reader_is_finished_ = converts_ = false;
  header_ = {};
}

void Decoding::feed(ByteSpan bytes) {
  require_argument(!input_.ended(), "the input has ended: call reset() to start another file");
  if (const std::uint64_t unread = std::uint64_t{input_.ahead().size()} + bytes.size();
      unread > markers().memory().spare()) {
    fail(ErrorCode::over_limit,
         "with " + std::to_string(unread) +
             " bytes fed and not yet read, the decoder would exceed the memory "
             "limit of " +
             std::to_string(markers().memory().limit()),
         Remedy::max_memory);
  }
  std::ranges::copy(bytes, input_.room(bytes.size()).begin());
  input_.commit(bytes.size());
}

bool Decoding::read_header() {
  if (stage_ == ImageStage::before_header) {
    check(options_);
    markers().use_shared_tables(options_.tables);
    if (!reader_.read_header()) return false;
    header_.orientation = check_metadata(markers().segments(), diagnostics_);
    stage_ = ImageStage::after_header;
  }
  if (stage_ == ImageStage::after_header && !output_is_settled_) {
    reader_.check_size();
    settle_output(options_);
  }
  return true;
}

void Decoding::settle_output(const DecodeOptions& options) {
  const Frame& frame = reader_.frame();
  const int scale = options.scale_denominator;
  const Geometry geometry = prescaled_geometry(frame, options, header_.orientation);
  if (static_cast<std::uint64_t>(geometry.size.width) * geometry.size.height >
      std::max(options.limits.max_pixels, frame.pixels())) {
    fail(ErrorCode::over_limit,
         "the output would be " + size_text(geometry.output().width, geometry.output().height) +
             ", over the limit of " + std::to_string(options.limits.max_pixels) + " pixels",
         Remedy::max_pixels);
  }
  geometry_ = geometry;
  header_.width = geometry_.output().width;
  header_.height = geometry_.output().height;
  header_.color_space = stored_space(frame, options.stored_color);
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

// RGB and CMYK need no converting.
ColorSpace Decoding::space_to_convert() const {
  if (!options_.raw_samples || header_.components < 3) return header_.color_space;
  return header_.components == 3 ? ColorSpace::rgb : ColorSpace::cmyk;
}

void Decoding::begin(OutputKind output, std::uint64_t output_bytes) {
  if (stage_ != ImageStage::after_header) {
    require_argument(
        output.format == format_ && output.is_planar == renderer_.plan().output.is_planar,
        "the format cannot change in the middle of an image");
    return;
  }
  output.visible = geometry_.unscaled_area;
  // At a smaller scale than was asked for, blending would bring in colors from well outside a crop.
  output.blends = geometry_.denominator == options_.scale_denominator;
  output.space = space_to_convert();
  require_argument(with_bits(output.format, 8) != PixelFormat::cmyk || header_.components == 4,
                   "CMYK pixels can come only from a file with four components");
  require_argument(!options_.raw_samples || output.is_planar ||
                       components_of(output.format) >= header_.components,
                   "raw samples need a format with a channel for each component");
  output.keeps_values = options_.raw_samples;
  require_argument(!options_.raw_samples || header_.precision <= 8 || has_16_bits(output.format),
                   "raw samples of over 8 bits are never scaled, so they need 16-bit pixels");
  format_ = output.format;
  converts_ =
      !output.is_planar && wants_srgb(options_, format_) &&
      converter_.prepare(read_color_tags(markers().segments(), profile_, diagnostics_),
                         header_.components, format_, markers().memory().spare(), diagnostics_);
  if (converts_) output.format = converter_.source_format();
  if (geometry_.resizing)
    output_bytes += resampling::Resizer::bytes_needed(*geometry_.resizing, output.format);
  if (geometry_.orientation.transpose)
    output_bytes += image_bytes(geometry_.size.width, rows_to_transpose(), output.format);
  pool_.set_size(reader_.plan_threads(options_.threads, output_bytes));
  const Frame& frame = reader_.frame();
  const bool is_deep = takes_deep_planes(frame, output.format);
  // A resized picture is converted afterwards, when it has fewer pixels.
  if (converts_ && !geometry_.resizing && !is_deep && output.format == format_)
    output.to_srgb = converter_.matrix();
  BlockTask task{.keep_all = !reader_.has_one_scan(),
                 .places = is_deep ? Places::zigzag : Places::woven};
  const RenderPlan plan(frame, 8 / geometry_.denominator, geometry_.area, output,
                        BlockReader::order_for(frame, task));
  // A strict decode vouches for the whole file. And with restart markers, only decoding a scan
  // tells its end from a false marker.
  const bool reads_all = options_.strict || markers().scan().restart_interval != 0;
  const UnseenDetail unseen = reads_all ? UnseenDetail{} : unseen_detail(plan);
  const std::size_t start = std::min(markers().extents()[0].offset, whole_file_.size());
  task.strips = plan.end_strip;
  // A relay reads the headers again, and would lack the shared tables.
  reader_.start(task, unseen, options_.tables.empty() ? whole_file_.subspan(start) : ByteSpan());
  start_rendering(plan);
  doubts_color_ = !options_.stored_color && !options_.raw_samples && !output.is_planar &&
                  has_doubtful_color(frame, markers().segments());
  if (doubts_color_) {
    diagnostics_.warn(WarningCode::doubtful_color,
                      "JFIF says YCbCr, but such lossless files often hold RGB; if the colors are "
                      "wrong, set stored_color to rgb",
                      Remedy::stored_color);
  }
  diagnostics_.set_strict(options_.strict);
  stage_ = ImageStage::reading;
}

void Decoding::start_rendering(RenderPlan plan) {
  if (geometry_.resizing) {
    resizer_.start(*geometry_.resizing, plan.output.format, header_.precision);
    if (resizer_.first_pass() != nullptr)
      plan.resize_across(*resizer_.first_pass(), chroma_across_);
  }
  renderer_.start(plan, pool_.size());
  rows_waiting_ = 0;
}

void Decoding::check_view(const MutableImageView& rows, int first_row, bool whole) const {
  require_argument(output_is_settled_ || stage_ == ImageStage::done,
                   "the header must be read first");
  check_memory(rows);
  const bool has_height =
      whole ? first_row == 0 && rows.height == header_.height : rows.height >= 1;
  if (rows.width != header_.width || !has_height) {
    const bool is_band_of_turned = rows.width == header_.width && geometry_.turns();
    fail(ErrorCode::bad_argument,
         "the view is " + size_text(rows.width, rows.height) + ", but the output is " +
             size_text(header_.width, header_.height) +
             (is_band_of_turned ? ", and a turned or mirrored picture must be read whole" : ""));
  }
  require_argument(first_row >= 0 && first_row <= rows_done(),
                   "first_row is past the next row that the decoder will write");
}

Decoding::Status Decoding::read(const MutableImageView& rows, int first_row) {
  check_view(rows, first_row, /*whole=*/geometry_.turns());
  begin({rows.format});
  MutableImageView view = rows;
  view.height = std::min(rows.height, header_.height - first_row);
  return run({view, geometry_.area.y + first_row});
}

Decoding::Status Decoding::read_planes(std::span<const MutableImageView> planes) {
  require_argument(output_is_settled_ || stage_ == ImageStage::done,
                   "the header must be read first");
  require_argument(
      !options_.region && !geometry_.edit.cropped && !geometry_.turns() && !geometry_.resizing,
      "planes cannot be cropped, turned or resized: leave out the region, orientation and size");
  require_argument(std::ssize(planes) == header_.components,
                   "there must be one plane for each component");
  const PixelFormat format =
      has_16_bits(planes[0].format) ? PixelFormat::gray16 : PixelFormat::gray;
  for (std::size_t p = 0; p < planes.size(); ++p) check_plane(planes[p], header_.planes[p], format);
  begin({.format = format, .is_planar = true});
  return run({.view = {.height = header_.height}, .planes = planes});
}

Decoding::Status Decoding::run(const RowTarget& target) {
  const ProgressRange progress(options_.progress);
  while (stage_ == ImageStage::reading) {
    render(reader_.strips_ready(), target);
    const bool is_full = !geometry_.turns() && geometry_.area.y + rows_made() >= target.end();
    if (is_full && !has_made_all()) return Status::rows;
    progress.report(reader_is_finished_ ? 1 : reader_.progress());
    if (reader_is_finished_) {
      stage_ = ImageStage::done;
      break;
    }
    const Advance advance = reader_.advance(pool_);
    if (advance == Advance::needs_input) return Status::need_input;
    if (advance == Advance::end_of_scan && whole_file_.empty()) return Status::scan;
    reader_is_finished_ = advance == Advance::finished;
  }
  return Status::done;
}

void Decoding::render(int strips, const RowTarget& target) {
  const auto source = [this](int strip, dct::Block* scratch, int thread) {
    const dct::Block* blocks = reader_.blocks()(strip, scratch, thread);
    if (doubts_color_) require_plausible_ycbcr(reader_.frame(), blocks);
    return blocks;
  };
  const PixelFormat format = renderer_.plan().output.format;
  const bool is_direct = !geometry_.turns() && format == format_;
  const bool converts = converts_ && renderer_.plan().output.to_srgb == nullptr;
  if (is_direct && !geometry_.resizing && !converts)
    return renderer_.write(strips, source, target, pool_);
  const auto make = [&](const MutableImageView& rows) {
    const int count =
        geometry_.resizing ? resize_into(rows, strips, source) : render_into(rows, strips, source);
    if (converts)
      pool_.run(count, [&](int y, int) { converter_.convert_row(rows.row(y), rows.width); });
    return count;
  };
  const bool transposes = geometry_.orientation.transpose;
  while (!has_made_all()) {
    // In the view, unless the picture is turned.
    const int top = geometry_.area.y + rows_made() - target.top - rows_waiting_;
    const int room = geometry_.turns() ? INT_MAX : target.view.height - top;
    const int most = transposes ? rows_to_transpose() : std::min(room, rows_in_batch());
    if (most <= 0) return;
    MutableImageView rows = is_direct ? some_rows(target.view, top, most)
                                      : rows_in(rendered_, {geometry_.size.width, most}, format);
    const int count = make(some_rows(rows, rows_waiting_, most - rows_waiting_));
    if (count == 0) return;
    if (is_direct) continue;
    rows_waiting_ += count;
    if (transposes && rows_waiting_ < most && !has_made_all()) continue;
    rows.height = std::exchange(rows_waiting_, 0);
    rows.format = format_;
    place_turned(rows, top, geometry_.orientation, target.view, pool_);
  }
}

// These two make as many rows as the view and the strips allow, and return their number.
int Decoding::render_into(const MutableImageView& rows, int strips, StripSource source) {
  const int top = renderer_.next_row();
  renderer_.write(strips, source, {rows, top}, pool_);
  return renderer_.next_row() - top;
}

int Decoding::resize_into(MutableImageView rows, int strips, StripSource source) {
  while (resizer_.rows_ready() == 0) {
    const int count = render_into(resizer_.room(renderer_.rows_in_batch(), pool_), strips, source);
    if (count == 0) return 0;
    resizer_.add(count);
  }
  rows.height = std::min(rows.height, resizer_.rows_ready());
  resizer_.make(rows, pool_);
  return rows.height;
}

void Decoding::preview(const MutableImageView& image) {
  check_view(image, 0, /*whole=*/true);
  begin({image.format});
  if (!reader_.keeps_all() || reader_is_finished_) return;
  const RenderPlan plan = renderer_.plan();
  render(plan.end_strip, {image, geometry_.area.y});
  start_rendering(plan);
}

int Decoding::rows_done() const {
  if (stage_ != ImageStage::reading) return stage_ == ImageStage::done ? header_.height : 0;
  if (has_made_all()) return header_.height;
  return geometry_.keeps_rows() ? rows_made() : 0;
}

int Decoding::sound_rows() const {
  if (!diagnostics_.damaged()) return rows_done();
  const Rect& area = geometry_.area;
  const int rows = std::clamp(
      diagnostics_.first_damaged_row() / geometry_.denominator - renderer_.plan().lag - area.y, 0,
      area.height);
  if (rows == area.height) return rows_done();
  if (!geometry_.keeps_rows()) return 0;
  return std::min(geometry_.resizing ? resizer_.rows_from(rows) : rows, rows_done());
}

Edit Decoding::edit() const {
  if (header_.components == 0) return {};
  Edit edit = geometry_.edit;
  edit.format = has_pixels() ? format_ : usual_format();
  edit.converted_to_srgb = converts_;
  return edit;
}

DecodeOptions Decoding::settled_options() const {
  DecodeOptions options = options_;
  if (stage_ == ImageStage::after_header) return options;
  options.srgb = converts_;
  if (has_pixels()) options.format = format_;
  return options;
}

DecodeReport Decoding::report() const {
  return {diagnostics_.list(), diagnostics_.damaged(), sound_rows(), edit()};
}

Decoded decode_whole(ByteSpan jpeg, const DecodeOptions& options) {
  Decoding decoding(upright_by_default(options));
  decoding.borrow(jpeg);
  decoding.read_header();
  Image image{decoding.header().width, decoding.header().height, decoding.usual_format()};
  const std::uint64_t bytes = image_bytes(image.width, image.height, image.format);
  decoding.begin({image.format}, bytes);
  reserve_to_fill(image.pixels, bytes);
  image.pixels.resize(addressable(bytes));
  decoding.read(image.view(), 0);
  return {decoding.report(), std::move(image)};
}

}  // namespace huffjpeg
