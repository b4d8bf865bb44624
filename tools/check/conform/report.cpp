// Counts verdicts by feature.
#include "tools/check/conform/report.h"

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "tools/jpegtool/files/text.h"

namespace huffjpeg::conform {
namespace {

using Group = std::vector<const Judgement*>;

struct Column {
  const char* title;
  const char* key;
};

// In the order of a judgement's findings.
std::vector<Column> columns_of(const std::vector<Judgement>& judgements) {
  if (judgements.at(0).findings.size() == 1) return {{"Decoder", "decoder"}};
  return {{"huffjpeg", "huffjpeg"}, {"libjpeg-turbo", "libjpeg_turbo"}, {"stb_image", "stb_image"}};
}

// Such as "110 exact, 9 refused".
std::string tally(const Group& group, std::size_t column) {
  std::map<Verdict, int> counts;
  for (const Judgement* judgement : group) ++counts[judgement->findings[column].verdict];
  std::string text;
  for (const auto& [verdict, count] : counts) {
    text += (text.empty() ? "" : ", ") + std::to_string(count) + " " + name_of(verdict);
  }
  return text;
}

std::string table_row(const std::string& feature, const Group& group) {
  std::string row = "| " + feature + " | " + std::to_string(group.size()) + " |";
  for (std::size_t i = 0; i < group[0]->findings.size(); ++i) row += " " + tally(group, i) + " |";
  return row + "\n";
}

std::ptrdiff_t count_mismatches(const std::vector<Judgement>& judgements) {
  return std::count_if(judgements.begin(), judgements.end(),
                       [](const Judgement& judgement) { return judgement.mismatch; });
}

nlohmann::ordered_json as_json(const Finding& finding) {
  return {{"verdict", name_of(finding.verdict)},
          {"detail", finding.detail},
          {"largest_error",
           finding.largest_error ? nlohmann::ordered_json(*finding.largest_error) : nullptr}};
}

}  // namespace

std::string table_report(const std::vector<Judgement>& judgements) {
  std::map<std::string, Group> by_feature;
  Group all;
  std::string remarks;
  int largest_error = 0;
  for (const Judgement& judgement : judgements) {
    all.push_back(&judgement);
    for (const std::string& feature : judgement.features) by_feature[feature].push_back(&judgement);
    const Finding& own = judgement.findings[0];
    if (own.verdict != Verdict::damaged)
      largest_error = std::max(largest_error, own.largest_error.value_or(0));
    if (judgement.mismatch || own.verdict == Verdict::tolerated)
      remarks +=
          files::printable(judgement.name + ": " + name_of(own.verdict) + ": " + own.detail) + "\n";
  }
  std::string text = "| Feature | Files |";
  std::string rule = "\n|---|--:|";
  for (const Column& column : columns_of(judgements)) {
    text.append(" ").append(column.title).append(" |");
    rule += "---|";
  }
  text += rule + "\n";
  for (const auto& [feature, group] : by_feature) text += table_row(feature, group);
  return text + table_row("all", all) + "\n" + remarks +
         "Largest error: " + std::to_string(largest_error) + "\n" +
         "Mismatches: " + std::to_string(count_mismatches(judgements)) + "\n";
}

std::string json_report(const std::vector<Judgement>& judgements) {
  using Json = nlohmann::ordered_json;
  Json files = Json::array();
  const std::vector<Column> columns = columns_of(judgements);
  for (const Judgement& judgement : judgements) {
    Json file = {{"name", judgement.name},
                 {"features", judgement.features},
                 {"mismatch", judgement.mismatch}};
    for (std::size_t i = 0; i < columns.size(); ++i)
      file[columns[i].key] = as_json(judgement.findings[i]);
    files.push_back(std::move(file));
  }
  const Json report = {{"mismatches", count_mismatches(judgements)}, {"files", files}};
  return report.dump(2, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace) + "\n";
}

}  // namespace huffjpeg::conform
