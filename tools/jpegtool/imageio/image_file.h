// Reading image files of every format, and writing PNG, BMP, TGA and PNM.
#pragma once

#include <string>
#include <vector>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/imageio/bytes.h"
#include "tools/jpegtool/imageio/file_format.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::imageio {

struct ReadOptions {
  Color background = kPureWhite;  // what shows through transparent pixels
  // For every format: `limits`, `format` (gray or rgb), `apply_orientation`, `srgb`, the
  // framing, and `threads`, which must be 1 or more.
  DecodeOptions decode{};
  double fit_share = 1;  // of each side; if less, it takes the place of `decode.fit`
  // If the file has other than 8 bits a sample, gives those in a format of 16. The samples are then
  // kept whatever their curve.
  bool keep_depth = false;
  // The format that the pixels are for. A profile that it can carry is not applied to them.
  std::optional<FileFormat> destination = FileFormat::jpeg;

  // `decode`, for a picture of this stored size, with this profile and so many components.
  DecodeOptions decode_for(const Size& size, const std::vector<std::uint8_t>& icc,
                           int components) const;
};

// Recognizes the format by content. Throws FileError, which names the file and the cause.
Picture read_image(const std::string& path, const ReadOptions& options = {});

// The same for a file in memory, which is used up. Throws FormatError.
Picture parse_image(Buffer file, const ReadOptions& options = {});

// Of a JPEG or a PNG, as it is stored, without its pixels. Empty for any other or a broken file.
Metadata metadata_in(ByteSpan file);

// Of a JPEG, once it is turned upright. Nothing for any other or a broken file.
std::optional<Size> shown_size(ByteSpan file);

bool can_write(FileFormat format);
bool holds_depth(FileFormat format);
bool holds_profile(FileFormat format, PixelFormat pixels);

// The names of what write_image() would leave out, such as "Exif".
std::vector<std::string> metadata_without_place(const Metadata& metadata, PixelFormat pixels,
                                                FileFormat format);

// Writes gray or rgb pixels (cmyk as PAM only), with as much of the metadata as the format has a
// place for. The format must be one that can be written, and for pixels of 16 bits one that
// holds_depth().
void write_image(files::OutputFile& out, Picture picture, const Metadata& metadata,
                 FileFormat format);

}  // namespace huffjpeg::imageio
