// The entry points that take metadata along to a new picture.
#include "huffjpeg/metadata.h"

#include <utility>

#include "codec/decode/decoding.h"
#include "codec/markers/outline.h"
#include "codec/recompress/carry.h"

namespace huffjpeg {
namespace {

template <class From, class Carry>
Result<Carried> carry_with(Carry carry, const From& from, const Edit& edit,
                           const CarryOptions& options) noexcept {
  return catch_failure([&] {
    Diagnostics diagnostics;
    Metadata metadata = carry(from, edit, options, diagnostics);
    return Carried{std::move(metadata), diagnostics.list()};
  });
}

}  // namespace

Result<Carried> carry_metadata(ByteSpan jpeg, const Edit& edit,
                               const CarryOptions& options) noexcept {
  return carry_with(carry_from_jpeg, jpeg, edit, options);
}

Result<Carried> carry_metadata(const Metadata& metadata, const Edit& edit,
                               const CarryOptions& options) noexcept {
  return carry_with(carry_from_fields, metadata, edit, options);
}

Result<Carried> carry_metadata_to(const Size& size, PixelFormat format, ByteSpan jpeg,
                                  const DecodeOptions& decoding,
                                  const CarryOptions& options) noexcept {
  const Result<Edit> edit = catch_failure([&] {
    DecodeOptions as_given = upright_by_default(decoding);
    as_given.format = format;
    Diagnostics unheard;
    Edit made = edit_of_decode(Outline(jpeg, options.limits).markers, as_given, unheard);
    if (size != Size{made.width, made.height}) made.cropped = made.reframed = true;
    made.width = size.width;
    made.height = size.height;
    return made;
  });
  return edit ? carry_metadata(jpeg, *edit, options) : edit.error();
}

}  // namespace huffjpeg
