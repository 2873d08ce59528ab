#include "inspect/report/analysis.h"

namespace shiftwork {

Analysis::Analysis(const ParserModel& model, const AnalysisOptions& options)
    : model(model), options(options), counterexamples(find_counterexamples(model, options.max_conflicts)) {
  if (options.classify) classification = classify(model.grammar, model.max_states);
  if (options.contexts) contexts = find_contexts(model.grammar);
}

}  // namespace shiftwork
