// JSON output.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace huffjpeg::jpegtool {

using Json = nlohmann::ordered_json;

// Plain ASCII, so that it is safe in a terminal too. Bytes that are not UTF-8 become U+FFFD.
inline std::string to_text(const Json& json, bool one_line = false) {
  return json.dump(one_line ? -1 : 2, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace) +
         "\n";
}

}  // namespace huffjpeg::jpegtool
