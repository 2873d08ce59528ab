#pragma once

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

}  // namespace shiftwork::test
