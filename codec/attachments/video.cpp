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

}  // namespace

std::size_t find_video(ByteSpan bytes) {
  const std::size_t type = as_text(bytes).find("ftyp", 4);
  return type == std::string::npos ? bytes.size() : type - 4;
}

std::size_t size_of_boxes(ByteSpan video) {
  std::size_t size = 0;
  while (const std::size_t next = box_size(video.subspan(size))) size += next;
  return size;
}

// Android and Apple write the position as text, and 3GPP as numbers in a box of its own.
bool erase_video_location(std::span<std::uint8_t> video) {
  constexpr std::size_t kLargestLocationBox = 1024;
  const std::string_view text = as_text(video);
  bool found = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '+' || text[at] == '-') {
      const auto position = video.subspan(at, position_length(text.substr(at)));
      std::ranges::fill(position, ' ');
      found = found || !position.empty();
    } else if (at >= 4 && text[at] == 'l' && text.substr(at, 4) == "loci") {
      const std::size_t size = box_size(video.subspan(at - 4));
      if (size == 0 || size > kLargestLocationBox) continue;
      std::ranges::fill(video.subspan(at, size - 4), 0);
      std::ranges::copy(as_bytes("free"), &video[at]);
      found = true;
    }
  }
  return found;
}

}  // namespace huffjpeg
