#include "tools/jpegtool/batch/earlier_result.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "tools/jpegtool/imageio/image_file.h"

namespace huffjpeg::jpegtool {
namespace {

using files::ByteSpan;
using imageio::FileFormat;

// The texts in Exif that tell one exposure from another: the make and model, the time to a fraction
// of a second, the picture's own number and the camera's.
std::vector<std::string_view> camera_texts(ByteSpan exif) {
  constexpr std::array kTags = {0x010FU, 0x0110U, 0x9003U, 0x9291U, 0xA420U, 0xA431U};
  constexpr unsigned kExifDirectory = 0x8769;
  const auto number = [&](std::uint64_t at, std::size_t size) {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size && at + size <= exif.size(); ++i)
      value = value << 8 | exif[at + (exif[0] == 'M' ? i : size - 1 - i)];
    return value;
  };
  std::vector<std::string_view> texts;
  std::uint64_t directory = number(4, 4);
  for (int depth = 0; depth < 2 && directory != 0; ++depth) {
    const std::uint64_t first = std::exchange(directory, 0) + 2;
    for (std::uint64_t entry = first; entry < first + 12 * number(first - 2, 2); entry += 12) {
      if (number(entry, 2) == kExifDirectory) directory = number(entry + 8, 4);
      const std::uint64_t size = number(entry + 4, 4);
      const std::uint64_t at = size <= 4 ? entry + 8 : number(entry + 8, 4);
      if (std::ranges::count(kTags, number(entry, 2)) != 0 && at + size <= exif.size())
        texts.push_back(files::text_of(exif.subspan(at, size)));
    }
  }
  return texts;
}

// Null if nothing speaks against it.
const char* why_not_earlier(files::Buffer file, FileFormat format, const InputFingerprint& input) {
  constexpr const char* kMorePixels = "has more pixels than the input";
  if (imageio::recognize(file) != imageio::as_recognized(format)) return "is of another kind";
  Metadata metadata;
  try {
    if (format == FileFormat::jpeg) {
      Info info = imageio::value_or_throw(probe(file), file);
      if (static_cast<std::uint64_t>(info.width) * info.height > input.max_pixels)
        return kMorePixels;
      metadata = std::move(info.metadata);
    } else {
      const Limits limits{.max_pixels = input.max_pixels, .max_memory = UINT64_MAX};
      metadata = imageio::parse_image(std::move(file), {.decode = {.limits = limits}}).metadata;
    }
  } catch (const imageio::LimitError&) {
    return kMorePixels;
  } catch (const imageio::FormatError&) {
    if (format != FileFormat::pam) return "cannot be read";  // we write CMYK, and do not read it
  }
  const std::vector<std::string_view> own = camera_texts(input.exif);
  for (const std::string_view text : camera_texts(metadata.exif)) {
    if (std::ranges::count(own, text) == 0) return "has a camera's Exif that the input lacks";
  }
  return nullptr;
}

}  // namespace

void require_earlier_result(const std::string& path, FileFormat format,
                            const InputFingerprint& input) {
  const char* cause = why_not_earlier(files::read_file(path, Limits{}.max_memory), format, input);
  if (cause == nullptr) return;
  throw files::FileError(
      path, std::string("kept: it ") + cause + ", so it is no earlier result; --force replaces it");
}

}  // namespace huffjpeg::jpegtool
