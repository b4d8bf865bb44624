// The encoding entry points: check the arguments, and let nothing be thrown.
#include "codec/api/arguments.h"
#include "codec/encode/encoder.h"
#include "codec/frame/frame.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {
namespace {

void check(const ImageView& image, const EncodeOptions& options) {
  if (image.width < 1 || image.height < 1 || image.width > kMaxSide || image.height > kMaxSide) {
    const bool too_large = image.width > 0 && image.height > 0;
    fail(too_large ? ErrorCode::over_limit : ErrorCode::bad_argument,
         "the image is " + size_text(image.width, image.height) +
             ", and each side of a JPEG must be 1 to 65535");
  }
  require_argument(is_known(image.format, PixelFormat::bgra),
                   "only gray, RGB, BGR, RGBA and BGRA pixels can be encoded");
  require_argument(options.quality >= 1 && options.quality <= 100, "quality must be 1 to 100");
  require_argument(is_known(options.effort, Effort::best), "unknown effort");
  require_argument(is_known(options.subsampling, Subsampling::s420), "unknown subsampling");
  require_argument(options.restart_interval >= 0 && options.restart_interval <= 65535,
                   "the restart interval must be 0 to 65535");
}

}  // namespace

Result<Bytes> encode(const ImageView& image, const EncodeOptions& options) noexcept {
  return catch_failure([&] {
    check(image, options);
    check_memory(image);
    return encode_image(image, options);
  });
}

Result<void> encode_rows(int width, int height, PixelFormat format, const RowSource& source,
                         const ByteSink& sink, const EncodeOptions& options) noexcept {
  return catch_failure([&] {
    const ImageView shape{.width = width, .height = height, .format = format};
    check(shape, options);
    require_argument(source && sink, "encoding by rows needs a source and a sink");
    require_argument(!options.progressive && options.target_size == 0,
                     "a progressive file or a target size needs the whole image: use encode()");
    EncodeOptions fast = options;
    fast.effort = Effort::fast;
    encode_stream(shape, source, sink, fast);
  });
}

}  // namespace huffjpeg
