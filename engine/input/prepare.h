// Opening an input, in two steps, because `auto` must see the text before there is a format.
#pragma once

#include <functional>

#include "engine/input/input.h"

namespace shiftwork {

// Decompresses and transcodes as needed, and fills in `kind` (text or tokens), `first_offset` and `lone_cr`.
// `encoding` is from encoding_named() if the user gave one, and gives way to a byte-order mark. Throws Error.
Input prepare_input(std::string name, std::shared_ptr<Source> stored, const std::optional<std::string>& encoding = {});

struct InputFormat {
  std::shared_ptr<const TableSet> tables;
  bool token_names = false;  // a line is a sentence of token names; implied where the grammar has no lexer
  // For %columns: sets the input's columns, and its tables where its dialect needs others.
  std::function<void(Input&)> read_header;
  std::function<void(const std::string& message)> warn;
};

// Makes a prepared input ready to be parsed. Throws Error.
void apply_format(Input& input, const InputFormat& format);

}  // namespace shiftwork
