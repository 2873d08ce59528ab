// An interpreter that runs the code on what is known of the match. Where a branch depends on something else, it takes
// the way that a list of decisions gives, and the code is run again for each other way. A loop runs once or not at all.
// Functions of the scanner's file are entered; others give an unknown value.
#include "tablegen/flex/paths.h"

#include <fmt/format.h>

#include <deque>
#include <utility>

namespace shiftwork::flex {
namespace {

// The index after the statement at `at`. A label counts as one.
size_t after_statement(Code code, size_t at, uint32_t depth = 0) {
  constexpr uint32_t kDeepest = 100;
  if (at + 1 >= code.size() || depth > kDeepest) return code.size();
  while (is_one_of(code[at], {"if", "while", "for", "switch", "catch"})) {
    size_t end = after_statement(code, after_brackets(code, at + 1), depth + 1);
    if (code[at] != "if" || end + 1 >= code.size() || code[end] != "else") return end;
    at = end + 1;
  }
  if (code[at] == "{" || code[at] == "}") return after_brackets(code, at);
  if (is_one_of(code[at], {"do", "try", "else"})) {
    size_t end = after_statement(code, at + 1, depth + 1);
    return code[at] == "do" ? after_statement(code, end, depth + 1) : end;
  }
  if (is_c_name(code[at]) && code[at + 1] == ":") return at + 2;
  std::string_view closer = code[at] == "case" ? ":" : ";";
  for (size_t end = at; end < code.size(); end = after_brackets(code, end)) {
    if (code[end] == closer) return end + 1;
    // A macro from a header needs no semicolon.
    if (end > at && (is_one_of(code[end], {"if", "return", "BEGIN", "else", "}"}) ||
                     (code[end] == "{" && code[end - 1] == ")" && code[at] != "return"))) {
      return end;
    }
  }
  return code.size();
}

class PathRunner {
 public:
  struct Decision {
    uint32_t way, ways;  // way 0 is the last in the code
  };

  PathRunner(const Facts& facts, const Vocabulary& names, std::vector<Decision>& decisions, Paths& paths,
             int64_t& budget)
      : facts_(facts), names_(names), decisions_(decisions), paths_(paths), budget_(budget) {}

  Path run(Code action) && {
    if (body(action) == Flow::kReturn && path_.ending == Path::kGoesOn && !returned_as_.empty() &&
        !returned_as_.starts_with("yylex(")) {
      path_.ending = Path::kReturns;
      path_.returned = as_number(returned_, facts_);
      path_.spelling = returned_as_;
      paths_.needs |= path_.returned.needs;
    }
    push_saved_condition();
    return std::move(path_);
  }

 private:
  enum class Flow : uint8_t { kNext, kBreak, kContinue, kReturn, kGoto };
  using Variables = std::map<std::string, CValue>;

  // Bounds the recursion, and the work of a path.
  class Descent {
   public:
    Descent(PathRunner& runner, size_t words) : runner_(runner) {
      ++runner_.depth_;
      runner_.budget_ -= static_cast<int64_t>(words);
      runner_.work_ += words;
    }
    ~Descent() { --runner_.depth_; }
    bool must_stop() const {
      constexpr size_t kDeepest = 150, kMostWork = 1 << 20;
      if (runner_.depth_ <= kDeepest && runner_.work_ <= kMostWork) return runner_.path_.ending != Path::kGoesOn;
      runner_.path_.doubts.emplace("the action is too involved to be followed to its end");
      return true;
    }

   private:
    PathRunner& runner_;
  };

  uint32_t decide(uint32_t ways, unsigned needs) {
    paths_.needs |= needs;
    if (next_decision_ == decisions_.size()) decisions_.push_back({0, ways});
    return decisions_[next_decision_++].way;
  }

  // Whether it is worth following both ways through a branch.
  bool matters(Code code) const {
    return std::ranges::any_of(code, [&](const std::string& word) {
      return names_.steering.contains(word) || names_.token_named(word) != kNone ||
             names_.saved_conditions.contains(word) || std::ranges::count(names_.sections.conditions, word) != 0 ||
             is_one_of(word, {"return", "break", "continue", "goto"});
    });
  }

  // For code that may or may not run. A token stays, since code that assigns another is followed.
  void forget_assigned(Code code, unsigned needs) {
    for (size_t at = 0; at + 1 < code.size(); ++at) {
      const std::string &word = code[at], &next = code[at + 1];
      bool is_step = word == "++" || word == "--" || next == "++" || next == "--";
      if (!is_step && !is_assignment(next)) continue;
      const std::string& name = is_c_name(word) ? word : next;
      if (is_step && !variables_.contains(name)) path_.counts[name] += word == "++" || next == "++" ? 1 : -1;
      if (!is_c_name(name)) continue;
      CValue& value = variables_[name];
      bool is_token = value.is_number() && value.number > UINT8_MAX && names_.token_with(value.number) != kNone;
      if (!is_token || !matters(code)) value = CValue::unknown(needs);
    }
  }

  Flow body(Code code) {
    Flow flow = statements(code);
    for (std::set<std::string> visited; flow == Flow::kGoto && visited.insert(label_).second;) {
      const Words label{label_, ":"};
      auto here = std::search(code.begin(), code.end(), label.begin(), label.end());
      auto elsewhere = names_.labels.find(label_);
      if (here == code.end() && elsewhere == names_.labels.end()) break;
      flow = statements(here != code.end() ? code.subspan(here - code.begin()) : Code(elsewhere->second));
    }
    return flow;
  }

  Flow statements(Code code) {
    Flow flow = Flow::kNext;
    for (size_t end = 0; flow == Flow::kNext && !code.empty(); code = code.subspan(end)) {
      end = after_statement(code, 0);
      flow = statement(code.first(end));
    }
    return flow;
  }

  Flow statement(Code code) {
    Descent descent(*this, code.size());
    if (descent.must_stop()) return Flow::kReturn;
    if (code.empty() || code.back() == ":" || is_one_of(code[0], {"else", "catch", "}"})) return Flow::kNext;
    const std::string& word = code[0];
    if (word == "{") return statements(inside_brackets(code, 0));
    if (word == "try") return statement(code.subspan(1));
    if (word == "if") return branch(code);
    if (word == "switch") return choice(code);
    if (word == "do") return after_loop(statement(code.first(after_statement(code, 1)).subspan(1)));
    if (word == "while" || word == "for") return loop(code);
    if (word == "break" || word == "YY_BREAK") return Flow::kBreak;
    if (word == "continue") return Flow::kContinue;
    if (word == "goto" && code.size() > 1) return label_ = code[1], Flow::kGoto;
    if (code.back() == ";") code = code.first(code.size() - 1);
    if (word != "return") return evaluate(code), Flow::kNext;
    returned_ = evaluate(code.subspan(1));
    returned_as_ = run_together(code.subspan(1));
    return Flow::kReturn;
  }

  static Flow after_loop(Flow flow) { return flow == Flow::kBreak || flow == Flow::kContinue ? Flow::kNext : flow; }

  // Passes along a chain of `else if`, which may be hundreds long.
  Flow branch(Code code) {
    while (!code.empty() && code[0] == "if") {
      size_t then = after_brackets(code, 1), end = after_statement(code, then);
      Code test = inside_brackets(code, 1);
      CValue holds = as_number(evaluate(test), facts_);
      if (!holds.is_number()) {
        if (!matters(code.subspan(then))) return forget_assigned(code.subspan(then), holds.needs), Flow::kNext;
        holds.number = decide(2, holds.needs);
        if (test.size() == 3 && test[1] == (holds.number != 0 ? "==" : "!=")) assume(test[0], evaluate(test.last(1)));
      }
      if (holds.number != 0) return statement(code.subspan(then, end - then));
      code = code.subspan(std::min(end + 1, code.size()));
    }
    return statement(code);
  }

  void assume(const std::string& variable, CValue value) {
    value.is_assumed = true;
    if (value.is_number() && variables_.contains(variable)) variables_[variable] = std::move(value);
  }

  Flow choice(Code code) {
    Code test = inside_brackets(code, 1), cases = inside_brackets(code, after_brackets(code, 1));
    CValue value = as_number(evaluate(test), facts_);
    std::vector<std::pair<size_t, CValue>> ways;
    size_t fallback = cases.size();
    for (size_t at = 0, end = 0; at < cases.size(); at = end) {
      end = after_statement(cases, at);
      if (cases[at] == "default") fallback = at;
      if (cases[at] != "case" || end < at + 3) continue;
      CValue label = evaluate(cases.subspan(at + 1, end - at - 2));
      value = looked_up(value, label);
      if (!value.is_number() || !label.is_number()) {
        ways.emplace_back(at, label);
      } else if (value.number == label.number) {
        ways.clear();
        fallback = at;
        break;
      }
    }
    auto steers = [&](const std::string& word) { return word != "break" && matters({&word, 1}); };
    if (!ways.empty() && std::ranges::none_of(cases, steers)) return forget_assigned(cases, value.needs), Flow::kNext;
    ways.emplace_back(fallback, CValue{});
    auto count = static_cast<uint32_t>(ways.size());
    const auto& [start, label] = ways[count == 1 ? 0 : count - 1 - decide(count, value.needs)];
    if (test.size() == 1) assume(test[0], label);
    Flow flow = statements(cases.subspan(start));
    return flow == Flow::kBreak ? Flow::kNext : flow;
  }

  Flow loop(Code code) {
    Code head = inside_brackets(code, 1), inner = code.subspan(after_brackets(code, 1));
    Flow flow = statements(head);
    forget_assigned(code, 0);
    bool is_endless = is_one_of(run_together(head), {"1", "true", ";;"});
    if (flow == Flow::kNext && matters(inner) && (is_endless || decide(2, 0) != 0)) flow = statement(inner);
    forget_assigned(code, 0);
    return after_loop(flow);
  }

  CValue evaluate(Code code) {
    Descent descent(*this, code.size());
    if (code.empty() || descent.must_stop()) return {};
    if (code[0] == "throw") return path_.ending = Path::kAborts, CValue{};
    size_t at = last_operator(code);
    if (code[0] == "BEGIN" && (at == code.size() || code[at] != ","))
      return change_condition(ModeChange::kSet, code.subspan(1)), CValue{};
    if (at == code.size()) return operand(code);
    const std::string& operation = code[at];
    Code left = code.first(at), right = code.subspan(at + 1);
    if (is_assignment(operation)) return assign(left, operation, evaluate(right));
    CValue first = evaluate(left);
    if (operation == ",") return evaluate(right);
    if (operation == "?") return conditional(as_number(first, facts_), right);
    if (operation != "&&" && operation != "||") {
      CValue second = evaluate(right);
      return combined(looked_up(first, second), operation, looked_up(second, first), facts_);
    }
    auto settles = [&](const CValue& value) { return value.is_number() && (value.number != 0) == (operation == "||"); };
    first = as_number(first, facts_);
    CValue second = settles(first) ? first : as_number(evaluate(right), facts_);
    if (settles(second) || (first.is_number() && second.is_number())) return CValue::of(second.number != 0);
    return CValue::unknown(first.needs | second.needs);
  }

  CValue conditional(CValue holds, Code ways) {
    size_t colon = 0;
    for (int open = 1; colon < ways.size(); colon = after_brackets(ways, colon)) {
      open += (ways[colon] == "?") - (ways[colon] == ":");
      if (open == 0) break;
    }
    bool has_character = std::ranges::any_of(ways, [](const std::string& word) { return word[0] == '\''; });
    if (!holds.is_number() && !has_character && !matters(ways)) return CValue::unknown(holds.needs);
    if (!holds.is_number()) holds.number = decide(2, holds.needs);
    return evaluate(holds.number != 0 ? ways.first(colon) : ways.subspan(std::min(colon + 1, ways.size())));
  }

  CValue assign(Code target, std::string_view operation, CValue value) {
    const std::string& name = target.back();
    if (!is_c_name(name) || target[0] == "*") return value;
    if (operation != "=") {
      bool is_step = value.is_number() && value.number == 1 && (operation == "+=" || operation == "-=");
      if (is_step) path_.counts[name] += operation == "+=" ? 1 : -1;
      value = combined(named(name), operation.substr(0, 1), value, facts_);
    }
    if (names_.saved_conditions.contains(name)) saved_ = {name, value};
    return variables_[name] = std::move(value);
  }

  CValue named(const std::string& word) {
    if (auto variable = variables_.find(word); variable != variables_.end()) return variable->second;
    if (auto constant = names_.constants.find(word); constant != names_.constants.end())
      return CValue::of(constant->second);
    if (auto usual = names_.usual_conditions.find(word); usual != names_.usual_conditions.end())
      return usual_condition(word, usual->second);
    if (word == "yytext" || word == "yyleng") return {word == "yytext" ? CValue::kText : CValue::kLength};
    if (word == "REJECT") path_.ending = Path::kDeclines;
    if (word == "YY_START" || word == "YYSTATE") {
      const std::vector<ModeChange>& changes = path_.action.changes;
      if (!changes.empty()) return changes.back().kind == ModeChange::kPop ? CValue{} : CValue::of(changes.back().mode);
      return facts_.condition ? CValue::of(*facts_.condition) : CValue::unknown(kItsCondition);
    }
    if (std::optional<std::string> text = literal_in(word, '"')) return {.kind = CValue::kString, .text = *text};
    std::optional<int64_t> number = number_in(word);
    return number ? CValue::of(*number) : CValue{};
  }

  // The variable is taken to name the current condition if it can, and else the one that it is given most.
  CValue usual_condition(const std::string& variable, const std::map<int64_t, int>& counts) {
    if (!facts_.condition) return CValue::unknown(kItsCondition);
    if (counts.contains(*facts_.condition)) return CValue::of(*facts_.condition);
    int64_t usual = std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
    path_.doubts.insert(fmt::format("`{}` is taken to be {}", variable, names_.sections.conditions[usual]));
    return CValue::of(usual);
  }

  // What a lookup gives is known only where the code treats it as a token.
  CValue looked_up(CValue value, const CValue& other) const {
    bool is_token = other.is_number() && other.number > UINT8_MAX && names_.token_with(other.number) != kNone;
    return value.comes_from_text && is_token && facts_.looked_up ? CValue::of(*facts_.looked_up) : std::move(value);
  }

  CValue operand(Code code) {
    const std::string& word = code[0];
    if (code.size() == 1) return named(word);
    if (code.size() == 2 && (word == "++" || word == "--"))
      return assign(code.last(1), word == "++" ? "+=" : "-=", CValue::of(1));
    if (code.size() == 2 && (code[1] == "++" || code[1] == "--")) {
      CValue before = named(word);
      assign(code.first(1), code[1] == "++" ? "+=" : "-=", CValue::of(1));
      return before;
    }
    if (word == "!" || word == "-")
      return combined(CValue::of(0), word == "!" ? "==" : "-", evaluate(code.subspan(1)), facts_);
    if (word == "*") return byte_at(evaluate(code.subspan(1)), CValue::of(0), facts_);
    // A function may write to what it has the address of.
    if (word == "&" && code.size() == 2) return variables_.erase(code[1]), CValue{};
    if (word == "(") {
      Code rest = code.subspan(after_brackets(code, 0));
      if (rest.empty()) return evaluate(inside_brackets(code, 0));
      if (rest[0] == "[" && after_brackets(rest, 0) == rest.size())
        return byte_at(evaluate(inside_brackets(code, 0)), evaluate(inside_brackets(rest, 0)), facts_);
      if (!rest[0].starts_with("_.") && rest[0] != "++" && rest[0] != "--") return evaluate(rest);  // a cast
    } else if (is_c_name(word) && after_brackets(code, 1) == code.size()) {
      if (code[1] == "[") return byte_at(named(word), evaluate(inside_brackets(code, 1)), facts_);
      if (code[1] == "(" || code[1] == "{") return call(word, inside_brackets(code, 1));
    }
    // A declaration, or a chain of calls: only what its parts do counts.
    for (size_t at = 0, end = 0; at < code.size(); at = end) {
      bool is_call = is_c_name(code[at]) && at + 1 < code.size() && code[at + 1] == "(";
      end = after_brackets(code, at + is_call);
      if (end > at + 1) is_call ? call(code[at], inside_brackets(code, at + 1)) : evaluate(inside_brackets(code, at));
    }
    return {};
  }

  void change_condition(ModeChange::Kind kind, Code target) {
    CValue value = evaluate(target);
    paths_.needs |= value.needs;
    if (saved_ && std::ranges::count(target, saved_->first) != 0) saved_.reset();
    if (value.is_number() && value.number >= 0 && value.number < std::ssize(names_.sections.conditions))
      return path_.action.changes.push_back({kind, static_cast<uint32_t>(value.number)});
    if (target.size() > 2 && target[0] == "(") target = inside_brackets(target, 0);
    if (kind == ModeChange::kSet) path_.action.changes.push_back({ModeChange::kPop});
    path_.doubts.insert(fmt::format(
        "the start condition is the value of `{}`; {}", run_together(target),
        kind == ModeChange::kSet ? "it is taken to be the one that was saved last" : "it is left as it is"));
  }

  // `saved = YY_START; BEGIN(X)` is a push, as `BEGIN(saved)` is a pop.
  void push_saved_condition() {
    std::vector<ModeChange>& changes = path_.action.changes;
    if (!saved_ || changes.empty() || changes.back().kind != ModeChange::kSet) return;
    changes.back().kind = ModeChange::kPush;
    const CValue& value = saved_->second;
    if (value.is_number() && value.number >= 0 && value.number < std::ssize(names_.sections.conditions) &&
        facts_.condition != value.number) {
      changes.insert(changes.end() - 1, {ModeChange::kSet, static_cast<uint32_t>(value.number)});
    }
  }

  CValue call(const std::string& name, Code between) {
    std::vector<Code> parts = split_arguments(between);
    if (name == "yy_push_state") return change_condition(ModeChange::kPush, parts[0]), CValue{};
    std::vector<CValue> arguments;
    arguments.reserve(parts.size());
    for (Code part : parts) arguments.push_back(evaluate(part));
    if (path_.ending != Path::kGoesOn || call_of_flex(name, arguments[0], parts[0])) return {};
    if (std::optional<CValue> result = library_result(name, arguments, facts_)) {
      for (const CValue& argument : arguments) {
        if (result->needs == kItsWord && argument.kind == CValue::kString)
          paths_.compared_words[argument.text] = ignores_case_in_comparing(name);
      }
      return *result;
    }
    if (auto maker = names_.constants.find(name); maker != names_.constants.end()) return CValue::of(maker->second);
    note_complaint(name, between, arguments);
    auto function = names_.code.functions().find(name);
    if (function != names_.code.functions().end() && active_.insert(name).second) {
      CValue result = enter(function->second, arguments);
      active_.erase(name);
      return result;
    }
    return unknown_result(name, parts, arguments);
  }

  void note_complaint(const std::string& name, Code between, const std::vector<CValue>& arguments) {
    bool complains = speaks_of_error(name), prints = !between.empty() && between[0] == "stderr";
    path_.complains |= complains;
    path_.prints_error |= prints;
    auto words = std::ranges::find(arguments, CValue::kString, &CValue::kind);
    if ((!complains && !prints) || words == arguments.end() || !path_.complaint.empty()) return;
    std::string text = words->text.substr(0, words->text.find_first_of("%\n"));
    path_.complaint = text.substr(0, text.find_last_not_of(" :'\"`([\\") + 1);
  }

  CValue enter(const CCode::Function& function, const std::vector<CValue>& arguments) {
    Variables outer = std::exchange(variables_, {});
    for (size_t i = 0; i < std::min(arguments.size(), function.parameters.size()); ++i)
      variables_[function.parameters[i]] = arguments[i];
    returned_ = {};
    bool has_result = body(function.body) == Flow::kReturn;
    variables_ = std::move(outer);
    return has_result ? returned_ : CValue{};
  }

  CValue unknown_result(const std::string& name, const std::vector<Code>& parts, const std::vector<CValue>& arguments) {
    CValue result;
    for (size_t i = parts.size(); i-- > 0;) {
      bool is_named = parts[i].size() == 1 && names_.token_named(parts[i][0]) != kNone;
      // A character is a token only where the function's name says so.
      std::string lower = in_lower_case(name);
      bool makes_token = i == 0 && (lower.find("tok") != std::string::npos || lower.find("ret") != std::string::npos ||
                                    lower.find("sym") != std::string::npos);
      result.comes_from_text |= arguments[i].kind == CValue::kText;
      if (makes_token) result.needs = arguments[i].needs;
      if (arguments[i].is_number() && names_.token_with(arguments[i].number) != kNone && (is_named || makes_token))
        result.hint = arguments[i].number;
    }
    bool may_be_macro = name.find('.') == std::string::npos && active_.empty();
    if (may_be_macro && result.hint) path_.passed_token = result.hint;
    return result;
  }

  // False for a function that is not flex's, and does not end the program.
  bool call_of_flex(const std::string& name, const CValue& argument, Code spelled) {
    if (name == "yy_pop_state") {
      path_.action.changes.push_back({ModeChange::kPop});
    } else if (name == "yymore") {
      path_.action.joins = true;
    } else if (name == "yyterminate") {
      path_.ending = Path::kReturns;
      path_.returned = CValue::of(0);
    } else if (name == "yy_set_bol") {
      path_.sets_line_start = argument.number != 0;
    } else if (is_one_of(name, {"exit", "_exit", "abort", "longjmp", "YY_FATAL_ERROR", "yy_fatal_error"})) {
      path_.ending = Path::kAborts;
    } else if (is_one_of(name, {"yypush_buffer_state", "yy_switch_to_buffer", "yy_scan_string"})) {
      path_.doubts.emplace(kOtherInput);
    } else if (name == "input" || name == "yyinput") {
      path_.reads_input = true;
      path_.own_reading = name + "()";
    } else if (is_one_of(name, {"yyless", "unput", "yyunput"})) {
      if (!gives_back(name == "yyless", argument) && path_.own_reading.empty())
        path_.own_reading = fmt::format("{}({})", name, run_together(spelled));
    } else {
      return false;
    }
    return true;
  }

  // Putting back the byte that was read last is only leaving it.
  bool gives_back(bool is_count, const CValue& value) {
    LexerAction& action = path_.action;
    CValue last = byte_at({CValue::kText}, {CValue::kLength, -1 - int64_t{action.leave}}, facts_);
    paths_.needs |= value.needs | (is_count ? 0 : last.needs);
    if (!is_count) {
      bool is_last = value.is_number() && last.is_number() && value.number == last.number && action.keep == kNone;
      action.leave += is_last;
      return is_last;
    }
    if (value.is_number() && value.number >= 0 && value.number <= UINT16_MAX) {
      action.keep = static_cast<uint32_t>(value.number);
    } else if (value.kind == CValue::kLength && value.number <= 0 && value.number >= -UINT8_MAX) {
      action.leave += static_cast<uint32_t>(-value.number);
    } else {
      return false;
    }
    return true;
  }

  const Facts& facts_;
  const Vocabulary& names_;
  std::vector<Decision>& decisions_;
  Paths& paths_;
  int64_t& budget_;
  size_t next_decision_ = 0, depth_ = 0, work_ = 0;
  Path path_;
  Variables variables_;
  std::set<std::string> active_;  // functions
  std::optional<std::pair<std::string, CValue>> saved_;
  CValue returned_;
  std::string returned_as_, label_;
};

}  // namespace

bool speaks_of_error(const std::string& name) {
  std::string lower = in_lower_case(name);
  auto has = [&](std::string_view part) { return lower.find(part) != std::string::npos; };
  return (has("error") || has("fatal")) && !has("strerror") && !has("warn") && !has("clear") && !has("reset");
}

Paths find_paths(Code action, const Facts& facts, const Vocabulary& names, int64_t& budget) {
  constexpr size_t kMostPaths = 1000;
  Paths paths;
  std::map<std::vector<uint32_t>, Path> by_ways;
  // Breadth first, so that a limit drops the paths that depart furthest from the last.
  for (std::deque<std::vector<PathRunner::Decision>> pending(1); !pending.empty(); pending.pop_front()) {
    std::vector<PathRunner::Decision> decisions = pending.front();
    size_t given = decisions.size();
    Path path = PathRunner(facts, names, decisions, paths, budget).run(action);
    std::vector<uint32_t> ways;
    for (const PathRunner::Decision& decision : decisions) {
      for (uint32_t way = 1; ways.size() >= given && way < decision.ways; ++way) {
        if (by_ways.size() + pending.size() >= kMostPaths) break;
        pending.emplace_back(decisions.begin(), decisions.begin() + std::ssize(ways) + 1).back().way = way;
      }
      ways.push_back(decision.way);
    }
    if (budget < 0 && pending.size() > 1) {
      path.doubts.emplace("the action has too many ways to follow them all");
      pending.resize(1);
    }
    by_ways.emplace(std::move(ways), std::move(path));
  }
  for (auto& entry : by_ways) paths.all.push_back(std::move(entry.second));
  return paths;
}

}  // namespace shiftwork::flex
