// Shares strips among threads, and delivers their rows to the caller's memory or to a callback.
#pragma once

#include <functional>
#include <vector>

#include "codec/decode/strip_renderer.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

class Renderer {
 public:
  // Gets consecutive rows, and the number of the first in the window.
  using Deliver = std::function<void(const ImageView& rows, int first_row)>;

  // Rows go straight into `image`, which is the size of the window, unless there is a `deliver`.
  Renderer(const RenderPlan& plan, ThreadPool& pool, const MutableImageView& image,
           Deliver deliver);

  // Strips must come in order.
  void render(int first, int end, const StripSource& source);

 private:
  void render_batch(int first, int end, const StripSource& source, const RowTarget& target);
  int rows_before(int strip) const;

  const RenderPlan& plan_;
  ThreadPool& pool_;
  MutableImageView image_;
  Deliver deliver_;
  Buffer<std::uint8_t> pixels_;
  std::vector<StripRenderer> bands_;  // one for each thread
};

}  // namespace huffjpeg
