// A profile for people and for programs.
#pragma once

#include "inspect/lab/layout.h"
#include "inspect/lab/profile.h"

namespace shiftwork {

// Lists show their `top` rows.
std::string profile_text(const TableSet& tables, const Profile& profile, size_t top);
std::string profile_json(const TableSet& tables, const Profile& profile);
// Both need Profile::stacks. Collapsed stacks are lines such as "expr;term;factor 12", as flame graph tools read them.
std::string collapsed_stacks(const LrTable& lr, const Profile& profile);
std::string profile_html(const TableSet& tables, const Profile& profile, size_t top, std::string_view subject);

// What the forms share.

std::string rule_text(const LrTable& lr, RuleId rule);
// By rules with `length` symbols.
uint64_t reductions_of_length(const LrTable& lr, const Profile& profile, size_t length);
std::vector<RuleId> unused_rules(const Profile& profile);
std::vector<std::pair<std::vector<RuleId>, ChainCount>> commonest_chains(const Profile& profile, size_t top);

struct ProfileSection {
  std::string title;
  ReportTable table;
};

std::vector<std::string> profile_summary(const LrTable& lr, const Profile& profile);
std::vector<ProfileSection> profile_sections(const LrTable& lr, const Profile& profile, size_t top);

}  // namespace shiftwork
