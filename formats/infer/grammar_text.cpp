// A field is one token with its brackets and the gap after it, so that the lexer's longest match decides between the
// optional ones. Where one of those could stand in its place, the message starts with a token of one character.
#include "formats/infer/grammar_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "formats/layouts/layout.h"

namespace shiftwork::inference {
namespace {

class GrammarWriter {
 public:
  explicit GrammarWriter(const LogLayout& layout) : layout_(layout) {}

  std::string write() {
    std::string rule, closing;
    if (layout_.record_start.starts_with(" ?")) rule += " ' '?";
    for (const Column& column : layout_.columns) {
      std::string text = column_text(column);
      bool is_choice = column.forms.size() > 1;
      if (column.presence == Column::Presence::kOptional) {
        text = fmt::format("({})?", text);
      } else if (is_choice) {
        text = fmt::format("({})", text);
      }
      if (column.presence == Column::Presence::kOrMessage) {
        text.insert(0, "(");
        closing += ")?";
      }
      rule += (rule.size() - (rule.rfind('\n') + 1) + text.size() > kWidth ? "\n         " : " ") + text;
    }
    std::string text = layout_.record_start.empty() ? "%records line\n"
                                                    : fmt::format("%records starting /{}/\n", layout_.record_start);
    if (layout_.has_quoted_rows) text = "%records row\n";
    if (layout_.has_colours) text += fmt::format("%skip /{}/\n", kColourRegex);
    text += "\n" + tokens_ + gaps_;
    if (!layout_.has_message) return fmt::format("{}%%\nrecord :{}{} ;\n", text, rule, closing);
    const bool has_rival = rule.ends_with('?') || rule.ends_with('*') || layout_.columns.back().forms.size() > 1 ||
                           !closing.empty() || layout_.has_colours;
    if (has_rival) {
      text +=
          "// The message starts with one character, so that a field that fits there is the longer match.\n"
          "%token FIRST /.|\\n/\n";
    }
    return fmt::format(
        "{}%token TEXT /(.|\\n)+/\n%%\nrecord :{}{} message=text ;\ntext   : {} %as text strip(\"\\n\", \"\") ;\n",
        text, rule, closing, has_rival ? "(FIRST TEXT?)?" : "TEXT?");
  }

 private:
  static constexpr size_t kWidth = 100;

  std::string column_text(const Column& column) {
    if (!column.values.empty()) tokens_ += fmt::format("// {}\n", example_of(column));
    if (!column.doubt.empty()) tokens_ += fmt::format("// Note: {}.\n", column.doubt);
    std::string text;
    for (const std::vector<Piece>& form : column.forms) {
      if (!text.empty()) text += " |";
      for (const Piece& piece : form)
        text += (text.empty() ? "" : " ") + (layout_.has_colours ? coloured_text(piece) : piece_text(piece));
    }
    return text;
  }

  static std::string example_of(const Column& column) {
    constexpr size_t kMostShown = 3, kLongest = 36;
    Texts shown;
    for (std::string_view value : column.values) {
      bool is_full = shown.size() == (column.kind == Column::Kind::kTime ? 1 : kMostShown);
      if (!is_full && !value.empty() && std::ranges::find(shown, value) == shown.end()) shown.push_back(value);
    }
    std::string text = column.first().name + ":";
    for (std::string_view value : shown)
      text += (text.ends_with(':') && value == shown[0] ? " " : ", ") + comment_text(value, kLongest);
    return text;
  }

  std::string piece_text(const Piece& piece) {
    std::string regex = piece.opening_regex() + grouped(piece.value) + piece.closing_regex(), peeling;
    if (piece.is_phrase) regex += "( +" + piece.value + ")*";
    size_t front = piece.open.size(), back = piece.is_enclosed ? piece.close.size() : 0;
    if (front + back != 0) peeling = fmt::format("trim({},{}) ", front, back);
    if (piece.is_enclosed) return field_text(piece, regex, peeling) + gap_text(piece.gap);
    std::string stripped;
    for (char c : piece.close + piece.gap.bytes + " ") {
      if (stripped.find(c) == std::string::npos) stripped += c;
    }
    stripped = grammar_string(stripped);
    for (auto [control, escape] : {std::pair('\t', "\\t"), {'\r', "\\r"}, {'\n', "\\n"}}) {
      if (size_t at = stripped.find(control); at != std::string::npos) stripped.replace(at, 1, escape);
    }
    peeling += stripped == R"(" ")" ? R"(strip(" ") )" : fmt::format(R"(strip(" ", {}) )", stripped);
    return field_text(piece, regex + grouped(piece.gap.regex), peeling);
  }

  // Colour codes stand between a value and its brackets, so each part is a token, and the codes are skipped.
  std::string coloured_text(const Piece& piece) {
    std::string text, value = piece.value;
    for (size_t at = 0; (at = value.find("\\n]", at)) != std::string::npos; at += 7) value.insert(at, "\\x1B");
    if (!piece.open.empty()) text = grammar_string(piece.open) + " ";
    bool pads = !piece.is_enclosed && !piece.close.empty();
    if (pads) text += "' '* ";
    Piece bare = piece;
    bare.unless.clear();
    bool may_be_empty = value.ends_with('*') || value.ends_with(")?") || value.ends_with("-?");
    text += field_text(bare, value, piece.is_enclosed ? "" : R"(strip(" ") )", may_be_empty) +
            (may_be_empty && piece.gap.name != "END" && !piece.conversion.starts_with("time") ? "?" : "");
    if (pads) text += " ' '*";
    if (!piece.close.empty()) text += " " + grammar_string(piece.close);
    std::string marks;
    for (char c : piece.gap.bytes) marks += c == ' ' ? "" : c == '\t' ? "'\\t'|" : fmt::format("'{}'|", c);
    if (marks.empty()) return text + " ' '*";
    marks.pop_back();
    return fmt::format("{} ' '* (({})+ ' '*)?", text, marks);
  }

  std::string field_text(const Piece& piece, const std::string& regex, const std::string& peeling,
                         bool may_be_empty = false) {
    std::string name = token_name(piece.name), conversion = peeling + piece.conversion;
    while (conversion.ends_with(' ')) conversion.pop_back();
    std::string pattern = fmt::format("/{}/{}", regex, may_be_empty ? " & /.+/" : "");
    if (!piece.unless.empty()) pattern += fmt::format(" & ~/{}{}.*/", piece.is_phrase ? "(.* )?" : "", piece.unless);
    const char* before_as = name.size() + pattern.size() + conversion.size() > kWidth ? "\n       " : "  ";
    tokens_ += fmt::format("%token {} {}{}\n", name, pattern,
                           conversion.empty() ? "" : fmt::format("{}as {}", before_as, conversion));
    bool is_plain = std::ranges::all_of(piece.name, [](uint8_t c) { return std::isalnum(c) != 0 || c == '_'; });
    return fmt::format("{}={}", is_plain ? piece.name : grammar_string(piece.name), name);
  }

  std::string gap_text(const Gap& gap) {
    bool is_optional = !gap.loose.empty() || gap.name == "END";
    std::string regex = gap.name == "END" ? " +" : is_optional ? gap.loose : gap.regex;
    auto [entry, is_new] = gap_tokens_.try_emplace(regex);
    if (is_new) {
      entry->second = token_name(gap.name == "END" ? "SPACE" : gap.name);
      gaps_ += fmt::format("%token {} /{}/\n", entry->second, regex);
    }
    return " " + entry->second + (is_optional ? "?" : "");
  }

  std::string token_name(const std::string& field) {
    std::string stem;
    for (uint8_t c : field) stem += std::isalnum(c) != 0 ? static_cast<char>(std::toupper(c)) : '_';
    std::string name = stem;
    for (int repeat = 2; std::ranges::find(token_names_, name) != token_names_.end(); ++repeat)
      name = fmt::format("{}_{}", stem, repeat);
    return token_names_.emplace_back(name);
  }

  const LogLayout& layout_;
  std::string tokens_, gaps_;
  std::vector<std::string> token_names_{"FIRST", "TEXT"};
  std::map<std::string, std::string> gap_tokens_;
};

}  // namespace

std::string write_grammar(const LogLayout& layout) { return GrammarWriter(layout).write(); }

std::string comment_text(std::string_view text, size_t longest) {
  std::string shown(text.substr(0, longest));
  std::ranges::replace_if(
      shown, [](char c) { return c == '\t'; }, ' ');
  std::ranges::replace_if(
      shown, [](uint8_t c) { return c < ' ' || c > '~'; }, '?');
  return text.size() > longest ? shown + "..." : shown;
}

}  // namespace shiftwork::inference
