// Finds a format for a log that nobody has described.
#pragma once

#include <memory>
#include <string>

#include "formats/corpus/corpus.h"

namespace shiftwork {

struct InferredFormat {
  std::string builtin;                     // the name of a built-in format that splits the input as well, if one does
  std::string grammar;                     // that format's, or else the inferred one
  std::shared_ptr<const TableSet> tables;  // of an inferred grammar
  std::string summary;                     // for the user: what was found, and how much of the sample it fits
  std::string doubt;                       // what the user should settle, if anything
};

// The same input gives the same result. Throws Error where the text has no structure.
InferredFormat infer_format(Corpus& corpus, const std::string& comment);

}  // namespace shiftwork
