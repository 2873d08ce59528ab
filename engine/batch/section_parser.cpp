#include <algorithm>

#include "engine/base/kernels.h"
#include "engine/batch/sections.h"
#include "engine/parse/text_parser.h"

namespace shiftwork {
namespace {

class SectionParser final : public BlockParser {
 public:
  SectionParser(const BlockContext& context, Sections& sections, KeptScanner& scanner)
      : context_(context), sections_(sections), scanner_(scanner) {}

  Kernel kernel() const override {
    return context_.input.tables->scan ? resolve_kernel(context_.options.kernel) : Kernel::kReference;
  }

  void parse(const BlockTask& task, BlockResult& result) override {
    std::vector<Sections::Header> headers = sections_.headers_for(task.known_start.value_or(task.begin), task.end);
    BlockTask part = task;
    uint64_t start = kUnlimited, next = kUnlimited, lines = 0, column = 0;
    for (size_t i = 0; i < headers.size(); ++i) {
      if (i > 0) {
        start = std::min(start, headers[i].begin);
        part.known_start = part.begin = next = headers[i].next;
        lines += next != kUnlimited;
        column = 0;
      }
      part.end = i + 1 < headers.size() ? headers[i + 1].begin : task.end;
      if (part.known_start.value_or(part.begin) >= part.end) continue;
      part.first_line = task.first_line + lines;
      size_t rejects_before = result.rejects.size();
      parser_for(*headers[i].columns).parse(part, result);
      if (result.needs_order) return;
      if (result.start == kUnlimited) continue;
      for (size_t r = rejects_before; r < result.rejects.size(); ++r) result.rejects[r].line += lines;
      start = std::min(start, result.start);
      next = result.next;
      lines += result.lines;
      column = result.next_column;
      if (next != part.end) break;  // at a budget, or past the block's end
    }
    result.start = start;
    result.next = next;
    result.lines = lines;
    result.next_column = column;
  }

 private:
  BlockParser& parser_for(const Sections::Columns& columns) {
    // Each holds a block's bytes and its shapes.
    constexpr size_t kMostKept = 8;
    if (parsers_.size() == kMostKept && !parsers_.contains(&columns)) parsers_.clear();
    std::unique_ptr<BlockParser>& parser = parsers_[&columns];
    if (!parser) {
      parser = make_text_parser(
          {columns.input, columns.type, context_.options, context_.needs, context_.encoder, context_.phases}, scanner_);
    }
    return *parser;
  }

  BlockContext context_;
  Sections& sections_;
  KeptScanner& scanner_;
  std::map<const Sections::Columns*, std::unique_ptr<BlockParser>> parsers_;
};

}  // namespace

std::unique_ptr<BlockParser> make_section_parser(const BlockContext& context, Sections& sections,
                                                 KeptScanner& scanner) {
  return std::make_unique<SectionParser>(context, sections, scanner);
}

}  // namespace shiftwork
