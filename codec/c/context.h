// The C API is a thin layer over the public C++ one. This is what its files share.
#pragma once

#include <exception>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

#include "codec/c/options.h"
#include "huffjpeg/decoder.h"
#include "huffjpeg/encoder.h"

namespace huffjpeg::c_api {

static_assert(HUFFJPEG_NOT_JPEG == static_cast<int>(ErrorCode::not_jpeg) &&
              HUFFJPEG_CANCELLED == static_cast<int>(ErrorCode::cancelled));
static_assert(HUFFJPEG_GRAY == static_cast<int>(PixelFormat::gray) &&
              HUFFJPEG_CMYK16 == static_cast<int>(PixelFormat::cmyk16));
static_assert(HUFFJPEG_WARNING_JUNK == static_cast<int>(WarningCode::junk) &&
              HUFFJPEG_WARNING_GREW == static_cast<int>(WarningCode::grew));

// What a call on a whole file leaves for the caller to read.
struct WholeResult {
  std::vector<std::uint8_t> output{};
  std::map<int, int> facts{};
  Metadata metadata{};
  std::vector<std::array<std::uint16_t, 64>> quantization{};
  std::vector<Warning> warnings{};
  std::optional<Edit> edit{};  // if it was a decode
};

struct DecodeInPieces {
  Decoder decoder;
  std::optional<std::uint64_t> options_version;  // of the options that the decoder has
  bool has_begun = false;                        // and so keeps its options until the next image
  std::optional<Metadata> metadata;              // made on request, since that allocates
};

struct EncodeInPieces {
  Encoder encoder;
  std::optional<std::uint64_t> options_version;
  ImageView shape;
  std::span<const std::uint8_t> output;
};

}  // namespace huffjpeg::c_api

struct huffjpeg_context {
  huffjpeg::c_api::Options options;
  std::uint64_t options_version = 0;

  huffjpeg::c_api::WholeResult whole;
  std::unique_ptr<huffjpeg::c_api::DecodeInPieces> decoding;
  std::unique_ptr<huffjpeg::c_api::EncodeInPieces> encoding;
  enum class Last { whole, decoding, encoding } last = Last::whole;
  std::vector<huffjpeg::Warning> warnings;  // those of this layer, which follow the last result's

  int status = HUFFJPEG_OK;
  huffjpeg::Error error;  // of that status
};

namespace huffjpeg::c_api {

inline Error bad_argument(std::string message) {
  return {ErrorCode::bad_argument, std::move(message)};
}

// Runs `work`, which gives a Result of nothing or of a status, and lets no exception out into C.
template <class Work>
int status_of(huffjpeg_context* context, const Work& work) {
  if (context == nullptr) return HUFFJPEG_BAD_ARGUMENT;
  try {
    const auto result = work();
    context->status = result ? HUFFJPEG_OK : static_cast<int>(result.error().code);
    if constexpr (std::is_same_v<decltype(result), const Result<int>>) {
      if (result) context->status = *result;
    }
    context->error = result ? Error{} : result.error();
  } catch (const std::exception&) {  // only allocation throws here
    context->status = HUFFJPEG_OUT_OF_MEMORY;
    context->error = {};
  }
  return context->status;
}

// Carried metadata waits for the next encode, unless another picture is decoded first.
Result<void> keep_for_encode(huffjpeg_context& context, Result<Carried> carried);
void drop_carried(huffjpeg_context& context);

// For the image that is about to be encoded.
inline EncodeOptions take_encode_options(huffjpeg_context& context) {
  EncodeOptions options = context.options.encoding();
  if (std::exchange(context.options.carried, std::nullopt)) ++context.options_version;
  return options;
}

inline Result<void> check_bytes(const std::uint8_t* bytes, std::size_t size) {
  if (bytes == nullptr && size != 0) return bad_argument("the input is a null pointer");
  return {};
}

}  // namespace huffjpeg::c_api
