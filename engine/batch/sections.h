// Under %header, an input falls into sections, each with the columns that the header line before it names.
#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "engine/block/block_parser.h"

namespace shiftwork {

// The header lines of one input. A block needs the last one before it, wherever that is, so they are listed from front
// to back by whichever worker first gets further. Workers share it.
class Sections {
 public:
  // What the rows under equal headers have in common.
  struct Columns {
    Input input;
    RecordType type;
  };
  struct Header {
    uint64_t begin, next;  // of its line and the one after it, which is kUnlimited if there is no line end
    const Columns* columns;
  };

  // Both outlive it.
  Sections(const Input& input, const RunOptions& options);

  // The last header before `from`, which may be one without columns, and then those that start before `to`.
  std::vector<Header> headers_for(uint64_t from, uint64_t to);

 private:
  void list_up_to(uint64_t to);
  void add_if_header(uint64_t offset, std::string_view line, bool has_end);
  std::vector<Column> read_names(std::string text) const;
  const Columns& columns_named(std::string_view names);

  const Input& input_;
  const RunOptions& options_;
  std::mutex mutex_;
  std::map<std::string, Columns, std::less<>> columns_;
  std::vector<Header> headers_;
  uint64_t listed_to_;
  bool at_line_start_ = true;
  std::string buffer_;
};

// Parses each part of a block with the parser of its section.
std::unique_ptr<BlockParser> make_section_parser(const BlockContext& context, Sections& sections, KeptScanner& scanner);

}  // namespace shiftwork
