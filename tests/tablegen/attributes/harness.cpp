#include "tests/tablegen/attributes/harness.h"

#include <fmt/format.h>

#include "engine/drive/reference_driver.h"
#include "engine/store/table_file.h"
#include "tablegen/compile/compile.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"

namespace shiftwork::test {
namespace {

void append_attribute(std::string& text, std::string_view name, const Scalar& value) {
  std::string spelled(value.text);
  if (value.type == Scalar::Type::kBool) spelled = value.integer != 0 ? "true" : "false";
  if (value.type == Scalar::Type::kInt) spelled = std::to_string(value.integer);
  if (value.type == Scalar::Type::kFloat) spelled = fmt::format("{:.2f}", value.real);
  text += fmt::format("{}{}={}", text.empty() ? "" : " ", name, spelled);
}

struct ParsedText {
  ParsedText(const TableSet& tables, const std::string& text)
      : padded(text + std::string(kPadding, '\0')), driver(tables, UINT64_MAX) {
    if (!driver.accepts({padded.data(), text.size()})) FAIL("no sentence: " << text);
    input = {driver.derivation().tokens, padded.data(), driver.positions().data()};
  }

  std::string padded;
  ReferenceDriver driver;
  AttributeInput input;
};

}  // namespace

AttributeRun::AttributeRun(const std::string& grammar)
    : AttributeRun(load_tables(save_tables(compile_grammar(read_lr_grammar(grammar, "g.lr"))), "g.lrt")) {}

AttributeRun::AttributeRun(TableSet tables) {
  type_.tables = std::make_shared<const TableSet>(std::move(tables));
  for (const Conversion& conversion : type_.tables->values.conversions)
    type_.converters.emplace_back(conversion, TimeOptions{});
}

std::string AttributeRun::fields_by(attributes::Strategy strategy, const std::string& text) const {
  ParsedText parsed(tables(), text);
  AttributeEvaluator evaluator(type_, strategy);
  const std::vector<std::string>& names = tables().attributes->field_names;
  std::vector<Scalar> values(names.size());
  if (auto failure = evaluator.evaluate(parsed.input, parsed.driver.derivation().reductions, values.data())) {
    return fmt::format("{}: {}", failure->offset, failure->message);
  }
  // evaluate() would hide a fast path that gave up.
  if (evaluator.can_parse() && !evaluator.parse_and_evaluate(parsed.input, UINT64_MAX, values.data())) return "gave up";
  std::string spelled;
  for (size_t i = 0; i < names.size(); ++i) append_attribute(spelled, names[i], values[i]);
  return spelled;
}

std::string AttributeRun::fields(const std::string& text) const {
  std::string general = fields_by(attributes::Strategy::kDependencyOrder, text);
  for (auto strategy : {attributes::Strategy::kDuringReductions, attributes::Strategy::kVisitPlans}) {
    if (strategy >= tables().attributes->strategy) CHECK(fields_by(strategy, text) == general);
  }
  return general;
}

std::vector<std::string> AttributeRun::nodes(const std::string& text, attributes::Strategy strategy) const {
  ParsedText parsed(tables(), text);
  AttributeEvaluator evaluator(type_, strategy);
  evaluator.annotate(parsed.input, parsed.driver.derivation().reductions);
  std::vector<std::string> spelled(parsed.driver.derivation().reductions.size());
  for (size_t node = 0; node < spelled.size(); ++node) {
    for (const auto& [name, value] : evaluator.attributes_of(node)) append_attribute(spelled[node], name, value);
  }
  return spelled;
}

}  // namespace shiftwork::test
