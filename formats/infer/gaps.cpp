#include "formats/infer/gaps.h"

#include <algorithm>

#include "engine/base/invariant.h"

namespace shiftwork::inference {
namespace {

// The more telling first.
const std::vector<Gap>& spaced_gaps() {
  static const std::vector<Gap> kGaps = {
      {"END", " *", " "},
      {"LINE_END", R"( *\r?\n)", " \r\n"},
      {"BAR", R"( *\| *)", " |"},
      {"TAB", R"( *\t *)", " \t"},
      {"COLONS", " *:: *", " :"},
      {"DASH", " +--? +", " -", " +(--? +)?"},
      {"RULE", " +--- +", " -"},
      {"ARROW", " *[-=]{0,2}>+ +", " -=>", "( *[-=]{0,2}>+)? +"},
      {"COLON", R"( *:[ \t]+)", " :\t", R"(( *:)?[ \t]+)"},
      {"COMMA", ", *", " ,", ", *| +"},
      {"SEMICOLON", "; *", " ;", "; *| +"},
      {"BRACKET", R"(\]:? +)", " ]:"},
      {"SPACE", " +", " ", " +"},
      {"BLANKS", R"([ \t]+)", " \t", R"([ \t]+)"},
  };
  return kGaps;
}

const std::vector<Gap>& tight_gaps() {
  static const std::vector<Gap> kGaps = {
      {"TIGHT_COLON", ": *", " :", ": *| +"}, {"SLASH", R"(\/)", "/"}, {"HASH", "#", "#"}, {"AT", "@", "@"}};
  return kGaps;
}

}  // namespace

const Gap& gap_named(std::string_view name) {
  auto found = std::ranges::find(spaced_gaps(), name, &Gap::name);
  SHIFTWORK_ASSERT(found != spaced_gaps().end());
  return *found;
}

const Gap& delimiter_gap(char delimiter) {
  return gap_named(delimiter == '|' ? "BAR" : delimiter == '\t' ? "TAB" : delimiter == ',' ? "COMMA" : "SEMICOLON");
}

std::pair<Gap, size_t> commonest_gap(Prefixes& prefixes, const Texts& texts, const GapRules& rules) {
  const size_t ended = prefixes.count(" *$", texts);
  if (ended * 100 >= texts.size() * 98) return {gap_named("END"), ended};
  if (rules.delimiter != 0) {
    Gap gap = delimiter_gap(rules.delimiter);
    gap.loose.clear();
    if (size_t count = prefixes.count(gap.regex, texts); count * 10 >= texts.size() * 9) return {gap, count};
  }
  std::vector<Gap> gaps(spaced_gaps().begin() + 1, spaced_gaps().end());
  if (!rules.needs_blank) gaps.insert(gaps.end(), tight_gaps().begin(), tight_gaps().end());
  if (rules.has_clear_end) gaps.insert(gaps.end(), {{"HYPHEN", "-", "-"}, {"ANGLE", ">", ">"}});
  std::pair<Gap, size_t> best{{}, 0};
  for (Gap& gap : gaps) {
    if (gap.name == "DASH" && rules.dash_is_value) continue;
    size_t count = prefixes.count(gap.regex, texts);
    // A mark that many lines have is taken where it stands.
    if (count < texts.size() && count * 10 >= texts.size() * (gap.name == "COLON" && rules.may_be_empty ? 2 : 7) &&
        !gap.loose.empty() && !(gap.name == "DASH" && rules.dash_may_be_value)) {
      if (size_t more = prefixes.count(gap.loose, texts); more > count) {
        count = more;
        gap.regex = gap.loose;
      }
    }
    // Most lines of a log with bars have them; that a few lack one does not make the bar a value.
    bool keeps_delimiter =
        (best.first.name == "BAR" || best.first.name == "TAB") && best.second * 10 >= texts.size() * 9;
    if (count > best.second && !keeps_delimiter) best = {gap, count};
    if (count == texts.size()) return best;
  }
  const size_t brackets = prefixes.count(R"( *[\[(<])", texts);
  bool is_spaces = best.first.name == "SPACE" || best.second * 2 < texts.size();
  if (is_spaces && (rules.may_be_empty || brackets * 10 >= texts.size() * 9)) {
    return {{"SPACE", " *", " ", " +"}, rules.may_be_empty ? texts.size() : brackets};
  }
  return best;
}

}  // namespace shiftwork::inference
