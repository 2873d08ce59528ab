// A parser's steps, one by one.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tablegen/analysis/language.h"
#include "tablegen/lr/build.h"

namespace shiftwork {

struct TraceToken {
  SymbolId symbol;  // kNone where the input has no token
  std::string text;
};
using TraceSentence = std::vector<TraceToken>;

struct TraceStep {
  enum Kind : uint8_t { kShift, kReduce, kExpand, kMatch, kAccept, kError };

  Kind kind;
  std::string stack;    // its top, at the right
  size_t position;      // of the next token
  uint32_t value = 0;   // the rule, or the state shifted to
  std::string message;  // kError
};

class Tracer {
 public:
  virtual ~Tracer() = default;
  // The last step accepts or is an error.
  virtual std::vector<TraceStep> trace(const TraceSentence& sentence) const = 0;

  size_t conflicts = 0;  // the cells that were settled by default
};

// `method` is an LR method's name, "ll1", "lr2" or "lr3". The grammar must outlive the tracer. Throws Error.
std::unique_ptr<Tracer> make_tracer(const Grammar& grammar, std::string_view method,
                                    uint32_t max_states = kDefaultMaxStates);

std::string trace_text(const Grammar& grammar, const TraceSentence& sentence, const std::vector<TraceStep>& steps);

}  // namespace shiftwork
