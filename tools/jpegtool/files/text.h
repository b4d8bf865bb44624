// Showing text that came from a file or its name, which may hold any bytes.
#pragma once

#include <string>
#include <string_view>

namespace huffjpeg::files {

// Of ASCII letters only.
std::string lower_case(std::string_view text);

std::string latin1_to_utf8(std::string_view text);

// Each byte that is not part of a UTF-8 character becomes \xNN.
std::string escape_invalid_utf8(std::string_view text);

// Valid UTF-8 that cannot steer a terminal. Control characters, line breaks, marks that reorder
// text, and bytes that are not UTF-8 each become \xNN; letters of every script are kept.
std::string printable(std::string_view text);

// Valid UTF-8 for HTML or SVG, as content or as a quoted attribute: printable(), with markup
// characters replaced by entities.
std::string escape_markup(std::string_view text);

}  // namespace huffjpeg::files
