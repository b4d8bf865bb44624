// An Explanation for the terminal.
#include <algorithm>
#include <iomanip>
#include <sstream>
#include <type_traits>

#include "tools/jpegtool/huff/explanation.h"

namespace huffjpeg::huff {
namespace {

void print_rows(std::ostream& out, const Explanation& explanation) {
  const int width =
      std::max(5, static_cast<int>(explanation.written(explanation.total_count).size()));
  out << "symbol  " << std::setw(width) << "count"
      << "  length  code\n";
  for (const Explanation::Row& row : explanation.rows) {
    out << std::left << std::setw(8) << row.label << std::right << std::setw(width)
        << explanation.written(row.count) << std::setw(8) << row.code.size() << "  " << row.code
        << '\n';
  }
}

void print_totals(std::ostream& out, const Explanation& explanation) {
  const int width =
      std::max(4, static_cast<int>(explanation.written(explanation.fixed_bits).size())) + 4;
  const auto print = [&]<class Bits>(const char* name, Bits bits, const char* note) {
    out << std::left << std::setw(19) << name << std::right << std::setw(width);
    if constexpr (std::is_integral_v<Bits>) {
      out << explanation.written(bits);
    } else {
      out << std::setprecision(static_cast<int>(explanation.decimals) + 1)
          << explanation.valued(bits);
    }
    out << std::setprecision(3) << std::setw(12)
        << static_cast<double>(bits) / static_cast<double>(explanation.total_count) << note << '\n';
  };
  out << std::fixed << std::setw(19 + width) << "bits"
      << "  per symbol\n";
  print("Entropy bound", explanation.entropy_bits, "");
  print("This code", explanation.total_bits, "  the weighted path length");
  print("Best JPEG code", explanation.jpeg_bits, "  at most 16 bits, and never all ones");
  print("Fixed-length code", explanation.fixed_bits, "");
}

void print_dht(std::ostream& out, const huffman::DhtTable& table) {
  out << "  codes of length 1..16 ";
  for (const int count : table.counts) out << ' ' << count;
  out << "\n  symbols, in hex       " << std::hex << std::uppercase << std::setfill('0');
  for (std::size_t i = 0; i < table.symbols.size(); ++i) {
    if (i != 0 && i % 16 == 0) out << '\n' << std::string(24, ' ');
    out << ' ' << std::setw(2) << int{table.symbols[i]};
  }
  out << std::dec << std::setfill(' ') << '\n';
}

}  // namespace

std::string to_text(const Explanation& explanation) {
  if (explanation.rows.empty()) return "There are no symbols, so there is no code: 0 bits.\n";
  std::ostringstream out;
  print_rows(out, explanation);
  out << '\n';
  print_totals(out, explanation);
  out << "\nDHT form of this code\n";
  if (explanation.dht) {
    print_dht(out, *explanation.dht);
  } else {
    out << "  none: the form holds lengths up to 16, and up to 255 codes of each\n";
  }
  out << "DHT form of the best JPEG code\n";
  print_dht(out, explanation.jpeg_dht);
  return out.str();
}

}  // namespace huffjpeg::huff
