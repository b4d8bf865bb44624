// The C API's options.
#include <algorithm>
#include <array>
#include <climits>

#include "codec/c/context.h"

namespace huffjpeg::c_api {
namespace {

template <class Field>
Result<void> assign(Field& field, std::int64_t value, std::int64_t least, std::int64_t most) {
  if (value < least || value > most) {
    return bad_argument("must be from " + std::to_string(least) + " to " + std::to_string(most) +
                        ", not " + std::to_string(value));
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
  return bad_argument("must be 0, 444, 422 or 420");
}

Result<void> set_background(std::optional<Rgb>& field, std::int64_t value) {
  int color = 0;
  if (auto checked = assign(color, value, -1, 0xFFFFFF); !checked) return checked;
  const auto channel = [&](int shift) { return static_cast<std::uint8_t>(color >> shift); };
  field = color < 0 ? std::optional<Rgb>() : Rgb{channel(16), channel(8), channel(0)};
  return {};
}

Result<void> set_stored_color(std::optional<ColorSpace>& field, std::int64_t value) {
  ColorSpace space{};
  if (auto checked = assign(space, value, 0, static_cast<int>(ColorSpace::ycck)); !checked)
    return checked;
  field = value == 0 ? std::nullopt : std::optional(space);
  return {};
}

// From HUFFJPEG_THREADS on.
constexpr std::array kOptionNames = {"THREADS",
                                     "QUALITY",
                                     "EFFORT",
                                     "SUBSAMPLING",
                                     "PROGRESSIVE",
                                     "TARGET_SIZE",
                                     "STRICT",
                                     "APPLY_ORIENTATION",
                                     "SCALE_DENOMINATOR",
                                     "MAX_PIXELS",
                                     "MAX_MEMORY",
                                     "MAX_SCANS",
                                     "RESTART_INTERVAL",
                                     "STRIP",
                                     "DROP_CREDENTIALS",
                                     "ROTATE",
                                     "FLIP_HORIZONTAL",
                                     "FLIP_VERTICAL",
                                     "TRIM",
                                     "HUFFMAN",
                                     "FIT_WIDTH",
                                     "FIT_HEIGHT",
                                     "FILL_WIDTH",
                                     "FILL_HEIGHT",
                                     "SIZE_WIDTH",
                                     "SIZE_HEIGHT",
                                     "MIRROR",
                                     "FILTER",
                                     "TO_GRAY",
                                     "BACKGROUND",
                                     "STORED_COLOR",
                                     "RAW_SAMPLES",
                                     "ENCODE_PRECISION",
                                     "ENCODE_LOSSLESS",
                                     "PREDICTOR"};
static_assert(HUFFJPEG_THREADS + kOptionNames.size() == HUFFJPEG_PREDICTOR + 1);

// An error says only what the value must be.
Result<void> set_option(Options& options, int option, std::int64_t value) {
  auto& [encoding, decoding, rewriting, transform, to_gray, carried] = options;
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
      if (value < 1 || 8 % value != 0) return bad_argument("must be 1, 2, 4 or 8");
      return assign(decoding.scale_denominator, value, 1, 8);
    case HUFFJPEG_MAX_PIXELS:
      return assign(decoding.limits.max_pixels, value, 1, INT64_MAX);
    case HUFFJPEG_MAX_MEMORY:
      return assign(decoding.limits.max_memory, value, 1, INT64_MAX);
    case HUFFJPEG_MAX_SCANS:
      return assign(decoding.limits.max_scans, value, 1, INT_MAX);
    case HUFFJPEG_RESTART_INTERVAL:
      return assign(encoding.restart_interval, value, 0, 65535);
    case HUFFJPEG_STRIP:
      return assign(rewriting.strip, value, 0, 1);
    case HUFFJPEG_DROP_CREDENTIALS:
      return assign(rewriting.drop_credentials, value, 0, 1);
    case HUFFJPEG_ROTATE:
      if (value % 90 != 0) return bad_argument("must be 0, 90, 180 or 270");
      return assign(transform.rotate, value, 0, 270);
    case HUFFJPEG_FLIP_HORIZONTAL:
      return assign(transform.flip_horizontal, value, 0, 1);
    case HUFFJPEG_FLIP_VERTICAL:
      return assign(transform.flip_vertical, value, 0, 1);
    case HUFFJPEG_TRIM:
      return assign(transform.trim, value, 0, 1);
    case HUFFJPEG_HUFFMAN:
      return assign(rewriting.huffman, value, 0, 1);
    case HUFFJPEG_FIT_WIDTH:
      return assign(decoding.fit.width, value, 0, INT_MAX);
    case HUFFJPEG_FIT_HEIGHT:
      return assign(decoding.fit.height, value, 0, INT_MAX);
    case HUFFJPEG_FILL_WIDTH:
      return assign(decoding.fill.width, value, 0, 65535);
    case HUFFJPEG_FILL_HEIGHT:
      return assign(decoding.fill.height, value, 0, 65535);
    case HUFFJPEG_SIZE_WIDTH:
      return assign(decoding.size.width, value, 0, 65535);
    case HUFFJPEG_SIZE_HEIGHT:
      return assign(decoding.size.height, value, 0, 65535);
    case HUFFJPEG_MIRROR:
      return assign(decoding.mirror, value, 0, 1);
    case HUFFJPEG_FILTER:
      return assign(decoding.filter, value, 0, static_cast<int>(ResizeFilter::bilinear));
    case HUFFJPEG_TO_GRAY:
      return assign(to_gray, value, 0, 1);
    case HUFFJPEG_BACKGROUND:
      return set_background(encoding.background, value);
    case HUFFJPEG_STORED_COLOR:
      return set_stored_color(decoding.stored_color, value);
    case HUFFJPEG_RAW_SAMPLES:
      return assign(decoding.raw_samples, value, 0, 1);
    case HUFFJPEG_ENCODE_PRECISION:
      return assign(encoding.precision, value, 2, 16);
    case HUFFJPEG_ENCODE_LOSSLESS:
      return assign(encoding.lossless, value, 0, 1);
    default:  // the last
      return assign(encoding.predictor, value, 0, 7);
  }
}

// Counts the change, so that a decoder or an encoder knows to take the options again.
template <class Work>
int change_options(huffjpeg_context* context, const Work& work) {
  return status_of(context, [&]() -> Result<void> {
    ++context->options_version;
    return work(context->options);
  });
}

}  // namespace
}  // namespace huffjpeg::c_api

using namespace huffjpeg;
using namespace huffjpeg::c_api;

int huffjpeg_set(huffjpeg_context* context, int option, int64_t value) {
  return change_options(context, [&](Options& options) -> Result<void> {
    if (option < HUFFJPEG_THREADS || option - HUFFJPEG_THREADS >= std::ssize(kOptionNames))
      return bad_argument("unknown option " + std::to_string(option));
    const Result<void> set = set_option(options, option, value);
    if (set) return {};
    return bad_argument(std::string("the option HUFFJPEG_") +
                        kOptionNames[option - HUFFJPEG_THREADS] + " " + set.error().message);
  });
}

int huffjpeg_set_metadata(huffjpeg_context* context, int kind, const uint8_t* bytes, size_t size) {
  return change_options(context, [&](Options& options) -> Result<void> {
    if (auto checked = check_bytes(bytes, size); !checked) return checked;
    Metadata& metadata = options.encoding.metadata;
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

int huffjpeg_set_region(huffjpeg_context* context, int x, int y, int width, int height) {
  return change_options(context, [&](Options& options) -> Result<void> {
    const bool is_all = width == 0 && height == 0;
    if (!is_all && (x < 0 || y < 0 || width < 1 || height < 1))
      return bad_argument(
          "a region must have a size, and must not start left of or above the image");
    options.decoding.region = is_all ? std::optional<Rect>() : Rect{x, y, width, height};
    return {};
  });
}

int huffjpeg_set_quantization(huffjpeg_context* context, const uint16_t* steps, int tables) {
  return change_options(context, [&](Options& options) -> Result<void> {
    if (tables < 0 || tables > 3)
      return bad_argument("there are at most three quantization tables");
    if (steps == nullptr && tables != 0) return bad_argument("the tables are a null pointer");
    options.encoding.quantization.resize(tables);
    for (auto& table : options.encoding.quantization) {
      std::copy_n(steps, table.size(), table.begin());
      steps += table.size();
    }
    return {};
  });
}
