#include "codec/attachments/video.h"

#include <algorithm>

namespace huffjpeg {
namespace {

constexpr std::size_t kBoxHeader = 8;

// 0 unless a whole box starts here.
std::size_t box_size(ByteSpan bytes) {
  if (bytes.size() < kBoxHeader) return 0;
  std::uint64_t size = read32(bytes.data());
  if (size == 0) size = bytes.size();  // it runs to the end
  if (size == 1 && bytes.size() >= 2 * kBoxHeader)
    size = std::uint64_t{read32(&bytes[8])} << 32 | read32(&bytes[12]);
  const bool has_type =
      std::ranges::all_of(bytes.subspan(4, 4), [](int c) { return c >= ' ' && c <= '~'; });
  return has_type && size >= kBoxHeader && size <= bytes.size() ? static_cast<std::size_t>(size)
                                                                : 0;
}

// The length of the ISO 6709 position that starts here, such as "+48.8577+002.295/", or 0.
std::size_t position_length(std::string_view text) {
  constexpr std::size_t kLongest = 64;
  text = text.substr(0, kLongest);
  const std::string_view numbers = text.substr(0, text.find_first_not_of("0123456789+-."));
  const bool is_position = numbers.find_first_of("+-", 3) != text.npos &&
                           std::ranges::count(numbers, '.') >= 2 && numbers.size() >= 12;
  return is_position ? numbers.size() : 0;
}

// Makes free space of each box of user data, metadata or XMP: in the file, the movie and its
// tracks. Every maker has its own keys for a place, and no player needs these boxes.
bool erase_metadata_boxes(std::span<std::uint8_t> boxes, int levels_below) {
  constexpr std::string_view kXmpUuid = "uuid\xBE\x7A\xCF\xCB";
  bool found = false;
  for (std::size_t size = 0; (size = box_size(boxes)) != 0; boxes = boxes.subspan(size)) {
    const std::size_t header =
        std::min(size, read32(boxes.data()) == 1 ? 2 * kBoxHeader : kBoxHeader);
    const std::span body = boxes.subspan(header, size - header);
    const std::string_view type = as_text(boxes).substr(4, 4);
    if (type == "udta" || type == "meta" || as_text(boxes).substr(4).starts_with(kXmpUuid)) {
      std::ranges::copy(as_bytes("free"), &boxes[4]);
      std::ranges::fill(body, 0);
      found = true;
    } else if (levels_below > 0 && (type == "moov" || type == "trak")) {
      found = erase_metadata_boxes(body, levels_below - 1) || found;
    }
  }
  return found;
}

// Returns their number, or 0 if they were blank already.
std::size_t blank(std::span<std::uint8_t> bytes) {
  if (std::ranges::all_of(bytes, [](int byte) { return byte == 0; })) return 0;
  std::ranges::fill(bytes, 0);
  return bytes.size();
}

}  // namespace

std::size_t find_video(ByteSpan bytes) {
  const std::size_t type = as_text(bytes).find("ftyp", 4);
  return type == std::string_view::npos ? bytes.size() : type - 4;
}

std::size_t size_of_boxes(ByteSpan video) {
  std::size_t size = 0;
  while (const std::size_t next = box_size(video.subspan(size))) size += next;
  return size;
}

bool is_cut_off(ByteSpan video) {
  const std::string_view rest = as_text(video.subspan(size_of_boxes(video)));
  const std::string_view type = rest.size() < kBoxHeader ? "" : rest.substr(4, 4);
  return type == "mdat" || type == "moov" || type == "moof";
}

// A position may also be in the samples of a track of timed metadata, where it is text.
bool erase_video_location(std::span<std::uint8_t> video) {
  bool found = erase_metadata_boxes(video.subspan(find_video(video)), 2);
  const std::string_view text = as_text(video);
  for (std::size_t at = 0; (at = text.find_first_of("+-", at)) != text.npos; ++at) {
    const auto position = video.subspan(at, position_length(text.substr(at)));
    std::ranges::fill(position, ' ');
    found = found || !position.empty();
  }
  return found;
}

// What stays is how Samsung's players find the video: the header of its field, which is a type, a
// length and a name, and the closing directory of all the fields' types, offsets and sizes.
std::size_t erase_around_video(std::span<std::uint8_t> video) {
  std::span before = video.first(find_video(video));
  std::span after = video.subspan(before.size() + size_of_boxes(video.subspan(before.size())));
  constexpr std::string_view kName = "MotionPhoto_Data";
  if (as_text(before).ends_with(kName))
    before = before.first(before.size() - std::min(before.size(), 8 + kName.size()));
  if (as_text(after).ends_with("SEFT"))
    after = after.first(std::min(after.size(), as_text(after).rfind("SEFH")));
  const bool is_cut_off_frames =
      after.size() >= kBoxHeader && as_text(after).substr(4, 4) == "mdat";
  return blank(before) + (is_cut_off_frames ? 0 : blank(after));
}

}  // namespace huffjpeg
