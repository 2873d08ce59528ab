// The attribute grammars of the optional textbook, put into the .lr language.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "tablegen/attributes/report.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/tablegen/attributes/harness.h"

namespace shiftwork::test {
namespace {

using Json = nlohmann::json;

std::string translate_call(const std::string& name, const std::vector<std::string>& arguments) {
  if (name == "f1") return arguments[0] + "+1";
  if (name == "f2") return fmt::format("{}+2*{}", arguments[0], arguments[1]);
  if (name == "not") return "!" + arguments[0];
  if (name == "ne") return arguments[0] + "!=" + arguments[1];
  if (name == "has") return fmt::format("has({},{})", arguments[0], arguments[1]);
  if (name == "add") return fmt::format("{2}?{0}:add({0},{1})", arguments[0], arguments[1], arguments[2]);
  std::string any = "false";
  for (const std::string& argument : arguments) any += "||" + argument;
  return any;
}

// Takes a prefix of `text`: L2.x becomes $2.x, and the textbook's functions become operators.
std::string translate(std::string_view& text) {
  std::string result;
  while (!text.empty() && text[0] != ',' && text[0] != ')') {
    size_t size = std::clamp<size_t>(text.find_first_of("=+(),"), 1, text.size());
    if (text[0] == '=' || text[0] == '+') size = 1;
    std::string word(text.substr(0, size));
    text.remove_prefix(size);
    if (size_t dot = word.find('.'); dot != std::string::npos)
      word = (word[dot - 1] == '0' ? "$$" + word.substr(dot) : "$" + word.substr(dot - 1));
    if (word != "=" && text.starts_with('(')) {
      std::vector<std::string> arguments;
      while (text[0] != ')') {
        text.remove_prefix(1);
        arguments.push_back(translate(text));
      }
      text.remove_prefix(1);
      word = "(" + translate_call(word, arguments) + ")";
    }
    result += word;
  }
  return result;
}

// In the text that it reads, a token is its name, a colon and its value.
std::string lr_source(const Json& entry, const Json& example) {
  std::string start = entry["start"], source = "%skip ' '\n%start " + start + "\n", rules;
  for (const Json& name : example["inherited"].value(start, Json::array())) {
    source += fmt::format("%inherited {}.{} = 1\n", start, name.get<std::string>());
  }
  Grammar plain = read_lr_grammar(entry["grammar"], "plain.lr");
  auto name_of = [&](SymbolId symbol) {
    std::string name = plain.symbols[symbol].name;
    return name[0] == '\'' ? "T" + name.substr(1, 1) : name;
  };
  for (SymbolId token = 1; token < plain.terminal_count; ++token) {
    const std::string& name = plain.symbols[token].name;
    source += fmt::format("%token {} /{}:\\w*/ as trim({}, 0)\n", name_of(token), name, name.size() + 1);
  }
  for (RuleId id = 1; id < plain.rules.size(); ++id) {
    rules += name_of(plain.rules[id].lhs) + " :";
    for (SymbolId symbol : plain.rules[id].rhs) rules += " " + name_of(symbol);
    std::string key = plain.rule_text(id);
    rules += " {";
    for (const Json& equation : example["semantic_rules"].at(key.replace(key.find(':'), 1, " ->"))) {
      std::string_view rest = equation.get_ref<const std::string&>();
      rules += translate(rest) + ";";
    }
    rules += "} ;\n";
  }
  return source + "%%\n" + rules;
}

void check_sample(const AttributeRun& run, const Json& sample) {
  std::string text;
  for (size_t i = 0; i < sample["tokens"].size(); ++i) {
    bool has_value = sample.contains("values") && sample["values"][i].is_string();
    text += fmt::format("{}:{} ", sample["tokens"][i].get<std::string>(),
                        has_value ? sample["values"][i].get<std::string>() : "");
  }
  std::vector<std::string> expected;
  for (const Json& node : sample["nodes_preorder"]) {
    std::string& spelled = expected.emplace_back();
    for (const auto& [name, value] : node.items()) {
      if (name != "symbol") spelled += (spelled.empty() ? "" : " ") + name + "=" + value.dump();
    }
  }
  std::vector<std::string> found = run.nodes(text);
  CHECK(found == run.nodes(text, attributes::Strategy::kDependencyOrder));
  CHECK(found.back() == expected.front());
  std::sort(found.begin(), found.end());
  std::sort(expected.begin(), expected.end());
  CHECK(found == expected);
  run.fields(text);
}

TEST_CASE("the textbook's attribute grammars have its classes and values") {
  std::optional<std::string> path = shared_path("textbook/cases.json");
  if (!path) return;
  int examples = 0;
  for (const Json& entry : Json::parse(read_file(*path))) {
    for (const Json& example : entry.value("attribute_grammars", Json::array())) {
      ++examples;
      std::string source = lr_source(entry, example);
      INFO(source);
      Json classes = Json::parse(report_attributes(read_lr_grammar(source, "g.lr")).json);
      for (const char* key : {"well_formed", "purely_synthesized", "l_type", "one_sweep", "multi_sweep", "min_sweeps",
                              "absolutely_acyclic", "exactly_acyclic"}) {
        INFO(key << classes.dump());
        CHECK(classes[key] == example[key]);
      }
      if (example["exactly_acyclic"] == false) continue;
      AttributeRun run(source);
      for (const Json& sample : example["samples"]) check_sample(run, sample);
    }
  }
  CHECK(examples == 9);
}

}  // namespace
}  // namespace shiftwork::test
