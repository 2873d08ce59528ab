// Random corpora that `parse` accepts without a reject.
#pragma once

#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "engine/tables/table_set.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

enum class GeneratedForm : uint8_t { kText, kNames, kTokens };

struct GenerateSettings {
  GeneratedForm form = GeneratedForm::kTokens;
  // The corpus ends with the sentence that reaches either size.
  uint64_t tokens = UINT64_MAX, bytes = UINT64_MAX;
  uint64_t seed = 1;
};

struct GeneratedCorpus {
  uint64_t sentences = 0, tokens = 0, bytes = 0;
  std::vector<RuleId> uncovered_rules;  // the corpus was too small for them, or the tables never reduce them
};

// Hands the file to `write`, piece by piece. The same settings give the same bytes. Throws Error.
GeneratedCorpus generate_corpus(const Grammar& grammar, const std::shared_ptr<const TableSet>& tables,
                                const GenerateSettings& settings, const std::function<void(std::string_view)>& write);

}  // namespace shiftwork
