// The conformance runner's two forms of output.
#pragma once

#include <string>
#include <vector>

#include "tools/check/conform/judge.h"

namespace huffjpeg::conform {

// A Markdown table with a row for each feature, then a line for each file that is a mismatch or
// only within the tolerance. Both reports need at least one judgement.
std::string table_report(const std::vector<Judgement>& judgements);

// Every file with its features and verdicts.
std::string json_report(const std::vector<Judgement>& judgements);

}  // namespace huffjpeg::conform
