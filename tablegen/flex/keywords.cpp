#include "tablegen/flex/keywords.h"

#include "tablegen/bison/scanner.h"
#include "tablegen/flex/c_values.h"

namespace shiftwork::flex {
namespace {

std::string in_upper_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::toupper(static_cast<uint8_t>(letter)));
  return text;
}

// As in `{"if", IF}`, `{IF, "if"}`, `add("if", 2, IF)` and `table["if"] = IF`.
void add_table_entries(Code code, const Vocabulary& names, std::vector<Keywords::Entry>& entries) {
  constexpr size_t kFurthest = 8;
  for (size_t at = 1; at + 1 < code.size(); ++at) {
    std::optional<std::string> word = literal_in(code[at], '"');
    if (!word || !is_one_of(code[at + 1], {",", "]", "}", ")"})) continue;
    bool follows_token = at > 2 && code[at - 1] == "," && is_one_of(code[at - 3], {"{", "("});
    SymbolId token = follows_token ? names.token_named(code[at - 2]) : SymbolId{kNone};
    for (size_t next = at + 1; token == kNone && next < std::min(code.size(), at + kFurthest); ++next) {
      if (is_one_of(code[next], {"}", ")", ";"}) || code[next][0] == '"') break;
      token = names.token_named(code[next]);
    }
    if (token != kNone) entries.push_back({*word, token});
  }
}

// Also in the functions that it calls.
bool folds_case(Code code, const Vocabulary& names, std::set<std::string>& seen) {
  constexpr size_t kMostFunctions = 100;
  return std::ranges::any_of(code, [&](const std::string& word) {
    auto function = names.code.functions().find(word);
    if (function != names.code.functions().end() && seen.size() < kMostFunctions && seen.insert(word).second)
      return folds_case(function->second.body, names, seen);
    return ignores_case_in_comparing(word) || is_one_of(word, {"tolower", "toupper"}) || word.starts_with("downcase");
  });
}

bool names_any_word(const std::string& token) {
  std::string name = "_" + in_lower_case(token);
  auto ends_so = [&](std::string_view ending) { return name.ends_with(ending); };
  return std::ranges::any_of(
      std::initializer_list<std::string_view>{"identifier", "ident", "_id", "_name", "_word", "_symbol"}, ends_so);
}

// K_module is `module`, and ABORT_P is `abort`.
std::string word_in_name(std::string name, const std::string& shared_prefix) {
  if (name.starts_with(shared_prefix)) name.erase(0, shared_prefix.size());
  for (std::string_view prefix : {"K_", "KW_", "T_", "TK_", "TOK_", "TOKEN_"}) {
    if (name.starts_with(prefix)) name.erase(0, prefix.size());
  }
  for (std::string_view suffix : {"_P", "_K", "_KW", "_T", "_SYM", "_TOK", "_TOKEN", "_"}) {
    if (name.ends_with(suffix)) name.resize(name.size() - suffix.size());
  }
  return name == in_upper_case(name) ? in_lower_case(name) : name;
}

// What most of the names start with, up to a '_' or a change to capitals.
std::string shared_prefix_of(const std::vector<SymbolId>& tokens, const Grammar& parser) {
  std::map<std::string, size_t> counts;
  for (SymbolId token : tokens) {
    const std::string& name = parser.symbols[token].name;
    size_t capitals = name.find_first_not_of("abcdefghijklmnopqrstuvwxyz");
    ++counts[name.substr(0, capitals > 0 && capitals < name.find('_') ? capitals : name.find('_') + 1)];
  }
  for (const auto& [prefix, count] : counts) {
    if (count > 2 && 2 * count > tokens.size()) return prefix;
  }
  return "";
}

}  // namespace

Keywords find_keywords(const Dfa& pattern, const std::string& action, const std::vector<bool>& returned,
                       const Vocabulary& names) {
  const Grammar& parser = names.parser;
  Keywords keywords{.ignore_case = names.sections.ignores_case};
  std::string code = names.sections.code;
  for (const WrittenRule& rule : names.sections.rules) code += rule.action + "\n";
  Words words = words_of(code);
  std::set<std::string> seen;
  keywords.ignore_case |= folds_case(names.code.expand(action), names, seen);
  add_table_entries(words, names, keywords.entries);
  std::vector<bison::Lexeme> lexemes = bison::scan(parser);
  add_table_entries(words_of(std::string_view(parser.source).substr(lexemes.back().text.data() - parser.source.data())),
                    names, keywords.entries);
  auto is_no_match = [&](const Keywords::Entry& entry) {
    return !pattern.matches(entry.word) && (!keywords.ignore_case || (!pattern.matches(in_lower_case(entry.word)) &&
                                                                      !pattern.matches(in_upper_case(entry.word))));
  };
  std::erase_if(keywords.entries, is_no_match);

  std::vector<SymbolId> left;
  for (SymbolId token = 1; token < parser.terminal_count; ++token) {
    const std::string& name = parser.symbols[token].name;
    if (!names.in_rules[token] || names.token_with(names.codes[token]) == kNone || !is_c_name(name)) continue;
    // IDENT before TYPE_IDENT, and either before NAME_P.
    auto rank = [&](SymbolId each) {
      const std::string& text = parser.symbols[each].name;
      return std::pair(in_lower_case(text).find("ident") == std::string::npos, text.size());
    };
    if (names_any_word(name) && (keywords.other == kNone || rank(token) < rank(keywords.other))) keywords.other = token;
    if (!returned[token] && !in_lower_case(name).ends_with("identifier")) left.push_back(token);
  }
  if (!keywords.entries.empty()) return keywords;
  keywords.are_guessed = true;
  std::string prefix = shared_prefix_of(left, parser);
  for (SymbolId token : left) {
    const Symbol& symbol = parser.symbols[token];
    Keywords::Entry entry{literal_in(symbol.alias, '"').value_or(""), token};
    if (is_no_match(entry) || entry.word == symbol.name) entry.word = word_in_name(symbol.name, prefix);
    if (token != keywords.other && !entry.word.empty() && !is_no_match(entry)) keywords.entries.push_back(entry);
  }
  return keywords;
}

}  // namespace shiftwork::flex
