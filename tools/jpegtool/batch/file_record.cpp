#include "tools/jpegtool/batch/file_record.h"

#include <array>

#include "tools/jpegtool/cli/json.h"

namespace huffjpeg::jpegtool {

std::string to_json(const FileRecord& record) {
  constexpr std::array kStatuses = {"written", "unchanged", "skipped", "failed"};
  const auto text_or_null = [](const std::string& text) {
    return text.empty() ? Json() : Json(text);
  };
  return to_text({{"input", record.input},
                  {"output", text_or_null(record.output)},
                  {"status", kStatuses.at(static_cast<int>(record.status))},
                  {"width", record.size ? Json(record.size->width) : Json()},
                  {"height", record.size ? Json(record.size->height) : Json()},
                  {"bytes", record.bytes ? Json(*record.bytes) : Json()},
                  {"warnings", record.warnings},
                  {"error", text_or_null(record.error)}},
                 /*one_line=*/true);
}

}  // namespace huffjpeg::jpegtool
