// The C API: a thin layer over the C++ one.
#include "huffjpeg/huffjpeg_c.h"

#include <climits>
#include <exception>
#include <map>
#include <new>
#include <string_view>
#include <utility>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::c_api {

static_assert(HUFFJPEG_NOT_JPEG == static_cast<int>(ErrorCode::not_jpeg) &&
              HUFFJPEG_OUT_OF_MEMORY == static_cast<int>(ErrorCode::out_of_memory));
static_assert(HUFFJPEG_GRAY == static_cast<int>(PixelFormat::gray) &&
              HUFFJPEG_CMYK == static_cast<int>(PixelFormat::cmyk));

// What a probe, decode or encode leaves for the caller to read.
struct Outcome {
  std::vector<std::uint8_t> output{};
  std::map<int, int> facts{};
  Metadata metadata{};
  std::vector<std::string> warnings{};
};

}  // namespace huffjpeg::c_api

struct huffjpeg_context {
  huffjpeg::EncodeOptions encoding;
  huffjpeg::DecodeOptions decoding;
  huffjpeg::c_api::Outcome last;
  int status = HUFFJPEG_OK;
  std::string message;
};

namespace huffjpeg::c_api {
namespace {

Error bad_argument(std::string message) { return {ErrorCode::bad_argument, std::move(message)}; }

// Runs `work`, which gives a Result<void>, and lets no exception out into C.
template <class Work>
int status_of(huffjpeg_context* context, const Work& work) {
  if (context == nullptr) return HUFFJPEG_BAD_ARGUMENT;
  try {
    const Result<void> result = work();
    context->status = result ? HUFFJPEG_OK : static_cast<int>(result.error().code);
    context->message = result ? "" : result.error().message;
  } catch (const std::exception&) {  // only allocation throws here
    context->status = HUFFJPEG_OUT_OF_MEMORY;
    context->message.clear();
  }
  return context->status;
}

// The same for work that gives a Result<Outcome>. The old outcome may be its input.
template <class Work>
int replace_outcome(huffjpeg_context* context, const Work& work) {
  return status_of(context, [&]() -> Result<void> {
    const Outcome previous = std::exchange(context->last, {});
    Result<Outcome> outcome = work();
    if (!outcome) return outcome.error();
    context->last = std::move(*outcome);
    return {};
  });
}

Result<void> check_bytes(const std::uint8_t* bytes, std::size_t size) {
  if (bytes == nullptr && size != 0) return bad_argument("the input is a null pointer");
  return {};
}

Result<void> check_format(int format) {
  if (format >= HUFFJPEG_GRAY && format <= HUFFJPEG_CMYK) return {};
  return bad_argument("unknown pixel format " + std::to_string(format));
}

template <class Field>
Result<void> assign(Field& field, std::int64_t value, std::int64_t least, std::int64_t most) {
  if (value < least || value > most) {
    return bad_argument("the option must be from " + std::to_string(least) + " to " +
                        std::to_string(most) + ", not " + std::to_string(value));
  }
  field = static_cast<Field>(value);
  return {};
}

Result<void> set_subsampling(Subsampling& field, std::int64_t value) {
  for (const auto& [number, subsampling] :
       {std::pair{0, Subsampling::automatic}, std::pair{444, Subsampling::s444},
        std::pair{422, Subsampling::s422}, std::pair{420, Subsampling::s420}}) {
    if (number != value) continue;
    field = subsampling;
    return {};
  }
  return bad_argument("the subsampling must be 0, 444, 422 or 420");
}

Result<void> set_option(EncodeOptions& encoding, DecodeOptions& decoding, int option,
                        std::int64_t value) {
  switch (option) {
    case HUFFJPEG_THREADS: {
      Result<void> result = assign(encoding.threads, value, 0, INT_MAX);
      decoding.threads = encoding.threads;
      return result;
    }
    case HUFFJPEG_QUALITY:
      return assign(encoding.quality, value, 1, 100);
    case HUFFJPEG_EFFORT:
      return assign(encoding.effort, value, 0, static_cast<int>(Effort::best));
    case HUFFJPEG_SUBSAMPLING:
      return set_subsampling(encoding.subsampling, value);
    case HUFFJPEG_PROGRESSIVE:
      return assign(encoding.progressive, value, 0, 1);
    case HUFFJPEG_TARGET_SIZE:
      return assign(encoding.target_size, value, 0, PTRDIFF_MAX);
    case HUFFJPEG_STRICT:
      return assign(decoding.strict, value, 0, 1);
    case HUFFJPEG_APPLY_ORIENTATION:
      return assign(decoding.apply_orientation, value, 0, 1);
    case HUFFJPEG_SCALE_DENOMINATOR:
      if (value < 1 || 8 % value != 0) return bad_argument("the scale must be 1, 2, 4 or 8");
      return assign(decoding.scale_denominator, value, 1, 8);
    case HUFFJPEG_MAX_PIXELS:
      return assign(decoding.limits.max_pixels, value, 1, INT64_MAX);
    case HUFFJPEG_MAX_MEMORY:
      return assign(decoding.limits.max_memory, value, 1, INT64_MAX);
    case HUFFJPEG_MAX_SCANS:
      return assign(decoding.limits.max_scans, value, 1, INT_MAX);
    default:
      return bad_argument("unknown option " + std::to_string(option));
  }
}

Outcome outcome_of(DecodeReport& report, int width, int height) {
  return {.facts = {{HUFFJPEG_WIDTH, width},
                    {HUFFJPEG_HEIGHT, height},
                    {HUFFJPEG_DAMAGED, report.damaged},
                    {HUFFJPEG_SOUND_ROWS, report.sound_rows}},
          .warnings = std::move(report.warnings)};
}

template <class Container = std::string_view>
const std::uint8_t* hand_out(std::size_t* size, const Container& bytes = {}) {
  if (size != nullptr) *size = bytes.size();
  return bytes.empty() ? nullptr : reinterpret_cast<const std::uint8_t*>(bytes.data());
}

}  // namespace
}  // namespace huffjpeg::c_api

using namespace huffjpeg;
using namespace huffjpeg::c_api;

huffjpeg_context* huffjpeg_create() { return new (std::nothrow) huffjpeg_context; }

void huffjpeg_destroy(huffjpeg_context* context) { delete context; }

int huffjpeg_set(huffjpeg_context* context, int option, int64_t value) {
  return status_of(context,
                   [&] { return set_option(context->encoding, context->decoding, option, value); });
}

int huffjpeg_set_metadata(huffjpeg_context* context, int kind, const uint8_t* bytes, size_t size) {
  return status_of(context, [&]() -> Result<void> {
    if (auto checked = check_bytes(bytes, size); !checked) return checked;
    Metadata& metadata = context->encoding.metadata;
    if (kind == HUFFJPEG_ICC) {
      metadata.icc.assign(bytes, bytes + size);
    } else if (kind == HUFFJPEG_EXIF) {
      metadata.exif.assign(bytes, bytes + size);
    } else if (kind == HUFFJPEG_XMP) {
      metadata.xmp.assign(bytes, bytes + size);
    } else {
      return bad_argument("unknown kind of metadata " + std::to_string(kind));
    }
    return {};
  });
}

int huffjpeg_probe(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return replace_outcome(context, [&]() -> Result<Outcome> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    Result<Info> info = probe({jpeg, size});
    if (!info) return info.error();
    return Outcome{.facts = {{HUFFJPEG_WIDTH, info->width},
                             {HUFFJPEG_HEIGHT, info->height},
                             {HUFFJPEG_COMPONENTS, static_cast<int>(info->components.size())},
                             {HUFFJPEG_ORIENTATION, info->metadata.orientation()}},
                   .metadata = std::move(info->metadata),
                   .warnings = std::move(info->warnings)};
  });
}

int huffjpeg_decode(huffjpeg_context* context, const uint8_t* jpeg, size_t size, int format) {
  return replace_outcome(context, [&]() -> Result<Outcome> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    if (auto checked = check_format(format); !checked) return checked.error();
    DecodeOptions options = context->decoding;
    options.format = static_cast<PixelFormat>(format);
    Result<Decoded> decoded = decode({jpeg, size}, options);
    if (!decoded) return decoded.error();
    Outcome outcome = outcome_of(*decoded, decoded->image.width, decoded->image.height);
    outcome.output = std::move(decoded->image.pixels);
    return outcome;
  });
}

int huffjpeg_decode_into(huffjpeg_context* context, const uint8_t* jpeg, size_t size,
                         uint8_t* pixels, int width, int height, ptrdiff_t stride, int format) {
  return replace_outcome(context, [&]() -> Result<Outcome> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    if (auto checked = check_format(format); !checked) return checked.error();
    const MutableImageView view{pixels, width, height, stride, static_cast<PixelFormat>(format)};
    Result<DecodeReport> report = decode_into({jpeg, size}, view, context->decoding);
    if (!report) return report.error();
    return outcome_of(*report, width, height);
  });
}

int huffjpeg_encode(huffjpeg_context* context, const uint8_t* pixels, int width, int height,
                    ptrdiff_t stride, int format) {
  return replace_outcome(context, [&]() -> Result<Outcome> {
    if (auto checked = check_format(format); !checked) return checked.error();
    const ImageView view{pixels, width, height, stride, static_cast<PixelFormat>(format)};
    auto jpeg = encode(view, context->encoding);
    if (!jpeg) return jpeg.error();
    return Outcome{.output = std::move(*jpeg)};
  });
}

const uint8_t* huffjpeg_output(const huffjpeg_context* context, size_t* size) {
  return context == nullptr ? hand_out(size) : hand_out(size, context->last.output);
}

const uint8_t* huffjpeg_metadata(const huffjpeg_context* context, int kind, size_t* size) {
  if (context == nullptr) return hand_out(size);
  const Metadata& metadata = context->last.metadata;
  if (kind == HUFFJPEG_ICC) return hand_out(size, metadata.icc);
  if (kind == HUFFJPEG_EXIF) return hand_out(size, metadata.exif);
  return kind == HUFFJPEG_XMP ? hand_out(size, metadata.xmp) : hand_out(size);
}

int64_t huffjpeg_get(const huffjpeg_context* context, int fact) {
  if (context == nullptr) return -1;
  const auto found = context->last.facts.find(fact);
  return found == context->last.facts.end() ? -1 : found->second;
}

const char* huffjpeg_warning(const huffjpeg_context* context, size_t index) {
  if (context == nullptr || index >= context->last.warnings.size()) return nullptr;
  return context->last.warnings[index].c_str();
}

const char* huffjpeg_message(const huffjpeg_context* context) {
  if (context == nullptr) return "the context is a null pointer";
  // There may have been no memory for the message either.
  return context->status == HUFFJPEG_OUT_OF_MEMORY ? "out of memory" : context->message.c_str();
}

const char* huffjpeg_version() { return version(); }
