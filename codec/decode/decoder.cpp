#include "codec/decode/decoder.h"

#include <algorithm>
#include <string>
#include <utility>

#include "codec/decode/turn.h"
#include "codec/support/system.h"

namespace huffjpeg {

Decoder::Decoder(Input& input, const DecodeOptions& options, std::optional<PixelFormat> format)
    : options_(options),
      diagnostics_(options.strict),
      reader_(input, diagnostics_, options.limits),
      format_(format.value_or(reader_.frame().component_count() == 1 ? PixelFormat::gray
                                                                     : PixelFormat::rgb)) {
  const Frame& frame = reader_.frame();
  require_argument(format_ != PixelFormat::cmyk || frame.component_count() == 4,
                   "CMYK pixels can come only from a file with four components");
  const int tag = reader_.markers().info().metadata.orientation();
  if (options.apply_orientation) orientation_ = Orientation::from_exif(tag);

  int width = divide_up(frame.width, options.scale_denominator);
  int height = divide_up(frame.height, options.scale_denominator);
  if (orientation_.transpose) std::swap(width, height);
  region_ = options.region.value_or(Rect{0, 0, width, height});
  require_inside(region_, width, height, "the region");
  window_ = orientation_.source_of(region_, width, height);
}

Decoded Decoder::decode() {
  const std::size_t bytes = static_cast<std::size_t>(width()) * height() * bytes_per_pixel(format_);
  const int threads = reader_.plan_threads(options_.threads, bytes);
  Image image{width(), height(), format_};
  reserve_to_fill(image.pixels, bytes);
  image.pixels.resize(bytes);
  return {fill({image.pixels.data(), width(), height(), 0, format_}, threads), std::move(image)};
}

DecodeReport Decoder::decode_into(const MutableImageView& image) {
  if (image.width != width() || image.height != height()) {
    fail(ErrorCode::bad_argument, "the view is " + size_text(image.width, image.height) +
                                      ", but the output is " + size_text(width(), height()));
  }
  return fill(image, reader_.plan_threads(options_.threads, 0));
}

DecodeReport Decoder::decode_rows(const RowSink& sink) {
  const auto deliver = [&](const ImageView& rows, int first_row) {
    call_user_or_cancel(sink, rows, first_row, height());
  };
  return run({}, deliver, reader_.plan_threads(options_.threads, 0));
}

DecodeReport Decoder::fill(const MutableImageView& image, int threads) {
  if (orientation_ == Orientation{}) return run(image, {}, threads);
  const auto deliver = [&](const ImageView& rows, int first_row) {
    place_turned(rows, first_row, orientation_, image);
  };
  return run({}, deliver, threads);
}

DecodeReport Decoder::run(const MutableImageView& image, const Renderer::Deliver& deliver,
                          int threads) {
  ThreadPool pool(threads);
  const RenderPlan plan(reader_.frame(), options_.scale_denominator, window_, format_);
  Renderer renderer(plan, pool, image, deliver);
  const ProgressRange progress(options_.progress);
  reader_.read_strips(
      plan.end_strip, pool, progress,
      [&](int first, int end, const StripSource& source) { renderer.render(first, end, source); });
  progress.report(1);
  DecodeReport report{.damaged = diagnostics_.damaged(), .sound_rows = sound_rows(plan)};
  list_warnings(diagnostics_.warnings(), report);
  return report;
}

int Decoder::sound_rows(const RenderPlan& plan) const {
  if (!diagnostics_.damaged()) return height();
  const int stored = diagnostics_.first_damaged_row() / options_.scale_denominator - plan.lag;
  const int rows = std::clamp(stored - window_.y, 0, window_.height);
  if (rows == window_.height) return height();
  return orientation_.transpose || orientation_.mirror_y ? 0 : rows;
}

}  // namespace huffjpeg
