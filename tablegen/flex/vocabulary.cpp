#include "tablegen/flex/vocabulary.h"

#include <utility>

#include "tablegen/bison/scanner.h"

namespace shiftwork::flex {
namespace {

// Bison's numbers. A token without a number of its own gets one that no code would spell out.
constexpr int64_t kErrorCode = 256, kUndefinedCode = 257, kFirstNamedCode = 1 << 24;

std::vector<std::string> meaningful_names(const Grammar& parser, const Sections& sections) {
  std::vector<std::string> names{"BEGIN",   "REJECT", "YY_START", "YY_FATAL_ERROR", "input", "unput",
                                 "yyinput", "yyleng", "yyless",   "yymore",         "yytext"};
  for (SymbolId token = 1; token < parser.terminal_count; ++token) names.push_back(parser.symbols[token].name);
  names.insert(names.end(), sections.conditions.begin(), sections.conditions.end());
  return names;
}

void add_tokens(Vocabulary& names) {
  using bison::Lexeme;
  const Grammar& parser = names.parser;
  std::string prefix;
  std::map<std::string, int64_t> numbered{{"YYEOF", 0}, {"YYerror", kErrorCode}, {"YYUNDEF", kUndefinedCode}};
  std::vector<Lexeme> lexemes = bison::scan(parser);
  for (size_t at = 1; at < lexemes.size(); ++at) {
    std::string_view before = lexemes[at - 1].text, text = lexemes[at].text;
    if (lexemes[at - 1].kind != Lexeme::kName) continue;
    if (lexemes[at].kind == Lexeme::kNumber) numbered[std::string(before)] = number_in(text).value_or(kUndefinedCode);
    if (before != "api.token.prefix") continue;
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t{\"")));
    prefix = text.substr(0, text.find_first_of(" \t}\"\n"));
  }
  for (SymbolId token = 1; token < parser.terminal_count; ++token) {
    const std::string& name = parser.symbols[token].name;
    int64_t code = name == "error" ? kErrorCode : kFirstNamedCode + token;
    if (name.starts_with('\'')) code = bison::character_value(parser, {Lexeme::kCharacter, name, {}});
    if (is_c_name(name) && name != "error") code = numbered.try_emplace(name, code).first->second;
    names.codes[token] = code;
    if (code != 0 && name != "error" && name != "YYUNDEF") names.tokens[code] = token;
  }
  if (!prefix.empty()) numbered["error"] = kErrorCode;
  for (const auto& [name, code] : numbered) names.constants[prefix + name] = names.constants["make_" + name] = code;
}

void note_names_in(Code code, bool is_action, Vocabulary& names) {
  for (size_t at = 0; at + 1 < code.size(); ++at) {
    bool starts_statement = at == 0 || is_one_of(code[at - 1], {";", "{", "}"});
    if (is_action && starts_statement && is_c_name(code[at]) && code[at] != "default" && code[at + 1] == ":")
      names.labels.try_emplace(code[at], code.begin() + at, code.end());
    if (code[at] != "BEGIN") continue;
    Code target = code[at + 1] == "(" ? inside_brackets(code, at + 1) : code.subspan(at + 1, 1);
    while (target.size() > 2 && target[0] == "(" && target.back() == ")") target = inside_brackets(target, 0);
    if (target.size() == 1 && is_c_name(target[0]) && !names.constants.contains(target[0]))
      names.saved_conditions.insert(target[0]);
  }
}

void find_usual_conditions(const std::vector<Words>& actions, Vocabulary& names) {
  const std::vector<std::string>& conditions = names.sections.conditions;
  for (const std::string& variable : names.saved_conditions) {
    std::map<int64_t, int> counts;
    bool is_given_at_base = false;
    for (size_t i = 0; i < actions.size(); ++i) {
      const Words& code = actions[i];
      for (size_t at = 1; at + 2 < code.size(); ++at) {
        if (code[at] != variable) continue;
        auto assigned = code[at + 1] == "=" ? std::ranges::find(conditions, code[at + 2]) : conditions.end();
        if (assigned != conditions.end()) ++counts[assigned - conditions.begin()];
        bool is_given = code[at - 1] == "BEGIN" || (at > 1 && code[at - 2] == "BEGIN");
        is_given_at_base |= is_given && names.sections.rules[i].conditions[0] == kMainMode;
      }
    }
    if (is_given_at_base && !counts.empty()) names.usual_conditions[variable] = counts;
  }
  std::erase_if(names.saved_conditions, [&](const std::string& name) { return names.usual_conditions.contains(name); });
}

void find_steering_functions(Vocabulary& names) {
  names.steering = {"BEGIN",       "REJECT", "yy_push_state", "yy_pop_state", "yymore", "yyless",
                    "yyterminate", "input",  "yyinput",       "unput",        "yyunput"};
  auto steers = [&](const std::string& word) { return names.steering.contains(word); };
  for (bool changed = true; std::exchange(changed, false);) {
    for (const auto& [name, function] : names.code.functions()) {
      if (!steers(name) && std::ranges::any_of(function.body, steers)) changed = names.steering.insert(name).second;
    }
  }
}

}  // namespace

Vocabulary::Vocabulary(const Sections& sections, const Grammar& parser)
    : sections(sections),
      parser(parser),
      constants{{"EOF", -1}, {"YY_NULL", 0}, {"NULL", 0}, {"nullptr", 0}, {"false", 0}, {"true", 1}},
      codes(parser.terminal_count),
      in_rules(parser.terminal_count),
      code(sections.code, meaningful_names(parser, sections)) {
  add_tokens(*this);
  for (size_t i = 0; i < sections.conditions.size(); ++i) constants[sections.conditions[i]] = static_cast<int64_t>(i);
  for (const Rule& rule : parser.rules) {
    for (SymbolId symbol : rule.rhs) {
      if (parser.is_terminal(symbol) && !rule.useless) in_rules[symbol] = true;
    }
  }
  std::vector<Words> actions;
  for (const WrittenRule& rule : sections.rules)
    note_names_in(actions.emplace_back(code.expand(rule.action)), true, *this);
  for (const auto& entry : code.functions()) note_names_in(entry.second.body, false, *this);
  find_usual_conditions(actions, *this);
  find_steering_functions(*this);
}

SymbolId Vocabulary::token_with(int64_t number) const {
  auto found = tokens.find(number);
  return found == tokens.end() ? SymbolId{kNone} : found->second;
}

SymbolId Vocabulary::token_named(const std::string& word) const {
  auto found = constants.find(word);
  SymbolId token = found == constants.end() ? SymbolId{kNone} : token_with(found->second);
  return token != kNone && word.ends_with(parser.symbols[token].name) ? token : SymbolId{kNone};
}

}  // namespace shiftwork::flex
