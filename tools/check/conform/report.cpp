// Counts verdicts by feature.
#include "tools/check/conform/report.h"

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "tools/jpegtool/files/text.h"

namespace huffjpeg::conform {
namespace {

using Group = std::vector<const Judgement*>;

// Such as "110 exact, 9 refused".
std::string tally(const Group& group, Finding Judgement::*decoder) {
  std::map<Verdict, int> counts;
  for (const Judgement* judgement : group) ++counts[(judgement->*decoder).verdict];
  std::string text;
  for (const auto& [verdict, count] : counts) {
    text += (text.empty() ? "" : ", ") + std::to_string(count) + " " + name_of(verdict);
  }
  return text;
}

std::string table_row(const std::string& feature, const Group& group) {
  return "| " + feature + " | " + std::to_string(group.size()) + " | " +
         tally(group, &Judgement::huffjpeg) + " | " + tally(group, &Judgement::turbo) + " | " +
         tally(group, &Judgement::stb) + " |\n";
}

std::ptrdiff_t count_mismatches(const std::vector<Judgement>& judgements) {
  return std::count_if(judgements.begin(), judgements.end(),
                       [](const Judgement& judgement) { return judgement.mismatch; });
}

nlohmann::ordered_json as_json(const Finding& finding) {
  return {{"verdict", name_of(finding.verdict)}, {"detail", finding.detail}};
}

}  // namespace

std::string table_report(const std::vector<Judgement>& judgements) {
  std::map<std::string, Group> by_feature;
  Group all;
  std::string mismatches;
  for (const Judgement& judgement : judgements) {
    all.push_back(&judgement);
    for (const std::string& feature : judgement.features) by_feature[feature].push_back(&judgement);
    if (judgement.mismatch) {
      mismatches += files::printable(judgement.name + ": " + judgement.huffjpeg.detail) + "\n";
    }
  }
  std::string text =
      "| Feature | Files | huffjpeg | libjpeg-turbo | stb_image |\n|---|--:|---|---|---|\n";
  for (const auto& [feature, group] : by_feature) text += table_row(feature, group);
  return text + table_row("all", all) + "\n" + mismatches +
         "Mismatches: " + std::to_string(count_mismatches(judgements)) + "\n";
}

std::string json_report(const std::vector<Judgement>& judgements) {
  using Json = nlohmann::ordered_json;
  Json files = Json::array();
  for (const Judgement& judgement : judgements) {
    files.push_back({{"name", judgement.name},
                     {"features", judgement.features},
                     {"mismatch", judgement.mismatch},
                     {"huffjpeg", as_json(judgement.huffjpeg)},
                     {"libjpeg_turbo", as_json(judgement.turbo)},
                     {"stb_image", as_json(judgement.stb)}});
  }
  const Json report = {{"mismatches", count_mismatches(judgements)}, {"files", files}};
  return report.dump(2, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace) + "\n";
}

}  // namespace huffjpeg::conform
