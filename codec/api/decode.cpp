// The decoding entry points: check the arguments, and let nothing be thrown.
#include "codec/api/arguments.h"
#include "codec/decode/decoder.h"
#include "codec/markers/outline.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {
namespace {

void check(const DecodeOptions& options, std::optional<PixelFormat> format) {
  const int scale = options.scale_denominator;
  require_argument(scale == 1 || scale == 2 || scale == 4 || scale == 8,
                   "the scale must be 1, 1/2, 1/4 or 1/8");
  require_argument(!format || is_known(*format, PixelFormat::cmyk), "unknown pixel format");
}

}  // namespace

Result<Info> probe(ByteSpan jpeg) noexcept {
  return catch_failure([&] { return Outline(jpeg).markers.info(); });
}

Result<Decoded> decode(ByteSpan jpeg, const DecodeOptions& options) noexcept {
  return catch_failure([&] {
    check(options, options.format);
    Input input(jpeg);
    return Decoder(input, options, options.format).decode();
  });
}

Result<DecodeReport> decode_into(ByteSpan jpeg, const MutableImageView& image,
                                 const DecodeOptions& options) noexcept {
  return catch_failure([&] {
    check(options, image.format);
    check_memory(image);
    Input input(jpeg);
    return Decoder(input, options, image.format).decode_into(image);
  });
}

Result<DecodeReport> decode_rows(const ByteSource& source, const RowSink& sink,
                                 const DecodeOptions& options) noexcept {
  return catch_failure([&] {
    check(options, options.format);
    require_argument(source && sink, "decoding by rows needs a source and a sink");
    require_argument(!options.apply_orientation,
                     "rows come out as stored: turning them needs decode() or decode_into()");
    Input input(source);
    return Decoder(input, options, options.format).decode_rows(sink);
  });
}

}  // namespace huffjpeg
