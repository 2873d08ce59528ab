#pragma once

#include <nlohmann/json.hpp>
#include <sstream>

#include "engine/input/open_source.h"
#include "formats/infer/infer.h"
#include "tests/support/catch.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {

inline InferredFormat infer_text(const std::string& text) {
  Corpus corpus({{"log", text.size(), memory_source(text)}}, {});
  return infer_format(corpus, "");
}

inline Parsed parse_inferred(const std::string& text) {
  InferredFormat format = infer_text(text);
  return parse_text(format.tables ? format.tables : load_format_tables(format.builtin), text);
}

// Without nulls and in the order of their names, so that a built-in format gives what an inferred one would.
inline std::vector<nlohmann::json> filled_fields(const std::string& lines) {
  std::vector<nlohmann::json> records;
  std::istringstream stream(lines);
  for (std::string line; std::getline(stream, line);) {
    const nlohmann::json record = nlohmann::json::parse(line);
    records.emplace_back();
    for (auto field = record.begin(); field != record.end(); ++field) {
      if (!field->is_null()) records.back()[field.key()] = *field;
    }
  }
  return records;
}

}  // namespace shiftwork::test
