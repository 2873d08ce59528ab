#include "bench/corpus/templates.h"

#include <fstream>
#include <optional>
#include <stdexcept>

#include "bench/corpus/records.h"

namespace corpus {
namespace {

bool take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::optional<uint64_t> take_number(std::string_view& text) {
  uint64_t value = 0;
  auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  text.remove_prefix(rest - text.data());
  return error == std::errc() ? std::optional(value) : std::nullopt;
}

char take_character(std::string_view& text) {
  bool escaped = take(text, "\\");
  char character = text.at(0);
  text.remove_prefix(1);
  size_t letter = escaped ? std::string_view("nts").find(character) : std::string_view::npos;
  return letter == std::string_view::npos ? character : "\n\t "[letter];
}

// What `inside` stands for if it is a number or a time.
Maker value_maker(std::string_view inside) {
  if (inside.starts_with('%')) return [format = std::string(inside)](Writer& out) { out.now(format); };
  if (take(inside, "#")) return [bits = take_number(inside).value()](Writer& out) { out.number(out.skewed(bits)); };
  if (take(inside, "x#")) return [digits = take_number(inside).value()](Writer& out) { out.hex(digits); };
  if (take(inside, "0#")) {
    return [digits = take_number(inside).value()](Writer& out) {
      for (uint64_t left = digits; left > 0; --left) out.number(out.below(10));
    };
  }
  std::optional<uint64_t> least = take_number(inside), most = take(inside, "-") ? take_number(inside) : std::nullopt;
  if (!least || !most || !inside.empty()) return nullptr;
  return [least = *least, most = *most](Writer& out) { out.number(out.between(least, most)); };
}

std::map<std::string, std::string> read_rules(const std::filesystem::path& folder) {
  std::map<std::string, std::string> texts;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    std::ifstream file(entry.path());
    std::string name;
    for (std::string line; std::getline(file, line);) {
      if (line.empty() || line[0] == '#') continue;
      if (line[0] == ' ') {
        texts.at(name) += line.substr(line.find_first_not_of(' '));
        continue;
      }
      name = line.substr(0, line.find(" = "));
      if (!texts.emplace(name, line.substr(name.size() + 3)).second) throw std::runtime_error(name + " has two rules");
    }
  }
  return texts;
}

}  // namespace

Templates::Templates(const std::filesystem::path& folder)
    : rules_{{"word", [](Writer& out) { out.word(); }},
             {"words", [](Writer& out) { out.words(8); }},
             {"address", [](Writer& out) { out.address(); }},
             {"path", url_path},
             {"agent", [](Writer& out) { agent_of(out, out.skewed(22)); }}} {
  std::map<std::string, std::string> texts = read_rules(folder);
  for (const auto& [name, text] : texts) rules_[name];
  for (const auto& [name, text] : texts) {
    std::string_view rest = text;
    rules_[name] = read_sequence(rest, false);
  }
}

Maker Templates::read_sequence(std::string_view& text, bool nested) {
  std::vector<std::pair<std::string, Maker>> parts(1);  // plain text, and what follows it
  while (!text.empty() && !(nested && (text[0] == '|' || text[0] == '>'))) {
    if (take(text, "<")) {
      parts.back().second = read_bracket(text);
      parts.emplace_back();
    } else {
      parts.back().first += take_character(text);
    }
  }
  return [parts = std::move(parts)](Writer& out) {
    for (const auto& [plain, maker] : parts) {
      out.put(plain);
      if (maker) maker(out);
    }
  };
}

Maker Templates::read_bracket(std::string_view& text) {
  std::string inside(text.substr(0, text.find('>')));
  Maker simple = value_maker(inside);
  if (auto rule = rules_.find(inside); rule != rules_.end()) {
    simple = [&maker = rule->second](Writer& out) { maker(out); };
  }
  if (simple) {
    text.remove_prefix(inside.size() + 1);
    return simple;
  }
  std::string_view body = text;
  std::optional<uint64_t> first = take_number(body), most;
  if (first && take(body, "%")) {
    text = body;
    return [share = *first, maker = read_choice(text)](Writer& out) {
      if (out.percent(share)) maker(out);
    };
  }
  if (first && take(body, "-")) most = take_number(body);
  if (!first || !most || !take(body, "*")) {
    if (inside.find_first_of("|<") == std::string::npos) throw std::runtime_error("there is no rule " + inside);
    return read_choice(text);
  }
  text = body;
  return [least = *first, most = *most, maker = read_choice(text)](Writer& out) {
    for (uint64_t left = out.between(least, most); left > 0; --left) maker(out);
  };
}

Maker Templates::read_choice(std::string_view& text) {
  std::vector<Maker> choices{read_sequence(text, true)};
  while (take(text, "|")) choices.push_back(read_sequence(text, true));
  if (!take(text, ">")) throw std::runtime_error("a template lacks a '>'");
  return [choices = std::move(choices)](Writer& out) { choices[out.below(choices.size())](out); };
}

}  // namespace corpus
