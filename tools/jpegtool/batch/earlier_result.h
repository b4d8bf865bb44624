// --out-dir chooses the names of its outputs, and may meet another photograph under one of them.
// What an earlier run made from the same input may be replaced; nothing else may.
#pragma once

#include <cstdint>
#include <string>

#include "tools/jpegtool/imageio/file_format.h"

namespace huffjpeg::jpegtool {

// The properties of an input that every result made from it shares.
struct InputFingerprint {
  std::uint64_t max_pixels = 0;
  files::ByteSpan exif{};
};

// Throws a FileError if the file at `path` cannot be an earlier result, in that format.
void require_earlier_result(const std::string& path, imageio::FileFormat format,
                            const InputFingerprint& input);

}  // namespace huffjpeg::jpegtool
