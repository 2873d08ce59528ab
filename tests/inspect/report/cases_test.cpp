// Each key of a case is checked by the function listed for it, or else must equal that of `analyze --json`.
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "inspect/report/analysis.h"
#include "inspect/report/trace_input.h"
#include "inspect/report/wording.h"
#include "tablegen/reader/reader.h"
#include "tablegen/regex/regex.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

using nlohmann::json;
using Strings = std::vector<std::string>;

json full_report(const Grammar& grammar, Method method) {
  ParserModel model(grammar, method);
  return json::parse(analysis_json(Analysis(model, {true, true, true, true, true, 0})));
}

Strings blank_separated(const std::string& text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

std::multiset<json> unordered(const json& array) { return {array.begin(), array.end()}; }

struct TextbookCase {
  explicit TextbookCase(const json& facts)
      : facts(facts),
        grammar(read_bison_grammar(facts["grammar"], facts["id"])),
        lalr(full_report(grammar, Method::kLalr)) {}

  // The traceable methods under which the grammar has no conflict.
  Strings methods() const {
    Strings names;
    for (auto [key, name] : {std::pair("is_ll1", "ll1"),
                             {"is_lr0", "lr0"},
                             {"is_slr1", "slr"},
                             {"is_lalr1", "lalr"},
                             {"is_lr1", "ielr"},
                             {"is_lr1", "lr1"}}) {
      if (facts[key]) names.emplace_back(name);
    }
    for (int k : {2, 3}) {
      if (facts["min_lr_k"].is_number() && facts["min_lr_k"] <= k) names.push_back("lr" + std::to_string(k));
    }
    return names;
  }

  std::vector<TraceStep> trace(const std::string& method, const json& tokens) const {
    return make_tracer(grammar, method)
        ->trace(sentences_from_names(grammar, join_words(tokens.get<Strings>()) + "\n").at(0));
  }

  const json& facts;
  Grammar grammar;
  json lalr;
};

size_t state_after(const json& report, const json& prefix) {
  size_t state = 0;
  for (const std::string& symbol : blank_separated(prefix))
    state = report["automaton"][state]["transitions"].at(symbol);
  return state;
}

json lookaheads_of(const json& report, const json& prefix, const std::string& item) {
  const json& state = report["automaton"][state_after(report, prefix)];
  return state["lookaheads"].at(std::find(state["items"].begin(), state["items"].end(), item) - state["items"].begin());
}

// Spells each symbol as a letter, to compare expressions by their minimal automata.
Dfa context_automaton(const Grammar& grammar, std::string expression) {
  std::string letters;
  for (size_t at = 0; at < expression.size();) {
    size_t longest = 0;
    char letter = expression[at];
    for (SymbolId id = 0; id < grammar.symbols.size(); ++id) {
      const std::string& name = grammar.symbols[id].name;
      if (name.size() <= longest || expression.compare(at, name.size(), name) != 0) continue;
      longest = name.size();
      letter = static_cast<char>('a' + id);
    }
    if (letter != ' ') letters += letter;
    at += std::max<size_t>(longest, 1);
  }
  return compile_regex(letters, {.textbook = true});
}

bool same_language(const Dfa& a, const Dfa& b) {
  std::vector<std::pair<uint32_t, uint32_t>> pairs{{a.start, b.start}};
  for (size_t next = 0; next < pairs.size(); ++next) {
    auto [in_a, in_b] = pairs[next];
    if (a.accepting[in_a] != b.accepting[in_b]) return false;
    for (uint8_t letter = 'a'; letter <= 'z'; ++letter) {
      std::pair pair(a.step(in_a, letter), b.step(in_b, letter));
      if (std::find(pairs.begin(), pairs.end(), pair) == pairs.end()) pairs.push_back(pair);
    }
  }
  return true;
}

void check_contexts(const TextbookCase& one, const std::string& key) {
  CHECK(one.lalr[key].size() == one.facts[key].size());
  for (const auto& entry : one.facts[key].items()) {
    std::string ours = one.lalr[key].at(entry.key());
    CAPTURE(entry.key(), ours);
    CHECK(same_language(context_automaton(one.grammar, ours), context_automaton(one.grammar, entry.value())));
  }
}

// The sentential forms that come of applying `rules` to the leftmost nonterminal, or the rightmost.
Strings derivation(const Grammar& grammar, const std::vector<RuleId>& rules, bool leftmost) {
  Symbols form{grammar.start()};
  Strings forms{names_text(grammar, form)};
  for (RuleId id : rules) {
    const Rule& rule = grammar.rules[id];
    auto place = leftmost ? std::find(form.begin(), form.end(), rule.lhs)
                          : std::find(form.rbegin(), form.rend(), rule.lhs).base() - 1;
    form.insert(form.erase(place), rule.rhs.begin(), rule.rhs.end());
    forms.push_back(names_text(grammar, form));
  }
  return forms;
}

void check_accepted_by(const TextbookCase& one, const json& sentence, const std::string& method) {
  CAPTURE(method, sentence["tokens"].dump());
  Strings reductions, actions;
  std::vector<RuleId> rules;
  for (const TraceStep& step : one.trace(method, sentence["tokens"])) {
    REQUIRE(step.kind != TraceStep::kError);
    if (step.kind == TraceStep::kReduce || step.kind == TraceStep::kExpand) {
      rules.push_back(step.value);
      reductions.push_back(arrow_rule(one.grammar, step.value));
    }
    actions.push_back(step.kind == TraceStep::kReduce  ? "reduce " + reductions.back()
                      : step.kind == TraceStep::kShift ? "shift"
                                                       : "accept");
  }
  if (sentence.contains("all_reductions")) {
    CHECK(unordered(sentence["all_reductions"]).contains(reductions));
  } else if (method == "ll1") {
    CHECK(unordered(reductions) == unordered(sentence["reductions"]));
    if (sentence.contains("leftmost_derivation"))
      CHECK(derivation(one.grammar, rules, true) == sentence["leftmost_derivation"].get<Strings>());
  } else {
    CHECK(reductions == sentence["reductions"].get<Strings>());
    if (sentence.contains("actions")) CHECK(actions == sentence["actions"].get<Strings>());
    std::reverse(rules.begin(), rules.end());
    if (sentence.contains("rightmost_derivation"))
      CHECK(derivation(one.grammar, rules, false) == sentence["rightmost_derivation"].get<Strings>());
  }
}

// An ambiguous grammar's resolved conflicts give one of the trees.
Strings methods_that_parse(const TextbookCase& one) {
  return one.facts.value("ambiguous", false) ? Strings{"lalr", "lr1"} : one.methods();
}

void check_accepted(const TextbookCase& one, const std::string& key) {
  for (const std::string& method : methods_that_parse(one)) {
    for (const json& sentence : one.facts[key]) check_accepted_by(one, sentence, method);
  }
}

void check_rejected(const TextbookCase& one, const std::string& key) {
  for (const std::string& method : methods_that_parse(one)) {
    size_t slack = method == "lr2" ? 1 : method == "lr3" ? 2 : 0;
    for (const json& sentence : one.facts[key]) {
      CAPTURE(method, sentence.dump());
      TraceStep last = one.trace(method, sentence["tokens"]).back();
      CHECK(last.kind == TraceStep::kError);
      CHECK(last.position <= sentence["error_index"].get<size_t>());
      CHECK(last.position + slack >= sentence["error_index"].get<size_t>());
    }
  }
}

// No search can show that a grammar outside LR(3) is unambiguous.
void check_ambiguous(const TextbookCase& one, const std::string& key) {
  bool undecidable = one.facts[key] == false && one.facts["min_lr_k"].is_null();
  CHECK(one.lalr[key] == (undecidable ? json() : one.facts[key]));
}

void check_lr0_automaton(const TextbookCase& one, const std::string& key) {
  const json& states = one.facts[key];
  REQUIRE(one.lalr["automaton"].size() == states.size());
  for (const json& state : states) {
    const json& ours = one.lalr["automaton"][state_after(one.lalr, state["prefix"])];
    CHECK(unordered(ours["items"]) == unordered(state["items"]));
    json transitions = json::object();
    for (const auto& edge : state["transitions"].items()) {
      transitions[edge.key()] = state_after(one.lalr, states[edge.value().get<size_t>()]["prefix"]);
    }
    CHECK(ours["transitions"] == transitions);
  }
}

void check_lalr_lookaheads(const TextbookCase& one, const std::string& key) {
  for (const json& entry : one.facts[key]) {
    std::string rule = entry["rule"];
    std::string item = rule.substr(0, rule.find(" %empty")) + " .";
    CHECK(lookaheads_of(one.lalr, entry["prefix"], item) == entry["lookaheads"]);
  }
}

void check_item_validity(const TextbookCase& one, const std::string& key) {
  json canonical = full_report(one.grammar, Method::kLr1);
  for (const json& entry : one.facts[key]) {
    CHECK(unordered(lookaheads_of(canonical, entry["prefix"], entry["item"])).contains(entry["lookahead"]) ==
          entry["valid"].get<bool>());
  }
}

void check_lr1_table(const TextbookCase& one, const std::string& key) {
  CHECK(full_report(one.grammar, Method::kLr1)["table"] == one.facts[key]);
}

void check_reduced_grammar(const TextbookCase& one, const std::string& key) {
  Grammar reduced = read_bison_grammar(one.facts[key], "reduced.y");
  REQUIRE(useful_rules(one.grammar).size() == reduced.rules.size());
  for (RuleId rule = 0; rule < reduced.rules.size(); ++rule)
    CHECK(one.grammar.rule_text(rule) == reduced.rule_text(rule));
}

void check_states_before_reduction(const TextbookCase& one, const std::string& key) {
  Grammar whole = one.grammar;
  for (Rule& rule : whole.rules) rule.useless = false;
  CHECK(build_lr0(Items(whole), kDefaultMaxStates).size() == one.facts[key].get<size_t>());
}

void check_cases(const std::string& path) {
  const std::map<std::string, void (*)(const TextbookCase&, const std::string&)> checks = {
      {"accepted", check_accepted},
      {"rejected", check_rejected},
      {"ambiguous", check_ambiguous},
      {"left_contexts", check_contexts},
      {"lr0_contexts", check_contexts},
      {"lr0_automaton", check_lr0_automaton},
      {"lalr1_lookaheads", check_lalr_lookaheads},
      {"lr1_item_validity", check_item_validity},
      {"lr1_table", check_lr1_table},
      {"reduced_grammar", check_reduced_grammar},
      {"lr0_states_before_reduction", check_states_before_reduction},
  };
  // Attribute grammars have tests of their own.
  const std::set<std::string> not_facts = {"id", "grammar", "note", "attribute_grammars"};
  json cases = json::parse(read_file(path));
  REQUIRE(!cases.empty());
  for (const json& facts : cases) {
    TextbookCase one(facts);
    for (const auto& entry : facts.items()) {
      const std::string& key = entry.key();
      CAPTURE(one.grammar.file, key);
      if (checks.contains(key)) {
        checks.at(key)(one, key);
      } else if (!not_facts.contains(key)) {
        CHECK(one.lalr.at(key).dump() == entry.value().dump());
      }
    }
  }
}

TEST_CASE("the project's own cases") { check_cases("tests/inspect/report/cases.json"); }

TEST_CASE("the textbook cases") {
  if (auto path = shared_path("textbook/cases.json")) check_cases(*path);
}

}  // namespace
}  // namespace shiftwork::test
