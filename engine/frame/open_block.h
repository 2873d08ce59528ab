// One block of text while it is being parsed: its bytes, its lines, and what becomes of its records.
#pragma once

#include <cstdint>
#include <string_view>

#include "engine/block/block_parser.h"
#include "engine/block/record_queue.h"
#include "engine/drive/reference_driver.h"
#include "engine/frame/window.h"
#include "engine/value/shape_builder.h"

namespace shiftwork {

// Takes the reference driver's place for records that the framer has cut out whole.
class RecordReader {
 public:
  virtual ~RecordReader() = default;
  // Queues the record that starts at `begin`, or says why not.
  virtual std::optional<Fault> read_record(uint64_t begin, std::string_view text) = 0;
};

// Offsets are the source's. Whatever moves the window first encodes the records that point into it.
class OpenBlock {
 public:
  // Thrown where going on would make a stream hold more than a block that may yet be thrown away is allowed.
  struct NeedsOrder {};

  explicit OpenBlock(const BlockContext& context);

  void begin(const BlockTask& task, BlockResult& result);
  void start_at(uint64_t offset);
  void finish_at(uint64_t offset);
  bool within_budget() const {
    return result_->accepted < task_->accept_budget && result_->rejects.size() < task_->reject_budget;
  }
  bool may_accept() const { return result_->accepted < task_->accept_budget; }

  const BlockContext& context() const { return context_; }
  const TableSet& tables() const { return *context_.input.tables; }
  const BlockTask& task() const { return *task_; }
  uint64_t max_record_size() const { return max_record_size_; }
  const Window& window() const { return window_; }
  RecordQueue& queue() { return queue_; }
  ShapeBuilder& shapes() { return shapes_; }
  ReferenceDriver& reference() { return reference_; }

  // Counts towards a warning at the end of the run.
  void doubt(const std::string& message) { ++result_->doubts[message]; }

  // Makes the window start at `offset`, before any record is taken.
  void read_from(uint64_t offset) { window_.reset(offset); }
  void read_to(uint64_t offset);
  // Reads on by at least what lies between `from` and the window's end. False at the end of the input.
  bool read_more(uint64_t from);
  // Like read_more(), but forgets all before `from`: for passing over text of any length.
  bool slide_to(uint64_t from);
  // The offset of the first LF from `from` on, or the end of the input, or an offset above `limit` if that comes first.
  uint64_t find_line_end(uint64_t from, uint64_t limit);
  bool ends_at(uint64_t offset) const { return window_.exhausted() && offset >= window_.end(); }
  // Whether the window has the prefix of --comment at `offset`.
  bool starts_comment(uint64_t offset) const {
    const std::string& prefix = context_.options.comment;
    return !prefix.empty() && window_.view(offset, window_.end()).starts_with(prefix);
  }
  // Whether the input ends at `offset` only because the rest of it is lost.
  bool cut_short_at(uint64_t offset) const { return ends_at(offset) && context_.input.source->damage(); }

  // The number of line ends between the block's start and `offset`, which never goes back.
  uint64_t count_to(uint64_t offset);
  // Tells of a line that starts at `offset` and follows the last one counted, which spares counting.
  void next_line_at(uint64_t offset) {
    ++lines_;
    counted_ = line_start_ = offset;
  }
  // The number of the line at `offset`, if source fields are wanted.
  uint64_t source_line(uint64_t offset) {
    return context_.options.with_source ? count_to(offset) + task_->first_line : 0;
  }

  void read_records_by(RecordReader& reader) { reader_ = &reader; }
  // Parses `text` as one record that starts at `begin`, and queues it. Else says why not.
  std::optional<Fault> read_record(uint64_t begin, std::string_view text);
  // Queues what the reference driver has just accepted of `text`, which starts at `begin`. Else says why not.
  std::optional<Fault> accept_parsed(uint64_t begin, const char* text);
  // The fault's place counts from `begin`. The window need hold only the record's start and the fault.
  Reject& reject(uint64_t begin, uint64_t end, Fault fault);
  Reject& reject_oversize(uint64_t begin);
  void reject_cut_short(uint64_t begin, uint64_t end);
  // Whether the grammar's %ignore or %skip skips this record, which did not parse.
  bool ignores(std::string_view record) const {
    RecordKind kind = tables().framing.kind;
    if (reference_.skipped_everything() && (kind == RecordKind::kLine || kind == RecordKind::kStarting)) return true;
    return tables().framing.lines.ignore && tables().framing.lines.ignore->matches_start_of(record);
  }
  // Parses the text between the offsets as one sentence, and accepts or rejects it.
  void parse_whole(uint64_t begin, uint64_t end);

 private:
  const BlockContext& context_;
  uint64_t max_record_size_;
  Window window_;
  RecordQueue queue_;
  ShapeBuilder shapes_;
  ReferenceDriver reference_;
  RecordReader* reader_ = nullptr;
  const BlockTask* task_ = nullptr;
  BlockResult* result_ = nullptr;
  uint64_t counted_ = 0, lines_ = 0, line_start_ = 0;  // the line ends from the block's start up to `counted_`
};

}  // namespace shiftwork
