#include "codec/decode/renderer.h"

#include <algorithm>

namespace huffjpeg {

void Renderer::start(const RenderPlan& plan, int threads) {
  plan_ = plan;
  shares_.resize(threads);
  for (StripRenderer& share : shares_.items()) share.prepare(plan_);
  next_strip_ = plan.first_strip;
  next_row_ = plan.area.y;
}

void Renderer::skip_to(int row) {
  plan_.area.height -= row - plan_.area.y;
  plan_.area.y = next_row_ = row;
  next_strip_ = std::max(next_strip_, (row - plan_.lag) / plan_.strip_height);
}

// The rows of the scaled image that can be written once the strips before this one are in.
int Renderer::rows_before(int strip) const {
  const int rows = strip * plan_.strip_height - (strip >= plan_.frame->strips ? 0 : plan_.lag);
  return std::clamp(rows, plan_.area.y, plan_.area.y + plan_.area.height);
}

int Renderer::rows_in_batch() const {
  constexpr int kPixelsForAThread = 1 << 17;
  const int each = divide_up(kPixelsForAThread, plan_.area.width * plan_.strip_height);
  // The first strip may lie wholly above the area.
  const int end = next_strip_ + each * static_cast<int>(shares_.size());
  return rows_before(rows_before(end) > next_row_ ? end : end + 1) - next_row_;
}

void Renderer::write(int strips, StripSource source, const RowTarget& target, ThreadPool& pool) {
  if (const int held = std::min(rows_before(next_strip_), target.end()); next_row_ < held) {
    shares_[0].write_rows(next_row_, held, target);
    next_row_ = held;
  }
  const int end = std::min(strips, plan_.end_strip);
  if (rows_before(end) <= target.end()) return write_strips(end, source, target, pool);
  // Take the strips whose rows all fit in the target. A strip that does not fit is taken on its
  // own, so that it lands in the first share, where it waits for the next call.
  write_strips(std::min(end - 1, (target.end() + plan_.lag) / plan_.strip_height), source, target,
               pool);
  if (next_row_ < target.end() && next_strip_ < end)
    write_strips(next_strip_ + 1, source, target, pool);
}

void Renderer::write_strips(int end, StripSource source, const RowTarget& target,
                            ThreadPool& pool) {
  const int first = next_strip_;
  if (first >= end) return;
  const int shares = std::min(static_cast<int>(shares_.size()), end - first);
  const auto share_start = [&](int share) { return first + (end - first) * share / shares; };
  pool.run(shares, [&](int share, int thread) {
    StripRenderer& renderer = shares_[share];
    for (int strip = share_start(share); strip < share_start(share + 1); ++strip) {
      renderer.transform(strip, source, thread);
      const bool at_seam = share > 0 && strip == share_start(share) && plan_.lag != 0;
      if (at_seam) renderer.save_first_row();
      renderer.write_rows(at_seam ? strip * plan_.strip_height + 1 : rows_before(strip),
                          rows_before(strip + 1), target);
    }
  });
  for (int share = 1; share < shares && plan_.lag != 0; ++share)
    shares_[share - 1].write_seam(shares_[share], target);
  if (shares > 1 && plan_.lag != 0) shares_[0].continue_from(shares_[shares - 1]);
  next_strip_ = end;
  next_row_ = std::min(rows_before(end), target.end());
}

}  // namespace huffjpeg
