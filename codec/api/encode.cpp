// The encoding functions: each drives one Encoding from start to end, and lets nothing be thrown.
#include "codec/encode/encoding.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

Result<Encoded> encode(const ImageView& image, const EncodeOptions& options) noexcept {
  return catch_failure([&] {
    Encoding encoding(options);
    encoding.start(image.width, image.height, image.format);
    encoding.write(image);
    return encoding.release();
  });
}

Result<void> encode_rows(int width, int height, PixelFormat format, const RowSource& source,
                         const ByteSink& sink, const EncodeOptions& options) noexcept {
  return catch_failure([&] {
    require_argument(source && sink, "encoding by rows needs a source and a sink");
    require_argument(!options.progressive && options.target_size == 0 && !is_deep(options),
                     "a progressive, 12-bit or lossless file, or a target size, needs the whole "
                     "image: use encode()");
    EncodeOptions fast = options;
    fast.effort = Effort::fast;
    Encoding encoding(std::move(fast));
    encoding.start(width, height, format);
    const std::ptrdiff_t stride = std::ptrdiff_t{width} * bytes_per_pixel(format);
    Bytes pixels(stride * encoding.rows_wanted());
    for (int top = 0, rows = 0; top < height; top += rows) {
      rows = encoding.rows_wanted();
      call_user_or_cancel(source, MutableImageView{pixels.data(), width, rows, stride, format},
                          top);
      encoding.write({pixels.data(), width, rows, stride, format});
      if (const ByteSpan bytes = encoding.take(); !bytes.empty()) call_user_or_cancel(sink, bytes);
    }
  });
}

}  // namespace huffjpeg
