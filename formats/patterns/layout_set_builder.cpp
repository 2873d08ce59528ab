#include "formats/patterns/layout_set_builder.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "engine/value/pcre_pattern.h"
#include "formats/layouts/layout.h"
#include "formats/patterns/capture_dfa.h"

namespace shiftwork {
namespace {

// Per name, the conversions that a grammar's fields can have. Nothing unless all are plain values.
std::optional<std::vector<std::set<uint32_t>>> flat_conversions(const TableSet& tables) {
  constexpr uint32_t kNested = kNone;
  const ValueSchema& schema = tables.values;
  if (schema.root != ValueSchema::Root::kMembers || schema.has_keys || schema.columns || tables.attributes) return {};
  std::vector<std::set<uint32_t>> of_symbol(tables.lr.symbol_count()), of_name(schema.names.size());
  for (SymbolId token = 0; token < tables.lr.terminal_count; ++token) {
    for (const ValueSchema::TokenValue& value : schema.tokens[token]) {
      of_symbol[token].insert(value.label == kNone ? value.conversion : kNested);
      if (value.label < of_name.size()) of_name[value.label].insert(value.conversion);
    }
  }
  for (bool changed = true; std::exchange(changed, false);) {
    for (size_t i = 0; i < schema.rules.size(); ++i) {
      const LrRule& rule = tables.lr.rules[i];
      std::set<uint32_t> given{schema.rules[i].form == ValueSchema::Form::kText ? schema.rules[i].conversion : kNested};
      if (schema.rules[i].form == ValueSchema::Form::kOnlySymbol) given = of_symbol[rule.rhs[0]];
      for (uint32_t conversion : given) changed |= of_symbol[rule.lhs].insert(conversion).second;
    }
  }
  for (size_t i = 0; i < schema.rules.size(); ++i) {
    for (size_t at = 0; at < schema.rules[i].labels.size(); ++at) {
      const std::set<uint32_t>& given = of_symbol[tables.lr.rules[i].rhs[at]];
      if (uint32_t label = schema.rules[i].labels[at]; label < of_name.size())
        of_name[label].insert(given.begin(), given.end());
    }
    for (uint32_t label : schema.rules[i].text_labels) {
      if (label < of_name.size()) of_name[label].insert(0);
    }
  }
  for (const ValueSchema::Member& member : schema.record_members) {
    if (member.repeated || of_name[member.name].contains(kNested)) return {};
  }
  return of_name;
}

}  // namespace

uint32_t LayoutSetBuilder::add_use(const std::string& name, const Conversion& conversion) {
  auto field = static_cast<uint32_t>(std::ranges::find(fields_, name, &Field::name) - fields_.begin());
  if (field == fields_.size()) fields_.push_back({name});
  std::vector<Conversion>& known = fields_[field].conversions;
  uses_.push_back({field, static_cast<uint32_t>(std::ranges::find(known, conversion) - known.begin())});
  if (uses_.back().conversion == known.size()) known.push_back(conversion);
  return static_cast<uint32_t>(uses_.size() - 1);
}

ExpandedPattern LayoutSetBuilder::expand(const std::string& kind, const std::string& typed) {
  if (kind == "regex") return {typed};
  if (!library_) library_.emplace(pattern_files_);
  return library_->expand(typed);
}

void LayoutSetBuilder::add_pattern(const std::string& format) {
  std::string kind = format.substr(0, format.find(':')), typed = format.substr(kind.size() + 1);
  ExpandedPattern expanded = expand(kind, typed);
  LineLayout layout;
  try {
    layout.pattern = std::make_shared<const PcrePattern>(expanded.expression, records_span_lines_);
  } catch (const PcreError& error) {
    size_t at = error.offset < expanded.typed_at.size() ? expanded.typed_at[error.offset]
                                                        : std::min(error.offset, typed.size());
    throw GrammarError(kind, {1, static_cast<uint32_t>(at + 1)}, error.what(), typed);
  }
  for (const PcrePattern::NamedGroup& group : layout.pattern->named_groups()) {
    const auto& field = expanded.fields.try_emplace(group.name, ExpandedPattern::Field{group.name}).first->second;
    uint32_t use = add_use(field.name, field.conversion);
    layout.captures.push_back({group.number, uses_[use].field, use});
  }
  if (layout.captures.empty()) {
    throw GrammarError(
        kind, {1, 1},
        fmt::format("the pattern has no field; name one as in {}", kind == "grok" ? "%{IP:client}" : "(?<level>\\w+)"),
        typed);
  }
  std::ranges::stable_sort(layout.captures, {}, &LineLayout::Capture::field);
  std::string note = add_dfa(layout, expanded.expression);
  add_layout(std::move(layout), kind, note);
}

std::string LayoutSetBuilder::add_dfa(LineLayout& layout, const std::string& expression) const {
  std::string_view pcre = layout.pattern->uses_jit() ? "PCRE2's JIT" : "PCRE2's interpreter";
  try {
    if (records_span_lines_) throw NoDfa{"records may span lines"};
    bool another_follows = set_.layouts.size() + 1 < count_;
    CaptureDfa dfa = build_capture_dfa(build_ordered_nfa(read_pcre_tree(expression), layout.captures), another_follows);
    const CaptureTable& table = layout.dfa.emplace(std::move(dfa.table));
    return fmt::format("runs as a DFA of {} states, which agrees with PCRE2; {} takes {}", table.scan.state_count(),
                       pcre,
                       dfa.finds_later_starts ? "any line that it cannot settle"
                                              : "the lines that do not match from their first byte");
  } catch (const NoDfa& refusal) {
    return fmt::format("runs in {}, because {}", pcre, refusal.why);
  }
}

void LayoutSetBuilder::add_grammar(const std::string& name, std::shared_ptr<const TableSet> tables) {
  std::optional<std::vector<std::set<uint32_t>>> conversions = flat_conversions(*tables);
  if (!conversions || !tables->lexer || tables->framing.kind != RecordKind::kLine) {
    throw Error(Error::Kind::kUsage,
                fmt::format("--or joins layouts that read one line into plain fields, and {} is not such", name));
  }
  LineLayout layout;
  for (const ValueSchema::Member& member : tables->values.record_members) {
    const std::string& field = tables->values.names[member.name];
    if ((*conversions)[member.name].empty()) add_use(field, {});
    for (uint32_t conversion : (*conversions)[member.name]) {
      layout.tokens[{member.name, conversion}] = add_use(field, tables->values.conversions[conversion]);
    }
  }
  layout.grammar = std::move(tables);
  add_layout(std::move(layout), name, "runs as a grammar; the reference driver takes the lines that it does not fit");
}

void LayoutSetBuilder::add_layout(LineLayout layout, const std::string& name, const std::string& note) {
  set_.layouts.push_back(std::move(layout));
  set_.notes.push_back(count_ == 1 ? fmt::format("the {} pattern {}", name, note)
                                   : fmt::format("layout {} ({}) {}", set_.layouts.size(), name, note));
}

std::shared_ptr<const TableSet> LayoutSetBuilder::finish(const std::function<TableSet(const std::string&)>& compile) {
  // No line holds a line feed, so this grammar's own lexer never finds a token.
  std::string order, tokens, record, rules;
  for (size_t field = 0; field < fields_.size(); ++field) {
    order += " " + grammar_string(fields_[field].name);
    record += fmt::format(" field_{}", field);
    rules += fmt::format("field_{} : %empty", field);
    for (size_t i = 0; i < fields_[field].conversions.size(); ++i) {
      tokens += fmt::format("%token VALUE_{0}_{1} '\\n{0}.{1}'\n", field, i);
      rules += fmt::format(" | {}=VALUE_{}_{}", grammar_string(fields_[field].name), field, i);
    }
    rules += " ;\n";
  }
  TableSet tables = compile(fmt::format("%fields{}\n{}%%\nrecord :{} ;\n{}", order, tokens, record, rules));

  auto token_of = [&](uint32_t use_index) {
    Use use = uses_[use_index];
    auto symbol = std::ranges::find(tables.lr.names, fmt::format("VALUE_{}_{}", use.field, use.conversion));
    return static_cast<SymbolId>(symbol - tables.lr.names.begin());
  };
  for (uint32_t use = 0; use < uses_.size(); ++use) {
    const Conversion& conversion = fields_[uses_[use].field].conversions[uses_[use].conversion];
    std::vector<Conversion>& all = tables.values.conversions;
    auto index = static_cast<uint32_t>(std::ranges::find(all, conversion) - all.begin());
    if (index == all.size()) all.push_back(conversion);
    tables.values.tokens[token_of(use)] = {{kNone, index, conversion.fallible() ? 0 : kNone}};
  }
  for (LineLayout& layout : set_.layouts) {
    for (LineLayout::Capture& capture : layout.captures) capture.token = token_of(capture.token);
    for (auto& entry : layout.tokens) entry.second = token_of(entry.second);
  }
  tables.scan = nullptr;
  tables.layouts = std::make_shared<const LayoutSet>(std::move(set_));
  return std::make_shared<const TableSet>(std::move(tables));
}

}  // namespace shiftwork
