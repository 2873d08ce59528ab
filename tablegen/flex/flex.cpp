// Joins each rule's pattern and action into lexer rules, and adds those that flex implies.
#include "tablegen/flex/flex.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "tablegen/flex/nesting.h"
#include "tablegen/grammar/byte_regex.h"
#include "tablegen/grammar/token_patterns.h"

namespace shiftwork {
namespace flex {
namespace {

Spelled spelled_regex(const std::string& regex) { return {"/" + regex + "/", parse_regex(regex)}; }
std::shared_ptr<const Dfa> byte_dfa(const RegexPtr& regex) {
  return std::make_shared<const Dfa>(build_dfa(*over_bytes(regex)));
}

// What an action that reads on after this text most likely reads, with that text. Empty if there is no telling.
std::string likely_whole_match(const Dfa& opener, bool returns_token) {
  auto string_of = [](char quote) { return fmt::format(R"({0}([^{0}\\]|\\{1})*{0})", quote, kAnyByte); };
  if (returns_token) {
    std::string regex = opener.matches("\"") ? string_of('"') : "";
    return opener.matches("'") ? regex + (regex.empty() ? "" : "|") + string_of('\'') : regex;
  }
  if (opener.matches("/*") || opener.matches("/**")) return R"(\/\*([^*]|\*+[^*\/])*\*+\/)";
  for (const char* start : {"//", "#", "--"}) {
    if (opener.matches(start)) return (start[0] == '/' ? R"(\/\/)" : start) + std::string(".*");
  }
  return "";
}

class ScannerBuilder {
 public:
  ScannerBuilder(const Grammar& parser, const Grammar& file)
      : parser_(parser),
        file_(file),
        sections_(read_sections(file)),
        translator_(sections_),
        names_(sections_, parser),
        scanner_{file.file, file.source, sections_.conditions} {}

  FlexScanner build() && {
    for_each_rule([&](size_t index) { read_rule(sections_.rules[index]); });
    std::vector<bool> returned = returned_without_lookup();
    for_each_rule([&](size_t index) { look_up_keywords(index, returned); });
    count_by_stack(cases_, scanner_.modes);
    has_end_rule_.resize(scanner_.modes.size() + 1);
    for_each_rule([&](size_t index) {
      for (const ActionCase& each : cases_[index]) add(sections_.rules[index], patterns_[index], each);
    });
    add_implied_rules();
    move_first_mode_to_front();
    warn_of_what_is_missing();
    for (const Warning& warning : warnings_) scanner_.warnings.push_back(worded(warning));
    scanner_.fragments = translator_.fragments();
    return std::move(scanner_);
  }

 private:
  struct ReadPattern {
    RulePattern parts;
    std::shared_ptr<const Dfa> head;  // null for <<EOF>>
  };

  struct Warning {
    SourceLocation where;
    std::string message;
    std::vector<uint32_t> other_lines;
  };

  void for_each_rule(auto visit) {
    for (size_t index = 0; index < sections_.rules.size(); ++index) {
      try {
        visit(index);
      } catch (const RegexError& error) {
        throw file_.error(sections_.rules[index].where, error.what());
      }
    }
  }

  void warn(SourceLocation where, const std::string& message) {
    auto known = std::ranges::find(warnings_, message, &Warning::message);
    if (known == warnings_.end()) return warnings_.push_back({where, message});
    bool is_new = known->where.line != where.line && std::ranges::count(known->other_lines, where.line) == 0;
    if (is_new) known->other_lines.push_back(where.line);
  }

  std::string worded(const Warning& warning) const {
    constexpr size_t kMostLines = 12;
    std::span lines(warning.other_lines);
    std::string others = fmt::format(" (also on line{} {}{})", lines.size() > 1 ? "s" : "",
                                     fmt::join(lines.first(std::min(lines.size(), kMostLines)), ", "),
                                     lines.size() > kMostLines ? ", ..." : "");
    return file_.error(warning.where, warning.message + (lines.empty() ? "" : others)).what();
  }

  std::vector<ActionCase> cases_of(const WrittenRule& rule, const Dfa* head, const Keywords& keywords = {}) {
    // A rule may spend half of what is left, so that the later ones are followed too.
    int64_t share = budget_ / 2, left = share;
    std::vector<ActionCase> cases = split_action(rule, head, names_, keywords, left);
    budget_ -= share - std::max<int64_t>(left, 0);
    return cases;
  }

  ActionMeaning meaning_of(const std::string& code) {
    std::vector<ActionCase> cases = cases_of({.conditions = {kMainMode}, .action = code}, nullptr);
    return cases.empty() ? ActionMeaning{} : cases[0].meaning;
  }

  void read_rule(const WrittenRule& written) {
    ReadPattern& pattern = patterns_.emplace_back();
    if (!written.pattern.empty()) {
      pattern.parts = translator_.translate(written.pattern);
      pattern.head = byte_dfa(pattern.parts.head.regex);
    }
    cases_.push_back(cases_of(written, pattern.head.get()));
  }

  std::vector<bool> returned_without_lookup() const {
    std::vector<bool> returned(parser_.terminal_count);
    for (const std::vector<ActionCase>& cases : cases_) {
      for (const ActionCase& each : cases) {
        if (each.meaning.action.token != kNone && !each.meaning.looks_up) returned[each.meaning.action.token] = true;
      }
    }
    return returned;
  }

  void look_up_keywords(size_t index, const std::vector<bool>& returned) {
    std::vector<ActionCase>& cases = cases_[index];
    if (std::ranges::none_of(cases, [](const ActionCase& each) { return each.meaning.looks_up; })) return;
    const Dfa& head = *patterns_[index].head;
    Keywords keywords = find_keywords(head, sections_.rules[index].action, returned, names_);
    bool matches_names = head.matches("xyz") || head.matches("Xyz") || head.matches("XYZ");
    if (!matches_names) keywords.other = kNone;
    if (keywords.entries.empty() && keywords.other == kNone) return;
    cases = cases_of(sections_.rules[index], &head, keywords);
    if (keywords.entries.empty() || cases.empty()) return;
    const Keywords::Entry& first = keywords.entries[0];
    cases[0].meaning.doubts.insert(fmt::format(
        "the action is taken to look up {} keyword{}, such as `{}` for {}{}, {}", keywords.entries.size(),
        keywords.entries.size() == 1 ? "" : "s", first.word, parser_.symbols[first.token].name,
        keywords.ignore_case ? ", in any case" : "",
        keywords.are_guessed ? "as guessed from the tokens that no rule returns" : "as a table in the code has them"));
  }

  void add(const WrittenRule& written, const ReadPattern& pattern, const ActionCase& each) {
    ActionMeaning meaning = each.meaning;
    FlexScanner::Rule rule{{.pattern = {.where = written.where}, .modes = each.conditions}};
    RulePattern parts = narrowed(pattern.parts, each);
    if (!meaning.own_reading.empty()) refuse_own_reading(written, pattern, meaning, parts, rule);
    // Giving all back keeps a line's start only as a trailing context.
    if (pattern.head && meaning.sets_line_start && meaning.action.keep == 0 && !parts.context) {
      parts.context = std::exchange(parts.head, spelled_regex("()"));
      meaning.action.keep = kNone;
    } else if (meaning.sets_line_start) {
      meaning.doubts.emplace("yy_set_bol() is ignored: only LF starts a line");
    }
    if (pattern.head && !set_pattern(rule, parts)) return;
    if (pattern.head && meaning.ends_input && meaning.action.error.empty()) {
      meaning.action.changes = {{ModeChange::kSet, finished_mode()}};
      meaning.doubts.emplace("the action ends the input, so what follows its match is not read");
    }
    for (const std::string& doubt : meaning.doubts) {
      warn(written.where, doubt);
      rule.notes.push_back(doubt);
    }
    rule.compiled.action = meaning.action;
    rule.compiled.action.at_line_start = parts.at_line_start;
    if (!pattern.head) return add_end_rule(std::move(rule), meaning.ends_input);
    scanner_.rules.push_back(std::move(rule));
  }

  static RulePattern narrowed(RulePattern pattern, const ActionCase& each) {
    for (const std::string& regex : each.regexes) {
      Spelled part = spelled_regex(regex);
      if (each.replaces_pattern && &regex == each.regexes.data()) {
        pattern.head = part;
      } else {
        pattern.head = {pattern.head.text + " & " + part.text,
                        Regex::of(Regex::Kind::kIntersection, {pattern.head.regex, part.regex})};
      }
    }
    for (const std::string& regex : each.excluded) {
      Spelled part = spelled_regex(regex);
      RegexPtr others = Regex::of(Regex::Kind::kComplement, {part.regex});
      pattern.head = {pattern.head.text + " & ~" + part.text,
                      Regex::of(Regex::Kind::kIntersection, {pattern.head.regex, others})};
    }
    return pattern;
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

  // Only an import goes on from here. It gets the pattern of a comment or a string where one is likely meant.
  void refuse_own_reading(const WrittenRule& written, const ReadPattern& pattern, ActionMeaning& meaning,
                          RulePattern& parts, FlexScanner::Rule& rule) {
    std::string what =
        fmt::format("the action of {} {} itself, with {}", written.pattern.empty() ? "<<EOF>>" : written.pattern,
                    meaning.reads_input ? "reads the input" : "moves in the input", meaning.own_reading);
    if (!scanner_.own_reading) {
      scanner_.own_reading = file_.error(
          written.where,
          fmt::format(
              "{}. To go on, run `shiftwork import {} {} -o lang.lr`, and there write a pattern for what it takes",
              what, parser_.file, file_.file));
    }
    std::string guess;
    if (meaning.reads_input && pattern.head) guess = likely_whole_match(*pattern.head, meaning.action.token != kNone);
    meaning.doubts.clear();
    if (!guess.empty()) {
      parts = {parts.at_line_start, spelled_regex(guess)};
      meaning.action = {.token = meaning.action.token};
      meaning.ends_input = false;
      meaning.doubts.insert(fmt::format("{}; check the pattern of a {} that stands in its place", what,
                                        meaning.action.token != kNone ? "string" : "comment"));
      return;
    }
    rule.notes.push_back(what + ". TO DO: write a pattern or a mode for all that it takes, and remove the error");
    warn(written.where, what + "; its rule rejects until you edit it");
    meaning.action.error = fmt::format("the scanner's rule on line {} is still to be written", written.where.line);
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
    if (scanner_.modes.size() < has_end_rule_.size()) scanner_.modes.emplace_back("after_the_end");
    return static_cast<uint32_t>(scanner_.modes.size() - 1);
  }

  void add_skip(std::vector<uint32_t> modes, const std::string& regex, std::string note) {
    FlexScanner::Rule& rule = scanner_.rules.emplace_back(
        FlexScanner::Rule{.compiled = {.modes = std::move(modes)}, .notes = {std::move(note)}});
    set_pattern(rule, {.head = spelled_regex(regex)});
  }

  // Whether the rules leave some byte unmatched in this mode.
  bool needs_default_rule(uint32_t mode) const {
    ByteSet matched;
    for (const FlexScanner::Rule& rule : scanner_.rules) {
      const Dfa* dfa = rule.compiled.pattern.dfa.get();
      if (dfa == nullptr || rule.compiled.action.at_line_start || std::ranges::count(rule.compiled.modes, mode) == 0)
        continue;
      for (unsigned byte = 0; byte < 256; ++byte)
        matched[byte] = matched[byte] || dfa->accepting[dfa->step(dfa->start, byte)] != 0;
    }
    return !matched.all();
  }

  void add_implied_rules() {
    std::vector<uint32_t> all(scanner_.modes.size()), incomplete;
    std::iota(all.begin(), all.end(), 0);
    if (all.size() == has_end_rule_.size())
      add_skip({all.back()}, std::string(kAnyByte) + "+", "what follows yyterminate() is not read");
    std::ranges::copy_if(all, std::back_inserter(incomplete), [&](uint32_t mode) { return needs_default_rule(mode); });
    if (sections_.has_default_rule && !incomplete.empty())
      add_skip(incomplete, kAnyByte,
               "flex's default rule passes over any other byte; without it, that byte is an error");
    // The file may give yyterminate() a meaning of its own.
    add_end_rule({.compiled = {.modes = all, .action = {.token = meaning_of("yyterminate();").action.token}}}, true);
    if (scanner_.rules.empty()) throw file_.error({}, "the scanner has no rules");
  }

  void move_first_mode_to_front() {
    std::vector<ModeChange> start = meaning_of("YY_USER_INIT;").action.changes;
    if (start.empty() || start.back().kind == ModeChange::kPop) return;
    uint32_t first = start.back().mode;
    auto exchange = [&](uint32_t& mode) { mode = mode == first ? kMainMode : mode == kMainMode ? first : mode; };
    std::swap(scanner_.modes[kMainMode], scanner_.modes[first]);
    for (FlexScanner::Rule& rule : scanner_.rules) {
      std::ranges::for_each(rule.compiled.modes, exchange);
      std::ranges::sort(rule.compiled.modes);
      for (ModeChange& change : rule.compiled.action.changes) {
        if (change.kind != ModeChange::kPop) exchange(change.mode);
      }
    }
  }

  void warn_of_what_is_missing() {
    std::vector<bool> entered(scanner_.modes.size());
    bool gives_token = false;
    for (const FlexScanner::Rule& rule : scanner_.rules) {
      gives_token |= rule.compiled.action.token != kNone;
      for (const ModeChange& change : rule.compiled.action.changes) entered[change.mode] = true;
    }
    if (!gives_token) warn({}, "no action returns a token of " + parser_.file);
    std::string unentered;
    for (size_t mode = 1; mode < entered.size(); ++mode) {
      if (!entered[mode]) unentered += (unentered.empty() ? "" : ", ") + scanner_.modes[mode];
    }
    if (!unentered.empty())
      warn({},
           fmt::format("no rule enters {}; where the parser's code does, text is read as if it did not", unentered));
    const WrittenRule& entry = sections_.entry;
    for (const Path& path : find_paths(names_.code.expand(entry.action), {}, names_, budget_).all) {
      if (path.ending == Path::kReturns || !path.action.changes.empty())
        warn(entry.where, "this code runs before each token and may return one or change the state; it is ignored");
    }
  }

  const Grammar& parser_;
  const Grammar& file_;
  Sections sections_;
  PatternTranslator translator_;
  Vocabulary names_;
  FlexScanner scanner_;
  std::vector<Warning> warnings_;
  std::vector<ReadPattern> patterns_;           // per written rule
  std::vector<std::vector<ActionCase>> cases_;  // likewise
  std::vector<bool> has_end_rule_;              // per mode
  int64_t budget_ = 20'000'000;                 // words of C to run, which take about a second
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
