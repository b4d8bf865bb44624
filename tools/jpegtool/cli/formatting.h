// Numbers and tables, written for people.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace huffjpeg::jpegtool {

std::string fixed(double value, int decimals);
std::string percent(std::uint64_t part, std::uint64_t whole);      // "12.5%"
std::string human_size(std::uint64_t bytes);                       // "512 bytes", "1.5 MB"
std::string count_of(std::uint64_t count, std::string_view noun);  // "1 file", "2 files"
std::string dimensions(int width, int height);                     // "640x480"

std::string list_of(const std::vector<std::string>& words);  // "Exif, XMP"

// With line breaks in place of spaces, so that no line is wider unless one word is.
std::string wrapped(std::string text, std::size_t width);

using Row = std::vector<std::string>;

// Lines of padded columns. `alignment` has an 'l' or an 'r' for each column.
std::string table(const std::vector<Row>& rows, std::string_view alignment, int indent = 0);

}  // namespace huffjpeg::jpegtool
