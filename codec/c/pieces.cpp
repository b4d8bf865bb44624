// The C API's face of Decoder and Encoder.
#include <array>

#include "codec/c/context.h"

namespace huffjpeg::c_api {
namespace {

template <class Work>
int with_decoder(huffjpeg_context* context, const Work& work) {
  return status_of(context, [&] {
    if (!context->decoding) context->decoding = std::make_unique<DecodeInPieces>();
    context->last = huffjpeg_context::Last::decoding;
    return work(*context->decoding);
  });
}

// For work that depends on the options, and gives a Result<int>.
template <class Work>
int with_ready_decoder(huffjpeg_context* context, const Work& work) {
  return with_decoder(context, [&](DecodeInPieces& decoding) -> Result<int> {
    decoding.metadata.reset();
    if (!decoding.has_begun && decoding.options_version != context->options_version) {
      context->warnings.clear();
      if (auto checked = context->options.check_for(kDecode, context->warnings); !checked)
        return checked.error();
      if (auto set = decoding.decoder.set_options(context->options.decoding()); !set)
        return set.error();
      decoding.options_version = context->options_version;
    }
    if (decoding.decoder.header().components == 0) drop_carried(*context);
    return work(decoding);
  });
}

Result<int> status_of_read(DecodeInPieces& decoding, const Result<Decoder::Status>& status) {
  if (!status) return status.error();
  decoding.has_begun = decoding.decoder.header().components != 0;
  if (*status == Decoder::Status::need_input) return HUFFJPEG_NEED_INPUT;
  if (*status == Decoder::Status::rows) return HUFFJPEG_ROWS_FULL;
  if (*status == Decoder::Status::scan) return HUFFJPEG_SCAN_ENDED;
  return HUFFJPEG_OK;
}

template <class... Arguments>
int begin_another(huffjpeg_context* context, void (Decoder::*how)(Arguments...) noexcept,
                  Arguments... arguments) {
  return with_decoder(context, [&](DecodeInPieces& decoding) {
    (decoding.decoder.*how)(arguments...);
    if (!context->warnings.empty()) decoding.options_version.reset();  // to check them again
    context->warnings.clear();
    decoding.has_begun = false;
    decoding.metadata.reset();
    return Result<void>();
  });
}

// Work that `begins` an image takes the options first.
template <class Work>
int with_encoder(huffjpeg_context* context, bool begins, const Work& work) {
  return status_of(context, [&]() -> Result<void> {
    if (!context->encoding) context->encoding = std::make_unique<EncodeInPieces>();
    context->last = huffjpeg_context::Last::encoding;
    EncodeInPieces& encoding = *context->encoding;
    encoding.output = {};
    if (begins) {
      context->warnings.clear();
      if (auto checked = context->options.check_for(kEncode, context->warnings); !checked)
        return checked;
    }
    if (begins && encoding.options_version != context->options_version) {
      const std::uint64_t version = context->options_version;
      if (auto set = encoding.encoder.set_options(take_encode_options(*context)); !set) return set;
      encoding.options_version = version;
    }
    return work(encoding);
  });
}

Result<void> take_output(EncodeInPieces& encoding, Result<void> written) {
  if (written) encoding.output = encoding.encoder.take();
  return written;
}

template <class Byte>
struct Planes {
  std::array<BasicImageView<Byte>, 4> views;
  std::size_t count = 0;

  std::span<const BasicImageView<Byte>> all() const { return {views.data(), count}; }
};

template <class Byte>
Result<Planes<Byte>> planes_of(int count, Byte* const* data, const int* widths, const int* heights,
                               const std::ptrdiff_t* strides, int format) {
  if (count < 1 || count > 4) return bad_argument("there must be one to four planes");
  if (data == nullptr || widths == nullptr || heights == nullptr || strides == nullptr)
    return bad_argument("an array that describes the planes is a null pointer");
  Planes<Byte> planes;
  for (int p = 0; p < count; ++p)
    planes.views[planes.count++] = {data[p], widths[p], heights[p], strides[p],
                                    static_cast<PixelFormat>(format)};
  return planes;
}

}  // namespace
}  // namespace huffjpeg::c_api

using namespace huffjpeg;
using namespace huffjpeg::c_api;

int huffjpeg_feed(huffjpeg_context* context, const uint8_t* bytes, size_t size) {
  return with_decoder(context, [&](DecodeInPieces& decoding) {
    if (auto checked = check_bytes(bytes, size); !checked) return checked;
    return decoding.decoder.feed({bytes, size});
  });
}

int huffjpeg_borrow(huffjpeg_context* context, const uint8_t* file, size_t size) {
  const int status = status_of(context, [&] { return check_bytes(file, size); });
  if (status != HUFFJPEG_OK) return status;
  return begin_another(context, &Decoder::borrow, std::span(file, size));
}

int huffjpeg_end_input(huffjpeg_context* context) {
  return with_decoder(context, [](DecodeInPieces& decoding) {
    decoding.decoder.end_input();
    return Result<void>();
  });
}

int huffjpeg_read_header(huffjpeg_context* context) {
  return with_ready_decoder(context, [](DecodeInPieces& decoding) -> Result<int> {
    const Result<bool> is_read = decoding.decoder.read_header();
    if (!is_read) return is_read.error();
    if (*is_read) return HUFFJPEG_OK;
    return HUFFJPEG_NEED_INPUT;
  });
}

int huffjpeg_read(huffjpeg_context* context, uint8_t* pixels, int width, int rows, ptrdiff_t stride,
                  int format, int first_row) {
  return with_ready_decoder(context, [&](DecodeInPieces& decoding) -> Result<int> {
    const MutableImageView view{pixels, width, rows, stride, static_cast<PixelFormat>(format)};
    return status_of_read(decoding, decoding.decoder.read(view, first_row));
  });
}

int huffjpeg_read_planes(huffjpeg_context* context, int count, uint8_t* const* planes,
                         const int* widths, const int* heights, const ptrdiff_t* strides,
                         int format) {
  return with_ready_decoder(context, [&](DecodeInPieces& decoding) -> Result<int> {
    const auto views = planes_of(count, planes, widths, heights, strides, format);
    if (!views) return views.error();
    return status_of_read(decoding, decoding.decoder.read_planes(views->all()));
  });
}

int huffjpeg_preview(huffjpeg_context* context, uint8_t* pixels, int width, int height,
                     ptrdiff_t stride, int format) {
  return with_ready_decoder(context, [&](DecodeInPieces& decoding) -> Result<int> {
    const MutableImageView view{pixels, width, height, stride, static_cast<PixelFormat>(format)};
    if (auto painted = decoding.decoder.preview(view); !painted) return painted.error();
    decoding.has_begun = true;
    return HUFFJPEG_OK;
  });
}

int huffjpeg_reset(huffjpeg_context* context) { return begin_another(context, &Decoder::reset); }

int huffjpeg_next_image(huffjpeg_context* context) {
  return begin_another(context, &Decoder::next_image);
}

int huffjpeg_start(huffjpeg_context* context, int width, int height, int format) {
  return with_encoder(context, /*begins=*/true, [&](EncodeInPieces& encoding) {
    const ImageView shape{
        .width = width, .height = height, .format = static_cast<PixelFormat>(format)};
    Result<void> started = encoding.encoder.start(width, height, shape.format);
    if (started) encoding.shape = shape;
    return started;
  });
}

int huffjpeg_write(huffjpeg_context* context, const uint8_t* pixels, int rows, ptrdiff_t stride) {
  return with_encoder(context, /*begins=*/false, [&](EncodeInPieces& encoding) {
    const ImageView view{pixels, encoding.shape.width, rows, stride, encoding.shape.format};
    return take_output(encoding, encoding.encoder.write(view));
  });
}

int huffjpeg_write_planes(huffjpeg_context* context, int count, const uint8_t* const* planes,
                          const int* widths, const int* heights, const ptrdiff_t* strides) {
  return with_encoder(context, /*begins=*/true, [&](EncodeInPieces& encoding) -> Result<void> {
    const auto views = planes_of(count, planes, widths, heights, strides, HUFFJPEG_GRAY);
    if (!views) return views.error();
    return take_output(encoding, encoding.encoder.write_planes(views->all()));
  });
}

int huffjpeg_max_size(huffjpeg_context* context, int width, int height, size_t* size) {
  return status_of(context, [&]() -> Result<void> {
    if (size == nullptr) return bad_argument("size is a null pointer");
    // An encoder of its own, since the context's may be in the middle of an image.
    const Result<std::size_t> most = Encoder(context->options.encoding()).max_size(width, height);
    if (!most) return most.error();
    *size = *most;
    return {};
  });
}
