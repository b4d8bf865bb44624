// Formats numbers and tables.
#include "tools/jpegtool/cli/formatting.h"

#include <algorithm>
#include <cstdio>

namespace huffjpeg::jpegtool {

std::string fixed(double value, int decimals) {
  char text[64];
  std::snprintf(text, sizeof text, "%.*f", decimals, value);
  return text;
}

std::string percent(std::uint64_t part, std::uint64_t whole) {
  const double share = whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
  return fixed(100 * share, 1) + "%";
}

std::string human_size(std::uint64_t bytes) {
  if (bytes < 1000) return count_of(bytes, "byte");
  double amount = static_cast<double>(bytes) / 1000;
  const char* prefix = "kMGTPE";
  for (; amount >= 999.95; amount /= 1000) ++prefix;
  return fixed(amount, 1) + ' ' + *prefix + 'B';
}

std::string count_of(std::uint64_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

std::string dimensions(int width, int height) {
  return std::to_string(width) + "x" + std::to_string(height);
}

std::string list_of(const std::vector<std::string>& words) {
  std::string list;
  for (const std::string& word : words) list.append(list.empty() ? "" : ", ").append(word);
  return list;
}

std::string wrapped(std::string text, std::size_t width) {
  for (std::size_t line = 0; text.size() - line > width; ++line) {
    const std::size_t space = text.rfind(' ', line + width);
    line = space != text.npos && space > line ? space : text.find(' ', line);
    if (line == text.npos) break;
    text[line] = '\n';
  }
  return text;
}

std::string table(const std::vector<Row>& rows, std::string_view alignment, int indent) {
  std::vector<std::size_t> widths(alignment.size());
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const Row& row : rows) {
    std::string line(indent, ' ');
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::size_t padding = widths[i] - row[i].size();
      if (alignment[i] == 'r') line.append(padding, ' ');
      line += row[i];
      if (i + 1 < row.size()) line.append(alignment[i] == 'l' ? padding + 2 : 2, ' ');
    }
    text.append(line, 0, line.find_last_not_of(' ') + 1).push_back('\n');
  }
  return text;
}

}  // namespace huffjpeg::jpegtool
