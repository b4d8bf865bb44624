#include "tools/jpegtool/cli/suggest.h"
#include "tools/jpegtool/files/text.h"

#include <algorithm>

namespace huffjpeg::jpegtool {
namespace {

// A slip is a letter that is added, left out, changed, or swapped with the next.
std::size_t slips_between(std::string_view a, std::string_view b) {
  // Cell (i, j) is for the first i letters of `a` and the first j of `b`.
  std::vector<std::size_t> cells((a.size() + 1) * (b.size() + 1));
  const auto cell = [&](std::size_t i, std::size_t j) -> std::size_t& {
    return cells[i * (b.size() + 1) + j];
  };
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      cell(i, j) = std::max(i, j);
      if (i == 0 || j == 0) continue;
      cell(i, j) = std::min({cell(i - 1, j) + 1, cell(i, j - 1) + 1,
                             cell(i - 1, j - 1) + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cell(i, j) = std::min(cell(i, j), cell(i - 2, j - 2) + 1);
    }
  }
  return cells.back();
}

std::string bare(std::string_view word) {
  constexpr std::size_t kLongest = 64;
  return files::lower_case(
      word.substr(std::min(word.find_first_not_of('-'), word.size()), kLongest));
}

}  // namespace

std::optional<std::string> nearest_word(std::string_view typed,
                                        const std::vector<std::string>& known) {
  const std::string word = bare(typed);
  std::optional<std::string> nearest;
  const std::size_t most_slips = (word.size() + 1) / 3;  // about one for every three letters
  std::size_t fewest = most_slips + 1;
  for (const std::string& candidate : known) {
    std::size_t slips = slips_between(word, bare(candidate));
    if (word.size() >= 3 && bare(candidate).starts_with(word))
      slips = std::min<std::size_t>(slips, 1);
    if (slips >= fewest) continue;
    fewest = slips;
    nearest = candidate;
  }
  return nearest;
}

}  // namespace huffjpeg::jpegtool
