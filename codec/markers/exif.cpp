#include "codec/markers/exif.h"

#include <algorithm>
#include <exception>

namespace huffjpeg {
namespace {

using namespace exif_tag;

// False if there is no such entry.
bool overwrite_orientation(std::span<std::uint8_t> exif, int orientation) {
  const Tiff tiff(exif);
  const std::size_t entry = tiff.find(tiff.first_directory(), kOrientation);
  if (entry != 0) tiff.set(exif, entry, kOrientation, Tiff::kShort, orientation);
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
  out.resize(Tiff::entry(directory, count + 1) + 4);
  tiff.write(out, 4, 4, directory);
  tiff.write(out, directory, 2, count + 1);

  std::size_t before = 0;  // entries are sorted by tag
  while (before < count && tiff.tag(Tiff::entry(old_directory, before)) < kOrientation) ++before;
  for (std::size_t i = 0; i < count; ++i) {
    std::copy_n(&exif[Tiff::entry(old_directory, i)], Tiff::kEntrySize,
                &out[Tiff::entry(directory, i < before ? i : i + 1)]);
  }
  tiff.set(out, Tiff::entry(directory, before), kOrientation, Tiff::kShort, orientation);
  tiff.write(out, out.size() - 4, 4, tiff.read(tiff.link(old_directory), 4));
  return out;
}

}  // namespace

ExifDirectories::ExifDirectories(const Tiff& tiff)
    : image(tiff.first_directory()),
      exif(tiff.subdirectory(image, kExifDirectory)),
      gps(tiff.subdirectory(image, kGpsDirectory)),
      interop(tiff.subdirectory(exif, kInteropDirectory)),
      thumbnail(image == 0 ? 0 : tiff.directory_at(tiff.read(tiff.link(image), 4))) {
  // Some writers link the first directory to one that they have used already.
  if (thumbnail == image || thumbnail == exif || thumbnail == gps) thumbnail = 0;
}

ByteSpan without_exif_prefix(ByteSpan exif) {
  while (exif.size() >= 6 && as_text(exif.first(4)) == "Exif" && exif[4] == 0)
    exif = exif.subspan(6);
  return exif;
}

bool exif_is_readable(ByteSpan exif) { return Tiff(exif).first_directory() != 0; }

int exif_orientation(ByteSpan exif) {
  const Tiff tiff(exif);
  const std::size_t entry = tiff.find(tiff.first_directory(), kOrientation);
  const std::size_t size = tiff.bytes(entry).size();  // past 4, the field holds an offset
  const std::size_t value = size >= 1 && size <= 4 ? tiff.value(entry) : 1;
  return value >= 1 && value <= 8 ? static_cast<int>(value) : 1;
}

// DCF marks it as "uncalibrated" with the index R03. Some cameras write 2 instead, and 1 is sRGB.
bool exif_says_adobe_rgb(ByteSpan exif) {
  const Tiff tiff(exif);
  const std::size_t own = tiff.subdirectory(tiff.first_directory(), kExifDirectory);
  const std::size_t space = tiff.value(tiff.find(own, kColorSpace));
  if (space == 1 || space == 2) return space == 2;
  const std::size_t index = tiff.find(tiff.subdirectory(own, kInteropDirectory), kInteropIndex);
  return as_text(tiff.bytes(index)).starts_with("R03");
}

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
  const std::size_t unit = value(kResolutionUnit);  // 1 none, 2 or absent inch, 3 centimetre
  const Density density{rational(value(kXResolution)), rational(value(kYResolution)),
                        unit == 3 ? Density::Unit::centimetre : Density::Unit::inch};
  if (unit == 1 || density.x == 0 || density.y == 0) return std::nullopt;
  return density;
}

std::optional<Size> exif_size(ByteSpan exif) {
  const Tiff tiff(exif);
  const std::size_t directory = ExifDirectories(tiff).exif;
  const std::size_t width = tiff.value(tiff.find(directory, kPixelXDimension));
  const std::size_t height = tiff.value(tiff.find(directory, kPixelXDimension + 1));
  if (std::min(width, height) == 0 || std::max(width, height) > INT32_MAX) return std::nullopt;
  return Size{static_cast<int>(width), static_cast<int>(height)};
}

std::optional<Size> css_size(ByteSpan exif, const Size& picture) {
  constexpr std::size_t kInch = 2;
  const Tiff tiff(exif);
  const auto entry = [&](unsigned tag) { return tiff.find(tiff.first_directory(), tag); };
  const auto side = [&](int pixels, unsigned tag) {
    const std::size_t at = tiff.value(entry(tag));
    const std::uint64_t numerator = at == 0 ? 0 : tiff.read(at, 4);
    if (numerator == 0) return 0;
    const std::uint64_t product = std::uint64_t{72} * pixels * tiff.read(at + 4, 4);
    return static_cast<int>(
        std::clamp<std::uint64_t>((product + numerator / 2) / numerator, 1, 65535));
  };
  const Size size{side(picture.width, kXResolution), side(picture.height, kYResolution)};
  if (tiff.value(entry(kResolutionUnit)) != kInch || size.width == 0 || size.height == 0)
    return std::nullopt;
  return size;
}

bool has_css_size(ByteSpan exif, const Size& picture) {
  const std::optional<Size> given = exif_size(exif);
  return given && given != picture && given == css_size(exif, picture);
}

bool exif_reaches_past(ByteSpan exif, std::size_t size) {
  const Tiff tiff(exif);
  const ExifDirectories all(tiff);
  const auto past = [&](std::size_t end) { return end > size && end <= exif.size(); };
  for (const std::size_t directory : {all.image, all.exif, all.gps, all.interop, all.thumbnail}) {
    if (directory != 0 && past(tiff.link(directory) + 4)) return true;
    for (std::size_t i = 0; i < tiff.entries(directory); ++i) {
      const std::size_t entry = Tiff::entry(directory, i);
      if (past(tiff.position(entry) + tiff.size(entry))) return true;
    }
  }
  return past(tiff.value(tiff.find(all.thumbnail, kThumbnail)) +
              tiff.value(tiff.find(all.thumbnail, kThumbnailSize)));
}

int Metadata::orientation() const noexcept { return exif_orientation(without_exif_prefix(exif)); }

std::string Metadata::exposure_id() const noexcept try {
  const Tiff tiff(without_exif_prefix(exif));
  const ExifDirectories all(tiff);
  std::string id;
  for (const unsigned tag : {0x010F, 0x0110, 0x9003, 0x9291, 0xA420, 0xA431}) {
    const ByteSpan text = tiff.bytes(tiff.find(tag < kExifDirectory ? all.image : all.exif, tag));
    id += as_text(text);
  }
  return id;
} catch (const std::exception&) {
  return {};
}

bool Metadata::set_orientation(int value) noexcept {
  if (value < 1 || value > 8) return false;
  exif.erase(exif.begin(), exif.end() - std::ssize(without_exif_prefix(exif)));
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
