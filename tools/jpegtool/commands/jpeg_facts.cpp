// Names a file's layout, estimates its quality, and prices its Huffman tables.
#include "tools/jpegtool/commands/jpeg_facts.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "tools/jpegtool/cli/formatting.h"
#include "tools/jpegtool/huff/explanation.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::jpegtool {
namespace {

using QuantizationTable = std::array<std::uint16_t, 64>;

// Asking the encoder keeps its tables in one place. At effort fast they are libjpeg's.
QuantizationTable luma_table(int quality, Effort effort) {
  const std::array<std::uint8_t, 3> pixel{};
  const auto jpeg = imageio::value_or_throw(encode({.data = pixel.data(), .width = 1, .height = 1},
                                                   {.quality = quality, .effort = effort}));
  return imageio::value_or_throw(inspect(jpeg)).quantization.at(0);
}

// Steps differ by ratio, not by amount. Those past 255 count as 255, as in a baseline file.
double distance(const QuantizationTable& a, const QuantizationTable& b) {
  const auto log_step = [](int step) { return std::log(std::clamp(step, 1, 255)); };
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += std::pow(log_step(a[i]) - log_step(b[i]), 2);
  return sum;
}

std::vector<CodeTable::Entry> entries_of(const huffman::DhtTable& table,
                                         std::array<std::uint64_t, 256> uses) {
  std::vector<CodeTable::Entry> entries;
  for (const huffman::Code& code : huffman::dht_codes(table)) {
    const int symbol = table.symbols[entries.size()];
    // A symbol that is listed twice is counted once, with its shorter code.
    entries.push_back({symbol, huff::digits_of(code), std::exchange(uses[symbol], 0)});
  }
  return entries;
}

std::uint64_t total_bits(const std::vector<CodeTable::Entry>& entries) {
  std::uint64_t bits = 0;
  for (const CodeTable::Entry& entry : entries) bits += entry.uses * entry.code.size();
  return bits;
}

}  // namespace

const char* name_of(Process process) {
  return std::array{"baseline", "extended", "progressive", "lossless"}.at(
      static_cast<int>(process));
}

const char* name_of(Coding coding) { return coding == Coding::huffman ? "Huffman" : "arithmetic"; }

const char* name_of(ColorSpace color_space) {
  return std::array{"gray", "YCbCr", "RGB", "CMYK", "YCCK", "two channels"}.at(
      static_cast<int>(color_space));
}

const char* name_of(Density::Unit unit) {
  return std::array{"none", "inch", "centimetre"}.at(static_cast<int>(unit));
}

std::string describe_subsampling(const Info& info) {
  const std::vector<Sampling>& all = info.components;
  if (all.size() == 1) return "none";
  const auto is_reduced = [&](const Sampling& chroma, int across, int down) {
    return chroma.horizontal * across == all[0].horizontal &&
           chroma.vertical * down == all[0].vertical;
  };
  for (const int across : {1, 2, 4}) {
    for (const int down : {1, 2}) {
      if (all.size() == 2 || !is_reduced(all[1], across, down) || !is_reduced(all[2], across, down))
        continue;
      if (all.size() == 4 && !is_reduced(all[3], 1, 1)) continue;
      const std::string per_four = std::to_string(4 / across);
      return "4:" + per_four + ":" + (down == 1 ? per_four : "0");
    }
  }
  std::string factors;
  for (const Sampling& sampling : all) {
    factors.append(factors.empty() ? "" : ",") +=
        dimensions(sampling.horizontal, sampling.vertical);
  }
  return factors;
}

std::optional<QualityEstimate> estimate_quality(const Structure& structure) {
  if (structure.quantization.empty() || structure.quantization[0][0] == 0) return std::nullopt;
  double least = std::numeric_limits<double>::infinity();
  int nearest = 0;
  for (const Effort effort : {Effort::fast, Effort::balanced}) {
    for (int quality = 100; quality >= 1; --quality) {
      const double apart = distance(structure.quantization[0], luma_table(quality, effort));
      if (apart == 0) return QualityEstimate{quality, true};
      if (apart < least) std::tie(least, nearest) = std::pair(apart, quality);
    }
  }
  return QualityEstimate{nearest, false};
}

CodeTable list_codes(const Structure::HuffmanTable& table) {
  if (huffman::dht_fault(table.table) != nullptr) return {};
  CodeTable codes{.entries = entries_of(table.table, table.uses)};
  codes.bits = total_bits(codes.entries);
  codes.optimal_bits = total_bits(entries_of(huffman::optimal_dht(table.uses), table.uses));
  return codes;
}

}  // namespace huffjpeg::jpegtool
