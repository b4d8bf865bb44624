#include "tools/jpegtool/imageio/tiff_metadata.h"

#include <tiff.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

namespace huffjpeg::imageio::tiff {
namespace {

// The tags of a page that mean the same in Exif.
bool describes_picture(int tag) {
  constexpr auto kTags = std::to_array<int>(
      {TIFFTAG_DOCUMENTNAME, TIFFTAG_IMAGEDESCRIPTION, TIFFTAG_MAKE, TIFFTAG_MODEL,
       TIFFTAG_ORIENTATION, TIFFTAG_XRESOLUTION, TIFFTAG_YRESOLUTION, TIFFTAG_RESOLUTIONUNIT,
       TIFFTAG_SOFTWARE, TIFFTAG_DATETIME, TIFFTAG_ARTIST, TIFFTAG_HOSTCOMPUTER,
       TIFFTAG_COPYRIGHT});
  const bool is_rating = tag == 0x4746 || tag == 0x4749;
  const bool is_windows_text = tag >= 0x9C9B && tag <= 0x9C9F;
  return std::ranges::count(kTags, tag) != 0 || is_rating || is_windows_text;
}

// In the file's byte order, so that values are copied as they are.
class ExifWriter {
 public:
  ExifWriter(ByteSpan file, Picture& picture) : file_(file), picture_(picture) {}

  std::vector<std::uint8_t> write(const Directory& page) && {
    big_endian_ = page.big_endian;
    out_ = {file_[0], file_[1]};
    append_number(TIFF_VERSION_CLASSIC, 2);
    append_number(0, 4);
    const std::size_t first = copy(page, 0);
    if (first == 0) return {};
    set_number(4, first, 4);
    return std::move(out_);
  }

 private:
  // Appends the directories below it, its values, and then the directory, which `link` led to.
  // Returns its offset, or 0 if it would be empty.
  std::size_t copy(const Directory& directory, int link) {
    std::map<int, std::pair<Entry, std::size_t>> kept;  // by tag, each with an offset or none
    std::set<int> seen;
    for (const Entry& entry : directory.entries) {
      const int tag = entry.tag;
      if (!seen.insert(tag).second) continue;
      if (link == 0 ? tag == TIFFTAG_EXIFIFD || tag == TIFFTAG_GPSIFD
                    : link == TIFFTAG_EXIFIFD && tag == TIFFTAG_INTEROPERABILITYIFD) {
        const auto below = directory_at(file_, directory.number(tag).value_or(0));
        if (!below) picture_.drop("a part of the Exif", "is broken");
        if (const std::size_t offset = below ? copy(*below, tag) : 0)
          kept[tag] = {{tag, TIFF_LONG, 1}, offset};
      } else if ((link != 0 || describes_picture(tag)) && can_copy(entry)) {
        kept[tag] = {entry, entry.value.size() > 4 ? out_.size() : 0};
        if (entry.value.size() > 4) append(out_, entry.value);
        out_.resize(out_.size() + out_.size() % 2);
      }
    }
    if (kept.empty()) return 0;
    const std::size_t start = out_.size();
    append_number(kept.size(), 2);
    for (const auto& [tag, item] : kept) {
      const auto& [entry, offset] = item;
      append_number(tag, 2);
      append_number(entry.type, 2);
      append_number(entry.count, 4);
      append_number(offset, 4);
      if (offset == 0) std::ranges::copy(entry.value, out_.end() - 4);
    }
    append_number(0, 4);
    return start;
  }

  bool can_copy(const Entry& entry) {
    constexpr std::size_t kRoom = 60'000;  // in a JPEG's segment, beside the directories
    if (entry.tag == EXIFTAG_MAKERNOTE) {  // its offsets would be wrong anywhere else
      picture_.drop("the maker note");
    } else if (out_.size() + entry.value.size() > kRoom && entry.value.size() > 256) {
      picture_.drop("a description or other tag", "is too large for a JPEG's Exif");
    } else if (entry.is_cut_off) {
      picture_.drop("a part of the Exif", "is broken");
    } else {
      const bool is_only_in_big_tiff = entry.type >= TIFF_LONG8 && entry.type <= TIFF_IFD8;
      return !entry.value.empty() && !is_only_in_big_tiff;
    }
    return false;
  }

  void set_number(std::size_t at, std::uint64_t value, int size) {
    for (int i = 0; i < size; ++i)
      out_[at + i] = static_cast<std::uint8_t>(value >> 8 * (big_endian_ ? size - 1 - i : i));
  }

  void append_number(std::uint64_t value, int size) {
    out_.resize(out_.size() + size);
    set_number(out_.size() - size, value, size);
  }

  ByteSpan file_;
  Picture& picture_;
  bool big_endian_ = false;
  std::vector<std::uint8_t> out_;
};

}  // namespace

void read_metadata(ByteSpan file, const Directory& page, Picture& picture) {
  Metadata& metadata = picture.metadata;
  metadata.exif = ExifWriter(file, picture).write(page);
  if (const Entry* icc = page.find(TIFFTAG_ICCPROFILE))
    metadata.icc.assign(icc->value.begin(), icc->value.end());
  if (const Entry* xmp = page.find(TIFFTAG_XMLPACKET)) metadata.xmp = text_of(xmp->value);
  constexpr auto kLeftBehind = std::to_array<std::pair<int, const char*>>({
      {TIFFTAG_RICHTIFFIPTC, "the IPTC metadata"},
      {TIFFTAG_PHOTOSHOP, "the Photoshop (8BIM and IPTC) metadata"},
      {34735, "the GeoTIFF position"},
      {37724, "Photoshop's stack of layers"},
      {52545, "the C2PA signature (Content Credentials)"},
  });
  for (const auto& [tag, what] : kLeftBehind) {
    if (page.find(tag) != nullptr) picture.drop(what);
  }
}

}  // namespace huffjpeg::imageio::tiff
