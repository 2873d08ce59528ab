#include "formats/infer/column.h"

namespace shiftwork::inference {
namespace {

bool is_bracket(std::string_view text) { return text.size() == 1 && text != "\"" && text != "'"; }

}  // namespace

std::string grouped(const std::string& regex) {
  bool in_class = false;
  for (size_t at = 0, depth = 0; at < regex.size(); ++at) {
    char c = regex[at];
    at += c == '\\';
    in_class = in_class ? c != ']' : c == '[';
    if (in_class) continue;
    depth += (c == '(') - (c == ')');
    if (c == '|' && depth == 0) return "(" + regex + ")";
  }
  return regex;
}

std::string Piece::opening_regex() const {
  bool pads =
      !is_enclosed && !open.empty() && !open.ends_with('"') && !open.ends_with('=') && open != "#" && open != "*";
  return literal_regex(open) + (pads ? " *" : "");
}

std::string Piece::closing_regex() const {
  return (!is_enclosed && is_bracket(close) ? " *" : "") + literal_regex(close);
}

std::string Piece::regex() const {
  std::string gap_regex = is_enclosed && !gap.loose.empty() ? "(?:" + gap.loose + ")?" : grouped(gap.regex);
  std::string more = is_phrase ? "(?: +(?!" + unless + ")" + value + ")*+" : "";
  return (unless.empty() ? "" : "(?!" + unless + ")") + opening_regex() + "(" + value + more + ")" + closing_regex() +
         gap_regex;
}

std::string Column::regex() const {
  std::string regex;
  for (const std::vector<Piece>& form : forms) {
    regex += regex.empty() ? "(?:" : "|";
    for (const Piece& piece : form) regex += piece.regex();
  }
  return regex + ")";
}

}  // namespace shiftwork::inference
