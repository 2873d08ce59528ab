#include "tablegen/flex/c_code.h"

#include <charconv>

namespace shiftwork::flex {
namespace {

// Of the comment, literal, word or operator at the start of `text`. A literal ends with its line at the latest.
size_t c_piece_length(std::string_view text) {
  if (text.starts_with("/*")) return std::min(text.find("*/", 2), text.size() - 2) + 2;
  if (text.starts_with("//")) return std::min(text.find('\n'), text.size());
  size_t length = 1;
  if (text[0] == '"' || text[0] == '\'') {
    while (length < text.size() && text[length] != text[0] && text[length] != '\n')
      length += text[length] == '\\' ? 2 : 1;
    return std::min(text.size(), length + (length < text.size() && text[length] == text[0]));
  }
  if (std::ispunct(static_cast<uint8_t>(text[0])) != 0 &&
      is_one_of(text.substr(0, 2), {"##", "==", "!=", "<=", ">=", "&&", "||", "->", "::", "++", "--",
                                    "+=", "-=", "|=", "&=", "*=", "/=", "^=", "<<"})) {
    return 2;
  }
  auto is_word = [](uint8_t byte) { return std::isalnum(byte) != 0 || byte == '_'; };
  while (is_word(text[0]) && length < text.size() && is_word(text[length])) ++length;
  return length;
}

bool is_c_gap(std::string_view piece) {
  return std::isspace(static_cast<uint8_t>(piece[0])) != 0 || piece.starts_with("/*") || piece.starts_with("//") ||
         piece[0] == '\\';
}

// The words of the preprocessor's line at the start of `text`, which is moved past it.
std::vector<std::string_view> take_directive(std::string_view& text) {
  std::vector<std::string_view> words;
  for (char last = 0; !text.empty() && (text[0] != '\n' || last == '\\');) {
    std::string_view piece = text.substr(0, c_piece_length(text));
    if (!is_c_gap(piece)) words.push_back(piece);
    last = piece.back();
    text.remove_prefix(piece.size());
  }
  return words;
}

// The open #ifs. No header is read, so a name that the file does not define is undefined.
class Conditionals {
 public:
  bool is_active() const { return std::ranges::count(levels_, kTaken) == std::ssize(levels_); }

  void follow(const std::vector<std::string_view>& line, auto is_defined) {
    auto holds = [&] {
      bool negated = line[1] == "ifndef" || (line.size() > 2 && line[2] == "!");
      for (std::string_view word : std::span(line).subspan(2)) {
        if (!is_one_of(word, {"!", "(", "defined"}))
          return negated != (number_in(word).value_or(0) != 0 || is_defined(word));
      }
      return false;
    };
    if (line[1].starts_with("if")) levels_.push_back(holds() ? kTaken : kWaiting);
    if (levels_.empty()) return;
    if (line[1].starts_with("el")) {
      levels_.back() = levels_.back() != kWaiting ? kDone : line[1] == "else" || holds() ? kTaken : kWaiting;
    }
    if (line[1] == "endif") levels_.pop_back();
  }

 private:
  enum Level : uint8_t { kWaiting, kTaken, kDone };
  std::vector<Level> levels_;
};

Words substitute(const Words& body, const Words& parameters, Code between) {
  std::vector<Code> arguments = split_arguments(between);
  Words result;
  for (size_t at = 0; at < body.size(); ++at) {
    if (body[at] == "##") continue;
    auto index = static_cast<size_t>(std::ranges::find(parameters, body[at]) - parameters.begin());
    Code part = index < std::min(parameters.size(), arguments.size()) ? arguments[index] : Code(&body[at], 1);
    if (body[at] == "__VA_ARGS__" && parameters.size() < arguments.size())
      part = between.subspan(arguments[parameters.size()].data() - between.data());
    if (at > 0 && body[at - 1] == "#") {
      result.back() = "\"\"";
      continue;
    }
    bool pasted = at > 0 && body[at - 1] == "##" && !result.empty() && result.back() != "," && !part.empty();
    if (pasted) result.back() += part[0];
    result.insert(result.end(), part.begin() + pasted, part.end());
  }
  return result;
}

// Drops namespaces and C++'s casts, and makes one name of a member's path.
Words with_plain_names(const Words& words) {
  Words plain;
  for (size_t at = 0; at < words.size(); ++at) {
    const std::string& word = words[at];
    bool follows_name = !plain.empty() && is_c_name(plain.back()) && !is_one_of(plain.back(), {"return", "case"});
    if (word == "::") {
      if (follows_name) plain.pop_back();
    } else if (word.ends_with("_cast") && at + 1 < words.size() && words[at + 1] == "<") {
      while (at + 1 < words.size() && words[at + 1] != "(") ++at;
    } else if ((word == "." || word == "->") && at + 1 < words.size() && is_c_name(words[at + 1])) {
      if (!follows_name) plain.emplace_back("_");
      plain.back() = plain.back() == "this" ? words[at + 1] : plain.back() + "." + words[at + 1];
      ++at;
    } else {
      plain.push_back(word);
    }
  }
  return plain;
}

}  // namespace

size_t action_length(std::string_view text) {
  int depth = 0;
  size_t at = 0;
  for (; at < text.size() && (text[at] != '\n' || depth > 0); at += c_piece_length(text.substr(at))) {
    depth += (text[at] == '{') - (text[at] == '}');
  }
  return depth > 0 ? std::string_view::npos : at;
}

Words words_of(std::string_view text) { return with_plain_names(CCode::preprocessed(text, {}, nullptr)); }

size_t after_brackets(Code code, size_t open) {
  int depth = 0;
  for (size_t at = open; at < code.size(); ++at) {
    char mark = code[at][0];
    depth += (mark == '(' || mark == '{' || mark == '[') - (mark == ')' || mark == '}' || mark == ']');
    if (depth <= 0) return at + 1;
  }
  return code.size();
}

Code inside_brackets(Code code, size_t open) {
  size_t end = after_brackets(code, open);
  return end < open + 2 ? Code{} : code.subspan(open + 1, end - open - 2);
}

std::vector<Code> split_arguments(Code code) {
  std::vector<Code> arguments;
  size_t begin = 0;
  for (size_t at = 0; at < code.size(); at = after_brackets(code, at)) {
    if (code[at] != ",") continue;
    arguments.push_back(code.subspan(begin, at - begin));
    begin = at + 1;
  }
  arguments.push_back(code.subspan(begin));
  return arguments;
}

std::string run_together(Code code) {
  constexpr size_t kLongest = 60;
  std::string text;
  for (const std::string& word : code) {
    if (text.size() > kLongest) return text + "...";
    text += word;
  }
  return text;
}

std::optional<std::string> literal_in(std::string_view word, char quote) {
  constexpr std::string_view kLetters = "abfnrtv", kControls = "\a\b\f\n\r\t\v";
  if (word.size() < 2 || word.front() != quote || word.back() != quote) return std::nullopt;
  std::string text;
  for (word = word.substr(1, word.size() - 2); !word.empty();) {
    size_t length = word[0] == '\\' && word.size() > 1 ? 2 : 1;
    char letter = word[length - 1];
    if (length == 2) {
      std::string_view digits = letter == 'x' ? word.substr(2, 2) : word.substr(1, 3);
      unsigned code = 0;
      auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), code, letter == 'x' ? 16 : 8);
      if (error == std::errc()) letter = static_cast<char>(code), length = end - word.data();
      if (size_t index = kLetters.find(word[1]); index != std::string_view::npos) letter = kControls[index];
    }
    text += letter;
    word.remove_prefix(length);
  }
  return text;
}

std::optional<int64_t> number_in(std::string_view word) {
  if (std::optional<std::string> text = literal_in(word, '\''); text && text->size() == 1)
    return static_cast<uint8_t>((*text)[0]);
  bool is_hexadecimal = word.starts_with("0x") || word.starts_with("0X");
  int base = is_hexadecimal ? 16 : word.starts_with('0') ? 8 : 10;
  word = word.substr(0, word.find_last_not_of("uUlL") + 1).substr(is_hexadecimal ? 2 : 0);
  uint32_t value = 0;
  auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value, base);
  return error == std::errc() && end == word.data() + word.size() ? std::optional<int64_t>(value) : std::nullopt;
}

std::string in_lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<uint8_t>(letter)));
  return text;
}

CCode::CCode(std::string_view code, const std::vector<std::string>& kept_names) {
  Words words = preprocessed(code, macros_, &macros_);
  for (const std::string& name : kept_names) macros_.erase(name);
  find_functions(words);
}

Words CCode::preprocessed(std::string_view text, const Macros& known, Macros* defined) {
  Words words;
  Conditionals conditionals;
  for (bool at_line_start = true, is_active = true; !text.empty();) {
    if (!at_line_start || text[0] != '#') {
      std::string_view piece = text.substr(0, c_piece_length(text));
      at_line_start = piece == "\n" || (at_line_start && is_c_gap(piece));
      if (is_active && !is_c_gap(piece)) words.emplace_back(piece);
      text.remove_prefix(piece.size());
      continue;
    }
    std::vector<std::string_view> line = take_directive(text);
    if (line.size() < 2) continue;
    conditionals.follow(line, [&](std::string_view name) {
      auto macro = known.find(std::string(name));
      return macro != known.end() && (line[1].ends_with("def") || macro->second.body != Words{"0"});
    });
    is_active = conditionals.is_active();
    if (defined == nullptr || !is_active || line.size() < 3 || line[1] != "define") continue;
    Words rest(line.begin() + 3, line.end());
    Macro macro{.has_parameters = !rest.empty() && rest[0] == "(" && line[3].data() == line[2].data() + line[2].size()};
    size_t body = macro.has_parameters ? after_brackets(rest, 0) : 0;
    std::copy_if(rest.begin(), rest.begin() + body, std::back_inserter(macro.parameters), is_c_name);
    macro.body.assign(rest.begin() + body, rest.end());
    (*defined)[std::string(line[2])] = std::move(macro);
  }
  return words;
}

void CCode::find_functions(const Words& words) {
  for (size_t at = 0; at + 1 < words.size(); ++at) {
    if (!is_c_name(words[at]) || words[at + 1] != "(") continue;
    size_t name = at, after = after_brackets(words, at + 1), body = after;
    at = after - 1;
    // Old C declares its parameters here, and C++ has qualifiers.
    if (body < words.size() && is_c_name(words[body])) {
      while (body < words.size() && (is_c_name(words[body]) || is_one_of(words[body], {"*", ",", ";", "[", "]"})))
        ++body;
      if (!is_one_of(words[body - 1], {";", "const", "noexcept"})) continue;
    }
    if (body == words.size() || words[body] != "{") continue;
    at = after_brackets(words, body) - 1;
    Function& function = functions_[words[name]] = {.body = expanded(inside_brackets(words, body))};
    for (Code parameter : split_arguments(inside_brackets(words, name + 1))) {
      auto last =
          std::find_if(std::make_reverse_iterator(std::ranges::find(parameter, "=")), parameter.rend(), is_c_name);
      function.parameters.push_back(last == parameter.rend() ? "" : *last);
    }
  }
}

void CCode::expand_into(Code words, Words& active, size_t& budget, Words& out) const {
  constexpr size_t kDeepest = 16;
  for (size_t at = 0; at < words.size(); ++at) {
    auto found = macros_.find(words[at]);
    bool is_call = at + 2 < words.size() && words[at + 1] == "(";
    if (found == macros_.end() || (found->second.has_parameters && !is_call) || active.size() == kDeepest ||
        found->second.body.size() * words.size() >= budget * budget || std::ranges::count(active, words[at]) != 0) {
      out.push_back(words[at]);
      continue;
    }
    const Macro& macro = found->second;
    Words replaced =
        substitute(macro.body, macro.parameters, macro.has_parameters ? inside_brackets(words, at + 1) : Code{});
    budget -= std::min(budget, replaced.size() + 1);
    active.push_back(words[at]);
    expand_into(replaced, active, budget, out);
    active.pop_back();
    if (macro.has_parameters) at = after_brackets(words, at + 1) - 1;
  }
}

Words CCode::expanded(Code words) const {
  size_t budget = 4000;  // words: macros can multiply them without end
  Words active, out;
  expand_into(words, active, budget, out);
  return with_plain_names(out);
}

Words CCode::expand(std::string_view action) const { return expanded(preprocessed(action, macros_, nullptr)); }

}  // namespace shiftwork::flex
