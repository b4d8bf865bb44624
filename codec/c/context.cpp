// The C API's context: its life, and the last result that it holds.
#include "codec/c/context.h"

#include <new>
#include <string_view>

namespace huffjpeg::c_api {
namespace {

using Last = huffjpeg_context::Last;

template <class Container = std::string_view>
const std::uint8_t* hand_out(std::size_t* size, const Container& bytes = {}) {
  if (size != nullptr) *size = bytes.size() * sizeof bytes[0];
  return bytes.empty() ? nullptr : reinterpret_cast<const std::uint8_t*>(bytes.data());
}

int fact_of(const Decoder& decoder, int fact) {
  const Decoder::Header& header = decoder.header();
  if (header.components == 0) return -1;
  for (int c = 0; c < header.components; ++c) {
    if (fact == HUFFJPEG_PLANE_WIDTH + c) return header.planes[c].width;
    if (fact == HUFFJPEG_PLANE_HEIGHT + c) return header.planes[c].height;
  }
  switch (fact) {
    case HUFFJPEG_WIDTH:
      return header.width;
    case HUFFJPEG_HEIGHT:
      return header.height;
    case HUFFJPEG_COMPONENTS:
      return header.components;
    case HUFFJPEG_ORIENTATION:
      return header.orientation;
    case HUFFJPEG_DAMAGED:
      return decoder.damaged() ? 1 : 0;
    case HUFFJPEG_SOUND_ROWS:
      return decoder.sound_rows();
    case HUFFJPEG_COLOR_SPACE:
      return static_cast<int>(header.color_space);
    case HUFFJPEG_PRECISION:
      return header.precision;
    case HUFFJPEG_ROWS_DONE:
      return decoder.rows_done();
    default:
      return -1;
  }
}

const Metadata* last_metadata(const huffjpeg_context* context) {
  if (context == nullptr || context->last == Last::encoding) return nullptr;
  if (context->last == Last::whole) return &context->whole.metadata;
  DecodeInPieces& decoding = *context->decoding;
  if (!decoding.metadata) {
    Result<Info> info = decoding.decoder.info();
    if (!info) return nullptr;
    decoding.metadata = std::move(info->metadata);
  }
  return &*decoding.metadata;
}

const Warning* last_warning(const huffjpeg_context* context, std::size_t index) {
  if (context == nullptr) return nullptr;
  std::span<const Warning> warnings = context->whole.warnings;
  if (context->last == Last::decoding) warnings = context->decoding->decoder.warnings();
  if (context->last == Last::encoding) warnings = context->encoding->encoder.warnings();
  if (index >= warnings.size()) index -= std::exchange(warnings, context->warnings).size();
  return index < warnings.size() ? &warnings[index] : nullptr;
}

}  // namespace

Result<void> keep_for_encode(huffjpeg_context& context, Result<Carried> carried) {
  context.options.carried.reset();
  if (!carried) return carried.error();
  context.warnings.insert(context.warnings.end(), carried->warnings.begin(),
                          carried->warnings.end());
  context.options.carried = std::move(carried->metadata);
  ++context.options_version;
  return {};
}

void drop_carried(huffjpeg_context& context) {
  if (!std::exchange(context.options.carried, std::nullopt)) return;
  const Warning warning{
      WarningCode::dropped,
      "the carried metadata was dropped: another picture was decoded before it was written"};
  context.warnings.push_back(warning);
}

}  // namespace huffjpeg::c_api

using namespace huffjpeg;
using namespace huffjpeg::c_api;

huffjpeg_context* huffjpeg_create() { return new (std::nothrow) huffjpeg_context; }

void huffjpeg_destroy(huffjpeg_context* context) { delete context; }

int huffjpeg_carry_metadata(huffjpeg_context* context, const uint8_t* jpeg, size_t size) {
  return status_of(context, [&]() -> Result<void> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked;
    const bool in_pieces = context->last == Last::decoding;
    std::optional<Edit> edit = context->last == Last::whole ? context->whole.edit : std::nullopt;
    if (in_pieces) edit = context->decoding->decoder.edit();
    if (!edit || edit->width == 0)
      return bad_argument("carry the metadata right after the decode, before any resize or encode");
    if (auto checked = context->options.check_for(kCarry, context->warnings); !checked)
      return checked;
    return keep_for_encode(*context,
                           carry_metadata({jpeg, size}, *edit, context->options.carrying()));
  });
}

int huffjpeg_carry_metadata_to(huffjpeg_context* context, int width, int height, int format,
                               const uint8_t* jpeg, size_t size) {
  return status_of(context, [&]() -> Result<void> {
    if (auto checked = check_bytes(jpeg, size); !checked) return checked;
    Options& options = context->options;
    context->last = Last::whole;
    context->warnings.clear();
    for (const Call call : {kDecode, kCarry}) {
      if (auto checked = options.check_for(call, context->warnings); !checked) return checked;
    }
    Result<Carried> carried =
        carry_metadata_to({width, height}, static_cast<PixelFormat>(format), {jpeg, size},
                          options.decoding(), options.carrying());
    context->whole = {};
    if (carried) {
      if (!options.metadata.icc.empty()) carried->metadata.icc = options.metadata.icc;
      if (!options.metadata.comments.empty())
        carried->metadata.comments = options.metadata.comments;
    }
    return keep_for_encode(*context, std::move(carried));
  });
}

const uint8_t* huffjpeg_output(const huffjpeg_context* context, size_t* size) {
  if (context == nullptr || context->last == Last::decoding) return hand_out(size);
  if (context->last == Last::encoding) return hand_out(size, context->encoding->output);
  return hand_out(size, context->whole.output);
}

const uint8_t* huffjpeg_metadata(const huffjpeg_context* context, int kind, size_t* size) {
  const Metadata* metadata = last_metadata(context);
  if (metadata == nullptr) return hand_out(size);
  if (kind == HUFFJPEG_ICC) return hand_out(size, metadata->icc);
  if (kind == HUFFJPEG_EXIF) return hand_out(size, metadata->exif);
  if (kind >= HUFFJPEG_COMMENT && kind - HUFFJPEG_COMMENT < std::ssize(metadata->comments))
    return hand_out(size, metadata->comments[kind - HUFFJPEG_COMMENT]);
  if (kind == HUFFJPEG_QUANTIZATION && context->last == Last::whole)
    return hand_out(size, context->whole.quantization);
  return kind == HUFFJPEG_XMP ? hand_out(size, metadata->xmp) : hand_out(size);
}

int64_t huffjpeg_get(const huffjpeg_context* context, int fact) {
  if (context == nullptr) return -1;
  if (fact == HUFFJPEG_REMEDY) return option_for(context->error.remedy);
  if (context->last == Last::encoding)
    return fact == HUFFJPEG_QUALITY_USED ? context->encoding->encoder.quality() : -1;
  if (context->last == Last::decoding) return fact_of(context->decoding->decoder, fact);
  const auto found = context->whole.facts.find(fact);
  return found == context->whole.facts.end() ? -1 : found->second;
}

const char* huffjpeg_warning(const huffjpeg_context* context, size_t index) {
  const Warning* warning = last_warning(context, index);
  return warning == nullptr ? nullptr : warning->message.c_str();
}

int huffjpeg_warning_code(const huffjpeg_context* context, size_t index) {
  const Warning* warning = last_warning(context, index);
  return warning == nullptr ? 0 : static_cast<int>(warning->code);
}

const char* huffjpeg_message(const huffjpeg_context* context) {
  if (context == nullptr) return "the context is a null pointer";
  // There may have been no memory for the message either.
  return context->status == HUFFJPEG_OUT_OF_MEMORY ? "out of memory"
                                                   : context->error.message.c_str();
}

const char* huffjpeg_version() { return version(); }

int huffjpeg_usable_cores() { return usable_cores(); }
