#include "engine/frame/open_block.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "engine/frame/xml_faults.h"
#include "engine/input/xml_prolog.h"
#include "engine/scan/byte_vector.h"

namespace shiftwork {
namespace {

// Positions within a record are 32 bits wide.
constexpr uint64_t kLargestRecord = uint64_t{2} << 30;
constexpr uint64_t kSmallestRead = 4 << 10, kSlideRead = 256 << 10;

bool reads_cr_as_lf(const Input& input) {
  RecordKind kind = input.tables->framing.kind;
  return input.lone_cr && kind != RecordKind::kFile && kind != RecordKind::kElements;
}

}  // namespace

OpenBlock::OpenBlock(const BlockContext& context)
    : context_(context),
      max_record_size_(std::min(context.options.max_record_size, kLargestRecord)),
      window_(context.input, context.options.memory, context.phases, reads_cr_as_lf(context.input)),
      queue_(context),
      shapes_(context.type, context.needs),
      reference_(tables(), context.options.max_depth, context.options.memory) {}

void OpenBlock::begin(const BlockTask& task, BlockResult& result) {
  task_ = &task;
  result_ = &result;
  queue_.begin(task, result);
}

void OpenBlock::start_at(uint64_t offset) {
  result_->start = counted_ = line_start_ = offset;
  lines_ = 0;
}

void OpenBlock::finish_at(uint64_t offset) {
  queue_.flush();
  result_->next = offset;
  result_->lines = count_to(std::min(offset, window_.end()));
  result_->next_column = counted_ - line_start_;
}

void OpenBlock::read_to(uint64_t offset) {
  if (offset <= window_.end() || window_.exhausted()) return;
  queue_.flush();
  window_.extend_to(offset);
}

bool OpenBlock::read_more(uint64_t from) {
  uint64_t end = window_.end();
  read_to(end + std::clamp(end - from, kSmallestRead, max_record_size_ / 8 + kSmallestRead));
  return window_.end() > end;
}

bool OpenBlock::slide_to(uint64_t from) {
  if (window_.exhausted()) return false;
  Source& source = *context_.input.source;
  if (!task_->in_order && !source.seekable()) throw NeedsOrder{};
  queue_.flush();
  count_to(from);
  window_.drop_before(from);
  if (task_->in_order && !context_.options.keep_input) source.release(from);
  uint64_t end = window_.end();
  window_.extend_to(end + std::max(kSlideRead, end - from));
  return window_.end() > end;
}

uint64_t OpenBlock::find_line_end(uint64_t from, uint64_t limit) {
  for (uint64_t at = from;;) {
    at = window_.find('\n', at);
    if (at < window_.end() || at > limit || !read_more(from)) return at;
  }
}

uint64_t OpenBlock::count_to(uint64_t offset) {
  if (offset <= counted_) return lines_;
  std::string_view text = window_.view(counted_, offset);
  if (size_t found = count_byte(text.data(), text.size(), '\n'); found != 0) {
    lines_ += found;
    line_start_ = counted_ + text.rfind('\n') + 1;
  }
  counted_ = offset;
  return lines_;
}

std::optional<Fault> OpenBlock::accept_parsed(uint64_t begin, const char* text) {
  if (tables().framing.lines.header && context_.input.columns.empty()) {
    return Fault{0, "no header line before this row names its fields"};
  }
  Derivation derivation = reference_.derivation();
  const Shape* shape = shapes_.build(derivation, queue_.arena());
  if (shape == nullptr) {
    size_t cells = shapes_.cell_count(), columns = context_.input.columns.size();
    return Fault{0, fmt::format("the row has {} field{} where {} are expected", cells, cells == 1 ? "" : "s", columns)};
  }
  uint64_t line = source_line(begin + (tables().framing.kind >= RecordKind::kEnding ? reference_.first_token_at() : 0));
  if (queue_.add(*shape, text, queue_.arena().copy(reference_.positions()).data(), line)) return std::nullopt;
  return Fault{queue_.fault().position, queue_.fault().message};
}

Reject& OpenBlock::reject(uint64_t begin, uint64_t end, Fault fault) {
  for (const ErrorWording& error : tables().framing.lines.errors) {
    if (fault.expected.empty()) break;
    uint64_t at = begin + fault.at;
    read_to(at + ErrorWording::kReach);
    if (!error.pattern.matches_start_of(window_.view(at, std::min(at + ErrorWording::kReach, window_.end())))) continue;
    fault = {fault.at, error.message};
  }
  Reject& reject = result_->rejects.emplace_back();
  reject.offset = begin + fault.at;
  reject.line = count_to(reject.offset) + 1;
  reject.column = reject.offset - line_start_ + 1;
  reject.message = std::move(fault.message);
  reject.expected = std::move(fault.expected);
  reject.text.assign(window_.original(begin), std::min({end - begin, kLongestRejectText, max_record_size_}));
  reject.record_offset = begin;
  reject.record_length = end - begin;
  return reject;
}

Reject& OpenBlock::reject_oversize(uint64_t begin) {
  read_to(begin + kLongestRejectText);
  return reject(begin, std::min(window_.end(), begin + kLongestRejectText),
                {0, fmt::format("the record is longer than --max-record-size, {} bytes", max_record_size_)});
}

void OpenBlock::reject_cut_short(uint64_t begin, uint64_t end) {
  reject(begin, end, {end - begin, "the record is cut short where the input is damaged"});
}

std::optional<Fault> OpenBlock::read_record(uint64_t begin, std::string_view text) {
  if (reader_ != nullptr) return reader_->read_record(begin, text);
  if (reference_.accepts(text)) return accept_parsed(begin, text.data());
  return reads_xml(tables()) ? explain_xml_fault(reference_, text) : reference_.fault();
}

void OpenBlock::parse_whole(uint64_t begin, uint64_t end) {
  std::optional<Fault> fault = read_record(begin, window_.view(begin, end));
  if (fault && !ignores(window_.view(begin, end))) reject(begin, end, std::move(*fault));
}

}  // namespace shiftwork
