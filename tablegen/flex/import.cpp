// Writes a Bison grammar and its flex scanner as one .lr grammar.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "tablegen/bison/scanner.h"
#include "tablegen/flex/c_code.h"
#include "tablegen/flex/flex.h"
#include "tablegen/lr/build.h"
#include "tablegen/regex/describe.h"

namespace shiftwork {
namespace {

std::string on_one_line(std::string text) {
  std::ranges::replace(text, '\n', ' ');
  return text;
}

// Gives every thing a name that a .lr grammar allows, and keeps those that it has.
class NameList {
 public:
  std::string add(std::string name) {
    for (char& letter : name) {
      if (std::isalnum(static_cast<uint8_t>(letter)) == 0 && letter != '-' && letter != '.') letter = '_';
    }
    if (!flex::is_c_name(name)) name.insert(0, "_");
    while (!taken_.insert(name).second) name += '_';
    return name;
  }

 private:
  std::set<std::string> taken_;
};

// The modes in which C code gathers one token, such as a string, piece by piece: the only way out returns a token,
// and nothing else does. Their matches are joined, so that the token's text is the whole.
std::vector<bool> gathering_modes(const Grammar& parser, const FlexScanner& scanner) {
  std::vector<bool> gathers(scanner.modes.size(), true), returns(gathers.size()), in_rules(parser.symbols.size());
  for (const Rule& rule : parser.rules) {
    for (SymbolId symbol : rule.rhs) in_rules[symbol] = true;
  }
  for (const FlexScanner::Rule& rule : scanner.rules) {
    const LexerAction& action = rule.compiled.action;
    bool has_token = action.token != kNone;
    if (!action.error.empty() || !rule.compiled.pattern.dfa || (has_token && !in_rules[action.token])) continue;
    for (uint32_t mode : rule.compiled.modes) {
      returns[mode] = returns[mode] || has_token;
      if (has_token == action.changes.empty() || action.keep != kNone) gathers[mode] = false;
    }
  }
  for (size_t mode = 0; mode < gathers.size(); ++mode)
    gathers[mode] = gathers[mode] && returns[mode] && mode != kMainMode;
  return gathers;
}

class ImportWriter {
 public:
  ImportWriter(const Grammar& parser, const FlexScanner& scanner)
      : parser_(parser), scanner_(scanner), names_(parser.symbols.size()) {
    for (bool has_own_name : {true, false}) {
      for (SymbolId id = 0; id < names_.size(); ++id) {
        if (flex::is_c_name(parser.symbols[id].name) == has_own_name) names_[id] = name_for(parser.symbols[id]);
      }
    }
    NameList modes;
    for (const std::string& mode : scanner.modes) modes_.push_back(modes.add(modes_.empty() ? "main" : mode));
  }

  std::string write() && {
    line("// Imported from {} and {}. Add labels to the rules for the fields that you want.", on_one_line(parser_.file),
         on_one_line(scanner_.file));
    line("%lexer flex\n%records file\n%start {}", names_[parser_.start()]);
    write_expectations();
    line("");
    for (const auto& fragment : scanner_.fragments) line("%define {} {}", fragment.name, fragment.pattern.text);
    write_lexer();
    write_other_tokens();
    write_precedence();
    line("%%");
    write_rules();
    return std::move(text_);
  }

 private:
  template <class... Values>
  void line(fmt::format_string<Values...> form, Values&&... values) {
    text_.append(fmt::format(form, std::forward<Values>(values)...)) += '\n';
  }

  std::string name_for(const Symbol& symbol) {
    if (symbol.helper == Helper::kMidRuleAction) return symbols_.add("action_" + symbol.name.substr(2));
    if (!symbol.name.starts_with('\'')) return symbols_.add(symbol.name);
    uint8_t byte = bison::character_value(parser_, {bison::Lexeme::kCharacter, symbol.name, symbol.where});
    if (byte == '\'' || byte == '\\') return fmt::format("'\\{:c}'", byte);
    return fmt::format(
        "'{}'", byte >= ' ' && byte <= '~' ? std::string(1, static_cast<char>(byte)) : flex::spell_regex_byte(byte));
  }

  void write_expectations() {
    LrResult result = build_lr_table(parser_, Method::kIelr);
    if (result.shift_reduce != 0) line("%expect {}", result.shift_reduce);
    if (result.reduce_reduce != 0) line("%expect-rr {}", result.reduce_reduce);
  }

  std::string mode_list(const std::vector<uint32_t>& modes) const {
    if (modes.size() == modes_.size() && modes.size() > 1) return "*";
    std::string list;
    for (uint32_t mode : modes) list += (list.empty() ? "" : " ") + modes_[mode];
    return list;
  }

  std::string action_text(const LexerAction& action) const {
    std::vector<std::string> parts;
    parts.reserve(action.changes.size() + 4);
    for (const ModeChange& change : action.changes) {
      parts.push_back(change.kind == ModeChange::kPop
                          ? "pop"
                          : (change.kind == ModeChange::kPush ? "push " : "mode ") + modes_[change.mode]);
    }
    if (action.keep != kNone) parts.push_back(fmt::format("keep {}", action.keep));
    if (action.leave != 0) parts.push_back(fmt::format("leave {}", action.leave));
    if (action.joins && action.token != kNone) parts.emplace_back("more");
    if (!action.error.empty()) parts.push_back("error " + spell_text(action.error));
    return parts.empty() ? "" : fmt::format(" -> {}", fmt::join(parts, ", "));
  }

  void write_lexer() {
    std::vector<bool> gathers = gathering_modes(parser_, scanner_);
    auto is_gathered = [&](const LexerRule& rule) {
      const std::vector<ModeChange>& changes = rule.action.changes;
      if (!rule.action.error.empty() || !rule.pattern.dfa) return false;
      if (changes.empty()) return std::ranges::all_of(rule.modes, [&](uint32_t mode) { return bool{gathers[mode]}; });
      return changes.back().kind != ModeChange::kPop && gathers[changes.back().mode];
    };
    std::string current = "main";
    if (modes_.size() > 1) line("\n%mode {}", current = fmt::format("{}", fmt::join(modes_, " ")));
    for (const FlexScanner::Rule& rule : scanner_.rules) {
      const LexerAction& action = rule.compiled.action;
      if (std::string modes = mode_list(rule.compiled.modes); modes != current) line("\n%mode {}", current = modes);
      uint32_t number = rule.compiled.pattern.where.line;
      for (const std::string& note : rule.notes) {
        line("// {}{}", number == 0 ? "" : fmt::format("{}:{}: ", on_one_line(scanner_.file), number),
             on_one_line(note));
      }
      line("{} {}{}{}{}",
           action.token != kNone                        ? "%token " + names_[action.token]
           : action.joins || is_gathered(rule.compiled) ? "%more"
                                                        : "%skip",
           action.at_line_start ? "^" : "", rule.pattern, rule.context.empty() ? "" : " (?= " + rule.context + ")",
           action_text(action));
    }
    line("");
  }

  void write_other_tokens() {
    std::vector<bool> returned(parser_.terminal_count);
    for (const FlexScanner::Rule& rule : scanner_.rules) {
      if (rule.compiled.action.token != kNone) returned[rule.compiled.action.token] = true;
    }
    for (SymbolId token = 1; token < parser_.terminal_count; ++token) {
      const Symbol& symbol = parser_.symbols[token];
      bool only_ranks = symbol.precedence != 0 && flex::is_c_name(symbol.name);
      if (!returned[token] && !only_ranks)
        line("%token {}  // {}", names_[token],
             symbol.name == "error" ? "starts no recovery here" : "no rule of the scanner is known to return it");
      if (returned[token] && !symbol.alias.empty()) line("%describe {} {}", names_[token], spell_text(symbol.alias));
    }
  }

  void write_precedence() {
    constexpr std::string_view kDirectives[] = {"%precedence", "%left", "%right", "%nonassoc"};
    std::map<uint32_t, std::string> levels;
    for (SymbolId token = 1; token < parser_.terminal_count; ++token) {
      const Symbol& symbol = parser_.symbols[token];
      if (symbol.precedence == 0) continue;
      levels.try_emplace(symbol.precedence, kDirectives[static_cast<size_t>(symbol.associativity)]).first->second +=
          " " + names_[token];
    }
    for (const auto& level : levels) line("{}", level.second);
    if (std::ranges::any_of(parser_.rules, [&](const Rule& rule) { return shuns_precedence(rule); })) {
      line("%token {}", no_precedence_ = symbols_.add("NO_PRECEDENCE"));
    }
  }

  // As under %no-default-prec.
  bool shuns_precedence(const Rule& rule) const {
    auto has_one = [&](SymbolId symbol) { return parser_.symbols[symbol].precedence != 0; };
    return (rule.precedence_token == kNone || rule.precedence_token == kEndToken) &&
           std::ranges::any_of(rule.rhs, has_one);
  }

  void write_rules() {
    for (RuleId id = 1; id < parser_.rules.size(); ++id) {
      const Rule& rule = parser_.rules[id];
      std::string symbols = rule.rhs.empty() ? " %empty" : "";
      for (SymbolId symbol : rule.rhs) symbols += " " + names_[symbol];
      if (shuns_precedence(rule)) {
        symbols += " %prec " + no_precedence_;
      } else if (rule.has_own_precedence && rule.precedence_token != kEndToken) {
        symbols += " %prec " + names_[rule.precedence_token];
      }
      if (parser_.symbols[rule.lhs].helper == Helper::kMidRuleAction)
        symbols += fmt::format("  // C code ran here, on line {}", rule.where.line);
      line("{}{}", rule.lhs == parser_.rules[id - 1].lhs ? "  |" : "\n" + names_[rule.lhs] + "\n  :", symbols);
      if (id + 1 == parser_.rules.size() || parser_.rules[id + 1].lhs != rule.lhs) line("  ;");
    }
  }

  const Grammar& parser_;
  const FlexScanner& scanner_;
  NameList symbols_;
  std::vector<std::string> names_, modes_;
  std::string no_precedence_, text_;
};

}  // namespace

std::string imported_grammar(const Grammar& parser, const FlexScanner& scanner) {
  return ImportWriter(parser, scanner).write();
}

}  // namespace shiftwork
