// The C API's calls on a whole file.
#include "codec/c/context.h"
#include "codec/encode/options.h"

namespace huffjpeg::c_api {
namespace {

// For work that gives a Result<WholeResult>. The old result may be its input.
template <class Work>
int replace_result(huffjpeg_context* context, const Work& work) {
  return status_of(context, [&]() -> Result<void> {
    context->last = huffjpeg_context::Last::whole;
    const WholeResult previous = std::exchange(context->whole, {});
    Result<WholeResult> result = work();
    if (!result) return result.error();
    context->whole = std::move(*result);
    return {};
  });
}

WholeResult result_of(const DecodeReport& report, int width, int height) {
  return {.facts = {{HUFFJPEG_WIDTH, width},
                    {HUFFJPEG_HEIGHT, height},
                    {HUFFJPEG_DAMAGED, report.damaged},
                    {HUFFJPEG_SOUND_ROWS, report.sound_rows}},
          .warnings = report.all_warnings(),
          .edit = report.edit};
}

RecompressOptions recompress_options(const Options& set) {
  const DecodeOptions& decoding = set.decoding;
  const EncodeOptions& encoding = set.encoding;
  return {.crop = decoding.region,
          .fit = decoding.fit,
          .fill = decoding.fill,
          .size = decoding.size,
          .mirror = decoding.mirror,
          .filter = decoding.filter,
          .gray = set.to_gray,
          .quality = encoding.quality,
          .target_size = encoding.target_size,
          .effort = encoding.effort,
          .subsampling = encoding.subsampling,
          .progressive = encoding.progressive,
          .restart_interval = encoding.restart_interval,
          .strip = set.rewriting.strip,
          .apply_orientation = decoding.apply_orientation,
          .stored_color = decoding.stored_color,
          .strict = decoding.strict,
          .threads = decoding.threads,
          .limits = decoding.limits};
}

int resize_with(huffjpeg_context* context, ImageView view, int format,
                ResizeOptions (*choose)(const DecodeOptions&)) {
  return replace_result(context, [&]() -> Result<WholeResult> {
    if (auto checked = check_format(format); !checked) return checked.error();
    view.format = static_cast<PixelFormat>(format);
    Result<Resized> resized = resize(view, choose(context->options.decoding));
    if (!resized) return resized.error();
    Image& image = resized->image;
    return WholeResult{.output = std::move(image.pixels),
                       .facts = {{HUFFJPEG_WIDTH, image.width}, {HUFFJPEG_HEIGHT, image.height}}};
  });
}

// `work` is optimize() or transform(), given the file and the options.
template <class Work>
int rewrite(huffjpeg_context* context, const std::uint8_t* jpeg, std::size_t size,
            const Work& work) {
  return replace_result(context, [&]() -> Result<WholeResult> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    WholeResult result;
    RewriteOptions options = context->options.rewriting;
    options.progressive = context->options.encoding.progressive;
    options.threads = context->options.decoding.threads;
    options.limits = context->options.decoding.limits;
    options.on_warning = [&](const Warning& warning) { result.warnings.push_back(warning); };
    auto rewritten = work(std::span(jpeg, size), options);
    if (!rewritten) return rewritten.error();
    result.output = std::move(*rewritten);
    return result;
  });
}

}  // namespace
}  // namespace huffjpeg::c_api

using namespace huffjpeg;
using namespace huffjpeg::c_api;

int huffjpeg_probe(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return replace_result(context, [&]() -> Result<WholeResult> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    Result<Info> info = probe({jpeg, size});
    if (!info) return info.error();
    return WholeResult{.facts = {{HUFFJPEG_WIDTH, info->width},
                                 {HUFFJPEG_HEIGHT, info->height},
                                 {HUFFJPEG_COMPONENTS, static_cast<int>(info->components.size())},
                                 {HUFFJPEG_ORIENTATION, info->metadata.orientation()},
                                 {HUFFJPEG_COLOR_SPACE, static_cast<int>(info->color_space)},
                                 {HUFFJPEG_PRECISION, info->precision},
                                 {HUFFJPEG_PROCESS, static_cast<int>(info->process)},
                                 {HUFFJPEG_CODING, static_cast<int>(info->coding)}},
                       .metadata = std::move(info->metadata),
                       .warnings = info->all_warnings()};
  });
}

int huffjpeg_decode(huffjpeg_context* context, const uint8_t* jpeg, size_t size, int format) {
  return replace_result(context, [&]() -> Result<WholeResult> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    if (auto checked = check_format(format); !checked) return checked.error();
    DecodeOptions options = context->options.decoding;
    options.format = static_cast<PixelFormat>(format);
    Result<Decoded> decoded = decode({jpeg, size}, options);
    if (!decoded) return decoded.error();
    WholeResult result = result_of(*decoded, decoded->image.width, decoded->image.height);
    result.output = std::move(decoded->image.pixels);
    return result;
  });
}

int huffjpeg_decode_into(huffjpeg_context* context, const uint8_t* jpeg, size_t size,
                         uint8_t* pixels, int width, int height, ptrdiff_t stride, int format) {
  return replace_result(context, [&]() -> Result<WholeResult> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    if (auto checked = check_format(format); !checked) return checked.error();
    const MutableImageView view{pixels, width, height, stride, static_cast<PixelFormat>(format)};
    Result<DecodeReport> report = decode_into({jpeg, size}, view, context->options.decoding);
    if (!report) return report.error();
    return result_of(*report, width, height);
  });
}

int huffjpeg_encode(huffjpeg_context* context, const uint8_t* pixels, int width, int height,
                    ptrdiff_t stride, int format) {
  return replace_result(context, [&]() -> Result<WholeResult> {
    if (auto checked = check_format(format); !checked) return checked.error();
    const ImageView view{pixels, width, height, stride, static_cast<PixelFormat>(format)};
    Encoder encoder(take_encode_options(*context));
    if (auto started = encoder.start(width, height, view.format); !started) return started.error();
    if (auto written = encoder.write(view); !written) return written.error();
    const std::span<const std::uint8_t> jpeg = encoder.take();
    return WholeResult{.output = {jpeg.begin(), jpeg.end()},
                       .facts = {{HUFFJPEG_QUALITY_USED, encoder.quality()}},
                       .warnings = {encoder.warnings().begin(), encoder.warnings().end()}};
  });
}

int huffjpeg_recompress(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return replace_result(context, [&]() -> Result<WholeResult> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    if (is_deep(context->options.encoding))
      return bad_argument(
          "recompress writes only ordinary files of 8 bits: decode, and then encode");
    Result<Recompressed> made = recompress({jpeg, size}, recompress_options(context->options));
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
  return resize_with(context, {pixels, width, height, stride}, format,
                     [](const DecodeOptions& set) {
                       return ResizeOptions{.crop = set.region,
                                            .fit = set.fit,
                                            .fill = set.fill,
                                            .size = set.size,
                                            .mirror = set.mirror,
                                            .filter = set.filter};
                     });
}

int huffjpeg_shrink_to_fit(huffjpeg_context* context, const uint8_t* pixels, int width, int height,
                           ptrdiff_t stride, int format) {
  return resize_with(context, {pixels, width, height, stride}, format,
                     [](const DecodeOptions& set) { return ResizeOptions{.fit = set.fit}; });
}

int huffjpeg_optimize(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return rewrite(context, jpeg, size, optimize);
}

int huffjpeg_transform(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return rewrite(context, jpeg, size, [&](auto file, const RewriteOptions& options) {
    Transform steps = context->options.transform;
    steps.auto_orient = context->options.decoding.apply_orientation;
    steps.crop = context->options.decoding.region;
    return transform(file, steps, options);
  });
}
