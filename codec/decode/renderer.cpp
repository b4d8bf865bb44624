#include "codec/decode/renderer.h"

#include <algorithm>
#include <utility>

namespace huffjpeg {

Renderer::Renderer(const RenderPlan& plan, ThreadPool& pool, const MutableImageView& image,
                   Deliver deliver)
    : plan_(plan), pool_(pool), image_(image), deliver_(std::move(deliver)) {
  bands_.reserve(pool.size());
  for (int band = 0; band < pool.size(); ++band) bands_.emplace_back(plan);
}

// The rows of the scaled image that can be written once the strips before this one are in.
int Renderer::rows_before(int strip) const {
  const int rows = strip * plan_.strip_height - (strip == plan_.frame.strips ? 0 : plan_.lag);
  return std::clamp(rows, plan_.window.y, plan_.window.y + plan_.window.height);
}

void Renderer::render(int first, int end, const StripSource& source) {
  // Strips above the window are not even asked for.
  first = std::max(first, plan_.first_strip);
  if (!deliver_) {
    if (first < end) render_batch(first, end, source, {image_, plan_.window.y});
    return;
  }

  constexpr std::ptrdiff_t kBytesForAThread = 1 << 19;
  const std::ptrdiff_t stride = std::ptrdiff_t{plan_.window.width} * bytes_per_pixel(plan_.format);
  const auto each = static_cast<int>(divide_up(kBytesForAThread, stride * plan_.strip_height));
  for (const int batch = each * pool_.size(); first < end; first += batch) {
    const int batch_end = std::min(first + batch, end);
    const int top = rows_before(first);
    const int rows = rows_before(batch_end) - top;
    pixels_.grow(stride * rows);
    render_batch(first, batch_end, source,
                 {{pixels_.data(), plan_.window.width, rows, stride, plan_.format}, top});
    if (rows > 0) {
      deliver_({pixels_.data(), plan_.window.width, rows, stride, plan_.format},
               top - plan_.window.y);
    }
  }
}

void Renderer::render_batch(int first, int end, const StripSource& source,
                            const RowTarget& target) {
  const int bands = std::min(pool_.size(), end - first);
  const auto band_start = [&](int band) { return first + (end - first) * band / bands; };
  pool_.run(bands, [&](int band, int thread) {
    StripRenderer& renderer = bands_[band];
    for (int strip = band_start(band); strip < band_start(band + 1); ++strip) {
      renderer.transform(strip, source, thread);
      const bool at_seam = band > 0 && strip == band_start(band) && plan_.lag != 0;
      if (at_seam) renderer.save_first_row();
      renderer.write_rows(at_seam ? strip * plan_.strip_height + 1 : rows_before(strip),
                          rows_before(strip + 1), target);
    }
  });
  for (int band = 1; band < bands && plan_.lag != 0; ++band) {
    bands_[band - 1].write_seam(bands_[band], target);
  }
  if (bands > 1 && plan_.lag != 0) bands_[0].continue_from(bands_[bands - 1]);
}

}  // namespace huffjpeg
