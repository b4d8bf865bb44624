// Escapes text for terminals and for markup.
#include "tools/jpegtool/files/text.h"

#include <utf8.h>

#include <algorithm>
#include <cstdint>
#include <iterator>

namespace huffjpeg::files {
namespace {

bool steers_a_terminal(char32_t code) {
  const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
  const bool breaks_or_reorders =
      (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return control || breaks_or_reorders;
}

// XML forbids the two noncharacters.
bool is_unprintable(char32_t code) {
  return steers_a_terminal(code) || code == 0xFFFE || code == 0xFFFF;
}

// Writes \xNN for each byte that is not UTF-8, or belongs to a character that `is_unwanted`.
std::string escape(std::string_view text, bool (*is_unwanted)(char32_t)) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string escaped;
  const char* const end = text.data() + text.size();
  const char* valid_end = text.data();
  for (const char* at = text.data(); at != end;) {
    if (at >= valid_end) valid_end = utf8::find_invalid(at, end);
    const char* next = at;
    const bool keep = at != valid_end && !is_unwanted(utf8::unchecked::next(next));
    if (keep) escaped.append(at, next);
    next = std::max(next, at + 1);
    for (; !keep && at != next; ++at)
      escaped += {'\\', 'x', kDigits[*at >> 4 & 15], kDigits[*at & 15]};
    at = next;
  }
  return escaped;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string latin1_to_utf8(std::string_view text) {
  std::string converted;
  for (const char byte : text)
    utf8::unchecked::append(static_cast<std::uint8_t>(byte), std::back_inserter(converted));
  return converted;
}

std::string escape_invalid_utf8(std::string_view text) {
  return escape(text, [](char32_t) { return false; });
}

std::string printable(std::string_view text) { return escape(text, is_unprintable); }

std::string escape_markup(std::string_view text) {
  std::string escaped;
  for (const char letter : printable(text)) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      escaped += letter;
    } else {
      escaped.append("&#").append(std::to_string(int{letter})).append(";");
    }
  }
  return escaped;
}

}  // namespace huffjpeg::files
