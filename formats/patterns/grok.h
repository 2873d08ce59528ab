// Grok: regular expressions with named fragments.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "engine/tables/conversion.h"

namespace shiftwork {

// A pattern in PCRE2's own syntax, and what its named groups mean.
struct ExpandedPattern {
  struct Field {
    std::string name;
    Conversion conversion;
  };

  std::string expression;
  std::map<std::string, Field> fields;  // by a group's name; any other group is text under its own
  std::vector<size_t> typed_at;         // per byte of `expression`, its place in what was typed; empty if the same
};

// Lines of a name, blanks and a pattern.
extern const std::string_view kGrokLibrary;

class GrokLibrary {
 public:
  // The files' patterns replace built-in ones of the same name. Throws Error.
  explicit GrokLibrary(const std::vector<std::string>& paths);

  // Throws GrammarError.
  ExpandedPattern expand(const std::string& typed) const;

 private:
  void add_definitions(std::string_view text, const std::string& file);

  std::map<std::string, std::string, std::less<>> definitions_;
};

}  // namespace shiftwork
