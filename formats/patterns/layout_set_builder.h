// Gathers the layouts of `regex:`, `grok:` and --or, and writes the field grammar that joins them.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/tables/layout_set.h"
#include "engine/tables/table_set.h"
#include "formats/patterns/grok.h"

namespace shiftwork {

inline bool is_pattern_format(std::string_view format) {
  return format.starts_with("regex:") || format.starts_with("grok:");
}

class LayoutSetBuilder {
 public:
  // Where records span lines, `.` matches a line break too, or a message would lose all its lines but the first.
  LayoutSetBuilder(size_t count, std::vector<std::string> pattern_files, bool records_span_lines)
      : count_(count), pattern_files_(std::move(pattern_files)), records_span_lines_(records_span_lines) {}

  // Both throw Error.
  void add_pattern(const std::string& format);
  void add_grammar(const std::string& name, std::shared_ptr<const TableSet> tables);

  // `compile` makes tables of a grammar's text.
  std::shared_ptr<const TableSet> finish(const std::function<TableSet(const std::string&)>& compile);

 private:
  struct Field {
    std::string name;
    std::vector<Conversion> conversions;
  };
  // Until finish() has numbered the tokens, a layout holds indices into `uses_` in their place.
  struct Use {
    uint32_t field, conversion;
  };

  uint32_t add_use(const std::string& name, const Conversion& conversion);
  ExpandedPattern expand(const std::string& kind, const std::string& typed);
  std::string add_dfa(LineLayout& layout, const std::string& expression) const;
  void add_layout(LineLayout layout, const std::string& name, const std::string& note);

  size_t count_;
  std::vector<std::string> pattern_files_;
  bool records_span_lines_;
  std::optional<GrokLibrary> library_;
  std::vector<Field> fields_;
  std::vector<Use> uses_;
  LayoutSet set_;
};

}  // namespace shiftwork
