// Updates XMP, and the extended XMP that continues it, to match a changed picture.
#pragma once

#include <optional>
#include <span>

#include "codec/attachments/trailer.h"

namespace huffjpeg {

// What else has gone from the file, that XMP may speak of.
struct Losses {
  // The old trailer's parts, unless it is all still there.
  std::optional<std::span<const TrailerPart>> trailer{};
  bool profile = false;
  bool credentials = false;
};

void revise_xmp(Attachments& attachments, const Revision& revision, const Losses& losses,
                Diagnostics& diagnostics);

}  // namespace huffjpeg
