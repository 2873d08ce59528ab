// Random text from the templates in templates/*.txt. A rule there is a line `NAME = TEXT`; lines that start with a
// space continue it, and `#` starts a comment line. In TEXT:
//
//   <a|b|c>     one of them           <NAME>      a rule, or word, words, address, path or agent
//   <30%TEXT>   TEXT, that often      <2-5*TEXT>  TEXT, that many times
//   <1-99>      a number              <#16>       a number of up to 16 bits, mostly small
//   <0#3>       three digits          <x#8>       eight hexadecimal digits
//   <%Y-%m-%d>  the running time      \n \t \s    line feed, tab and space; before another character, that character
#pragma once

#include <filesystem>
#include <functional>
#include <map>

#include "bench/corpus/writer.h"

namespace corpus {

using Maker = std::function<void(Writer&)>;

class Templates {
 public:
  explicit Templates(const std::filesystem::path& folder);
  Templates(const Templates&) = delete;
  Templates& operator=(const Templates&) = delete;

  const std::map<std::string, Maker>& rules() const { return rules_; }

 private:
  // Each consumes what it reads from the front of `text`.
  Maker read_sequence(std::string_view& text, bool nested);
  Maker read_bracket(std::string_view& text);
  Maker read_choice(std::string_view& text);

  std::map<std::string, Maker> rules_;
};

}  // namespace corpus
