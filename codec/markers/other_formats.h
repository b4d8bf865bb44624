// Recognizes files that are not JPEGs. Many hold one, such as a thumbnail, which must not be taken
// for the picture.
#pragma once

#include <cstddef>
#include <string_view>

namespace huffjpeg {

// How much of a file's start is needed.
inline constexpr std::size_t kSignatureBytes = 132;

// Such as "PNG". Empty if the file starts as no format that we know.
std::string_view other_format(std::string_view start);

}  // namespace huffjpeg
