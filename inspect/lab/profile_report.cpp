#include "inspect/lab/profile_report.h"

#include <fmt/format.h>

#include <bit>
#include <numeric>

#include "inspect/lab/advice.h"

namespace shiftwork {
namespace {

// The indices of the greatest counts that are not 0.
std::vector<uint32_t> hottest(const std::vector<uint64_t>& counts, size_t top) {
  std::vector<uint32_t> order(counts.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](uint32_t index) { return counts[index] == 0; });
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t index) { return counts[index]; });
  order.resize(std::min(order.size(), top));
  return order;
}

ReportTable rule_table(const LrTable& lr, const Profile& profile, size_t top) {
  ReportTable table{"rrrrl", {{"count", "share", "rule", "line", ""}}};
  for (RuleId rule : hottest(profile.rules, top)) {
    table.rows.push_back({with_thousands(profile.rules[rule]), percent_of(profile.rules[rule], profile.reductions()),
                          std::to_string(rule), std::to_string(lr.rules[rule].line), rule_text(lr, rule)});
  }
  return table;
}

ReportTable state_table(const LrTable& lr, const Profile& profile, size_t top) {
  std::vector<std::string_view> entered_by(lr.state_count(), "the start");
  for (size_t cell = 0; cell < lr.cell_actions.size(); ++cell) {
    Action action = Action::from_bits(lr.cell_actions[cell]);
    if (action.kind() == Action::kShift) entered_by[action.value()] = lr.names[lr.cell_symbols[cell]];
  }
  uint64_t total = std::accumulate(profile.states.begin(), profile.states.end(), uint64_t{0});
  ReportTable table{"rrrl", {{"count", "share", "state", "after"}}};
  for (StateId state : hottest(profile.states, top)) {
    table.rows.push_back({with_thousands(profile.states[state]), percent_of(profile.states[state], total),
                          std::to_string(state), std::string(entered_by[state])});
  }
  return table;
}

ReportTable chain_table(const LrTable& lr, const Profile& profile, size_t top) {
  ReportTable table{"rrrll", {{"count", "length", "steps saved", "first rule", "last rule"}}};
  for (const auto& [rules, chain] : commonest_chains(profile, top)) {
    table.rows.push_back({with_thousands(chain.count), std::to_string(rules.size()), with_thousands(chain.steps_saved),
                          rule_text(lr, rules.front()), rule_text(lr, rules.back())});
  }
  return table;
}

ReportTable depth_table(const Profile& profile) {
  constexpr double kBarLength = 40;
  std::map<uint64_t, uint64_t> buckets;
  for (auto [depth, sentences] : profile.depths) buckets[std::bit_ceil(depth)] += sentences;
  ReportTable table{"rrl", {{"depth", "sentences", ""}}};
  for (auto [most, sentences] : buckets) {
    table.rows.push_back({most <= 2 ? std::to_string(most) : fmt::format("{}-{}", most / 2 + 1, most),
                          with_thousands(sentences),
                          std::string(static_cast<size_t>(kBarLength * ratio_of(sentences, profile.sentences)), '#')});
  }
  return table;
}

ProfileSection unused_section(const LrTable& lr, const Profile& profile, size_t top) {
  std::vector<RuleId> unused = unused_rules(profile);
  ProfileSection section{fmt::format("Rules never used: {} of {}", unused.size(), lr.rules.size() - 1),
                         {"rrl", {{"rule", "line", ""}}}};
  for (RuleId rule : std::span(unused).first(std::min(top, unused.size()))) {
    section.table.rows.push_back({std::to_string(rule), std::to_string(lr.rules[rule].line), rule_text(lr, rule)});
  }
  return section;
}

}  // namespace

std::string rule_text(const LrTable& lr, RuleId rule) {
  std::string text = lr.names[lr.rules[rule].lhs] + ":";
  for (SymbolId symbol : lr.rules[rule].rhs) text += " " + lr.names[symbol];
  return lr.rules[rule].rhs.empty() ? text + " %empty" : text;
}

uint64_t reductions_of_length(const LrTable& lr, const Profile& profile, size_t length) {
  uint64_t count = 0;
  for (RuleId rule = 0; rule < lr.rules.size(); ++rule) {
    if (lr.rules[rule].rhs.size() == length) count += profile.rules[rule];
  }
  return count;
}

std::vector<RuleId> unused_rules(const Profile& profile) {
  std::vector<RuleId> rules;
  for (RuleId rule = 1; rule < profile.rules.size(); ++rule) {
    if (profile.rules[rule] == 0) rules.push_back(rule);
  }
  return rules;
}

std::vector<std::pair<std::vector<RuleId>, ChainCount>> commonest_chains(const Profile& profile, size_t top) {
  std::vector<std::pair<std::vector<RuleId>, ChainCount>> chains(profile.chains.begin(), profile.chains.end());
  std::ranges::stable_sort(chains, std::greater(), [](const auto& chain) { return chain.second.count; });
  chains.resize(std::min(chains.size(), top));
  return chains;
}

std::vector<std::string> profile_summary(const LrTable& lr, const Profile& profile) {
  uint64_t reductions = profile.reductions(), plain_steps = profile.plain_steps();
  return {
      fmt::format("{} tokens in {} sentence{}; the deepest stack held {} entries.", with_thousands(profile.tokens),
                  with_thousands(profile.sentences), profile.sentences == 1 ? "" : "s",
                  with_thousands(profile.max_depth())),
      fmt::format("{} reductions, {:.2f} per token: {} by unit rules, {} by empty rules.", with_thousands(reductions),
                  ratio_of(reductions, profile.tokens), percent_of(reductions_of_length(lr, profile, 1), reductions),
                  percent_of(reductions_of_length(lr, profile, 0), reductions)),
      fmt::format("Folding takes {} steps in place of {}, which saves {}.", with_thousands(profile.folded_steps),
                  with_thousands(plain_steps), percent_of(plain_steps - profile.folded_steps, plain_steps)),
  };
}

std::vector<ProfileSection> profile_sections(const LrTable& lr, const Profile& profile, size_t top) {
  std::vector<ProfileSection> sections = {
      {"Busiest rules", rule_table(lr, profile, top)},
      {"Busiest states", state_table(lr, profile, top)},
      {"Commonest chains of reductions, each one folded step", chain_table(lr, profile, top)},
      {"Sentences by stack depth", depth_table(profile)},
      unused_section(lr, profile, top),
  };
  std::erase_if(sections, [](const ProfileSection& section) { return section.table.rows.size() == 1; });
  return sections;
}

std::string profile_text(const TableSet& tables, const Profile& profile, size_t top) {
  const LrTable& lr = tables.lr;
  std::string out;
  for (const std::string& line : profile_summary(lr, profile)) out += line + "\n";
  for (const ProfileSection& section : profile_sections(lr, profile, top)) {
    out += "\n" + section.title + "\n" + section.table.text();
  }
  std::vector<Advice> all_advice = advise(tables, profile);
  if (!all_advice.empty()) out += "\nAdvice\n";
  for (const Advice& advice : all_advice)
    out += fmt::format("  line {}: {}\n", lr.rules[advice.rule].line, advice.message);
  return out;
}

std::string collapsed_stacks(const LrTable& lr, const Profile& profile) {
  // The format has no escapes, and a helper's name may quote a semicolon.
  std::vector<std::string> frames = lr.names;
  for (std::string& frame : frames)
    std::ranges::replace_if(
        frame, [](char byte) { return byte == ';' || byte == '\n'; }, '_');
  std::string out;
  for (const auto& [stack, count] : profile.stacks) {
    for (SymbolId symbol : stack) out.append(frames[symbol]) += ';';
    out.back() = ' ';
    out += std::to_string(count) + "\n";
  }
  return out;
}

}  // namespace shiftwork
