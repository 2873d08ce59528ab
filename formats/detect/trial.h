// One format, tried on the head of an input.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/corpus/corpus.h"

namespace shiftwork {

struct Trial {
  struct Field {
    std::string name, text;  // the name is empty where the input gives it
    bool is_true = false;    // as a bare key is
  };

  double share = 0;  // of the head's records, or of its bytes if that is less, that parsed
  uint64_t records = 0;
  std::optional<Reject> first_reject;
  std::vector<std::string> columns;        // those of a header row
  std::vector<std::vector<Field>> fields;  // of the first records, if they were asked for
};

// Keeps the tables that it has loaded.
class Trials {
 public:
  explicit Trials(HeaderSettings header) : header_(std::move(header)) {}

  const HeaderSettings& header() const { return header_; }
  const std::shared_ptr<const TableSet>& tables(const std::string& format);
  // Throws Error where a header row cannot be read.
  Trial run(const std::string& format, std::string head, bool with_fields);

 private:
  HeaderSettings header_;
  std::map<std::string, std::shared_ptr<const TableSet>> tables_;
};

}  // namespace shiftwork
