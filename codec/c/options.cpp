#include "codec/c/options.h"

#include <algorithm>
#include <chrono>
#include <climits>

#include "codec/c/context.h"

namespace huffjpeg::c_api {
namespace {

constexpr int kEveryCall = 2 * kCoefficients - 1;
constexpr int kRewrite = kOptimize | kTransform;
constexpr int kReading = kDecode | kRecompress;
constexpr int kFraming = kDecode | kResize | kRecompress;
constexpr int kCoding = kEncode | kRecompress;
constexpr int kChoosing = kCarry | kRecompress | kRewrite;
// The option says only how a call works. To ignore it gives no other picture than was asked for.
constexpr int kHint = 2 * kCoefficients;

struct Rule {
  const char* name;
  int calls;  // those that apply it
  std::int64_t least = 0;
  std::int64_t most = 1;
  std::int64_t neutral = 0;  // the value that asks for nothing
};

// From HUFFJPEG_THREADS on.
constexpr auto kRules = std::to_array<Rule>({
    {"HUFFJPEG_THREADS", kEveryCall, 0, INT_MAX},
    {"HUFFJPEG_QUALITY", kCoding | kHint, 1, 100, 85},
    {"HUFFJPEG_EFFORT", kCoding | kHint, 0, HUFFJPEG_EFFORT_BEST, HUFFJPEG_EFFORT_BALANCED},
    {"HUFFJPEG_SUBSAMPLING", kCoding, 0, 444},
    {"HUFFJPEG_PROGRESSIVE", kCoding | kRewrite},
    {"HUFFJPEG_TARGET_SIZE", kCoding, 0, PTRDIFF_MAX},
    {"HUFFJPEG_STRICT", kEveryCall},
    {"HUFFJPEG_APPLY_ORIENTATION", kReading | kTransform},
    {"HUFFJPEG_SCALE_DENOMINATOR", kDecode, 1, 8, 1},
    {"HUFFJPEG_MAX_PIXELS", kEveryCall, 1, INT64_MAX},
    {"HUFFJPEG_MAX_MEMORY", kEveryCall, 1, INT64_MAX},
    {"HUFFJPEG_MAX_SCANS", kEveryCall, 1, INT_MAX},
    {"HUFFJPEG_RESTART_INTERVAL", kCoding, 0, 65535},
    {"HUFFJPEG_STRIP", kChoosing},
    {"HUFFJPEG_DROP_CREDENTIALS", kEveryCall},
    {"HUFFJPEG_ROTATE", kTransform, 0, 270},
    {"HUFFJPEG_FLIP_HORIZONTAL", kTransform},
    {"HUFFJPEG_FLIP_VERTICAL", kTransform},
    {"HUFFJPEG_TRIM", kTransform | kHint},
    {"HUFFJPEG_HUFFMAN", kEveryCall},
    {"HUFFJPEG_FIT_WIDTH", kFraming, 0, INT_MAX},
    {"HUFFJPEG_FIT_HEIGHT", kFraming, 0, INT_MAX},
    {"HUFFJPEG_FILL_WIDTH", kFraming, 0, 65535},
    {"HUFFJPEG_FILL_HEIGHT", kFraming, 0, 65535},
    {"HUFFJPEG_SIZE_WIDTH", kFraming, 0, 65535},
    {"HUFFJPEG_SIZE_HEIGHT", kFraming, 0, 65535},
    {"HUFFJPEG_MIRROR", kFraming},
    {"HUFFJPEG_FILTER", kFraming | kHint, 0, HUFFJPEG_FILTER_BILINEAR},
    {"HUFFJPEG_TO_GRAY", kRecompress},
    {"HUFFJPEG_BACKGROUND", kEveryCall, HUFFJPEG_IGNORE_ALPHA, 0xFFFFFF},
    {"HUFFJPEG_STORED_COLOR", kReading, 0, HUFFJPEG_COLOR_YCCK},
    {"HUFFJPEG_RAW_SAMPLES", kDecode},
    {"HUFFJPEG_ENCODE_PRECISION", kEncode, 2, 16, 8},
    {"HUFFJPEG_ENCODE_LOSSLESS", kEncode},
    {"HUFFJPEG_PREDICTOR", kEncode, 0, 7},
    {"HUFFJPEG_SRGB", kReading},
    {"HUFFJPEG_STRIP_LOCATION", kChoosing},
    {"HUFFJPEG_KEEP", kEveryCall, 0, 7},
    {"HUFFJPEG_PIXELS_UNTOUCHED", kEveryCall},
    {"HUFFJPEG_DISPLAY_P3", kEncode},
    {"HUFFJPEG_DPI", kCarry | kCoding, 0, 65535},
    {"HUFFJPEG_VERTICAL_DPI", kEncode, 0, 65535},
    {"huffjpeg_set_region()", kFraming | kTransform},
    {"huffjpeg_set_quantization()", kEncode},
    {"huffjpeg_set_metadata()", kEncode},
    {"huffjpeg_set_tables()", kDecode | kCoefficients},
});
static_assert(HUFFJPEG_THREADS + kRules.size() == kEndOfOptions);

constexpr std::array kSubsamplings = {0, 444, 422, 420};  // in the order of Subsampling

// Empty if the value is allowed.
std::string allowed_values(int option, std::int64_t value) {
  const Rule& rule = kRules[option - HUFFJPEG_THREADS];
  if (option == HUFFJPEG_SUBSAMPLING && std::ranges::count(kSubsamplings, value) == 0)
    return "0, 444, 422 or 420";
  if (option == HUFFJPEG_SCALE_DENOMINATOR && (value < 1 || 8 % value != 0)) return "1, 2, 4 or 8";
  if (option == HUFFJPEG_ROTATE && value % 90 != 0) return "0, 90, 180 or 270";
  if (value >= rule.least && value <= rule.most) return {};
  return "from " + std::to_string(rule.least) + " to " + std::to_string(rule.most);
}

template <class Field>
void convert(std::int64_t value, Field& field) {
  field = static_cast<Field>(value);
}

void convert(std::int64_t value, Subsampling& field) {
  field = static_cast<Subsampling>(std::ranges::find(kSubsamplings, value) - kSubsamplings.begin());
}

void convert(std::int64_t value, std::optional<Rgb>& field) {
  const auto channel = [&](int shift) { return static_cast<std::uint8_t>(value >> shift); };
  field = value < 0 ? std::optional<Rgb>() : Rgb{channel(16), channel(8), channel(0)};
}

void convert(std::int64_t value, std::optional<ColorSpace>& field) {
  if (value != HUFFJPEG_COLOR_AS_FILE_SAYS) field = static_cast<ColorSpace>(value);
}

void convert(std::int64_t value, std::optional<bool>& field) { field = value != 0; }

void convert(std::int64_t value, Keep& field) {
  field = {(value & HUFFJPEG_KEEP_COPYRIGHT) != 0, (value & HUFFJPEG_KEEP_LOCATION) != 0,
           (value & HUFFJPEG_KEEP_VIDEO) != 0};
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

Result<void> Options::set(int option, std::int64_t value) {
  if (option < HUFFJPEG_THREADS || option >= kRegion) {
    const bool is_fact = option / 100 == HUFFJPEG_WIDTH / 100;
    return bad_argument("unknown option " + std::to_string(option) +
                        (is_fact ? ": that constant is a fact, for huffjpeg_get()" : ""));
  }
  if (const std::string allowed = allowed_values(option, value); !allowed.empty()) {
    return bad_argument(std::string("the option ") + kRules[option - HUFFJPEG_THREADS].name +
                        " must be " + allowed + ", not " + std::to_string(value));
  }
  settings_[option - HUFFJPEG_THREADS] = {value};
  return {};
}

void Options::note_change(int option, bool is_set) {
  settings_[option - HUFFJPEG_THREADS] = {is_set};
}

Result<void> Options::check_for(Call call, std::vector<Warning>& warnings) {
  const bool is_whole_job = call > kEncode;
  // The bits above this call's, up to kEncode.
  const int later_steps = is_whole_job ? 0 : 2 * kEncode - 2 * call;
  for (std::size_t i = 0; i < kRules.size(); ++i) {
    const Rule& rule = kRules[i];
    auto& [value, was_applied] = settings_[i];
    if ((rule.calls & call) != 0) was_applied = true;
    if (value.value_or(rule.neutral) == rule.neutral || (rule.calls & (call | later_steps)) != 0 ||
        (was_applied && !is_whole_job))
      continue;
    const std::string message = std::string("this call cannot apply ") + rule.name;
    if (is_whole_job && !was_applied && (rule.calls & kHint) == 0) return bad_argument(message);
    warnings.push_back({WarningCode::left_as_is, message});
  }
  return {};
}

template <class Field>
void Options::read(int option, Field& field) const {
  if (const auto& value = settings_[option - HUFFJPEG_THREADS].value) convert(*value, field);
}

Framing Options::framing() const {
  Framing framing{.crop = region};
  int option = HUFFJPEG_FIT_WIDTH;
  for (Size* box : {&framing.fit, &framing.fill, &framing.size}) {
    read(option++, box->width);
    read(option++, box->height);
  }
  read(HUFFJPEG_MIRROR, framing.mirror);
  read(HUFFJPEG_FILTER, framing.filter);
  return framing;
}

Limits Options::limits() const {
  Limits limits;
  read(HUFFJPEG_MAX_PIXELS, limits.max_pixels);
  read(HUFFJPEG_MAX_MEMORY, limits.max_memory);
  read(HUFFJPEG_MAX_SCANS, limits.max_scans);
  return limits;
}

template <class To>
void Options::read_coding(To& options) const {
  read(HUFFJPEG_THREADS, options.threads);
  read(HUFFJPEG_QUALITY, options.quality);
  read(HUFFJPEG_EFFORT, options.effort);
  read(HUFFJPEG_SUBSAMPLING, options.subsampling);
  read(HUFFJPEG_PROGRESSIVE, options.progressive);
  read(HUFFJPEG_TARGET_SIZE, options.target_size);
  read(HUFFJPEG_RESTART_INTERVAL, options.restart_interval);
}

template <class To>
void Options::read_reading(To& options) const {
  options.set_framing(framing());
  read(HUFFJPEG_STRICT, options.strict);
  read(HUFFJPEG_APPLY_ORIENTATION, options.apply_orientation);
  read(HUFFJPEG_SRGB, options.srgb);
  read(HUFFJPEG_STORED_COLOR, options.stored_color);
}

template <class To>
void Options::read_metadata_choice(To& options) const {
  read(HUFFJPEG_STRIP, options.strip);
  read(HUFFJPEG_STRIP_LOCATION, options.strip_location);
  read(HUFFJPEG_KEEP, options.keep);
}

DecodeOptions Options::decoding() const {
  DecodeOptions options{.limits = limits(), .progress = progress, .tables = tables};
  read_reading(options);
  read(HUFFJPEG_THREADS, options.threads);
  read(HUFFJPEG_SCALE_DENOMINATOR, options.scale_denominator);
  read(HUFFJPEG_RAW_SAMPLES, options.raw_samples);
  return options;
}

ResizeOptions Options::resizing() const {
  int background = 0;
  read(HUFFJPEG_BACKGROUND, background);
  ResizeOptions options{.ignore_alpha = background == HUFFJPEG_IGNORE_ALPHA};
  options.set_framing(framing());
  return options;
}

CarryOptions Options::carrying() const {
  CarryOptions options{.limits = limits()};
  read(HUFFJPEG_PIXELS_UNTOUCHED, options.pixels_untouched);
  read(HUFFJPEG_DPI, options.dpi);
  read_metadata_choice(options);
  return options;
}

EncodeOptions Options::encoding() const {
  EncodeOptions options{
      .metadata = carried.value_or(metadata), .progress = progress, .quantization = quantization};
  read_coding(options);
  read(HUFFJPEG_BACKGROUND, options.background);
  read(HUFFJPEG_ENCODE_PRECISION, options.precision);
  read(HUFFJPEG_ENCODE_LOSSLESS, options.lossless);
  read(HUFFJPEG_PREDICTOR, options.predictor);
  read(HUFFJPEG_PIXELS_UNTOUCHED, options.pixels_untouched);
  Density density{0, 0, Density::Unit::inch};
  read(HUFFJPEG_DPI, density.x);
  read(HUFFJPEG_VERTICAL_DPI, density.y);
  if (density.y == 0) density.y = density.x;
  if (density.y != 0) options.metadata.density = density;
  bool is_display_p3 = false;
  read(HUFFJPEG_DISPLAY_P3, is_display_p3);
  if (is_display_p3 && options.metadata.icc.empty())
    options.metadata.icc = *make_profile(kDisplayP3Primaries);
  return options;
}

RecompressOptions Options::recompressing() const {
  RecompressOptions options{.limits = limits(), .progress = progress};
  read(HUFFJPEG_DPI, options.dpi);
  read_reading(options);
  read_coding(options);
  read_metadata_choice(options);
  read(HUFFJPEG_TO_GRAY, options.gray);
  return options;
}

RewriteOptions Options::rewriting() const {
  RewriteOptions options{.limits = limits(), .progress = progress};
  read_metadata_choice(options);
  read(HUFFJPEG_THREADS, options.threads);
  read(HUFFJPEG_PROGRESSIVE, options.progressive);
  read(HUFFJPEG_DROP_CREDENTIALS, options.drop_credentials);
  read(HUFFJPEG_HUFFMAN, options.huffman);
  return options;
}

Transform Options::transform() const {
  Transform steps{.crop = region};
  read(HUFFJPEG_APPLY_ORIENTATION, steps.auto_orient);
  read(HUFFJPEG_ROTATE, steps.rotate);
  read(HUFFJPEG_FLIP_HORIZONTAL, steps.flip_horizontal);
  read(HUFFJPEG_FLIP_VERTICAL, steps.flip_vertical);
  read(HUFFJPEG_TRIM, steps.trim);
  return steps;
}

int option_for(Remedy remedy) {
  // In the order of Remedy.
  constexpr auto kOptions =
      std::to_array<int>({-1, HUFFJPEG_MAX_PIXELS, HUFFJPEG_MAX_MEMORY, HUFFJPEG_MAX_SCANS,
                          HUFFJPEG_TRIM, HUFFJPEG_STORED_COLOR, HUFFJPEG_HUFFMAN,
                          HUFFJPEG_DROP_CREDENTIALS, HUFFJPEG_KEEP, HUFFJPEG_KEEP});
  static_assert(kOptions.size() == static_cast<int>(Remedy::keep_video) + 1);
  return kOptions[static_cast<int>(remedy)];
}

}  // namespace huffjpeg::c_api

using namespace huffjpeg;
using namespace huffjpeg::c_api;

int huffjpeg_set(huffjpeg_context* context, int option, int64_t value) {
  return change_options(context, [&](Options& options) { return options.set(option, value); });
}

int huffjpeg_set_metadata(huffjpeg_context* context, int kind, const uint8_t* bytes, size_t size) {
  return change_options(context, [&](Options& options) -> Result<void> {
    if (auto checked = check_bytes(bytes, size); !checked) return checked;
    Metadata& metadata = options.metadata;
    if (kind == HUFFJPEG_ICC) {
      metadata.icc.assign(bytes, bytes + size);
    } else if (kind == HUFFJPEG_EXIF) {
      metadata.exif.assign(bytes, bytes + size);
    } else if (kind == HUFFJPEG_XMP) {
      metadata.xmp.assign(bytes, bytes + size);
    } else if (kind == HUFFJPEG_COMMENT) {
      metadata.comments.assign(size == 0 ? 0 : 1, std::string(bytes, bytes + size));
    } else {
      return bad_argument("unknown kind of metadata " + std::to_string(kind));
    }
    options.note_change(kMetadata, metadata.icc.size() + metadata.exif.size() +
                                           metadata.xmp.size() + metadata.comments.size() !=
                                       0);
    return {};
  });
}

int huffjpeg_set_tables(huffjpeg_context* context, const uint8_t* tables, size_t size) {
  return change_options(context, [&](Options& options) -> Result<void> {
    if (auto checked = check_bytes(tables, size); !checked) return checked;
    options.tables.assign(tables, tables + size);
    options.note_change(kTables, size != 0);
    return {};
  });
}

int huffjpeg_set_progress(huffjpeg_context* context, int (*callback)(void*, double), void* user,
                          int milliseconds) {
  using Clock = std::chrono::steady_clock;
  return change_options(context, [&](Options& options) -> Result<void> {
    options.progress = nullptr;
    if (callback == nullptr) return {};
    const std::chrono::milliseconds interval(milliseconds);
    options.progress = [=, due = Clock::now() + interval](double done) mutable {
      if (Clock::now() < due) return true;
      const bool goes_on = callback(user, done) != 0;
      due = Clock::now() + interval;
      return goes_on;
    };
    return {};
  });
}

int huffjpeg_set_region(huffjpeg_context* context, int x, int y, int width, int height) {
  return change_options(context, [&](Options& options) -> Result<void> {
    const bool is_all = width == 0 && height == 0;
    if (!is_all && (x < 0 || y < 0 || width < 1 || height < 1))
      return bad_argument(
          "a region must have a size, and must not start left of or above the image");
    options.region = is_all ? std::optional<Rect>() : Rect{x, y, width, height};
    options.note_change(kRegion, !is_all);
    return {};
  });
}

int huffjpeg_set_quantization(huffjpeg_context* context, const uint16_t* steps, int tables) {
  return change_options(context, [&](Options& options) -> Result<void> {
    if (tables < 0 || tables > 3)
      return bad_argument("there are at most three quantization tables");
    if (steps == nullptr && tables != 0) return bad_argument("the tables are a null pointer");
    options.quantization.resize(tables);
    for (auto& table : options.quantization) {
      std::copy_n(steps, table.size(), table.begin());
      steps += table.size();
    }
    options.note_change(kQuantization, tables != 0);
    return {};
  });
}
