// The path to the last token returned is chosen. Paths that report an error count only where there is no other.
#include "tablegen/flex/actions.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <tuple>

namespace shiftwork::flex {
namespace {

struct PathOutcome {
  enum Kind : uint8_t { kFails, kDeclines, kEnds, kGoesOn, kUnknown, kToken };  // from the least to the most wanted
  Kind kind = kGoesOn;
  SymbolId token = kNone;
  const Path* path = nullptr;
  bool is_error = false;
  std::string doubt;

  bool ends_like(const PathOutcome& other) const { return kind == other.kind && token == other.token; }
  bool changes_state() const { return path->action != LexerAction{}; }
};

class PathChooser {
 public:
  PathChooser(const Vocabulary& names, bool at_end, Lookup lookup) : names_(names), at_end_(at_end), lookup_(lookup) {}

  ActionMeaning choose(const Paths& paths) && {
    bool returns = std::ranges::count(paths.all, Path::kReturns, &Path::ending) != 0;
    for (const Path& path : paths.all) outcomes_.push_back(outcome_of(path, returns));
    const PathOutcome* chosen = &*std::ranges::max_element(outcomes_, {}, [&](auto& each) { return worth(each); });
    // Of the paths that end alike, one that changes the scanner's state is the likelier to be needed.
    auto changes_too = [&](const PathOutcome& other) {
      return worth(other) == worth(*chosen) && other.ends_like(*chosen) && other.changes_state();
    };
    bool is_looked_up = chosen->path->returned.kind == CValue::kUnknown && chosen->kind == PathOutcome::kToken;
    if (auto other = std::ranges::find_if(outcomes_, changes_too); other != outcomes_.end() && !is_looked_up)
      chosen = &*other;
    adopt(*chosen);
    if (!lookup_.is_keyword) note_alternatives(*chosen);
    return std::move(meaning_);
  }

 private:
  const std::string& name_of(SymbolId token) const { return names_.parser.symbols[token].name; }

  PathOutcome outcome_of(const Path& path, bool some_path_returns) {
    PathOutcome outcome{.path = &path, .is_error = path.complains};
    const CValue& value = path.returned;
    if (path.ending == Path::kAborts) {
      outcome.kind = PathOutcome::kFails;
    } else if (path.ending == Path::kDeclines) {
      outcome.kind = PathOutcome::kDeclines;
    } else if (path.ending == Path::kGoesOn) {
      if (!some_path_returns && path.passed_token) {
        outcome.token = names_.token_with(*path.passed_token);
        outcome.doubt = fmt::format("the action is taken to return {}, which it passes to a macro or function",
                                    name_of(outcome.token));
      }
    } else if (value.is_number()) {
      outcome.token = names_.token_with(value.number);
      outcome.kind = value.number <= 0 ? PathOutcome::kEnds : PathOutcome::kFails;
      outcome.is_error |= value.number <= 0 && path.prints_error;
    } else {
      meaning_.looks_up |= !path.complains && !at_end_;
      outcome.kind = at_end_ ? PathOutcome::kEnds : PathOutcome::kUnknown;
      outcome.token = value.hint && !lookup_.is_keyword ? names_.token_with(*value.hint) : lookup_.token;
      if (outcome.token != kNone && !value.hint && !lookup_.is_keyword) {
        outcome.doubt = fmt::format("`{}` is taken to be {} for any word that is no keyword", path.spelling,
                                    name_of(outcome.token));
      }
    }
    if (outcome.token != kNone) outcome.kind = PathOutcome::kToken;
    outcome.is_error |=
        outcome.kind == PathOutcome::kFails ||
        (outcome.token != kNone && (!names_.in_rules[outcome.token] ||
                                    (outcome.token != lookup_.token && speaks_of_error(name_of(outcome.token)))));
    return outcome;
  }

  // A token that the code only compares a lookup's result with is not its last, unless the lookup gives just that.
  std::tuple<bool, bool, bool, int, bool> worth(const PathOutcome& outcome) const {
    bool is_assumed = outcome.path->returned.is_assumed;
    bool fits = outcome.token == lookup_.token ? outcome.token != kNone || !is_assumed
                                               : !lookup_.is_keyword && (!is_assumed || lookup_.token == kNone);
    int kind = at_end_ && outcome.kind == PathOutcome::kEnds ? PathOutcome::kUnknown : outcome.kind;
    bool is_shown = outcome.path->returned.is_number() && (is_assumed == (outcome.token == lookup_.token));
    return {!outcome.is_error, fits, outcome.path->own_reading.empty(), kind, is_shown && lookup_.token != kNone};
  }

  void adopt(const PathOutcome& chosen) {
    const Path& path = *chosen.path;
    LexerAction& action = meaning_.action = path.action;
    action.token = chosen.token;
    meaning_.ends_input = chosen.kind == PathOutcome::kEnds;
    meaning_.sets_line_start = path.sets_line_start;
    if (!at_end_) meaning_.doubts = path.doubts;
    if (!chosen.doubt.empty()) meaning_.doubts.insert(chosen.doubt);
    if (chosen.kind == PathOutcome::kUnknown) {
      action.error = "only the scanner's C code knows which token this is";
      meaning_.doubts.insert(
          fmt::format("the action returns `{}`, which is no token of {}, so text that this rule matches is rejected",
                      path.spelling, names_.parser.file));
    } else if (chosen.kind == PathOutcome::kFails ||
               (chosen.is_error &&
                (chosen.token == kNone || (!path.complaint.empty() && !names_.in_rules[chosen.token])))) {
      action = {.error =
                    at_end_ ? "the scanner does not allow the input to end here" : "the scanner refuses this text"};
      if (path.returned.is_number() && path.returned.number > 0 && path.returned.number <= UINT8_MAX)
        action.error = kNoSuchCharacter;
      if (!path.complaint.empty()) action.error += ": " + path.complaint;
    }
    for (const auto& [counter, step] : path.counts) {
      if (step > 0) meaning_.raised.insert(counter);
    }
    if (!chosen.is_error) meaning_.own_reading = path.own_reading;
    meaning_.declines = chosen.kind == PathOutcome::kDeclines;
    if (meaning_.declines && chosen.changes_state()) meaning_.own_reading = "REJECT";
    // What is read only to report an error does not count. But a loop that runs once may have no other end.
    for (const PathOutcome& other : outcomes_) {
      if (!other.path->reads_input || (other.is_error && (!chosen.is_error || outcomes_.size() == 1))) continue;
      meaning_.reads_input = true;
      meaning_.own_reading = other.path->own_reading;
    }
  }

  void note_alternatives(const PathOutcome& chosen) {
    if (!meaning_.own_reading.empty() || chosen.is_error) return;
    std::vector<std::string> returned;
    bool can_go_on = false;
    for (const PathOutcome& other : outcomes_) {
      bool is_named = other.kind == PathOutcome::kToken && !other.path->returned.is_assumed;
      std::string name = is_named ? name_of(other.token) : "`" + other.path->spelling + "`";
      bool is_listed = is_named || (other.kind == PathOutcome::kUnknown && !other.is_error);
      if (is_listed && std::ranges::count(returned, name) == 0) returned.insert(returned.begin(), name);
      if (other.is_error) continue;
      can_go_on |= other.kind == PathOutcome::kGoesOn;
      if (!at_end_ && other.path->doubts.contains(kOtherInput)) meaning_.doubts.insert(kOtherInput);
      if (!other.path->own_reading.empty() || other.kind == PathOutcome::kDeclines) {
        meaning_.doubts.insert(fmt::format("the action has {} under a condition, which is taken not to hold",
                                           other.path->own_reading.empty() ? "REJECT" : other.path->own_reading));
      } else if (other.path->action != chosen.path->action) {
        note_countdown(other);
        if (other.ends_like(chosen) && !other.path->returned.is_assumed) meaning_.doubts.insert(kChangeInDoubt);
      }
    }
    if (chosen.token == kNone || at_end_) return;
    if (returned.size() > 1) {
      constexpr size_t kMostListed = 6;
      bool is_last = returned.back() == name_of(chosen.token);
      if (returned.size() > kMostListed) returned.resize(kMostListed), returned.back() = "...";
      meaning_.doubts.insert(fmt::format("the action may return several tokens ({}); {}{}{} is taken",
                                         fmt::join(returned, ", "), is_last ? "the last, " : "", name_of(chosen.token),
                                         is_last ? "," : ""));
    } else if (can_go_on && !meaning_.countdown) {
      meaning_.doubts.insert(
          fmt::format("the action returns {} only under a condition, which is taken to hold", name_of(chosen.token)));
    }
  }

  void note_countdown(const PathOutcome& other) {
    if (meaning_.action.changes.empty() || !other.path->action.changes.empty()) return;
    for (const auto& [counter, step] : other.path->counts) {
      if (step >= 0) continue;
      meaning_.countdown = {counter, other.path->action};
      meaning_.countdown->inside.token = other.token;
    }
  }

  const Vocabulary& names_;
  bool at_end_;
  Lookup lookup_;
  std::vector<PathOutcome> outcomes_;
  ActionMeaning meaning_;
};

}  // namespace

ActionMeaning choose_path(const Paths& paths, const Vocabulary& names, bool at_end, Lookup lookup) {
  return PathChooser(names, at_end, lookup).choose(paths);
}

}  // namespace shiftwork::flex
