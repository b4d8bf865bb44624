#include "codec/attachments/exif_edit.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "codec/attachments/categories.h"
#include "codec/markers/exif.h"
#include "codec/markers/metadata.h"

namespace huffjpeg {
namespace {

using namespace exif_tag;

constexpr unsigned kImageWidth = 0x0100;  // a height's tag always follows its width's
constexpr unsigned kStripOffsets = 0x0111;
constexpr unsigned kStripSizes = 0x0117;
constexpr unsigned kRelatedImageWidth = 0x1001;
constexpr unsigned kSubjectArea = 0x9214;
constexpr unsigned kFocalPlaneXResolution = 0xA20E;
constexpr unsigned kSubjectLocation = 0xA214;
// What describes Adobe RGB besides its marker: the white point, the primaries and the gamma.
constexpr std::array kColorimetry = {0x013EU, 0x013FU, 0xA500U};

bool is_one_of(unsigned tag, std::initializer_list<unsigned> tags) {
  return std::ranges::find(tags, tag) != tags.end();
}

// ---- Building anew ----

using EntryFilter = std::function<bool(const Tiff& tiff, std::size_t entry)>;

// Tags whose numbers are offsets of data that a copy leaves behind: strips, tiles, a thumbnail, and
// directories that Exif does not define.
bool points_elsewhere(unsigned tag) {
  return is_one_of(
      tag, {kStripOffsets, kStripSizes, 0x0144, 0x0145, 0x014A, 0x0190, kThumbnail, kThumbnailSize,
            0x8290, 0x888A, 0xFE00, kExifDirectory, kGpsDirectory, kInteropDirectory});
}

// Appends a directory of the entries that `keep` wants, with their values and the directories below
// it. Returns its offset, or 0 if it would be empty.
std::size_t copy_directory(const Tiff& tiff, std::size_t directory,
                           const std::map<unsigned, std::size_t>& below, const EntryFilter& keep,
                           Bytes& out) {
  std::map<unsigned, std::size_t> entries;  // by tag, and so in order and each once
  std::set<unsigned> seen;                  // only a tag's first entry counts, even a broken one
  for (std::size_t i = 0, size = 0; i < tiff.entries(directory); ++i) {
    const std::size_t entry = Tiff::entry(directory, i);
    if (!seen.insert(tiff.tag(entry)).second) continue;
    if (tiff.bytes(entry).empty() || points_elsewhere(tiff.tag(entry))) continue;
    // Values that overlap could otherwise multiply.
    if (size + tiff.size(entry) > kMaxPayload || !keep(tiff, entry)) continue;
    size += tiff.size(entry);
    entries.emplace(tiff.tag(entry), entry);
  }
  for (const auto& [tag, copy] : below) {
    if (copy != 0) entries.emplace(tag, 0);
  }
  if (entries.empty()) return 0;

  const std::size_t copy = out.size();
  out.resize(Tiff::entry(copy, entries.size()) + 4);
  tiff.write(out, copy, 2, entries.size());
  std::size_t at = Tiff::entry(copy, 0);
  for (const auto& [tag, entry] : entries) {
    if (entry == 0) {
      tiff.set(out, at, tag, Tiff::kLong, below.at(tag));
    } else {
      std::ranges::copy(tiff.range(entry, Tiff::kEntrySize), &out[at]);
    }
    if (tiff.size(entry) > 4) {
      tiff.write(out, at + 8, 4, out.size());
      append(out, tiff.bytes(entry));
      out.resize(out.size() + out.size() % 2);
    }
    at += Tiff::kEntrySize;
  }
  return copy;
}

// Has no thumbnail, and no byte that an entry does not account for. Empty if no entry is kept. It
// may have the thumbnail's directory, for put_thumbnail() to fill in.
Bytes rebuilt(ByteSpan exif, const EntryFilter& keep, bool with_thumbnail_directory = false) {
  const Tiff tiff(exif);
  const ExifDirectories from(tiff);
  Bytes out = copy_of(tiff.range(0, Tiff::kHeaderSize));
  const std::size_t interop = copy_directory(tiff, from.interop, {}, keep, out);
  const std::size_t own =
      copy_directory(tiff, from.exif, {{kInteropDirectory, interop}}, keep, out);
  const std::size_t gps = copy_directory(tiff, from.gps, {}, keep, out);
  const std::size_t image =
      copy_directory(tiff, from.image, {{kExifDirectory, own}, {kGpsDirectory, gps}}, keep, out);
  tiff.write(out, 4, 4, image);
  if (image != 0 && from.thumbnail != 0 && with_thumbnail_directory) {
    const std::size_t thumbnail =
        copy_directory(tiff, from.thumbnail, {{kThumbnail, 1}, {kThumbnailSize, 1}}, keep, out);
    tiff.write(out, Tiff(out).link(image), 4, thumbnail);
  }
  return image == 0 ? Bytes() : out;
}

// A small picture fits in any large value that is not text.
bool could_hold_picture(const Tiff& tiff, std::size_t entry) {
  // UserComment, Windows' title, comment, author, keywords and subject, and an ICC profile.
  const bool is_known =
      is_one_of(tiff.tag(entry), {0x9286, 0x9C9B, 0x9C9C, 0x9C9D, 0x9C9E, 0x9C9F, 0x8773});
  const bool is_large = tiff.size(entry) > kTooSmallForAPicture;
  return holds_picture(tiff.bytes(entry)) ||
         (is_large && !is_known && tiff.type(entry) != Tiff::kAscii &&
          tiff.type(entry) != Tiff::kUtf8);
}

bool could_hold_picture(ByteSpan exif) {
  const Tiff tiff(exif);
  const ExifDirectories all(tiff);
  for (const std::size_t directory : {all.image, all.exif, all.gps, all.interop}) {
    for (std::size_t i = 0; i < tiff.entries(directory); ++i) {
      if (could_hold_picture(tiff, Tiff::entry(directory, i))) return true;
    }
  }
  return all.thumbnail != 0 || holds_picture(exif);
}

bool is_in(const Tiff& tiff, std::size_t directory, std::size_t entry) {
  return directory != 0 && entry > directory && entry < tiff.link(directory);
}

// `why` is a Revision, or a reason in words.
template <class Why>
Bytes without_pictures(ByteSpan exif, const Why& why, Diagnostics& diagnostics) {
  constexpr unsigned kPadding = 0xEA1C;  // Windows leaves room to edit in
  if (ExifDirectories(Tiff(exif)).thumbnail != 0) {
    warn_dropped(diagnostics, "the Exif thumbnail", why);
  } else if (holds_picture(exif)) {
    warn_dropped(diagnostics, "a picture in the Exif", why);
  }
  return rebuilt(exif, [&](const Tiff& tiff, std::size_t entry) {
    const unsigned tag = tiff.tag(entry);
    if (tag != kMakerNote && !could_hold_picture(tiff, entry)) return true;
    if (tag != kPadding) {
      warn_dropped(diagnostics, tag == kMakerNote ? "the maker note" : "binary data in the Exif",
                   why);
    }
    return false;
  });
}

// ---- Editing in place ----

void set_if_present(Bytes& exif, std::size_t directory, unsigned tag, int number) {
  const Tiff tiff(exif);
  if (const std::size_t entry = tiff.find(directory, tag)) {
    tiff.set(exif, entry, tag, tiff.type(entry) == Tiff::kLong ? Tiff::kLong : Tiff::kShort,
             number);
  }
}

void swap_with_next_tag(Bytes& exif, std::size_t directory, unsigned tag) {
  const Tiff tiff(exif);
  const std::size_t first = tiff.find(directory, tag);
  const std::size_t second = tiff.find(directory, tag + 1);
  if (first == 0 || second == 0) return;
  std::swap_ranges(&exif[first + 2], exif.data() + first + Tiff::kEntrySize, &exif[second + 2]);
}

void remove_entry(Bytes& exif, std::size_t directory, std::size_t entry) {
  const Tiff tiff(exif);
  const std::size_t count = tiff.entries(directory);
  const auto end = exif.begin() + std::min(tiff.link(directory) + 4, exif.size());
  std::fill(std::copy(exif.begin() + entry + Tiff::kEntrySize, end, exif.begin() + entry), end, 0);
  tiff.write(exif, directory, 2, count - 1);
}

// The subject's center, and then nothing, a diameter, or a width and a height; all in pixels.
void move_subject(Bytes& exif, std::size_t entry, const Revision& revision) {
  const Tiff tiff(exif);
  const std::size_t count = tiff.count(entry);
  if (count < 2 || count > 4 || tiff.type(entry) != Tiff::kShort) return;
  std::array<double, 4> values{};
  for (std::size_t i = 0; i < count; ++i) {
    const bool is_across = (i % 2 == 0) != revision.orientation().transpose;
    values[i] = static_cast<double>(tiff.value(entry, i)) *
                (is_across ? revision.scale_x : revision.scale_y);
  }
  revision.orientation().move_point(values[0], values[1], revision.width - 1, revision.height - 1);
  if (revision.orientation().transpose && count == 4) std::swap(values[2], values[3]);
  const std::size_t position = tiff.position(entry);
  for (std::size_t i = 0; i < count; ++i) {
    tiff.write(exif, position + 2 * i, 2, std::lround(std::clamp(values[i], 0.0, 65535.0)));
  }
}

// Pixels for each unit of the sensor's width and height. The two may share one value.
void scale_focal_plane(Bytes& exif, std::size_t directory, const Revision& revision) {
  const Bytes before = exif;
  const Tiff tiff(before);
  for (const unsigned tag : {kFocalPlaneXResolution, kFocalPlaneXResolution + 1}) {
    const std::size_t entry = tiff.find(directory, tag);
    if (tiff.size(entry) != 8) continue;
    const double scale = tag == kFocalPlaneXResolution ? revision.scale_x : revision.scale_y;
    const std::size_t at = tiff.position(entry);
    // Changes the term that comes out larger, since rounding costs that one least.
    const double numerator = static_cast<double>(tiff.read(at, 4)) * scale;
    const double denominator = static_cast<double>(tiff.read(at + 4, 4)) / scale;
    tiff.write(
        exif, numerator >= denominator ? at : at + 4, 4,
        static_cast<std::uint32_t>(std::llround(std::min(std::max(numerator, denominator), 4e9))));
  }
}

void update_geometry(Bytes& exif, const Revision& revision, Diagnostics& diagnostics) {
  const Tiff tiff(exif);
  const ExifDirectories all(tiff);
  const bool keeps_css_size = !revision.is_scaled() && has_css_size(exif, revision.source);
  for (const auto& [directory, tag] : {std::pair(all.image, kImageWidth),
                                       {all.exif, kPixelXDimension},
                                       {all.interop, kRelatedImageWidth}}) {
    set_if_present(exif, directory, tag, revision.width);
    set_if_present(exif, directory, tag + 1, revision.height);
  }
  for (const std::size_t directory : {all.image, all.thumbnail}) {
    if (revision.upright) set_if_present(exif, directory, kOrientation, 1);
    if (revision.orientation().transpose) swap_with_next_tag(exif, directory, kXResolution);
  }
  if (revision.orientation().transpose) {
    swap_with_next_tag(exif, all.thumbnail, kImageWidth);
    swap_with_next_tag(exif, all.exif, kFocalPlaneXResolution);
  }
  if (keeps_css_size) {
    const Size shown = css_size(exif, {revision.width, revision.height}).value_or(Size{});
    set_if_present(exif, all.exif, kPixelXDimension, shown.width);
    set_if_present(exif, all.exif, kPixelXDimension + 1, shown.height);
  }
  if (revision.is_scaled()) scale_focal_plane(exif, all.exif, revision);
  for (const unsigned tag : {kSubjectArea, kSubjectLocation}) {
    const std::size_t entry = tiff.find(all.exif, tag);
    if (entry != 0 && revision.loses_area()) {
      remove_entry(exif, all.exif, entry);
      warn_dropped(diagnostics, "the subject's position", "it would not match the picture");
    } else {
      move_subject(exif, entry, revision);
    }
  }
}

// Sets the thumbnail's bytes to zero, and cuts them off if they come last. Returns it, if it is a
// JPEG and not rows of plain pixels.
Bytes take_thumbnail(Bytes& exif) {
  const Bytes before = exif;
  const Tiff tiff(before);
  const std::size_t directory = ExifDirectories(tiff).thumbnail;
  std::size_t budget = before.size();  // for strips that overlap
  const auto wipe = [&](std::size_t at, std::size_t size) {
    if (at >= exif.size()) return;
    size = std::min({size, exif.size() - at, budget});
    budget -= size;
    std::fill_n(&exif[at], size, 0);
    if (at + size + 1 >= exif.size()) exif.resize(at);
  };
  const std::size_t strips = tiff.find(directory, kStripOffsets);
  const std::size_t sizes = tiff.find(directory, kStripSizes);
  for (std::size_t i = tiff.bytes(strips).empty() ? 0 : tiff.count(strips); i-- > 0;) {
    wipe(tiff.value(strips, i), tiff.value(sizes, i));
  }
  const std::size_t at = tiff.value(tiff.find(directory, kThumbnail));
  const std::size_t size = tiff.value(tiff.find(directory, kThumbnailSize));
  if (at != 0) wipe(at, size);
  return copy_of(tiff.range(at, size));
}

void put_thumbnail(Bytes& exif, const std::optional<Bytes>& jpeg, const Revision& revision,
                   Diagnostics& diagnostics) {
  const Tiff tiff(exif);
  const ExifDirectories all(tiff);
  if (all.thumbnail == 0) return;
  const std::size_t start = tiff.find(all.thumbnail, kThumbnail);
  const std::size_t size = tiff.find(all.thumbnail, kThumbnailSize);
  if (jpeg && start != 0 && size != 0 && exif.size() + jpeg->size() <= room_in(SegmentKind::exif)) {
    tiff.set(exif, start, kThumbnail, Tiff::kLong, exif.size());
    tiff.set(exif, size, kThumbnailSize, Tiff::kLong, jpeg->size());
    append(exif, *jpeg);
  } else {
    tiff.write(exif, tiff.link(all.image), 4, 0);
    warn_dropped(diagnostics, "the Exif thumbnail", revision,
                 revision.outdates_pictures() ? Remedy::none : Remedy::keep_location);
  }
}

// Turns or drops the thumbnail, and wipes a maker note's previews. Where that cannot be done
// cleanly, the maker note goes too.
Bytes with_pictures_turned(const Bytes& exif, const Revision& revision, Diagnostics& diagnostics) {
  const auto all_but_maker_note = [](const Tiff& tiff, std::size_t entry) {
    return tiff.tag(entry) != kMakerNote;
  };
  Bytes edited = exif;
  const Bytes thumbnail = take_thumbnail(edited);
  const bool has_preview = holds_picture(edited);
  if (has_preview) forget_maker_previews(edited, {edited, 0});
  // With a wrong offset or size, wiping may have hit the entries.
  if (holds_picture(edited) ||
      rebuilt(edited, all_but_maker_note) != rebuilt(exif, all_but_maker_note)) {
    return without_pictures(exif, revision, diagnostics);
  }
  if (has_preview) warn_dropped(diagnostics, "the maker note's preview", revision);
  put_thumbnail(edited, revision.follow(thumbnail, /*shrinks=*/false), revision, diagnostics);
  return edited;
}

// It is built anew, since an editor may have left an old position in bytes that nothing lists. Only
// its maker can tell whether a maker note holds one.
Bytes without_location(const Bytes& exif, const Revision& revision, Diagnostics& diagnostics) {
  const Tiff source(exif);
  const std::size_t gps = ExifDirectories(source).gps;
  const bool has_more_than_a_version = source.entries(gps) > 1;
  if (has_more_than_a_version) warn_location_dropped(diagnostics, revision);
  const auto keep = [&](const Tiff& tiff, std::size_t entry) {
    const unsigned tag = tiff.tag(entry);
    // Copies of XMP, IPTC and Photoshop's data, and a raw file's maker note.
    const bool is_opaque = tag == kMakerNote || is_one_of(tag, {0x02BC, 0x83BB, 0x8649, 0xC634}) ||
                           holds_picture(tiff.bytes(entry));
    if (is_opaque && !revision.strip) {
      warn_dropped(diagnostics, tag == kMakerNote ? "the maker note" : "binary data in the Exif",
                   kCouldHoldLocation, Remedy::keep_location);
    }
    return !is_opaque && !is_in(tiff, gps, entry);
  };
  Bytes out = rebuilt(exif, keep, /*with_thumbnail_directory=*/true);
  Bytes wiped = exif;
  put_thumbnail(out, revision.follow(take_thumbnail(wiped), /*shrinks=*/false), revision,
                diagnostics);
  return out;
}

void set_density(Bytes& exif, int dpi) {
  constexpr int kInch = 2;
  const Tiff tiff(exif);
  const std::size_t image = tiff.first_directory();
  set_if_present(exif, image, kResolutionUnit, kInch);
  for (const unsigned tag : {kXResolution, kYResolution}) {
    const std::size_t entry = tiff.find(image, tag);
    if (tiff.size(entry) != 8) continue;
    const std::size_t fraction = tiff.position(entry);
    tiff.write(exif, fraction, 4, dpi);
    tiff.write(exif, fraction + 4, 4, 1);
  }
}

void mark_as_srgb(Bytes& exif) {
  const Tiff tiff(exif);
  const ExifDirectories all(tiff);
  set_if_present(exif, all.exif, kColorSpace, 1);
  const std::size_t index = tiff.find(all.interop, kInteropIndex);
  if (as_text(tiff.bytes(index)).starts_with("R03"))
    std::ranges::copy(as_bytes("R98"), &exif[tiff.position(index)]);
  for (const std::size_t directory : {all.image, all.exif}) {
    for (const unsigned tag : kColorimetry) {
      if (const std::size_t entry = tiff.find(directory, tag)) remove_entry(exif, directory, entry);
    }
  }
}

}  // namespace

Bytes revised_exif(ByteSpan exif, const Revision& revision, const PreviewArea& lost_trailer,
                   Diagnostics& diagnostics) {
  Bytes out = copy_of(exif);
  if (revision.cropped || (revision.hides() && could_hold_picture(exif))) {
    out = without_pictures(exif, revision, diagnostics);
  } else if (out.size() > room_in(SegmentKind::exif)) {
    out = without_pictures(exif, "the Exif is too large for a JPEG", diagnostics);
  }
  if (revision.drops_location()) {
    out = without_location(out, revision, diagnostics);
  } else {
    forget_maker_previews(out, lost_trailer);
    if (maker_note_points_into(out, lost_trailer))
      out = without_pictures(out, "the maker note points at a preview that is gone", diagnostics);
    if (revision.outdates_pictures()) out = with_pictures_turned(out, revision, diagnostics);
  }
  if (revision.changes_geometry()) update_geometry(out, revision, diagnostics);
  if (revision.converted_to_srgb) mark_as_srgb(out);
  if (revision.dpi != 0) set_density(out, revision.dpi);
  if (out.size() <= room_in(SegmentKind::exif)) return out;
  warn_dropped(diagnostics, "most of the Exif", "it is too large for a JPEG");
  return essential_exif(out, {.orientation = true, .color_space = true});
}

Bytes essential_exif(ByteSpan exif, const Essentials& keep) {
  const Tiff source(exif);
  const ExifDirectories all(source);
  const std::size_t index = source.find(all.interop, kInteropIndex);
  const bool keeps_color_space = keep.color_space && exif_says_adobe_rgb(exif);
  return rebuilt(exif, [&](const Tiff& tiff, std::size_t entry) {
    const unsigned tag = tiff.tag(entry);
    if (is_in(tiff, all.gps, entry))
      return keep.chosen.location && !could_hold_picture(tiff, entry);
    if (category_of_exif_tag(tag) == Category::copyright)
      return keep.chosen.copyright && !could_hold_picture(tiff, entry);
    if (tag == kOrientation) return keep.orientation && exif_orientation(exif) != 1;
    if (is_one_of(tag, {kXResolution, kYResolution, kResolutionUnit}))
      return keep.density || keep.css_size;
    if (is_one_of(tag, {kPixelXDimension, kPixelXDimension + 1})) return keep.css_size;
    return keeps_color_space &&
           (entry == index || tag == kColorSpace || std::ranges::count(kColorimetry, tag) != 0);
  });
}

}  // namespace huffjpeg
