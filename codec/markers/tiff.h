// Exif and the multi-picture index are TIFF files (TIFF 6.0 section 2): a header that gives the
// byte order, then directories of 12-byte entries. Directories and entries are named here by their
// offsets, and 0 means none.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "codec/support/bytes.h"

namespace huffjpeg {

// Offsets come from the file, so reading outside the data gives 0, and writing there does nothing.
class Tiff {
 public:
  static constexpr unsigned kAscii = 2;
  static constexpr unsigned kShort = 3;
  static constexpr unsigned kLong = 4;
  static constexpr unsigned kUtf8 = 129;  // Exif 3.0
  static constexpr std::size_t kHeaderSize = 8;
  static constexpr std::size_t kEntrySize = 12;  // tag, type, count, and the value or its offset

  explicit Tiff(ByteSpan data) : data_(data), big_endian_(!data.empty() && data[0] == 'M') {}

  std::size_t read(std::size_t at, std::size_t size) const {
    const ByteSpan bytes = range(at, size);
    std::size_t value = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) value |= std::size_t{bytes[i]} << shift(i, size);
    return value;
  }

  void write(std::span<std::uint8_t> out, std::size_t at, std::size_t size,
             std::size_t value) const {
    for (std::size_t i = 0; i < size && at + size <= out.size(); ++i) {
      out[at + i] = static_cast<std::uint8_t>(value >> shift(i, size));
    }
  }

  // Empty unless all of it lies inside the data.
  ByteSpan range(std::size_t at, std::size_t size) const {
    return at > data_.size() || size > data_.size() - at ? ByteSpan() : data_.subspan(at, size);
  }

  // ---- Directories ----

  // 0 if the header is broken.
  std::size_t first_directory() const {
    const bool tiff = (read(0, 2) == 0x4D4D || read(0, 2) == 0x4949) && read(2, 2) == 42;
    return tiff ? directory_at(read(4, 4)) : 0;
  }
  std::size_t directory_at(std::size_t at) const {
    return at >= kHeaderSize && !range(at, 2).empty() ? at : 0;
  }
  std::size_t subdirectory(std::size_t directory, unsigned tag) const {
    return directory_at(value(find(directory, tag)));
  }
  // Where the offset of the next directory is kept.
  std::size_t link(std::size_t directory) const { return entry(directory, entries(directory)); }

  // Counts those that lie whole inside the data.
  std::size_t entries(std::size_t directory) const {
    if (directory_at(directory) == 0) return 0;
    return std::min(read(directory, 2), (data_.size() - directory - 2) / kEntrySize);
  }
  static std::size_t entry(std::size_t directory, std::size_t index) {
    return directory + 2 + index * kEntrySize;
  }
  std::size_t find(std::size_t directory, unsigned wanted) const {
    for (std::size_t i = 0, count = entries(directory); i < count; ++i) {
      if (tag(entry(directory, i)) == wanted) return entry(directory, i);
    }
    return 0;
  }

  // ---- Entries ----

  unsigned tag(std::size_t entry) const { return static_cast<unsigned>(read(entry, 2)); }
  unsigned type(std::size_t entry) const { return static_cast<unsigned>(read(entry + 2, 2)); }
  std::size_t count(std::size_t entry) const { return entry == 0 ? 0 : read(entry + 4, 4); }

  // The bytes that its values take, and where they are.
  std::size_t size(std::size_t entry) const { return count(entry) * type_size(entry); }
  std::size_t position(std::size_t entry) const {
    return size(entry) <= 4 ? entry + 8 : read(entry + 8, 4);
  }
  ByteSpan bytes(std::size_t entry) const { return range(position(entry), size(entry)); }

  // For an entry that holds one whole number.
  std::size_t value(std::size_t entry) const {
    return entry == 0 ? 0 : read(entry + 8, type(entry) == kShort ? 2 : 4);
  }
  // For one that holds several.
  std::size_t value(std::size_t entry, std::size_t index) const {
    const std::size_t width = std::min<std::size_t>(type_size(entry), 4);
    return read(position(entry) + index * width, width);
  }

  // Rewrites the whole entry as one number.
  void set(std::span<std::uint8_t> out, std::size_t entry, unsigned new_tag, unsigned new_type,
           std::size_t number) const {
    write(out, entry, 2, new_tag);
    write(out, entry + 2, 2, new_type);
    write(out, entry + 4, 4, 1);
    write(out, entry + 8, 4, 0);
    write(out, entry + 8, new_type == kShort ? 2 : 4, number);
  }

 private:
  // 0 for a type that TIFF 6.0 does not have.
  std::size_t type_size(std::size_t entry) const {
    constexpr std::array<std::uint8_t, 13> kSizes = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8};
    if (type(entry) == kUtf8) return 1;
    return type(entry) < kSizes.size() ? kSizes[type(entry)] : 0;
  }
  std::size_t shift(std::size_t i, std::size_t size) const {
    return 8 * (big_endian_ ? size - 1 - i : i);
  }

  ByteSpan data_;
  bool big_endian_;
};

}  // namespace huffjpeg
