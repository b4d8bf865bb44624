// Telling image formats apart, by content and by name.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "tools/jpegtool/imageio/bytes.h"

namespace huffjpeg::imageio {

// `ppm` is always in color and `pgm` always gray; `pnm` is whichever the picture is.
enum class FileFormat { jpeg, png, bmp, tga, gif, pnm, ppm, pgm, pam, heic, avif, webp, tiff };
inline constexpr const char* kReadableFormats =
    "PNG, JPEG, HEIC, AVIF, WebP, TIFF, BMP, TGA, GIF or PNM";

// Of the formats that we read, the one that `file` is in. All of Netpbm's count as `pnm`.
std::optional<FileFormat> recognize(ByteSpan file);

// Whether `file` starts with bytes that its format alone has. TGA and PNM are told less surely, and
// so is a JPEG after junk.
bool has_signature(ByteSpan file);

// The name of the format that `file` is in, even one that we do not read, such as "DICOM". Empty if
// it is unknown.
std::string_view format_name(ByteSpan file);

// Whether a format of that name is one of pictures, as a video's or an archive's is not.
bool is_picture_format(std::string_view name);

// Says why `file` is not what a reader wanted: "this is in DICOM format, not " + `wanted`.
std::string describe_mismatch(ByteSpan file, std::string_view wanted);

// From "png" or "JPG", say.
std::optional<FileFormat> format_of_extension(std::string_view extension);
std::optional<FileFormat> format_of_path(std::string_view path);
// In lower case and without the dot; empty if there is none.
std::string extension_of(std::string_view path);

}  // namespace huffjpeg::imageio
