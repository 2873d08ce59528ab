#include "tablegen/flex/c_code.h"

#include <algorithm>

namespace shiftwork::flex {
namespace {

// Of the comment, literal, word or mark at the start of `text`. A literal ends with its line at the latest.
size_t c_piece_length(std::string_view text) {
  if (text.starts_with("/*")) return std::min(text.find("*/", 2), text.size() - 2) + 2;
  if (text.starts_with("//")) return std::min(text.find('\n'), text.size());
  if (text.starts_with("##") || text.starts_with("==")) return 2;
  size_t length = 1;
  if (text[0] == '"' || text[0] == '\'') {
    while (length < text.size() && text[length] != text[0] && text[length] != '\n')
      length += text[length] == '\\' ? 2 : 1;
    return std::min(text.size(), length + (length < text.size() && text[length] == text[0]));
  }
  auto is_word = [](uint8_t byte) { return std::isalnum(byte) != 0 || byte == '_'; };
  while (is_word(text[0]) && length < text.size() && is_word(text[length])) ++length;
  return length;
}

// Lines for the preprocessor go to `directives`, or without that are read as words.
Words split_c(std::string_view text, std::vector<std::string_view>* directives) {
  Words words;
  for (bool at_line_start = true; !text.empty();) {
    size_t length = c_piece_length(text);
    if (directives != nullptr && at_line_start && text[0] == '#') {
      while (length < text.size() && (text[length] != '\n' || text[length - 1] == '\\'))
        length += c_piece_length(text.substr(length));
      directives->push_back(text.substr(1, length - 1));
    } else if (std::isspace(static_cast<uint8_t>(text[0])) != 0) {
      at_line_start |= text[0] == '\n';
    } else if (!text.starts_with("/*") && !text.starts_with("//") && text[0] != '\\') {
      words.emplace_back(text.substr(0, length));
      at_line_start = false;
    }
    text.remove_prefix(length);
  }
  return words;
}

// `words` are those between a call's parentheses.
std::vector<Words> split_arguments(std::span<const std::string> words) {
  std::vector<Words> arguments(1);
  for (size_t at = 0; at < words.size();) {
    size_t next = words[at] == "(" ? after_brackets(words, at) : at + 1;
    if (words[at] == ",") {
      arguments.emplace_back();
    } else {
      arguments.back().insert(arguments.back().end(), words.begin() + at, words.begin() + next);
    }
    at = next;
  }
  return arguments;
}

Words substitute(const Words& body, const Words& parameters, const std::vector<Words>& arguments) {
  Words result;
  for (size_t at = 0; at < body.size(); ++at) {
    if (body[at] == "##") continue;
    auto index = static_cast<size_t>(std::ranges::find(parameters, body[at]) - parameters.begin());
    Words part = index < std::min(parameters.size(), arguments.size()) ? arguments[index] : Words{body[at]};
    if (at > 0 && body[at - 1] == "#") part = {"\"\""};
    bool pasted = at > 0 && body[at - 1] == "##" && !result.empty() && !part.empty();
    if (pasted) result.back() += part[0];
    result.insert(result.end(), part.begin() + pasted, part.end());
  }
  return result;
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

size_t after_brackets(std::span<const std::string> words, size_t open) {
  int depth = 0;
  for (size_t at = open; at < words.size(); ++at) {
    depth += (words[at] == "(" || words[at] == "{") - (words[at] == ")" || words[at] == "}");
    if (depth <= 0) return at + 1;
  }
  return words.size();
}

CCode::CCode(std::string_view code, std::vector<std::string> kept_names) {
  std::vector<std::string_view> directives;
  Words words = split_c(code, &directives);
  for (std::string_view line : directives) define(line);
  for (const std::string& name : kept_names) macros_.erase(name);
  for (size_t at = 0; at + 1 < words.size(); ++at) {
    if (!is_c_name(words[at]) || words[at + 1] != "(") continue;
    size_t body = after_brackets(words, at + 1), name = at;
    at = body - 1;
    if (body == words.size() || words[body] != "{") continue;
    at = after_brackets(words, body) - 1;
    functions_[words[name]].assign(words.begin() + body, words.begin() + at + 1);
  }
}

void CCode::define(std::string_view line) {
  Words words = split_c(line, nullptr);
  if (words.size() < 2 || words[0] != "define") return;
  size_t after_name = line.find(words[1], line.find("define") + 6) + words[1].size();
  Macro macro{.has_parameters = after_name < line.size() && line[after_name] == '('};
  size_t body = macro.has_parameters ? after_brackets(words, 2) : 2;
  std::copy_if(words.begin() + 2, words.begin() + body, std::back_inserter(macro.parameters), is_c_name);
  macro.body.assign(words.begin() + body, words.end());
  macros_[words[1]] = std::move(macro);
}

void CCode::expand_into(std::span<const std::string> words, Words& active, size_t& budget, Words& out) const {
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
    size_t end = macro.has_parameters ? after_brackets(words, at + 1) : at + 1;
    Words replaced =
        substitute(macro.body, macro.parameters,
                   split_arguments(macro.has_parameters ? words.subspan(at + 2, end - at - 3) : words.first(0)));
    budget -= std::min(budget, replaced.size() + 1);
    active.push_back(words[at]);
    expand_into(replaced, active, budget, out);
    active.pop_back();
    at = end - 1;
  }
}

Words CCode::expanded(const Words& words) const {
  size_t budget = 4000;  // words: macros can multiply them without end
  Words active, out;
  expand_into(words, active, budget, out);
  return out;
}

Words CCode::expand(std::string_view action) const {
  std::vector<std::string_view> directives;
  return expanded(split_c(action, &directives));
}

Words CCode::body_of(const std::string& function) const {
  auto found = functions_.find(function);
  return found == functions_.end() ? Words{} : expanded(found->second);
}

}  // namespace shiftwork::flex
