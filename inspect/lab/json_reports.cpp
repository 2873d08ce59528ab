#include <nlohmann/json.hpp>

#include "inspect/lab/advice.h"
#include "inspect/lab/encodings.h"
#include "inspect/lab/profile_report.h"
#include "inspect/lab/sizes.h"

namespace shiftwork {
namespace {

using Json = nlohmann::ordered_json;

constexpr size_t kListedChains = 100;

std::string as_line(const Json& report) { return report.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n"; }

Json speed_json(const LaneSpeed& speed) {
  return {{"tokens_per_second", speed.tokens_per_second},
          {"min_tokens_per_second", speed.slowest},
          {"max_tokens_per_second", speed.fastest},
          {"lanes", speed.lanes}};
}

}  // namespace

std::string sizes_json(const std::vector<EncodingSize>& sizes) {
  Json list = Json::array();
  for (const EncodingSize& size : sizes) list.push_back({{"name", size.name}, {"bytes", size.bytes}});
  return as_line(list);
}

std::string comparison_json(const EncodingComparison& comparison) {
  Json encodings = Json::array();
  for (const EncodingFigures& figures : comparison.encodings) {
    Json entry = {{"name", figures.name}, {"bytes", figures.bytes}};
    entry.update(speed_json(figures.best));
    entry["one_lane"] = speed_json(figures.one_lane);
    entry["build_seconds"] = figures.build_seconds;
    entry["cache_lines"] = figures.cache_lines;
    entry["frontier"] = figures.on_frontier;
    entry["parse_seconds"] = figures.parse_seconds;
    encodings.push_back(entry);
  }
  return as_line({{"tokens", comparison.tokens},
                  {"sentences", comparison.sentences},
                  {"reductions", comparison.reductions},
                  {"repetitions", comparison.repetitions},
                  {"recommended", comparison.recommended},
                  {"encodings", encodings}});
}

std::string profile_json(const TableSet& tables, const Profile& profile) {
  const LrTable& lr = tables.lr;
  Json report = {{"tokens", profile.tokens},
                 {"shifts", profile.tokens},
                 {"reductions", profile.reductions()},
                 {"max_depth", profile.max_depth()},
                 {"sentences", profile.sentences},
                 {"reductions_per_token", ratio_of(profile.reductions(), profile.tokens)},
                 {"unit_reductions", reductions_of_length(lr, profile, 1)},
                 {"empty_reductions", reductions_of_length(lr, profile, 0)},
                 {"folded_steps", profile.folded_steps},
                 {"unused_rules", unused_rules(profile)}};
  for (const char* list : {"rules", "states", "chains", "depths", "advice"}) report[list] = Json::array();
  for (RuleId rule = 1; rule < lr.rules.size(); ++rule) {
    report["rules"].push_back({{"number", rule},
                               {"text", rule_text(lr, rule)},
                               {"count", profile.rules[rule]},
                               {"line", lr.rules[rule].line}});
  }
  for (StateId state = 0; state < lr.state_count(); ++state) {
    report["states"].push_back({{"number", state}, {"count", profile.states[state]}});
  }
  for (const auto& [rules, chain] : commonest_chains(profile, kListedChains)) {
    report["chains"].push_back({{"rules", rules}, {"count", chain.count}, {"steps_saved", chain.steps_saved}});
  }
  for (auto [depth, sentences] : profile.depths)
    report["depths"].push_back({{"depth", depth}, {"sentences", sentences}});
  for (const Advice& advice : advise(tables, profile)) {
    report["advice"].push_back({{"kind", advice.kind},
                                {"rule", advice.rule},
                                {"line", lr.rules[advice.rule].line},
                                {"message", advice.message},
                                {"expected_gain", advice.expected_gain}});
  }
  return as_line(report);
}

}  // namespace shiftwork
