#include "tools/jpegtool/imageio/tiff_directory.h"

#include <tiff.h>

#include <algorithm>
#include <array>

namespace huffjpeg::imageio::tiff {
namespace {

std::uint64_t number_in(ByteSpan bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    value = value << 8 | bytes[big_endian ? i : bytes.size() - 1 - i];
  return value;
}

// 0 for an unknown type.
std::size_t size_of_type(int type) {
  constexpr std::array<std::uint8_t, 19> kSizes = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4,
                                                   8, 4, 8, 4, 0, 0, 8, 8, 8};
  constexpr int kUtf8 = 129;  // Exif 3.0
  return type < std::ssize(kSizes) ? kSizes[type] : type == kUtf8 ? 1 : 0;
}

bool is_big_endian(ByteSpan file) { return file[0] == 'M'; }

// The bytes of an offset or a count.
std::size_t word_size(ByteSpan file) {
  return number_in(file.subspan(2, 2), is_big_endian(file)) == TIFF_VERSION_BIG ? 8 : 4;
}

}  // namespace

const Entry* Directory::find(int tag) const {
  const auto found = std::ranges::find(entries, tag, &Entry::tag);
  return found == entries.end() ? nullptr : &*found;
}

std::optional<std::uint64_t> Directory::number(int tag) const {
  const Entry* entry = find(tag);
  if (entry == nullptr || entry->value.empty()) return std::nullopt;
  return number_in(entry->value.first(size_of_type(entry->type)), big_endian);
}

bool Directory::is_auxiliary() const {
  return (number(TIFFTAG_SUBFILETYPE).value_or(0) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) != 0;
}

std::optional<Directory> directory_at(ByteSpan file, std::uint64_t offset) try {
  if (offset == 0) return std::nullopt;
  Directory directory{is_big_endian(file), offset};
  const std::size_t word = word_size(file);
  ByteReader reader(file, "TIFF");
  const auto take_number = [&](std::size_t size) {
    return number_in(reader.take(size), directory.big_endian);
  };
  reader.take(offset);
  const std::uint64_t count = take_number(word == 8 ? 8 : 2);
  if (count > UINT16_MAX) return std::nullopt;
  while (directory.entries.size() < count) {
    Entry entry{static_cast<int>(take_number(2)), static_cast<int>(take_number(2)),
                take_number(word)};
    const ByteSpan field = reader.take(word);  // the value if it fits, or else its offset
    const std::uint64_t size =
        std::min<std::uint64_t>(entry.count, file.size() + 1) * size_of_type(entry.type);
    const std::uint64_t at = number_in(field, directory.big_endian);
    entry.is_cut_off = size > word && (at > file.size() || size > file.size() - at);
    if (!entry.is_cut_off) entry.value = size <= word ? field.first(size) : file.subspan(at, size);
    directory.entries.push_back(entry);
  }
  directory.next = take_number(word);
  return directory;
} catch (const FormatError&) {
  return std::nullopt;
}

std::optional<Directory> first_directory(ByteSpan file) {
  const std::size_t word = word_size(file);
  if (file.size() < 2 * word) return std::nullopt;
  return directory_at(file, number_in(file.subspan(word, word), is_big_endian(file)));
}

bool is_camera_raw(ByteSpan file) {
  const std::optional<Directory> first = first_directory(file);
  if (!first) return false;
  constexpr std::uint64_t kLinearRaw = 34892;
  const std::uint64_t photometric = first->number(TIFFTAG_PHOTOMETRIC).value_or(0);
  const bool is_preview = first->is_auxiliary() || first->find(TIFFTAG_IMAGEWIDTH) == nullptr;
  return first->find(TIFFTAG_DNGVERSION) != nullptr || photometric == PHOTOMETRIC_CFA ||
         photometric == kLinearRaw || (is_preview && first->find(TIFFTAG_MAKE) != nullptr);
}

}  // namespace huffjpeg::imageio::tiff
