#include "engine/tables/value_schema.h"

#include "engine/tables/archive.h"

namespace shiftwork {

void ValueSchema::validate(const LrTable& lr) const {
  require_intact(!conversions.empty() && conversions[0] == Conversion{} && tokens.size() == lr.terminal_count &&
                     rules.size() == lr.rules.size() && root <= Root::kText &&
                     (root != Root::kText || record_members.size() == 1) &&
                     (root != Root::kStartValue || !names.empty()),
                 "the field schema");
  for (const Conversion& conversion : conversions) {
    require_intact(conversion.type <= Conversion::Type::kTime && conversion.escapes <= Conversion::Escapes::kPrefixed &&
                       conversion.base >= 2 && conversion.base <= 16 && conversion.divisor >= 0 &&
                       conversion.modulus >= 0,
                   "a conversion");
  }
  auto check_label = [&](uint32_t label) { require_intact(label < names.size() || label >= kItemLabel, "a label"); };
  auto check_members = [&](const std::vector<Member>& members) {
    for (const Member& member : members) require_intact(member.name < names.size(), "a field name");
  };
  check_members(record_members);
  for (const std::vector<TokenValue>& values : tokens) {
    require_intact(!values.empty(), "a token's value");
    for (const TokenValue& value : values) {
      check_label(value.label);
      require_intact(value.conversion < conversions.size(), "a token's conversion");
    }
  }
  for (size_t i = 0; i < rules.size(); ++i) {
    const RuleValue& rule = rules[i];
    size_t length = lr.rules[i].rhs.size();
    require_intact(rule.form <= Form::kArray && (rule.form != Form::kOnlySymbol || length == 1) &&
                       rule.labels.size() == length && rule.conversion < conversions.size() &&
                       !conversions[rule.conversion].fallible(),
                   "a rule's value");
    check_members(rule.members);
    for (uint32_t label : rule.labels) check_label(label);
    for (uint32_t label : rule.text_labels) check_label(label);
  }
}

}  // namespace shiftwork
