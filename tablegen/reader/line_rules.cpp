#include "tablegen/reader/line_rules.h"

namespace shiftwork::lr_syntax {

LinePattern read_line_pattern(GrammarScanner& in, const File& file, const Grammar& grammar) {
  PatternText text = read_pattern(in, file.fragments);
  std::shared_ptr<const Dfa> dfa = compile_pattern(text, grammar);
  if (dfa->accepting[dfa->start] != 0) throw grammar.error(text.where, "this pattern matches the start of every line");
  return {dfa->start, dfa->class_count, {dfa->class_of.begin(), dfa->class_of.end()}, dfa->next, dfa->accepting};
}

void check_line_rules(const Grammar& grammar) {
  const LineRules& rules = grammar.line_rules;
  RecordKind kind = grammar.records.kind;
  if (rules.join && kind != RecordKind::kStarting) {
    throw grammar.error({}, "%join needs `%records starting`; with /./ as its pattern, any line starts a record");
  }
  if (rules.ignore && kind != RecordKind::kLine && kind != RecordKind::kStarting) {
    throw grammar.error({}, "%ignore needs `%records line` or `%records starting`");
  }
  if (rules.header && (kind != RecordKind::kLine || grammar.columns)) {
    throw grammar.error({}, "%header needs `%records line`, and takes the place of %columns");
  }
}

}  // namespace shiftwork::lr_syntax
