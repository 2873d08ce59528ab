// A format and the inputs to read with it.
#pragma once

#include "engine/batch/batch.h"
#include "engine/emit/writers.h"
#include "engine/input/leading_lines.h"
#include "engine/input/members.h"
#include "formats/csv/header.h"

namespace shiftwork {

struct CorpusSettings {
  FormatSettings format;
  std::optional<std::string> encoding;
  bool token_names = false;  // a line is a sentence of token names; implied where the grammar has no lexer
  HeaderSettings header;
  LeadingLines leading;
};

struct CorpusItem {
  std::string path;                     // "-" is standard input
  std::optional<uint64_t> stored_size;  // of a regular file
  std::shared_ptr<Source> source;       // where set, `path` is only a name
  std::optional<StoredFile> member;     // where set, the item is this file in the archive at `path`
};

// A folder stands for the files under it, sorted by name, less the hidden ones. Throws Error for a missing path.
std::vector<CorpusItem> list_inputs(const std::vector<std::string>& paths);

inline bool can_reopen(const CorpusItem& item) { return item.member || (item.stored_size && !item.source); }

// A head of this size is taken to be cut off.
constexpr size_t kDetectionHeadSize = 64 << 10;
// The start of an input's text.
std::string head_of(const Input& input);

class Corpus {
 public:
  // An archive among the items gives way to its members: a file at once, and a pipe, if it is the first item, when it
  // is first opened. Until use_format(), its inputs can be opened as text only. All three throw Error.
  Corpus(std::vector<CorpusItem> items, CorpusSettings settings);
  Corpus(const std::string& format, std::vector<CorpusItem> items, CorpusSettings settings);
  // Loads the format, unless `tables` are given.
  void use_format(const std::string& format, std::shared_ptr<const TableSet> tables = nullptr);
  // Reads one input with other tables than the rest. At most one of a corpus's formats has %columns.
  void use_format_for(size_t index, const std::string& format, std::shared_ptr<const TableSet> tables);

  const CorpusSettings& settings() const { return settings_; }
  const std::string& format() const { return format_; }
  const std::shared_ptr<const TableSet>& tables() const { return tables_; }
  const std::vector<CorpusItem>& items() const { return items_; }
  bool has_several_formats() const { return has_several_formats_; }
  size_t size() const { return items_.size(); }

  // Threads may open different inputs at once. With `keep`, a pipe can be opened once more.
  Input open(size_t index, bool keep = false);
  // The same, without a format.
  Input open_text(size_t index, bool keep);
  // The phases include those of the runs before it.
  Stats parse(RecordWriter& writer, RunOptions options);

  // Samples the first records for what the options leave open: the first month.
  void settle_options(RunOptions& run);
  // Parses the first records, and reports nothing.
  Stats sample(RecordWriter& writer, RunOptions options);
  // From now on, an input that cannot be opened again is read through this, which must let whole runs follow each
  // other.
  using SourceWrapper = std::shared_ptr<Source> (*)(std::shared_ptr<Source>);
  void make_pipes_rereadable(SourceWrapper wrapper) { make_rereadable_ = wrapper; }
  // Those of the first input, or nothing where each record has its own.
  std::optional<std::vector<std::string>> field_names(const RunOptions& options);
  // The start of the first input's text. For a pipe, it is known once that was opened.
  std::string first_head();

 private:
  struct Visit {
    std::optional<Input> kept, rereadable;
    std::shared_ptr<Source> peeked;          // a pipe that proved to be no archive
    std::shared_ptr<const TableSet> tables;  // where it has a format of its own
    bool warned = false;
  };

  void look_into_first_pipe();

  std::string format_;
  std::vector<CorpusItem> items_;
  CorpusSettings settings_;
  std::vector<Visit> visits_;  // per item
  std::optional<std::string> first_head_;
  Phases phases_;
  SourceWrapper make_rereadable_ = nullptr;
  std::shared_ptr<const TableSet> tables_;
  std::unique_ptr<DialectTables> dialects_;  // for %columns
  bool first_pipe_is_known_ = false, has_several_formats_ = false;
  size_t piped_members_ = 1;  // how many items the first one has become since construction
};

}  // namespace shiftwork
