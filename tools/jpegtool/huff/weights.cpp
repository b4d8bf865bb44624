#include "tools/jpegtool/huff/weights.h"

#include <algorithm>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <vector>

namespace huffjpeg::huff {
namespace {

struct Decimal {
  std::string_view whole;
  std::string_view fraction;
};

bool skip_one_of(std::string_view& text, std::initializer_list<std::string_view> marks) {
  for (const std::string_view mark : marks) {
    if (!text.starts_with(mark)) continue;
    text.remove_prefix(mark.size());
    return true;
  }
  return false;
}

// With the no-break and the ideographic space.
void skip_spaces(std::string_view& text) {
  while (skip_one_of(text, {" ", "\t", "\n", "\r", "\u00A0", "\u3000"})) {
  }
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

std::vector<Decimal> split_numbers(std::string_view list) {
  std::vector<Decimal> numbers;
  bool has_bare_comma = false;  // with a digit on either side
  bool has_other_gap = false;
  skip_spaces(list);
  for (bool more = true; more;) {
    Decimal number{take_digits(list), {}};
    if (skip_one_of(list, {"."})) number.fraction = take_digits(list);
    if ((number.whole.empty() && number.fraction.empty()) || list.starts_with('.')) {
      throw std::invalid_argument(
          "expected numbers with commas or spaces between them, such as 5,4,3 or 0.5,0.3,0.2");
    }
    numbers.push_back(number);
    const bool is_bare_comma =
        list.size() > 1 && list[0] == ',' && list[1] >= '0' && list[1] <= '9';
    skip_spaces(list);
    more = !list.empty();
    if (more) (is_bare_comma ? has_bare_comma : has_other_gap) = true;
    // With the full-width comma and semicolon, and the ideographic comma.
    if (skip_one_of(list, {",", ";", "\uFF0C", "\uFF1B", "\u3001"})) skip_spaces(list);
  }
  if (has_bare_comma && has_other_gap) {
    throw std::invalid_argument(
        "a comma here may be a decimal one; write decimals with a point, as in 0.25 0.5 0.25, and "
        "use the same separator between all weights");
  }
  return numbers;
}

}  // namespace

Tally parse_weights(std::string_view list) {
  const std::vector<Decimal> numbers = split_numbers(list);
  Tally tally{.alphabet = Alphabet::positions};
  if (numbers.size() > tally.counts.size())
    throw std::invalid_argument("expected at most 256 weights");
  for (const Decimal& number : numbers)
    tally.decimals = std::max(tally.decimals, number.fraction.size());

  std::uint64_t total = 0;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    std::string digits = std::string(numbers[i].whole).append(numbers[i].fraction);
    digits.append(tally.decimals - numbers[i].fraction.size(), '0');
    for (const char digit : digits) {
      tally.counts[i] = 10 * tally.counts[i] + (digit - '0');
      if (tally.counts[i] > kMaxTotalWeight - total)
        throw std::invalid_argument(
            "without their decimal points, the weights may add up to at most 10^15");
    }
    total += tally.counts[i];
  }
  return tally;
}

}  // namespace huffjpeg::huff
