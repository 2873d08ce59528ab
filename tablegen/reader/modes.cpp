// Turns the declarations of a lexer that has modes or actions into the grammar's list of lexer rules.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "tablegen/grammar/token_patterns.h"
#include "tablegen/reader/syntax.h"

namespace shiftwork::lr_syntax {
namespace {

class ModeResolver {
 public:
  ModeResolver(const File& file, const std::vector<SymbolId>& symbol_of, Grammar& grammar)
      : file_(file),
        symbol_of_(symbol_of),
        grammar_(grammar),
        first_pattern_(grammar.terminal_count),
        is_word_(grammar.terminal_count) {}

  void resolve() {
    if (grammar_.records.kind == RecordKind::kElements) {
      bool is_list = file_.open != kNone;
      throw grammar_.error(is_list ? file_.mentions[file_.open].where : SourceLocation{},
                           fmt::format("%records {} finds its records without a mode, so the lexer cannot have modes "
                                       "or actions; write `%records file`, and choose the records with --each",
                                       is_list ? "elements" : "sequence"));
    }
    mode_skips_.resize(grammar_.modes.size());
    for (const MatchText& skip : file_.skips) {
      if (skip.action.joins || !skip.action.error.empty() || skip.at_end) continue;
      for (uint32_t mode : modes_of(skip)) mode_skips_[mode] = true;
    }
    for (MentionId id = 0; id < file_.mentions.size(); ++id) note_word(id);
    for (const TokenDeclaration& token : file_.tokens) add_declared(token);
    for (const MatchText& skip : file_.skips) add_rule(skip, kNone);
    auto place = [](const LexerRule& rule) { return std::pair(rule.pattern.where.line, rule.pattern.where.column); };
    std::ranges::stable_sort(grammar_.lexer_rules, {}, place);
    for (MentionId id = 0; id < file_.mentions.size() && !grammar_.flex_matching; ++id) add_undeclared(id);
    if (grammar_.lexer_rules.empty()) throw grammar_.error({}, "the lexer has no pattern");
    unite_token_patterns(grammar_);
    check_modes_are_entered();
  }

 private:
  uint32_t mode_named(const SourceText& name) const {
    auto found = std::ranges::find(grammar_.modes, name.text);
    if (found != grammar_.modes.end()) return static_cast<uint32_t>(found - grammar_.modes.begin());
    throw grammar_.error(name.where,
                         fmt::format("no %mode declares {}{}", name.text, did_you_mean(name.text, grammar_.modes)));
  }

  std::vector<uint32_t> modes_of(const MatchText& match) const {
    if (match.modes.empty()) return {kMainMode};
    if (match.modes[0] != kEveryMode) return match.modes;
    std::vector<uint32_t> all(grammar_.modes.size());
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  void note_word(MentionId id) {
    if (file_.mentions[id].pattern && file_.mentions[id].pattern->is_word) is_word_[symbol_of_[id]] = true;
  }

  // A name alone repeats the token's first pattern.
  void add_declared(const TokenDeclaration& token) {
    const Mention& name = file_.mentions[token.name];
    SymbolId symbol = symbol_of_[token.name];
    MatchText match = token.match;
    if (!match.pattern && !match.at_end) {
      match.pattern = name.pattern ? name.pattern : first_pattern_[symbol];
      bool only_names_it = !match.pattern || (!name.pattern && match.modes.empty()) || grammar_.flex_matching;
      if (only_names_it && match.changes.empty() && !match.context && match.action == LexerAction{}) return;
      if (!match.pattern) throw grammar_.error(name.where, name.spelling + " needs a pattern here or earlier");
      match.pattern->where = name.where;
    }
    add_rule(match, symbol);
  }

  // A literal or regex that no %token places is tried in every mode, wherever the rules allow it.
  void add_undeclared(MentionId id) {
    const Mention& mention = file_.mentions[id];
    if (!mention.pattern || first_pattern_[symbol_of_[id]]) return;
    add_rule({.pattern = mention.pattern, .modes = {kEveryMode}}, symbol_of_[id]);
  }

  void add_rule(const MatchText& match, SymbolId token) {
    LexerRule rule{.pattern = {.where = match.where}, .modes = modes_of(match), .action = match.action};
    rule.action.token = token;
    for (const MatchText::Change& change : match.changes) {
      rule.action.changes.push_back({change.kind, change.kind == ModeChange::kPop ? 0 : mode_named(change.mode)});
    }
    if (match.pattern) compile_match(match, rule);
    if (token != kNone && !first_pattern_[token]) first_pattern_[token] = match.pattern;
    if (token != kNone) refuse_conversion_of_nothing(rule);
    bool is_plain_skip = token == kNone && match.pattern && rule.action == LexerAction{} && !rule.context;
    if (is_plain_skip && std::ranges::count(rule.modes, kMainMode) != 0) grammar_.skips.push_back(rule.pattern);
    grammar_.lexer_rules.push_back(std::move(rule));
  }

  void compile_match(const MatchText& match, LexerRule& rule) const {
    PatternText whole = *match.pattern;
    if (match.context) {
      rule.head = compile_pattern(whole, grammar_);
      rule.context = compile_pattern(*match.context, grammar_);
      try {
        whole.regex = Regex::of(Regex::Kind::kSequence, {whole.regex, match.context->regex});
      } catch (const RegexError& error) {
        throw grammar_.error(whole.where, error.what());
      }
    }
    SymbolId token = rule.action.token;
    bool is_word = whole.is_word || (token != kNone && whole.literal && is_word_[token]);
    bool has_skips = std::ranges::any_of(rule.modes, [&](uint32_t mode) { return mode_skips_[mode]; });
    rule.pattern = {compile_pattern(whole, grammar_), match.context ? std::nullopt : whole.literal,
                    is_word && has_skips && !match.context && !grammar_.flex_matching, whole.where};
    if (grammar_.flex_matching) return;
    refuse_empty_match(rule.pattern, token == kNone ? "%skip" : "the token " + grammar_.symbols[token].name, grammar_);
  }

  void refuse_conversion_of_nothing(const LexerRule& rule) const {
    bool may_be_empty = !rule.pattern.dfa || rule.action.keep == 0 || (rule.head && rule.head->matches(""));
    if (rule.action.leave != 0 && !may_be_empty) {
      const Dfa& dfa = rule.head ? *rule.head : *rule.pattern.dfa;
      may_be_empty = shortest_difference(dfa, Dfa{}).value_or("").size() <= rule.action.leave;
    }
    const Symbol& symbol = grammar_.symbols[rule.action.token];
    if (may_be_empty && std::ranges::any_of(symbol.values, [](auto& value) { return value.conversion.fallible(); })) {
      throw grammar_.error(rule.pattern.where, symbol.name + " can be empty here, so its type must be text");
    }
  }

  void check_modes_are_entered() {
    std::vector<bool> entered(grammar_.modes.size());
    entered[kMainMode] = true;
    for (const LexerRule& rule : grammar_.lexer_rules) {
      for (const ModeChange& change : rule.action.changes) entered[change.mode] = true;
    }
    for (size_t mode = 0; mode < entered.size() && !grammar_.flex_matching; ++mode) {
      if (entered[mode]) continue;
      grammar_.warnings.push_back(
          {{}, fmt::format("nothing enters the mode {0}; write `-> push {0}` after a token", grammar_.modes[mode])});
    }
  }

  const File& file_;
  const std::vector<SymbolId>& symbol_of_;
  Grammar& grammar_;
  std::vector<std::optional<PatternText>> first_pattern_;  // per token
  std::vector<bool> is_word_;                              // per token, whether it is written as a "word" anywhere
  std::vector<bool> mode_skips_;                           // per mode, whether it has a %skip
};

}  // namespace

void resolve_modes(const File& file, const std::vector<SymbolId>& symbol_of, Grammar& grammar) {
  ModeResolver(file, symbol_of, grammar).resolve();
}

}  // namespace shiftwork::lr_syntax
