// The directories of a TIFF or BigTIFF file, as bytes. libtiff converts the values that it knows,
// and skips the rest, so what goes into Exif is taken from here. This also needs no library, so a
// camera's raw file can be told from a TIFF without loading one.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "tools/jpegtool/imageio/bytes.h"

namespace huffjpeg::imageio::tiff {

struct Entry {
  int tag = 0;
  int type = 0;
  std::uint64_t count = 0;
  ByteSpan value{};         // in the file's byte order
  bool is_cut_off = false;  // the value lies past the end of the file, and so is empty
};

struct Directory {
  // Null if there is none.
  const Entry* find(int tag) const;
  // The first value of an entry of whole numbers.
  std::optional<std::uint64_t> number(int tag) const;
  // Whether it holds a thumbnail, a level of a pyramid or a mask, and not a page.
  bool is_auxiliary() const;

  bool big_endian = false;
  std::uint64_t offset = 0;
  std::uint64_t next = 0;
  std::vector<Entry> entries{};
};

// The file must start with a TIFF's signature. These give nothing for a directory that is not in
// it.
std::optional<Directory> directory_at(ByteSpan file, std::uint64_t offset);
std::optional<Directory> first_directory(ByteSpan file);

// The first picture of a raw file is only a preview. `file` may be just its start.
bool is_camera_raw(ByteSpan file);

}  // namespace huffjpeg::imageio::tiff
