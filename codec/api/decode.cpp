// The decoding functions: each drives one Decoding from start to end, and lets nothing be thrown.
#include "codec/decode/decoding.h"
#include "codec/inspect/inspector.h"
#include "codec/markers/outline.h"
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

Result<Info> probe(ByteSpan jpeg) noexcept {
  return catch_failure([&] { return Outline(jpeg).markers.info(); });
}

Result<Structure> inspect(ByteSpan jpeg, const Limits& limits) noexcept {
  return catch_failure([&] { return inspect_jpeg(jpeg, limits); });
}

Result<Decoded> decode(ByteSpan jpeg, const DecodeOptions& options) noexcept {
  return catch_failure([&] { return decode_whole(jpeg, options); });
}

Result<DecodeReport> decode_into(ByteSpan jpeg, const MutableImageView& image,
                                 const DecodeOptions& options) noexcept {
  return catch_failure([&] {
    check_memory(image);
    Decoding decoding(options);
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
    require_argument(!options.apply_orientation,
                     "rows come out as stored: turning them needs decode() or decode_into()");
    Decoding decoding(options);
    decoding.markers().wait_for_height(1 << 20);
    while (!decoding.read_header()) pull(decoding.input(), source);

    const int width = decoding.header().width;
    const PixelFormat format = decoding.usual_format();
    decoding.begin({format});
    const std::ptrdiff_t stride = std::ptrdiff_t{width} * bytes_per_pixel(format);
    Buffer<std::uint8_t> pixels;
    for (Status status = Status::rows; status != Status::done;) {
      if (status == Status::need_input) pull(decoding.input(), source);
      const int top = decoding.rows_done();
      const int room = std::max(decoding.rows_in_batch(), 1);
      pixels.grow(stride * room);
      status = decoding.read({pixels.data(), width, room, stride, format}, top);
      if (decoding.rows_done() == top) continue;
      const ImageView rows{pixels.data(), width, decoding.rows_done() - top, stride, format};
      call_user_or_cancel(sink, rows, top, decoding.header().height);
    }
    return decoding.report();
  });
}

}  // namespace huffjpeg
