// The entry points that take metadata along to a new picture.
#include "huffjpeg/metadata.h"

#include <utility>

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

}  // namespace huffjpeg
