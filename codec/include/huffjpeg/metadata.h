// Taking a photograph's metadata along to a new picture that was made from it, so that it stays
// true and shows nothing that was cut off. docs/metadata.md has the rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

struct Carried {
  Metadata metadata{};              // for EncodeOptions
  std::vector<Warning> warnings{};  // one for each thing that was dropped without being asked
};

// From a JPEG, with the Edit that its decode gave. Unlike probe(), it also brings what Metadata has
// no field for, such as IPTC, an HDR gain map or a motion video.
HUFFJPEG_API Result<Carried> carry_metadata(std::span<const std::uint8_t> jpeg,
                                            const Edit& edit) noexcept;

// From a file of another format, with the Edit that resize() gave.
HUFFJPEG_API Result<Carried> carry_metadata(const Metadata& metadata, const Edit& edit) noexcept;

}  // namespace huffjpeg
