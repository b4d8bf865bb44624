// The pixel side of the decoder: shares strips among threads, and writes their rows as the caller
// has room for them. A strip whose rows do not all fit waits as samples, so that a caller who takes
// one row at a time costs no copy.
#pragma once

#include "codec/decode/strip_renderer.h"
#include "codec/support/reused_list.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

class Renderer {
 public:
  // Starts from the top of the plan's area.
  void start(const RenderPlan& plan, int threads);
  const RenderPlan& plan() const { return plan_; }

  // Writes the next rows, until the target is full or the first `strips` strips are used up. Each
  // strip is taken from the source once, and those above the area never.
  void write(int strips, StripSource source, const RowTarget& target, ThreadPool& pool);

  // Goes on at a later row of the area. Strips that only the rows between need are never taken.
  void skip_to(int row);

  // Of the scaled image.
  int next_row() const { return next_row_; }
  int next_strip() const { return next_strip_; }
  bool is_finished() const { return next_row_ == plan_.area.y + plan_.area.height; }
  // How many of the next rows make a good share for each thread, and still stay in cache.
  int rows_in_batch() const;

 private:
  int rows_before(int strip) const;
  void write_strips(int end, StripSource source, const RowTarget& target, ThreadPool& pool);

  RenderPlan plan_;
  ReusedList<StripRenderer> shares_;  // one for each thread's share; the first has the latest strip
  int next_strip_ = 0;
  int next_row_ = 0;
};

}  // namespace huffjpeg
