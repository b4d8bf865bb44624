// The decoding functions: each drives one Decoding from start to end, and lets nothing be thrown.
#include "codec/color/formats.h"
#include "codec/decode/decoding.h"
#include "codec/inspect/coefficients.h"
#include "codec/inspect/inspector.h"
#include "codec/inspect/verifier.h"
#include "codec/markers/outline.h"
#include "codec/recompress/carry.h"
#include "codec/support/arguments.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {
namespace {

using Status = Decoder::Status;

void pull(Input& input, const ByteSource& source) {
  constexpr std::size_t kPieceSize = 1 << 17;
  const std::size_t got = call_user(source, input.room(kPieceSize));
  require_argument(got <= kPieceSize, "the source returned more bytes than its buffer holds");
  got == 0 ? input.end() : input.commit(got);
}

}  // namespace

Result<Info> probe(ByteSpan jpeg, const DecodeOptions& options) noexcept {
  return catch_failure([&] {
    return describe_output(Outline(jpeg, options.limits, options.tables).markers,
                           upright_by_default(options));
  });
}

Result<Structure> inspect(ByteSpan jpeg, const Limits& limits) noexcept {
  return catch_failure([&] { return inspect_jpeg(jpeg, limits); });
}

Result<QuantizedImage> read_coefficients(ByteSpan jpeg, const DecodeOptions& options) noexcept {
  return catch_failure([&] { return coefficients_of(jpeg, options); });
}

Result<Integrity> verify(ByteSpan jpeg, const Limits& limits) noexcept {
  return catch_failure([&] { return verify_jpeg(jpeg, limits); });
}

Result<Decoded> decode(ByteSpan jpeg, const DecodeOptions& options) noexcept {
  return catch_failure([&] { return decode_whole(jpeg, options); });
}

Result<DecodeReport> decode_into(ByteSpan jpeg, const MutableImageView& image,
                                 const DecodeOptions& options) noexcept {
  return catch_failure([&] {
    check_memory(image);
    Decoding decoding(upright_by_default(options));
    decoding.borrow(jpeg);
    decoding.read_header();
    decoding.check_view(image, 0, /*whole=*/true);
    decoding.read(image, 0);
    return decoding.report();
  });
}

Result<DecodeReport> decode_rows(const ByteSource& source, const RowSink& sink,
                                 const DecodeOptions& options) noexcept {
  return catch_failure([&] {
    require_argument(source && sink, "decoding by rows needs a source and a sink");
    Decoding decoding(options);
    decoding.markers().wait_for_height(1 << 20);
    while (!decoding.read_header()) pull(decoding.input(), source);

    const int width = decoding.header().width;
    const int height = decoding.header().height;
    const PixelFormat format = decoding.usual_format();
    const bool holds_all = decoding.turns();
    decoding.begin({format}, holds_all ? image_bytes(width, height, format) : 0);
    const std::ptrdiff_t stride = std::ptrdiff_t{width} * bytes_per_pixel(format);
    Buffer<std::uint8_t> pixels;
    for (Status status = Status::rows; status != Status::done;) {
      if (status == Status::need_input) pull(decoding.input(), source);
      const int top = decoding.rows_done();
      const int first = holds_all ? 0 : top;
      const int room = holds_all ? height : std::max(decoding.rows_in_batch(), 1);
      pixels.grow(image_bytes(width, room, format));
      const MutableImageView view{pixels.data(), width, room, stride, format};
      status = decoding.read(view, first);
      if (decoding.rows_done() == top) continue;
      const ImageView rows{view.row(top - first), width, decoding.rows_done() - top, stride,
                           format};
      call_user_or_cancel(sink, rows, top, height);
    }
    return decoding.report();
  });
}

}  // namespace huffjpeg
