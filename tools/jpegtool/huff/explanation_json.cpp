// An Explanation for programs. docs/huffman.md lists the keys, which are promised for good.
#include <nlohmann/json.hpp>

#include "tools/jpegtool/huff/explanation.h"

namespace huffjpeg::huff {
namespace {

using Json = nlohmann::ordered_json;

Json json_of(const huffman::DhtTable& table) {
  return {{"counts", table.counts}, {"symbols", table.symbols}};
}

}  // namespace

std::string to_json(const Explanation& explanation) {
  Json symbols = Json::array();
  for (const Explanation::Row& row : explanation.rows) {
    symbols.push_back({{"symbol", row.symbol},
                       {"count", row.count},
                       {"length", row.code.size()},
                       {"code", row.code}});
  }
  const Json json = {{"total_count", explanation.total_count},
                     {"total_bits", explanation.total_bits},
                     {"entropy_bits", explanation.entropy_bits},
                     {"fixed_bits", explanation.fixed_bits},
                     {"jpeg_bits", explanation.jpeg_bits},
                     {"symbols", symbols},
                     {"dht", explanation.dht ? json_of(*explanation.dht) : Json()},
                     {"jpeg_dht", json_of(explanation.jpeg_dht)}};
  return json.dump(2) + "\n";
}

}  // namespace huffjpeg::huff
