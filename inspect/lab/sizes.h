#pragma once

#include <string>
#include <vector>

#include "tablegen/grammar/grammar.h"

namespace shiftwork {

struct EncodingSize {
  std::string name;
  size_t bytes;  // everything that the parsing loop reads
};

// For every encoding. The size of `folded` depends on its input: it is given for a fixed sample of random sentences.
std::vector<EncodingSize> encoding_sizes(const Grammar& grammar, const LrTable& lr);

std::string sizes_text(const std::vector<EncodingSize>& sizes);
// An array.
std::string sizes_json(const std::vector<EncodingSize>& sizes);

}  // namespace shiftwork
