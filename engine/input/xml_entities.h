// Expands a document's own entities before it is parsed. They may hold markup, so no conversion of a token could.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "engine/input/source.h"

namespace shiftwork {

// From names to replacement texts.
using XmlEntities = std::map<std::string, std::string, std::less<>>;

// Removes those that contain themselves, nest too deep or expand to over a MiB, and returns their names.
std::vector<std::string> remove_unbounded(XmlEntities& entities);

// The text with the references from `start` on replaced. It ends, as damaged, where it has grown a hundredfold.
std::shared_ptr<Source> expanded_source(std::shared_ptr<Source> text, uint64_t start, XmlEntities entities);

}  // namespace shiftwork
