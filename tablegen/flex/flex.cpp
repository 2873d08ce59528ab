// Joins each rule's pattern and action into lexer rules, and adds those that flex implies.
#include "tablegen/flex/flex.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "tablegen/flex/actions.h"
#include "tablegen/grammar/byte_regex.h"
#include "tablegen/grammar/token_patterns.h"

namespace shiftwork {
namespace flex {
namespace {

constexpr std::string_view kAnyByte = "[\\x00-\\xFF]";

Spelled spelled_regex(const std::string& regex) { return {"/" + regex + "/", parse_regex(regex)}; }
std::shared_ptr<const Dfa> byte_dfa(const RegexPtr& regex) {
  return std::make_shared<const Dfa>(build_dfa(*over_bytes(regex)));
}
bool matches_only(const Dfa& dfa, const std::string& regex) { return !shortest_difference(dfa, compile_regex(regex)); }

class ScannerBuilder {
 public:
  ScannerBuilder(const Grammar& parser, const Grammar& file)
      : parser_(parser),
        file_(file),
        sections_(read_sections(file)),
        patterns_(sections_),
        actions_(sections_, parser),
        scanner_{file.file, file.source, sections_.conditions},
        has_end_rule_(sections_.conditions.size() + 1) {}

  FlexScanner build() && {
    for (const WrittenRule& rule : sections_.rules) {
      try {
        add(rule);
      } catch (const RegexError& error) {
        throw file_.error(rule.where, error.what());
      }
    }
    add_implied_rules();
    scanner_.fragments = patterns_.fragments();
    return std::move(scanner_);
  }

 private:
  void add(const WrittenRule& written) {
    ActionMeaning meaning = actions_.read(written);
    FlexScanner::Rule rule{{.pattern = {.where = written.where}, .modes = written.conditions}};
    std::optional<RulePattern> pattern;
    if (!written.pattern.empty()) {
      pattern = patterns_.translate(written.pattern);
      if (!set_pattern(rule, *pattern)) return;
      if (meaning.put_back) settle_put_back(meaning, rule.compiled);
    }
    if (pattern && meaning.ends_input && meaning.action.error.empty()) {
      meaning.action.changes = {{ModeChange::kSet, finished_mode()}};
      meaning.doubts.emplace_back("the action ends the input, so what follows its match is not read");
    }
    for (const std::string& doubt : meaning.doubts) {
      scanner_.warnings.emplace_back(file_.error(written.where, doubt).what());
      rule.notes.push_back(doubt);
    }
    if (!meaning.own_reading.empty()) refuse_own_reading(written, meaning, rule);
    rule.compiled.action = meaning.action;
    rule.compiled.action.at_line_start = pattern && pattern->at_line_start;
    if (!pattern) return add_end_rule(std::move(rule), meaning.ends_input);
    if (meaning.returns_first_byte && !add_character_rules(rule, *pattern)) return;
    scanner_.rules.push_back(std::move(rule));
  }

  // False if it matches nothing.
  static bool set_pattern(FlexScanner::Rule& rule, const RulePattern& pattern) {
    rule.pattern = pattern.head.text;
    rule.compiled.pattern.dfa = byte_dfa(pattern.head.regex);
    if (pattern.context) {
      rule.context = pattern.context->text;
      rule.compiled.head = rule.compiled.pattern.dfa;
      rule.compiled.context = byte_dfa(pattern.context->regex);
      rule.compiled.pattern.dfa =
          byte_dfa(Regex::of(Regex::Kind::kSequence, {pattern.head.regex, pattern.context->regex}));
    }
    return rule.compiled.pattern.dfa->start != 0;
  }

  // Putting back the byte that was read last is only leaving it.
  static void settle_put_back(ActionMeaning& meaning, const LexerRule& rule) {
    std::string ending = *meaning.put_back == kNone
                             ? std::string(kAnyByte)
                             : fmt::format("{}*{}", kAnyByte, spell_regex_byte(*meaning.put_back));
    if (matches_only(rule.head ? *rule.head : *rule.pattern.dfa, ending)) {
      ++meaning.action.leave;
    } else {
      meaning.own_reading = "unput()";
    }
  }

  void refuse_own_reading(const WrittenRule& written, ActionMeaning& meaning, FlexScanner::Rule& rule) {
    std::string what =
        fmt::format("the action of {} {} itself, with {}", written.pattern.empty() ? "<<EOF>>" : written.pattern,
                    meaning.own_reading.find("input(") != std::string::npos ? "reads the input" : "moves in the input",
                    meaning.own_reading);
    rule.notes.push_back(what + ". TO DO: write a pattern or a mode for all that it takes, and remove the error");
    scanner_.warnings.emplace_back(file_.error(written.where, what + "; its rule rejects until you edit it").what());
    if (!scanner_.own_reading) {
      scanner_.own_reading = file_.error(
          written.where,
          fmt::format(
              "{}. To go on, run `shiftwork import {} {} -o lang.lr`, and there write a pattern for what it takes",
              what, parser_.file, file_.file));
    }
    meaning.returns_first_byte = false;
    meaning.action.error = fmt::format("the scanner's rule on line {} is still to be written", written.where.line);
  }

  // For `return yytext[0]`: a rule for each character token. Returns whether `rule` is needed for other characters.
  bool add_character_rules(FlexScanner::Rule& rule, const RulePattern& pattern) {
    const Dfa& head = rule.compiled.head ? *rule.compiled.head : *rule.compiled.pattern.dfa;
    bool is_one_byte = matches_only(head, std::string(kAnyByte)), has_others = false;
    for (unsigned byte = 0; byte < 256; ++byte) {
      if (head.step(head.start, byte) == 0) continue;
      auto token = actions_.characters().find(byte);
      has_others |= token == actions_.characters().end();
      if (token == actions_.characters().end()) continue;
      RulePattern own = pattern;
      own.head = spelled_regex(spell_regex_byte(byte) + (is_one_byte ? "" : std::string(kAnyByte) + "*"));
      if (!is_one_byte)
        own.head = {pattern.head.text + " & " + own.head.text,
                    Regex::of(Regex::Kind::kIntersection, {pattern.head.regex, own.head.regex})};
      FlexScanner::Rule& added = scanner_.rules.emplace_back(rule);
      set_pattern(added, own);
      added.compiled.action.token = token->second;
      rule.notes.clear();
    }
    rule.compiled.action.error = "the grammar has no token for this character";
    return has_others;
  }

  // A condition keeps its first <<EOF>> rule.
  void add_end_rule(FlexScanner::Rule rule, bool ends_input) {
    std::erase_if(rule.compiled.modes, [&](uint32_t mode) { return has_end_rule_[mode]; });
    for (uint32_t mode : rule.compiled.modes) has_end_rule_[mode] = true;
    LexerAction& action = rule.compiled.action;
    action = {.token = action.token,
              .changes = ends_input ? std::vector<ModeChange>() : action.changes,
              .error = action.error};
    if (action == LexerAction{} && parser_.closing_token != kEndToken) action.token = parser_.closing_token;
    rule.pattern = "$end";
    if (!rule.compiled.modes.empty() && action != LexerAction{}) scanner_.rules.push_back(std::move(rule));
  }

  uint32_t finished_mode() {
    if (scanner_.modes.size() == sections_.conditions.size()) scanner_.modes.emplace_back("after_the_end");
    return static_cast<uint32_t>(sections_.conditions.size());
  }

  void add_skip(std::vector<uint32_t> modes, const std::string& regex, std::string note) {
    FlexScanner::Rule& rule = scanner_.rules.emplace_back(
        FlexScanner::Rule{.compiled = {.modes = std::move(modes)}, .notes = {std::move(note)}});
    set_pattern(rule, {.head = spelled_regex(regex)});
  }

  void add_implied_rules() {
    std::vector<uint32_t> all(scanner_.modes.size());
    std::iota(all.begin(), all.end(), 0);
    if (all.size() > sections_.conditions.size())
      add_skip({all.back()}, std::string(kAnyByte) + "+", "what follows yyterminate() is not read");
    if (sections_.has_default_rule)
      add_skip(all, std::string(kAnyByte),
               "flex's default rule passes over any other byte; without it, that byte is an error");
    add_end_rule({.compiled = {.modes = all}}, true);
    if (scanner_.rules.empty()) throw file_.error({}, "the scanner has no rules");
    auto gives_token = [](const FlexScanner::Rule& rule) { return rule.compiled.action.token != kNone; };
    if (std::ranges::none_of(scanner_.rules, gives_token)) {
      scanner_.warnings.push_back(fmt::format("{}: no action returns a token of {}", file_.file, parser_.file));
    }
  }

  const Grammar& parser_;
  const Grammar& file_;
  Sections sections_;
  PatternTranslator patterns_;
  ActionReader actions_;
  FlexScanner scanner_;
  std::vector<bool> has_end_rule_;  // per mode
};

}  // namespace
}  // namespace flex

FlexScanner read_flex_scanner(const Grammar& parser, std::string source, std::string file) {
  const Grammar scanner_file{.file = std::move(file), .source = std::move(source)};
  return flex::ScannerBuilder(parser, scanner_file).build();
}

void attach_flex_scanner(Grammar& parser, const FlexScanner& scanner) {
  if (scanner.own_reading) throw GrammarError(*scanner.own_reading);
  parser.flex_matching = true;
  parser.flex_source = scanner.source;
  parser.modes = scanner.modes;
  parser.records = {.kind = RecordKind::kFile};
  for (const FlexScanner::Rule& rule : scanner.rules) {
    const LexerRule& compiled = parser.lexer_rules.emplace_back(rule.compiled);
    // The rules that flex implies have no line, and are no skips that a person would write.
    bool only_skips = compiled.action == LexerAction{} && !compiled.head && compiled.pattern.where.line != 0;
    if (only_skips && compiled.modes[0] == kMainMode) parser.skips.push_back(compiled.pattern);
  }
  unite_token_patterns(parser);
  for (Symbol& symbol : parser.symbols) symbol.description = symbol.alias;
}

}  // namespace shiftwork
