// The code is walked once, into a list of effects. Each knows its branch: the innermost conditional statement around
// it. One path is then chosen: that to the last token returned. Calls of the file's own functions are followed.
#include "tablegen/flex/actions.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "tablegen/bison/scanner.h"

namespace shiftwork::flex {
namespace {

using Code = std::span<const std::string>;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

bool speaks_of_error(std::string name) {
  for (char& letter : name) letter = static_cast<char>(std::tolower(static_cast<uint8_t>(letter)));
  return name.find("error") != std::string::npos || name.find("fatal") != std::string::npos;
}

std::optional<uint8_t> character_in(const std::string& word) {
  if (word.size() < 3 || word[0] != '\'') return std::nullopt;
  try {
    return bison::character_value({}, {bison::Lexeme::kCharacter, word, {}});
  } catch (const GrammarError&) {
    return std::nullopt;
  }
}

std::optional<uint32_t> number_in(std::string_view text) {
  uint16_t value = 0;
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional<uint32_t>(value) : std::nullopt;
}

std::string run_together(Code code) {
  std::string text;
  for (const std::string& word : code) text += word;
  return text;
}

// What stands for the start condition after the BEGIN at `at`: the last name or number before a ';' or a ','.
std::string condition_after(Code code, size_t at) {
  size_t end = at + 1 < code.size() && code[at + 1] == "(" ? after_brackets(code, at + 1) : code.size();
  std::string name;
  for (size_t i = at + 1; i < end && code[i] != ";" && code[i] != ","; ++i) {
    if (is_c_name(code[i]) || number_in(code[i])) name = code[i];
  }
  return name == "0" ? "INITIAL" : name;
}

std::string token_prefix(const Grammar& parser) {
  size_t found = parser.source.find("api.token.prefix");
  if (found == std::string::npos) return "";
  std::string_view rest = std::string_view(parser.source).substr(found + 16);
  rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of(" \t{\"")));
  return std::string(rest.substr(0, rest.find_first_of(" \t}\"\n")));
}

std::vector<std::string> meaningful_names(const Grammar& parser, const Sections& sections) {
  std::vector<std::string> names{"BEGIN",   "REJECT", "YY_START", "YY_FATAL_ERROR", "input",       "unput",
                                 "yyinput", "yyleng", "yyless",   "yymore",         "yyterminate", "yytext"};
  for (SymbolId token = 1; token < parser.terminal_count; ++token) names.push_back(parser.symbols[token].name);
  names.insert(names.end(), sections.conditions.begin(), sections.conditions.end());
  return names;
}

}  // namespace

struct Effect {
  // From kToken on, the action ends there.
  enum Kind : uint8_t {
    kSet,
    kPush,
    kPop,
    kMore,
    kKeep,
    kLeave,
    kPutBack,
    kComplain,
    kToken,
    kFirstByte,
    kUnknown,
    kBadToken,
    kEnd,
    kAbort
  };
  Kind kind;
  uint32_t value, branch;
  std::string text;
};

class ActionReader::Walker {
 public:
  Walker(const ActionReader& reader, bool at_end) : reader_(reader), at_end_(at_end) {}

  ActionMeaning walk(const Words& code) && {
    statements(code, {});
    if (std::ranges::none_of(effects_, [](const Effect& effect) { return effect.kind >= Effect::kToken; }) &&
        passed_token_) {
      effects_.push_back(*passed_token_);
      meaning_.doubts.push_back(
          fmt::format("the action is taken to return {}, which it passes to a macro or function", passed_token_->text));
    }
    follow_path(choose_ending());
    return std::move(meaning_);
  }

 private:
  struct Place {
    uint32_t branch = 0, depth = 0;
    bool returns_token = true;  // false in a function whose result is not returned
    bool in_error_report = false;
  };

  void add(Effect::Kind kind, Place place, uint32_t value = 0, std::string text = {}) {
    effects_.push_back({kind, value, place.branch, std::move(text)});
  }

  Place branched(Place place) {
    parents_.push_back(place.branch);
    place.branch = static_cast<uint32_t>(parents_.size() - 1);
    return place;
  }

  void statements(Code code, Place place) {
    for (size_t at = 0; at < code.size();) at = statement(code, at, place);
  }

  // Returns where the next one starts.
  size_t statement(Code code, size_t at, Place place) {
    constexpr uint32_t kDeepest = 100;
    if (at >= code.size() || ++place.depth > kDeepest) return code.size();
    const std::string& word = code[at];
    if (word == "{") {
      size_t end = after_brackets(code, at);
      statements(code.subspan(at + 1, std::max(end, at + 2) - at - 2), place);
      return end;
    }
    if (word == "do") return statement(code, at + 1, place);
    if (word == "else") return statement(code, at + 1, branched(place));
    if (is_one_of(word, {"if", "while", "for", "switch"})) {
      size_t body = after_brackets(code, at + 1);
      expression(code.subspan(at + 1, body - at - 1), place);
      return statement(code, body, branched(place));
    }
    size_t end = at;
    while (end < code.size() && code[end] != ";" && (end == at || !is_one_of(code[end], {"if", "return", "{"}))) {
      end = code[end] == "(" ? after_brackets(code, end) : end + 1;
    }
    Code simple = code.subspan(at, end - at);
    word == "return" && place.returns_token ? returned(simple.subspan(1), place) : expression(simple, place);
    return end + (end < code.size() && code[end] == ";");
  }

  void returned(Code code, Place place) {
    auto question = std::ranges::find(code, "?");
    Code values = question == code.end() ? code : code.subspan(question - code.begin() + 1);
    std::vector<Effect> found;
    for (const std::string& word : values) {
      if (auto token = reader_.tokens_.find(word); token != reader_.tokens_.end())
        found.push_back({Effect::kToken, token->second, place.branch, word});
      if (is_one_of(word, {"YYerror", "YYUNDEF"}) || word.ends_with("_YYerror") || word.ends_with("_YYUNDEF"))
        found.push_back({Effect::kBadToken, 0, place.branch, word});
    }
    for (size_t i = 0; i < values.size() && (found.empty() || question != code.end()); ++i) {
      std::optional<uint8_t> byte = character_in(values[i]);
      if (!byte) continue;
      auto token = reader_.characters_.find(*byte);
      bool is_known = token != reader_.characters_.end();
      found.push_back({*byte == 0 ? Effect::kEnd
                       : is_known ? Effect::kToken
                                  : Effect::kBadToken,
                       is_known ? uint32_t{token->second} : 0, place.branch, values[i]});
    }
    size_t before = ending_count();
    expression(code, place, found.empty());
    if (ending_count() > before && found.empty()) return;
    std::string text = run_together(values);
    if (!found.empty()) {
      effects_.insert(effects_.end(), found.begin(), found.end());
    } else if (text.find("yytext[0]") != std::string::npos || text.find("*yytext") != std::string::npos) {
      add(Effect::kFirstByte, place, 0, "yytext[0]");
    } else if (at_end_ || is_one_of(text, {"0", "(0)", "EOF", "(EOF)", "-1", "(-1)", "YY_NULL"}) ||
               text.find("YYEOF") != std::string::npos) {
      add(Effect::kEnd, place, 0, "the end of the input");
    } else {
      add(Effect::kUnknown, place, 0, text);
    }
  }

  size_t ending_count() const {
    return std::ranges::count_if(
        effects_, [](const Effect& effect) { return effect.kind >= Effect::kToken && effect.kind != Effect::kAbort; });
  }

  void expression(Code code, Place place, bool is_returned = false) {
    for (size_t at = 0; at < code.size(); ++at) {
      const std::string& word = code[at];
      bool is_call = is_c_name(word) && at + 2 < code.size() && code[at + 1] == "(";
      if (word == "BEGIN")
        change_condition(saves_condition_ ? Effect::kPush : Effect::kSet, condition_after(code, at), place);
      if (word == "REJECT") meaning_.own_reading = word;
      if (word == "throw") add(Effect::kAbort, place);
      if (at + 1 < code.size() && code[at + 1] == "=" && reader_.saved_conditions_.contains(word))
        saves_condition_ = true;
      if (is_call) call(code, at, place, is_returned);
    }
  }

  void change_condition(Effect::Kind kind, const std::string& name, Place place) {
    const std::vector<std::string>& conditions = reader_.sections_.conditions;
    auto found = std::ranges::find(conditions, name);
    if (found != conditions.end()) return add(kind, place, static_cast<uint32_t>(found - conditions.begin()));
    if (kind == Effect::kSet) add(Effect::kPop, place);
    meaning_.doubts.push_back(
        fmt::format("the start condition is the value of `{}`; {}", name,
                    kind == Effect::kSet ? "it is taken to be the one that was saved last" : "it is left as it is"));
  }

  void call(Code code, size_t at, Place place, bool is_returned) {
    const std::string& name = code[at];
    Code arguments = code.subspan(at + 2, after_brackets(code, at + 1) - at - 3);
    std::string text = run_together(arguments);
    if (name == "yy_push_state") return change_condition(Effect::kPush, condition_after(code, at), place);
    if (name == "yy_pop_state") return add(Effect::kPop, place);
    if (name == "yymore") return add(Effect::kMore, place);
    if (name == "yyterminate") return add(Effect::kEnd, place, 0, "the end of the input");
    if (is_one_of(name, {"exit", "abort", "longjmp", "YY_FATAL_ERROR"})) return add(Effect::kAbort, place);
    if (is_one_of(name, {"input", "yyinput", "unput", "yyunput", "yyless"})) {
      if (!gives_back(name, text, place) && !place.in_error_report)
        meaning_.own_reading = fmt::format("{}({})", name, text.substr(0, 30));
      return;
    }
    if (!at_end_ && is_one_of(name, {"yypush_buffer_state", "yy_switch_to_buffer", "yy_scan_string"})) {
      meaning_.doubts.emplace_back("the action goes on in another input, which is not read");
    }
    if (speaks_of_error(name)) add(Effect::kComplain, place);
    Words body = reader_.code_.body_of(name);
    for (const std::string& word : arguments) {
      auto token = reader_.tokens_.find(word);
      if (body.empty() && token != reader_.tokens_.end() && calls_.empty())
        passed_token_ = {Effect::kToken, token->second, place.branch, word};
    }
    constexpr size_t kMostCalls = 200;
    if (body.empty() || std::ranges::count(calls_, name) != 0 || ++call_count_ > kMostCalls) return;
    place.returns_token = is_returned;
    place.in_error_report |= speaks_of_error(name);
    calls_.push_back(name);
    statements(body, place);
    calls_.pop_back();
  }

  bool gives_back(const std::string& name, std::string text, Place place) {
    if (name == "unput") {
      if (std::optional<uint8_t> byte = character_in(text)) return add(Effect::kPutBack, place, *byte), true;
      if (text == "yytext[yyleng-1]") return add(Effect::kLeave, place, 1), true;
      return is_one_of(text, {"*yytext", "yytext[0]"}) && (add(Effect::kPutBack, place, kNone), true);
    }
    std::erase_if(text, [](char letter) { return letter == '(' || letter == ')'; });
    bool from_end = text.starts_with("yyleng-");
    std::optional<uint32_t> count = number_in(std::string_view(text).substr(from_end ? 7 : 0));
    if (name != "yyless" || !count) return false;
    add(from_end ? Effect::kLeave : Effect::kKeep, place, *count);
    return true;
  }

  // The last token that the code can return, or else the way it surely ends. Null if it goes on to the next match.
  const Effect* choose_ending() {
    const Effect* chosen = nullptr;
    std::set<std::string> outcomes;
    bool can_go_on = true;
    for (const Effect& effect : effects_) {
      if (effect.kind < Effect::kToken) continue;
      bool is_token = effect.kind <= Effect::kFirstByte;
      if (effect.kind <= Effect::kUnknown) outcomes.insert(effect.text);
      if (is_token || ((effect.branch == 0 || effect.kind == Effect::kUnknown) &&
                       (chosen == nullptr || chosen->kind > Effect::kFirstByte)))
        chosen = &effect;
      if (effect.branch == 0 && effect.kind == Effect::kAbort) break;
      can_go_on &= effect.branch != 0;
    }
    if (chosen != nullptr && chosen->kind <= Effect::kFirstByte && (outcomes.size() > 1 || can_go_on)) {
      meaning_.doubts.push_back(
          outcomes.size() > 1
              ? fmt::format("the action may return several tokens ({}); the last, {}, is taken",
                            fmt::join(outcomes, ", "), chosen->text)
              : fmt::format("the action returns {} only under a condition, which is taken to hold", chosen->text));
    }
    return chosen;
  }

  bool encloses(uint32_t outer, uint32_t branch) const {
    while (branch > outer) branch = parents_[branch];
    return branch == outer;
  }

  void follow_path(const Effect* ending) {
    uint32_t path = ending != nullptr ? ending->branch : 0, extra = 0;
    // Of the branches that change the condition and then go on, the last is taken too.
    for (const Effect& effect : effects_) {
      auto leaves = [&](const Effect& other) {
        return other.kind >= Effect::kToken && other.branch != 0 && encloses(other.branch, effect.branch);
      };
      bool is_aside = !encloses(effect.branch, path) && effect.kind <= Effect::kPutBack;
      if (is_aside && encloses(path, effect.branch) && std::ranges::none_of(effects_, leaves)) extra = effect.branch;
    }
    if (extra != 0)
      meaning_.doubts.emplace_back("the action changes the scanner's state under a condition, which is taken to hold");
    bool complains = false;
    for (const Effect& effect : effects_) {
      if (&effect == ending) break;
      if (!encloses(effect.branch, extra != 0 ? extra : path)) continue;
      complains |= effect.kind == Effect::kComplain && effect.branch == 0;
      apply(effect);
    }
    finish(ending, complains);
  }

  void apply(const Effect& effect) {
    LexerAction& action = meaning_.action;
    static_assert(Effect::kPush == +ModeChange::kPush && Effect::kPop == +ModeChange::kPop);
    if (effect.kind <= Effect::kPop)
      action.changes.push_back({static_cast<ModeChange::Kind>(effect.kind), effect.value});
    if (effect.kind == Effect::kMore) action.joins = true;
    if (effect.kind == Effect::kKeep) action.keep = effect.value;
    if (effect.kind == Effect::kLeave) action.leave += effect.value;
    if (effect.kind != Effect::kPutBack) return;
    if (meaning_.put_back) meaning_.own_reading = "unput() more than once";
    meaning_.put_back = effect.value;
  }

  void finish(const Effect* ending, bool complains) {
    LexerAction& action = meaning_.action;
    Effect::Kind kind = ending != nullptr ? ending->kind : Effect::kMore;
    if (kind == Effect::kToken) action.token = ending->value;
    meaning_.returns_first_byte = kind == Effect::kFirstByte;
    meaning_.ends_input = kind == Effect::kEnd;
    if (kind == Effect::kUnknown) {
      action.error = "only the scanner's C code knows which token this is";
      meaning_.doubts.push_back(
          fmt::format("the action returns `{}`, which is no token of {}, so text that this rule matches is rejected",
                      ending->text.substr(0, 60), reader_.parser_.file));
    } else if (kind == Effect::kBadToken || kind == Effect::kAbort ||
               (complains && (kind == Effect::kEnd || at_end_))) {
      action.error = at_end_ ? "the scanner does not allow the input to end here" : "the scanner refuses this text";
    }
  }

  const ActionReader& reader_;
  bool at_end_;
  ActionMeaning meaning_;
  std::vector<Effect> effects_;
  std::vector<uint32_t> parents_{0};  // per branch; branch 0 is unconditional
  std::optional<Effect> passed_token_;
  Words calls_;
  size_t call_count_ = 0;
  bool saves_condition_ = false;
};

ActionReader::ActionReader(const Sections& sections, const Grammar& parser)
    : sections_(sections), parser_(parser), code_(sections.code, meaningful_names(parser, sections)) {
  std::string prefix = token_prefix(parser);
  for (SymbolId token = 1; token < parser.terminal_count; ++token) {
    const std::string& name = parser.symbols[token].name;
    if (std::optional<uint8_t> byte = character_in(name)) characters_[*byte] = token;
    if (!is_c_name(name) || is_one_of(name, {"error", "YYUNDEF"})) continue;
    for (const std::string& spelling : {name, prefix + name, "make_" + name}) tokens_[spelling] = token;
  }
  for (const WrittenRule& rule : sections.rules) {
    Words code = code_.expand(rule.action);
    for (size_t at = 0; at < code.size(); ++at) {
      if (code[at] == "BEGIN") saved_conditions_.insert(condition_after(code, at));
    }
  }
}

ActionMeaning ActionReader::read(const WrittenRule& rule) const {
  return Walker(*this, rule.pattern.empty()).walk(code_.expand(rule.action));
}

}  // namespace shiftwork::flex
