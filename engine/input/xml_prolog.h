// What the start of an XML document says about reading the rest, and no grammar can: its encoding and its entities.
#pragma once

#include <functional>

#include "engine/input/input.h"

namespace shiftwork {

// A grammar that decodes XML's entities is taken to read XML.
bool reads_xml(const TableSet& tables);

// Replaces the input's source where the declarations change the text, and warns of those that it does not apply.
void apply_xml_prolog(Input& input, const std::function<void(const std::string&)>& warn);

}  // namespace shiftwork
