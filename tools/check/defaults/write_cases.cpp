// Prints the table of cases with C++'s answers, for the tests of Python and JavaScript. A line has
// these fields, with tabs between: the name, the call, the options as KEY=VALUE with spaces
// between, the word that an error must have, and the input and the output in hexadecimal.
#include <iostream>

#include "tools/check/defaults/cases.h"

int main() {
  using namespace huffjpeg;
  const auto print = [](const Bytes& bytes) {
    std::cout << '\t';
    for (const int byte : bytes)
      std::cout << "0123456789abcdef"[byte / 16] << "0123456789abcdef"[byte % 16];
  };
  for (const test::Case& test : test::default_cases()) {
    std::cout << test.name << '\t' << test.call << '\t';
    for (const auto& [key, value] : test.options) std::cout << key << '=' << value << ' ';
    std::cout << '\t' << test.error;
    print(test.input);
    print(test.is_right ? *through_cpp(test) : Bytes());
    std::cout << '\n';
  }
}
