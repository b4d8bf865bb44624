// Turns a file's text into JPEG comments, within limits.
#include "tools/jpegtool/imageio/comments.h"

#include <algorithm>
#include <utility>

#include "tools/jpegtool/files/text.h"

namespace huffjpeg::imageio {
namespace {

constexpr std::size_t kMaxCommentSize = 65533;  // a COM segment's length counts its own two bytes
constexpr std::size_t kMaxComments = 256;
constexpr std::size_t kMaxTotalSize = std::size_t{1} << 20;

bool continues_a_character(char byte) { return (byte & 0xC0) == 0x80; }

}  // namespace

void add_comment(Picture& picture, std::string_view label, std::string_view text,
                 TextEncoding encoding) {
  std::string whole = encoding == TextEncoding::utf8 ? files::escape_invalid_utf8(text)
                                                     : files::latin1_to_utf8(text);
  std::erase(whole, '\0');
  if (whole.find_first_not_of(" \t\r\n") == whole.npos) return;
  if (!label.empty()) whole = std::string(label).append(": ").append(whole);

  std::vector<std::string>& comments = picture.metadata.comments;
  std::size_t total = whole.size();
  for (const std::string& comment : comments) total += comment.size();
  if (total > kMaxTotalSize || comments.size() + whole.size() / kMaxCommentSize >= kMaxComments) {
    picture.warn(WarningCode::dropped,
                 "there is too much text to carry over, and some was dropped");
    return;
  }
  for (std::string_view rest = whole; !rest.empty();) {
    std::size_t size = std::min(rest.size(), kMaxCommentSize);
    while (size < rest.size() && continues_a_character(rest[size])) --size;
    comments.emplace_back(rest.substr(0, size));
    rest.remove_prefix(size);
  }
}

}  // namespace huffjpeg::imageio
