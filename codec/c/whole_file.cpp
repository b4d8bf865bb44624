// The C API's calls on a whole file.
#include "codec/c/context.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg::c_api {
namespace {

// `work` is given the options, and gives a Result<WholeResult>. The old result may be its input.
template <class Work>
int replace_result(huffjpeg_context* context, std::optional<Call> call, const Work& work) {
  return status_of(context, [&]() -> Result<void> {
    context->last = huffjpeg_context::Last::whole;
    context->warnings.clear();
    const WholeResult previous = std::exchange(context->whole, {});
    if (call == kDecode) drop_carried(*context);
    if (call) {
      if (auto checked = context->options.check_for(*call, context->warnings); !checked)
        return checked;
    }
    Result<WholeResult> result = work(context->options);
    if (!result) return result.error();
    context->whole = std::move(*result);
    return {};
  });
}

// The same for work on a file, which it is given too.
template <class Work>
int with_file(huffjpeg_context* context, std::optional<Call> call, const std::uint8_t* jpeg,
              std::size_t size, const Work& work) {
  return replace_result(context, call, [&](const Options& options) -> Result<WholeResult> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    return work(options, std::span(jpeg, size));
  });
}

WholeResult result_of(DecodeReport report) {
  return {.facts = {{HUFFJPEG_WIDTH, report.edit.width},
                    {HUFFJPEG_HEIGHT, report.edit.height},
                    {HUFFJPEG_DAMAGED, report.damaged},
                    {HUFFJPEG_SOUND_ROWS, report.sound_rows}},
          .warnings = std::move(report.warnings),
          .edit = report.edit};
}

WholeResult result_of(Info info) {
  const Density density = info.metadata.density.value_or(Density{0, 0});
  return {.facts = {{HUFFJPEG_WIDTH, info.width},
                    {HUFFJPEG_HEIGHT, info.height},
                    {HUFFJPEG_COMPONENTS, static_cast<int>(info.components.size())},
                    {HUFFJPEG_ORIENTATION, info.metadata.orientation()},
                    {HUFFJPEG_COLOR_SPACE, static_cast<int>(info.color_space)},
                    {HUFFJPEG_PRECISION, info.precision},
                    {HUFFJPEG_PROCESS, static_cast<int>(info.process)},
                    {HUFFJPEG_CODING, static_cast<int>(info.coding)},
                    {HUFFJPEG_ESTIMATED_QUALITY,
                     estimate_quality(info).value_or(QualityEstimate{}).quality},
                    {HUFFJPEG_FILE_SUBSAMPLING, subsampling_of(info)},
                    {HUFFJPEG_DENSITY_X, density.x},
                    {HUFFJPEG_DENSITY_Y, density.y},
                    {HUFFJPEG_DENSITY_UNIT, static_cast<int>(density.unit)},
                    {HUFFJPEG_COMMENTS, static_cast<int>(info.metadata.comments.size())}},
          .metadata = std::move(info.metadata),
          .quantization = std::move(info.quantization),
          .warnings = std::move(info.warnings)};
}

WholeResult result_of(QuantizedImage image) {
  const int components = static_cast<int>(image.components.size());
  WholeResult result{
      .facts = {{HUFFJPEG_COMPONENTS, components}, {HUFFJPEG_DAMAGED, image.damaged}},
      .warnings = std::move(image.warnings)};
  for (int c = 0; c < components; ++c) {
    const auto [columns, rows, values] = std::move(image.components[c]);
    result.facts[HUFFJPEG_PLANE_WIDTH + c] = columns;
    result.facts[HUFFJPEG_PLANE_HEIGHT + c] = rows;
    const auto* const bytes = reinterpret_cast<const std::uint8_t*>(values.data());
    result.output.insert(result.output.end(), bytes, bytes + 2 * values.size());
  }
  return result;
}

// For a call that tells its warnings to `on_warning`, and gives the bytes of a file.
template <class CallOptions, class Work>
Result<WholeResult> new_file(CallOptions options, const Work& work) {
  WholeResult result;
  options.on_warning = [&](const Warning& warning) { result.warnings.push_back(warning); };
  auto made = work(options);
  if (!made) return made.error();
  if constexpr (requires { made->quality; }) result.facts[HUFFJPEG_QUALITY_USED] = made->quality;
  result.output = std::move(*made);
  return result;
}

}  // namespace
}  // namespace huffjpeg::c_api

using namespace huffjpeg;
using namespace huffjpeg::c_api;

int huffjpeg_probe(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return with_file(context, {}, jpeg, size,
                   [](const Options& set, auto file) -> Result<WholeResult> {
                     Result<Info> info = probe(file, set.decoding());
                     if (!info) return info.error();
                     return result_of(*std::move(info));
                   });
}

int huffjpeg_coefficients(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return with_file(context, kCoefficients, jpeg, size,
                   [](const Options& set, auto file) -> Result<WholeResult> {
                     Result<QuantizedImage> image = read_coefficients(file, set.decoding());
                     if (!image) return image.error();
                     return result_of(*std::move(image));
                   });
}

int huffjpeg_decode(huffjpeg_context* context, const uint8_t* jpeg, size_t size, int format) {
  return with_file(context, kDecode, jpeg, size,
                   [&](const Options& set, auto file) -> Result<WholeResult> {
                     DecodeOptions options = set.decoding();
                     options.format = static_cast<PixelFormat>(format);
                     Result<Decoded> decoded = decode(file, options);
                     if (!decoded) return decoded.error();
                     WholeResult result = result_of(*decoded);
                     result.output = std::move(decoded->image.pixels);
                     return result;
                   });
}

int huffjpeg_decode_into(huffjpeg_context* context, const uint8_t* jpeg, size_t size,
                         uint8_t* pixels, int width, int height, ptrdiff_t stride, int format) {
  return with_file(context, kDecode, jpeg, size,
                   [&](const Options& set, auto file) -> Result<WholeResult> {
                     const MutableImageView view{pixels, width, height, stride,
                                                 static_cast<PixelFormat>(format)};
                     Result<DecodeReport> report = decode_into(file, view, set.decoding());
                     if (!report) return report.error();
                     return result_of(*std::move(report));
                   });
}

int huffjpeg_encode(huffjpeg_context* context, const uint8_t* pixels, int width, int height,
                    ptrdiff_t stride, int format) {
  return replace_result(context, kEncode, [&](const Options&) {
    const ImageView view{pixels, width, height, stride, static_cast<PixelFormat>(format)};
    return new_file(take_encode_options(*context),
                    [&](const EncodeOptions& options) { return encode(view, options); });
  });
}

int huffjpeg_recompress(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return with_file(context, kRecompress, jpeg, size,
                   [](const Options& set, auto file) -> Result<WholeResult> {
                     Result<Recompressed> made = recompress(file, set.recompressing());
                     if (!made) return made.error();
                     return WholeResult{.output = std::move(made->jpeg),
                                        .facts = {{HUFFJPEG_WIDTH, made->width},
                                                  {HUFFJPEG_HEIGHT, made->height},
                                                  {HUFFJPEG_DAMAGED, made->damaged},
                                                  {HUFFJPEG_SOUND_ROWS, made->sound_rows},
                                                  {HUFFJPEG_QUALITY_USED, made->quality}},
                                        .warnings = std::move(made->warnings)};
                   });
}

int huffjpeg_resize(huffjpeg_context* context, const uint8_t* pixels, int width, int height,
                    ptrdiff_t stride, int format) {
  return replace_result(context, kResize, [&](const Options& set) -> Result<WholeResult> {
    Result<Resized> resized =
        resize({pixels, width, height, stride, static_cast<PixelFormat>(format)}, set.resizing());
    if (!resized) return resized.error();
    if (set.carried) {
      auto followed =
          keep_for_encode(*context, carry_metadata(*set.carried, resized->edit, set.carrying()));
      if (!followed) return followed.error();
    }
    Image& image = resized->image;
    return WholeResult{.output = std::move(image.pixels),
                       .facts = {{HUFFJPEG_WIDTH, image.width}, {HUFFJPEG_HEIGHT, image.height}}};
  });
}

int huffjpeg_optimize(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return with_file(context, kOptimize, jpeg, size, [](const Options& set, auto file) {
    return new_file(set.rewriting(),
                    [&](const RewriteOptions& options) { return optimize(file, options); });
  });
}

int huffjpeg_transform(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return with_file(context, kTransform, jpeg, size, [](const Options& set, auto file) {
    return new_file(set.rewriting(), [&](const RewriteOptions& options) {
      return transform(file, set.transform(), options);
    });
  });
}
