#include "tablegen/compile/schema.h"

#include <algorithm>
#include <map>

#include "tablegen/compile/conversion_proof.h"
#include "tablegen/compile/locals.h"
#include "tablegen/compile/pair_order.h"
#include "tablegen/grammar/token_patterns.h"

namespace shiftwork {
namespace {

using Form = ValueSchema::Form;

// The labels that belong to one object, each with whether it can match more than once.
using Scope = std::map<uint32_t, bool>;

void follow_with(Scope& scope, uint32_t label, bool repeated) {
  auto [entry, is_new] = scope.try_emplace(label, repeated);
  if (!is_new) entry->second = true;
}

bool has_names(const Scope& scope) { return !scope.empty() && scope.begin()->first < kItemLabel; }

class SchemaBuilder {
 public:
  explicit SchemaBuilder(const Grammar& grammar)
      : grammar_(grammar), scopes_(grammar.symbols.size()), rules_of_(grammar.symbols.size()) {
    schema_.conversions.emplace_back();
    schema_.verbatim = grammar.verbatim;
    schema_.columns = grammar.columns;
  }

  // The schema is for the rules of `written_out`, if there is one.
  ValueSchema build(bool has_computed_fields, const Grammar* written_out) {
    for (SymbolId token = 0; token < grammar_.terminal_count; ++token) add_token(token);
    for (RuleId rule = 0; rule < grammar_.rules.size(); ++rule) add_rule(rule);
    find_scopes();
    for (RuleId rule = 1; rule < grammar_.rules.size(); ++rule) choose_form(rule);
    choose_root(has_computed_fields);
    settle_pairs();
    if (written_out != nullptr) adopt_rules(*written_out);
    return std::move(schema_);
  }

 private:
  uint32_t label_of(const std::string& text) {
    if (text.empty()) return kNone;
    if (text == "$key") return kKeyLabel;
    if (text == "$value") return kValueLabel;
    if (text == "$item") return kItemLabel;
    auto [entry, is_new] = name_numbers_.try_emplace(text, schema_.names.size());
    if (is_new) schema_.names.push_back(text);
    return entry->second;
  }

  uint32_t number_of(const Conversion& conversion) {
    std::vector<Conversion>& all = schema_.conversions;
    size_t index = std::find(all.begin(), all.end(), conversion) - all.begin();
    if (index == all.size()) all.push_back(conversion);
    return static_cast<uint32_t>(index);
  }

  void add_token(SymbolId token) {
    const Symbol& symbol = grammar_.symbols[token];
    std::vector<ValueSchema::TokenValue>& values = schema_.tokens.emplace_back();
    for (const TokenValue& value : symbol.values) {
      uint32_t safe = symbol.pattern ? safe_length(*symbol.pattern->dfa, value.conversion) : kNone;
      if (value.conversion.fallible() && !text_fits_pattern(grammar_, token)) safe = 0;
      values.push_back({label_of(value.label), number_of(value.conversion), safe});
      if (values.back().label != kNone) follow_with(scopes_[token], values.back().label, false);
    }
    if (values.empty()) values.emplace_back();
  }

  void add_rule(RuleId index) {
    const Rule& rule = grammar_.rules[index];
    ValueSchema::RuleValue& value = schema_.rules.emplace_back();
    for (const std::string& label : rule.text_labels) value.text_labels.push_back(label_of(label));
    for (const std::string& label : rule.labels) value.labels.push_back(label_of(label));
    value.labels.resize(rule.rhs.size(), kNone);
    if (!rule.useless) rules_of_[rule.lhs].push_back(index);
  }

  Scope scope_of(RuleId index) const {
    const ValueSchema::RuleValue& value = schema_.rules[index];
    Scope scope;
    for (uint32_t label : value.text_labels) follow_with(scope, label, false);
    for (size_t i = 0; i < value.labels.size(); ++i) {
      if (value.labels[i] != kNone) {
        follow_with(scope, value.labels[i], false);
      } else {
        for (auto [label, repeated] : scopes_[grammar_.rules[index].rhs[i]]) follow_with(scope, label, repeated);
      }
    }
    return scope;
  }

  void find_scopes() {
    for (bool changed = true; changed;) {
      changed = false;
      for (RuleId rule = static_cast<RuleId>(grammar_.rules.size()); rule-- > 1;) {
        if (grammar_.rules[rule].useless) continue;
        for (auto [label, repeated] : scope_of(rule)) {
          auto [entry, is_new] = scopes_[grammar_.rules[rule].lhs].try_emplace(label, repeated);
          changed |= is_new || (repeated && !entry->second);
          entry->second |= repeated;
        }
      }
    }
  }

  // The named labels of `scope`, in the order in which they are met reading `rules` and what these refer to.
  std::vector<ValueSchema::Member> members_of(const Scope& scope, std::span<const RuleId> rules) const {
    struct Step {
      uint32_t label;
      SymbolId symbol;
    };
    std::vector<Step> pending;
    auto push_rules = [&](std::span<const RuleId> list) {
      for (size_t r = list.size(); r-- > 0;) {
        const ValueSchema::RuleValue& value = schema_.rules[list[r]];
        for (size_t i = value.labels.size(); i-- > 0;)
          pending.push_back({value.labels[i], grammar_.rules[list[r]].rhs[i]});
        for (size_t i = value.text_labels.size(); i-- > 0;) pending.push_back({value.text_labels[i], kNone});
      }
    };
    std::vector<ValueSchema::Member> members;
    Scope missing = scope;
    std::vector<bool> visited(grammar_.symbols.size());
    for (push_rules(rules); !pending.empty() && has_names(missing);) {
      Step step = pending.back();
      pending.pop_back();
      if (step.label != kNone) {
        if (step.label < kItemLabel && missing.erase(step.label) != 0)
          members.push_back({step.label, scope.at(step.label)});
      } else if (!visited[step.symbol] && !scopes_[step.symbol].empty()) {
        visited[step.symbol] = true;
        push_rules(rules_of_[step.symbol]);
        if (!grammar_.is_terminal(step.symbol)) continue;
        const std::vector<ValueSchema::TokenValue>& values = schema_.tokens[step.symbol];
        for (size_t i = values.size(); i-- > 0;) pending.push_back({values[i].label, kNone});
      }
    }
    return members;
  }

  // Whether the rule just passes on its one symbol. Repetition does not: `(a=X)*` is an object even when empty.
  bool passes_on(RuleId index, const Scope& scope) const {
    const Rule& rule = grammar_.rules[index];
    const ValueSchema::RuleValue& value = schema_.rules[index];
    if (rule.rhs.size() != 1 || value.labels[0] != kNone || !value.text_labels.empty()) return false;
    Helper own = grammar_.symbols[rule.lhs].helper, child = grammar_.symbols[rule.rhs[0]].helper;
    return own != Helper::kRepeat && (scope.empty() || (child != Helper::kRepeat && child != Helper::kOptional));
  }

  void choose_form(RuleId index) {
    const Rule& rule = grammar_.rules[index];
    ValueSchema::RuleValue& value = schema_.rules[index];
    Scope scope = scope_of(index);
    if (rule.conversion) {
      value.conversion = number_of(*rule.conversion);
    } else if (passes_on(index, scope)) {
      value.form = Form::kOnlySymbol;
    } else if (scope.contains(kItemLabel)) {
      if (scope.size() > 1) throw grammar_.error(rule.where, "$item makes this an array, so it cannot have fields too");
      value.form = Form::kArray;
    } else if (!scope.empty()) {
      value.form = Form::kObject;
      value.members = members_of(scope, {&index, 1});
    }
  }

  void choose_root(bool has_computed_fields) {
    const Scope& scope = scopes_[grammar_.start()];
    SourceLocation where = grammar_.symbols[grammar_.start()].where;
    schema_.has_keys = scope.contains(kKeyLabel);
    if (grammar_.columns && (scope.size() != 1 || !scope.contains(kItemLabel))) {
      throw grammar_.error(where, "with %columns, the record must consist of $item values");
    }
    if (has_names(scope) || !grammar_.field_order.empty() || (scope.empty() && has_computed_fields)) {
      if (scope.contains(kItemLabel))
        throw grammar_.error(where, "the record has fields, so its $item values need a label");
      schema_.root = ValueSchema::Root::kMembers;
      schema_.record_members = members_of(scope, rules_of_[grammar_.start()]);
      apply_field_order();
    } else if (!scope.empty()) {
      schema_.root = ValueSchema::Root::kStartValue;
      schema_.names.emplace_back("value");
    } else {
      schema_.record_members = {{label_of("text"), false}};
    }
  }

  void settle_pairs() {
    PairOrders orders(grammar_, schema_);
    auto check_object = [&](SymbolId symbol, SourceLocation where) {
      if (orders.of_symbol(symbol).starts_with_value) throw grammar_.error(where, "$value needs a $key before it");
    };
    check_object(grammar_.start(), grammar_.symbols[grammar_.start()].where);
    schema_.record_lists_values = orders.of_symbol(grammar_.start()).repeats_value;
    for (RuleId index = 1; index < grammar_.rules.size(); ++index) {
      const Rule& rule = grammar_.rules[index];
      schema_.rules[index].lists_values = orders.of_rule(index).repeats_value;
      for (size_t i = 0; i < rule.rhs.size() && !rule.useless; ++i) {
        if (schema_.rules[index].labels[i] != kNone) check_object(rule.rhs[i], rule.where);
      }
    }
  }

  // A written-out rule has its own labels, and the value of the rule that it came from.
  void adopt_rules(const Grammar& written_out) {
    std::vector<ValueSchema::RuleValue> values;
    for (const Rule& rule : written_out.rules) {
      auto has_value = [&](RuleId origin) { return schema_.rules[origin].form != Form::kOnlySymbol; };
      auto origin = std::find_if(rule.origins.begin(), rule.origins.end() - 1, has_value);
      ValueSchema::RuleValue& value = values.emplace_back(schema_.rules[*origin]);
      value.labels.assign(rule.rhs.size(), kNone);
      for (size_t i = 0; i < rule.labels.size(); ++i) value.labels[i] = label_of(rule.labels[i]);
      value.text_labels.clear();
      for (const std::string& label : rule.text_labels) value.text_labels.push_back(label_of(label));
    }
    schema_.rules = std::move(values);
  }

  void apply_field_order() {
    std::vector<ValueSchema::Member> ordered, &rest = schema_.record_members;
    for (const std::string& field : grammar_.field_order) {
      ValueSchema::Member member{label_of(field), false};
      auto found = std::find_if(rest.begin(), rest.end(), [&](const auto& other) { return other.name == member.name; });
      if (found != rest.end()) {
        member = *found;
        rest.erase(found);
      }
      ordered.push_back(member);
    }
    rest.insert(rest.begin(), ordered.begin(), ordered.end());
  }

  const Grammar& grammar_;
  ValueSchema schema_;
  std::map<std::string, uint32_t> name_numbers_;
  std::vector<Scope> scopes_;  // per symbol, over all its alternatives
  std::vector<std::vector<RuleId>> rules_of_;
};

}  // namespace

ValueSchema build_value_schema(const Grammar& grammar, bool has_computed_fields) {
  ValueSchema schema = grammar.as_written ? SchemaBuilder(*grammar.as_written).build(has_computed_fields, &grammar)
                                          : SchemaBuilder(grammar).build(has_computed_fields, nullptr);
  add_locals(grammar, schema);
  return schema;
}

}  // namespace shiftwork
