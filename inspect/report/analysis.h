// Everything `shiftwork analyze` finds out about a grammar, and the two ways to write it down.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "inspect/report/classification.h"
#include "inspect/report/counterexamples.h"
#include "tablegen/analysis/contexts.h"

namespace shiftwork {

struct AnalysisOptions {
  bool classify = false, rounds = false, items = false, table = false, contexts = false;
  size_t max_conflicts = 1000;  // those that are explained
};

// A part of the report that another component supplies.
struct ExtraSection {
  std::string key, json, text;
};

struct Analysis {
  // The model must outlive the analysis.
  Analysis(const ParserModel& model, const AnalysisOptions& options);

  const ParserModel& model;
  AnalysisOptions options;
  std::vector<Counterexample> counterexamples;
  std::optional<Classification> classification;
  std::optional<Contexts> contexts;
  std::vector<ExtraSection> extras;
};

std::string analysis_text(const Analysis& analysis);
std::string analysis_json(const Analysis& analysis);

}  // namespace shiftwork
