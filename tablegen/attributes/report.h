// What `analyze` says about attribute rules.
#pragma once

#include <optional>
#include <string>

#include "tablegen/grammar/grammar.h"

namespace shiftwork {

struct AttributeReport {
  std::string text;  // whole lines, for people
  std::string json;  // one object: the value of the key "attributes"
  // Set where the rules are ill-formed or ill-typed. The classes are then false.
  std::optional<GrammarError> fault;
};

// For a grammar that has_attribute_rules(). A circular grammar is reported, not refused.
AttributeReport report_attributes(const Grammar& grammar);

// The dependencies among the attributes of `rule` as Graphviz, or of every rule if it is kNone. Throws GrammarError.
std::string attribute_graphviz(const Grammar& grammar, RuleId rule = kNone);

}  // namespace shiftwork
