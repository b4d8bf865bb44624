#include "codec/markers/exif.h"

#include <algorithm>
#include <exception>

namespace huffjpeg {
namespace {

constexpr unsigned kOrientationTag = 0x0112;
constexpr unsigned kXResolutionTag = 0x011A;
constexpr unsigned kYResolutionTag = 0x011B;
constexpr unsigned kResolutionUnitTag = 0x0128;
constexpr unsigned kExifDirectoryTag = 0x8769;
constexpr unsigned kPixelXDimensionTag = 0xA002;
constexpr unsigned kPixelYDimensionTag = 0xA003;
constexpr unsigned kShortType = 3;
constexpr unsigned kLongType = 4;
constexpr std::size_t kHeaderSize = 8;
constexpr std::size_t kEntrySize = 12;  // tag, type, count, and the value or its offset

// Offsets come from the file, so reading outside the data gives 0, and writing there does nothing.
class Tiff {
 public:
  explicit Tiff(ByteSpan data) : data_(data), big_endian_(!data.empty() && data[0] == 'M') {}

  std::size_t read(std::size_t at, std::size_t size) const {
    if (at > data_.size() || size > data_.size() - at) return 0;
    std::size_t value = 0;
    for (std::size_t i = 0; i < size; ++i) value |= std::size_t{data_[at + i]} << shift(i, size);
    return value;
  }

  void write(std::span<std::uint8_t> out, std::size_t at, std::size_t size,
             std::size_t value) const {
    for (std::size_t i = 0; i < size && at + size <= out.size(); ++i) {
      out[at + i] = static_cast<std::uint8_t>(value >> shift(i, size));
    }
  }

  // 0 if the header is broken.
  std::size_t first_directory() const {
    const bool tiff = (read(0, 2) == 0x4D4D || read(0, 2) == 0x4949) && read(2, 2) == 42;
    const std::size_t directory = read(4, 4);
    return tiff && directory >= kHeaderSize && directory <= data_.size() - 2 ? directory : 0;
  }

  // The entries that lie whole inside the data.
  std::size_t entries(std::size_t directory) const {
    if (directory == 0 || read(directory, 2) == 0) return 0;
    return std::min(read(directory, 2), (data_.size() - directory - 2) / kEntrySize);
  }

  // The offset of the entry, or 0.
  std::size_t find(std::size_t directory, unsigned tag) const {
    for (std::size_t i = 0; i < entries(directory); ++i) {
      if (read(directory + 2 + i * kEntrySize, 2) == tag) return directory + 2 + i * kEntrySize;
    }
    return 0;
  }

  std::size_t value(std::size_t entry) const {
    return entry == 0 ? 0 : read(entry + 8, read(entry + 2, 2) == kShortType ? 2 : 4);
  }

  // Rewrites the whole entry as one number.
  void set(std::span<std::uint8_t> out, std::size_t entry, unsigned tag, unsigned type,
           int number) const {
    write(out, entry, 2, tag);
    write(out, entry + 2, 2, type);
    write(out, entry + 4, 4, 1);
    write(out, entry + 8, 4, 0);
    write(out, entry + 8, type == kShortType ? 2 : 4, number);
  }

 private:
  std::size_t shift(std::size_t i, std::size_t size) const {
    return 8 * (big_endian_ ? size - 1 - i : i);
  }

  ByteSpan data_;
  bool big_endian_;
};

// False if there is no such entry.
bool overwrite_orientation(std::span<std::uint8_t> exif, int orientation) {
  const Tiff tiff(exif);
  const std::size_t entry = tiff.find(tiff.first_directory(), kOrientationTag);
  if (entry != 0) tiff.set(exif, entry, kOrientationTag, kShortType, orientation);
  return entry != 0;
}

// A directory cannot grow in place, since other offsets point past it. So a copy with the new
// entry goes at the end, and the header points to that.
Bytes with_orientation_entry(const Bytes& exif, int orientation) {
  const Tiff tiff(exif);
  const std::size_t old_directory = tiff.first_directory();
  const std::size_t count = tiff.entries(old_directory);
  const std::size_t directory = exif.size() + exif.size() % 2;
  Bytes out = exif;
  out.resize(directory + 2 + (count + 1) * kEntrySize + 4);
  tiff.write(out, 4, 4, directory);
  tiff.write(out, directory, 2, count + 1);

  const std::size_t old_entries = old_directory + 2;
  std::size_t before = 0;  // entries are sorted by tag
  while (before < count && tiff.read(old_entries + before * kEntrySize, 2) < kOrientationTag) {
    ++before;
  }
  for (std::size_t i = 0; i < count; ++i) {
    std::copy_n(&exif[old_entries + i * kEntrySize], kEntrySize,
                &out[directory + 2 + (i < before ? i : i + 1) * kEntrySize]);
  }
  tiff.set(out, directory + 2 + before * kEntrySize, kOrientationTag, kShortType, orientation);
  tiff.write(out, out.size() - 4, 4, tiff.read(old_entries + count * kEntrySize, 4));  // the link
  return out;
}

}  // namespace

bool exif_is_readable(ByteSpan exif) { return Tiff(exif).first_directory() != 0; }

std::optional<Density> exif_density(ByteSpan exif) {
  const Tiff tiff(exif);
  const auto value = [&](unsigned tag) {
    return tiff.value(tiff.find(tiff.first_directory(), tag));
  };
  const auto rational = [&](std::size_t at) {
    const std::uint64_t denominator = at == 0 ? 0 : tiff.read(at + 4, 4);
    if (denominator == 0) return 0;
    const std::uint64_t rounded = (tiff.read(at, 4) + denominator / 2) / denominator;
    return rounded > 65535 ? 0 : static_cast<int>(rounded);
  };
  const std::size_t unit = value(kResolutionUnitTag);  // 1 none, 2 or absent inch, 3 centimetre
  const Density density{rational(value(kXResolutionTag)), rational(value(kYResolutionTag)),
                        unit == 3 ? Density::Unit::centimetre : Density::Unit::inch};
  if (unit == 1 || density.x == 0 || density.y == 0) return std::nullopt;
  return density;
}

void set_exif_size(std::span<std::uint8_t> exif, int width, int height) {
  const Tiff tiff(exif);
  const std::size_t directory = tiff.value(tiff.find(tiff.first_directory(), kExifDirectoryTag));
  for (const unsigned tag : {kPixelXDimensionTag, kPixelYDimensionTag}) {
    if (const std::size_t entry = tiff.find(directory, tag)) {
      tiff.set(exif, entry, tag, kLongType, tag == kPixelXDimensionTag ? width : height);
    }
  }
}

void reset_exif_orientation(std::span<std::uint8_t> exif) { overwrite_orientation(exif, 1); }

void update_multi_picture_index(std::span<std::uint8_t> index, std::size_t first_size,
                                std::size_t moved) {
  constexpr unsigned kPicturesTag = 0xB002;
  constexpr std::size_t kPictureSize = 16;  // attributes, size, offset, dependants
  const Tiff tiff(index);
  const std::size_t entry = tiff.find(tiff.first_directory(), kPicturesTag);
  if (entry == 0) return;
  const std::size_t end = std::min(tiff.value(entry) + tiff.read(entry + 4, 4), index.size());
  for (std::size_t at = tiff.value(entry); at + kPictureSize <= end; at += kPictureSize) {
    const std::size_t offset = tiff.read(at + 8, 4);
    offset == 0 ? tiff.write(index, at + 4, 4, first_size)
                : tiff.write(index, at + 8, 4, offset + moved);
  }
}

int Metadata::orientation() const noexcept {
  const Tiff tiff(exif);
  const std::size_t value = tiff.value(tiff.find(tiff.first_directory(), kOrientationTag));
  return value >= 1 && value <= 8 ? static_cast<int>(value) : 1;
}

bool Metadata::set_orientation(int value) noexcept {
  if (value < 1 || value > 8) return false;
  if (overwrite_orientation(exif, value)) return true;
  try {
    if (!exif_is_readable(exif)) {
      const auto tag = static_cast<std::uint8_t>(value);
      exif = {'M', 'M', 0, 42, 0, 0, 0,   8, 0, 1, 1, 0x12, 0,
              3,   0,   0, 0,  1, 0, tag, 0, 0, 0, 0, 0,    0};
    } else if (value != 1) {  // an absent tag means upright already
      exif = with_orientation_entry(exif, value);
    }
    return true;
  } catch (const std::exception&) {
    return false;
  }
}

}  // namespace huffjpeg
