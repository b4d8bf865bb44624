// The C API's calls on a whole file.
#include "codec/c/context.h"

namespace huffjpeg::c_api {
namespace {

// For work that gives a Result<Outcome>. The old outcome may be its input.
template <class Work>
int replace_outcome(huffjpeg_context* context, const Work& work) {
  return status_of(context, [&]() -> Result<void> {
    context->last = huffjpeg_context::Last::whole;
    const Outcome previous = std::exchange(context->whole, {});
    Result<Outcome> outcome = work();
    if (!outcome) return outcome.error();
    context->whole = std::move(*outcome);
    return {};
  });
}

template <class Report>
std::vector<Warning> warnings_of(const Report& report) {
  std::vector<Warning> warnings(report.warnings.size());
  for (std::size_t i = 0; i < warnings.size(); ++i)
    warnings[i] = {report.warning_codes[i], report.warnings[i]};
  return warnings;
}

Outcome outcome_of(const DecodeReport& report, int width, int height) {
  return {.facts = {{HUFFJPEG_WIDTH, width},
                    {HUFFJPEG_HEIGHT, height},
                    {HUFFJPEG_DAMAGED, report.damaged},
                    {HUFFJPEG_SOUND_ROWS, report.sound_rows}},
          .warnings = warnings_of(report)};
}

// `work` is optimize() or transform(), given the file and the options.
template <class Work>
int rewrite(huffjpeg_context* context, const std::uint8_t* jpeg, std::size_t size,
            const Work& work) {
  return replace_outcome(context, [&]() -> Result<Outcome> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    Outcome outcome;
    RewriteOptions options = context->options.rewriting;
    options.progressive = context->options.encoding.progressive;
    options.threads = context->options.decoding.threads;
    options.limits = context->options.decoding.limits;
    options.on_warning = [&](const Warning& warning) { outcome.warnings.push_back(warning); };
    auto rewritten = work(std::span(jpeg, size), options);
    if (!rewritten) return rewritten.error();
    outcome.output = std::move(*rewritten);
    return outcome;
  });
}

}  // namespace
}  // namespace huffjpeg::c_api

using namespace huffjpeg;
using namespace huffjpeg::c_api;

int huffjpeg_probe(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return replace_outcome(context, [&]() -> Result<Outcome> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    Result<Info> info = probe({jpeg, size});
    if (!info) return info.error();
    return Outcome{.facts = {{HUFFJPEG_WIDTH, info->width},
                             {HUFFJPEG_HEIGHT, info->height},
                             {HUFFJPEG_COMPONENTS, static_cast<int>(info->components.size())},
                             {HUFFJPEG_ORIENTATION, info->metadata.orientation()},
                             {HUFFJPEG_COLOR_SPACE, static_cast<int>(info->color_space)},
                             {HUFFJPEG_PRECISION, info->precision},
                             {HUFFJPEG_PROCESS, static_cast<int>(info->process)},
                             {HUFFJPEG_CODING, static_cast<int>(info->coding)}},
                   .metadata = std::move(info->metadata),
                   .warnings = warnings_of(*info)};
  });
}

int huffjpeg_decode(huffjpeg_context* context, const uint8_t* jpeg, size_t size, int format) {
  return replace_outcome(context, [&]() -> Result<Outcome> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked.error();
    if (auto checked = check_format(format); !checked) return checked.error();
    DecodeOptions options = context->options.decoding;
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
    Result<DecodeReport> report = decode_into({jpeg, size}, view, context->options.decoding);
    if (!report) return report.error();
    return outcome_of(*report, width, height);
  });
}

int huffjpeg_encode(huffjpeg_context* context, const uint8_t* pixels, int width, int height,
                    ptrdiff_t stride, int format) {
  return replace_outcome(context, [&]() -> Result<Outcome> {
    if (auto checked = check_format(format); !checked) return checked.error();
    const ImageView view{pixels, width, height, stride, static_cast<PixelFormat>(format)};
    auto jpeg = encode(view, context->options.encoding);
    if (!jpeg) return jpeg.error();
    return Outcome{.output = std::move(*jpeg)};
  });
}

int huffjpeg_shrink_to_fit(huffjpeg_context* context, const uint8_t* pixels, int width, int height,
                           ptrdiff_t stride, int format) {
  return replace_outcome(context, [&]() -> Result<Outcome> {
    if (auto checked = check_format(format); !checked) return checked.error();
    const ImageView view{pixels, width, height, stride, static_cast<PixelFormat>(format)};
    Result<Image> image = shrink_to_fit(view, context->options.decoding.fit);
    if (!image) return image.error();
    return Outcome{.output = std::move(image->pixels),
                   .facts = {{HUFFJPEG_WIDTH, image->width}, {HUFFJPEG_HEIGHT, image->height}}};
  });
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
