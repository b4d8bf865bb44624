// Steps that the subcommands share around reading a picture.
#pragma once

#include <string>

#include "tools/jpegtool/batch/earlier_result.h"
#include "tools/jpegtool/cli/command.h"
#include "tools/jpegtool/files/buffer.h"
#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::jpegtool {

// Throws a FormatError that says what else the file is.
void require_jpeg(files::ByteSpan file);

// The metadata for a new file of the picture, by the library's rules. What those drop joins the
// picture's warnings. `strip` and `room` are Edit's.
Metadata carry_over(imageio::Picture& picture, bool strip, std::size_t room);

// A result has no more pixels than its input, unless it is enlarged.
InputFingerprint fingerprint_of(const Size& input, const Size& output, const Metadata& metadata);
InputFingerprint fingerprint_of(const imageio::Picture& picture);

// Shows the picture's notes, warnings and damage, and returns the status that they amount to.
Status report_on(const std::string& path, const imageio::Picture& picture);
Status report_damage(const std::string& path, int sound_rows, int rows);

}  // namespace huffjpeg::jpegtool
