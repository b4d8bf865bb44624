// An Explanation for programs. docs/huffman.md lists the keys, which are promised for good.

#include "tools/jpegtool/cli/json.h"
#include "tools/jpegtool/huff/explanation.h"

namespace huffjpeg::huff {
namespace {

using jpegtool::Json;

Json json_of(const huffman::DhtTable& table) {
  return {{"counts", table.counts}, {"symbols", table.symbols}};
}

}  // namespace

std::string to_json(const Explanation& explanation) {
  const auto number = [&](std::uint64_t units) {
    return explanation.decimals == 0 ? Json(units)
                                     : Json(explanation.valued(static_cast<double>(units)));
  };
  Json symbols = Json::array();
  for (const Explanation::Row& row : explanation.rows) {
    symbols.push_back({{"symbol", row.symbol},
                       {"count", number(row.count)},
                       {"length", row.code.size()},
                       {"code", row.code}});
  }
  const Json json = {{"total_count", number(explanation.total_count)},
                     {"total_bits", number(explanation.total_bits)},
                     {"entropy_bits", explanation.valued(explanation.entropy_bits)},
                     {"fixed_bits", number(explanation.fixed_bits)},
                     {"jpeg_bits", number(explanation.jpeg_bits)},
                     {"symbols", symbols},
                     {"dht", explanation.dht ? json_of(*explanation.dht) : Json()},
                     {"jpeg_dht", json_of(explanation.jpeg_dht)}};
  return jpegtool::to_text(json);
}

}  // namespace huffjpeg::huff
