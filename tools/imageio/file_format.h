// Telling image formats apart, by content and by name.
#pragma once

#include <optional>
#include <stdexcept>
#include <string_view>

#include "tools/imageio/buffer.h"

namespace huffjpeg::imageio {

// A fault in the bytes of a file. what() is the cause; whoever knows the file's name adds it.
class FormatError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// `ppm` is always in colour and `pgm` always gray; `pnm` is whichever the picture is.
enum class FileFormat { jpeg, png, bmp, tga, gif, pnm, ppm, pgm, pam };

// Of the formats that we read, the one that `file` is in. All of Netpbm's count as `pnm`.
std::optional<FileFormat> recognize(Bytes file);

// The name of the format that `file` is in, even one that we do not read, such as "WebP". Empty if
// it is unknown.
std::string_view format_name(Bytes file);

// From "png" or "JPG", say.
std::optional<FileFormat> format_of_extension(std::string_view extension);
std::optional<FileFormat> format_of_path(std::string_view path);

}  // namespace huffjpeg::imageio
