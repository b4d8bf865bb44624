#include "codec/attachments/maker_note.h"

#include <algorithm>
#include <vector>

#include "codec/markers/exif.h"

namespace huffjpeg {
namespace {

// A note's byte order need not be that of the Exif around it.
struct Number {
  std::size_t at = 0;  // in the Exif data
  bool big_endian = false;

  std::size_t read(ByteSpan exif) const {
    std::size_t value = 0;
    for (std::size_t i = 0; i < 4; ++i) value = value << 8 | exif[at + (big_endian ? i : 3 - i)];
    return value;
  }
  void write(std::span<std::uint8_t> exif, std::size_t value) const {
    for (std::size_t i = 0; i < 4; ++i, value >>= 8) {
      exif[at + (big_endian ? 3 - i : i)] = static_cast<std::uint8_t>(value);
    }
  }
};

struct Pointer : Number {
  std::size_t target = 0;  // in the area
};

// Some makers spoil the first byte, and Sony puts a header of 32 bytes in front.
bool is_preview(ByteSpan area, std::size_t at) {
  const auto starts_at = [&](std::size_t i) {
    return i < area.size() && area.size() - i >= 4 && area[i + 1] == 0xD8 && area[i + 2] == 0xFF &&
           area[i + 3] >= 0xC0;
  };
  return at < area.size() &&
         (starts_at(at) ||
          (starts_at(at + 32) && as_text(area.subspan(at, 4)) != std::string_view("\0\0\0\0", 4)));
}

std::vector<Pointer> find_pointers(ByteSpan exif, const PreviewArea& area) {
  constexpr std::size_t kNikonHeader = 10;  // before a TIFF header of the note's own
  const Tiff tiff(exif);
  const std::size_t entry = tiff.find(ExifDirectories(tiff).exif, exif_tag::kMakerNote);
  const std::size_t note = tiff.position(entry);
  std::vector<std::size_t> bases = {0, note};
  if (as_text(tiff.bytes(entry)).starts_with("Nikon")) bases.push_back(note + kNikonHeader);

  std::vector<Pointer> pointers;
  const bool exif_is_big_endian = tiff.read(0, 1) == 'M';
  for (const bool big_endian : {exif_is_big_endian, !exif_is_big_endian}) {
    for (std::size_t at = note; at + 4 <= note + tiff.bytes(entry).size(); at += 2) {
      const Number number{at, big_endian};
      const std::size_t value = number.read(exif);
      const auto base = std::ranges::find_if(bases, [&](std::size_t from) {
        return value != 0 && is_preview(area.bytes, from + value - area.distance);
      });
      if (base != bases.end()) pointers.push_back({number, *base + value - area.distance});
    }
    if (!pointers.empty()) break;
  }
  return pointers;
}

// Whether a JPEG's end marker lies just before `end`, with at most a little padding after it.
bool ends_preview(ByteSpan area, std::size_t begin, std::size_t end) {
  constexpr std::size_t kMostPadding = 64;
  if (end > area.size() || end - begin < 2 * kMostPadding) return false;
  return as_text(area.subspan(end - kMostPadding, kMostPadding)).find("\xFF\xD9") !=
         std::string::npos;
}

}  // namespace

bool maker_note_points_into(ByteSpan exif, const PreviewArea& area) {
  return !find_pointers(exif, area).empty();
}

void move_maker_previews(std::span<std::uint8_t> exif, const PreviewArea& area,
                         std::size_t new_distance) {
  for (const Pointer& pointer : find_pointers(exif, area)) {
    pointer.write(exif, pointer.read(exif) + new_distance - area.distance);
  }
}

void forget_maker_previews(std::span<std::uint8_t> exif, const PreviewArea& area) {
  for (const Pointer& pointer : find_pointers(exif, area)) {
    // The size is the count of the pointer's own entry, or the value of the entry or field that
    // comes after it or before it.
    for (const int away : {-4, 12, -12, 4}) {
      const Number size{pointer.at + away, pointer.big_endian};
      if (size.at > exif.size() - 4) continue;
      const std::size_t end = pointer.target + size.read(exif);
      if (!ends_preview(area.bytes, pointer.target, end)) continue;
      if (area.bytes.data() == exif.data()) std::fill(&exif[pointer.target], exif.data() + end, 0);
      size.write(exif, 0);
      pointer.write(exif, 0);
      break;
    }
  }
}

}  // namespace huffjpeg
