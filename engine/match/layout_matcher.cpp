#include "engine/match/layout_matcher.h"

#include <algorithm>

#include "engine/base/invariant.h"
#include "engine/packed/packed_tables.h"
#include "engine/scan/mark_reader.h"
#include "engine/value/pcre_pattern.h"
#include "engine/value/shape_builder.h"
#include "engine/value/spelling.h"

namespace shiftwork {
namespace {

class PatternMatcher final : public LayoutMatcher {
 public:
  explicit PatternMatcher(const LineLayout& layout) : layout_(layout), places_(2 * layout.captures.size()) {}

  const ScanTable* scan_table() const override { return layout_.dfa ? &layout_.dfa->scan : nullptr; }

  Verdict read_marks(std::span<const uint8_t> marks) override {
    if (!layout_.dfa || marks.back() == CaptureTable::kUnsureMark) return Verdict::kGaveUp;
    if (marks.back() == CaptureTable::kNoMatchMark) return Verdict::kFails;
    std::ranges::fill(places_, kNone);
    for (uint32_t place = marks.size(), history = 0; place > 0; --place) {
      const CaptureTable::Origin& origin = layout_.dfa->origins[marks[place - 1]][history];
      for (uint32_t tag : origin.tags) places_[tag] = places_[tag] == kNone ? place : places_[tag];
      history = origin.parent;
    }
    tokens_.clear();
    for (uint32_t i = 0, last_field = kNone; i < layout_.captures.size(); ++i) {
      if (places_[2 * i] == kNone || layout_.captures[i].field == last_field) continue;
      last_field = layout_.captures[i].field;
      tokens_.push_back({layout_.captures[i].token, places_[2 * i], places_[2 * i + 1]});
    }
    return Verdict::kFits;
  }

  Verdict read_text(std::string_view text) override {
    std::span<const size_t> offsets;
    PcrePattern::Outcome outcome = layout_.pattern->search(text, offsets);
    if (outcome == PcrePattern::Outcome::kMatch) return take_groups(offsets);
    // The DFA has no limit, and the result must not depend on whether it ran first.
    Verdict verdict = outcome == PcrePattern::Outcome::kLimit ? run_dfa(text) : Verdict::kFails;
    fault_.message =
        verdict == Verdict::kGaveUp
            ? "the pattern reached PCRE2's match limit; anchor it with ^, or make its repeats less ambiguous"
            : "the pattern does not match";
    return verdict;
  }

 private:
  Verdict take_groups(std::span<const size_t> offsets) {
    tokens_.clear();
    positions_.assign(1, 0);
    uint32_t last_field = kNone;
    for (const LineLayout::Capture& capture : layout_.captures) {
      size_t begin = offsets[2 * capture.group], end = offsets[2 * capture.group + 1];
      if (begin == PcrePattern::kUnset || capture.field == last_field) continue;
      last_field = capture.field;
      auto place = static_cast<uint32_t>(positions_.size());
      tokens_.push_back({capture.token, place, place + 1});
      positions_.push_back(static_cast<uint32_t>(begin));
      positions_.push_back(static_cast<uint32_t>(std::max(begin, end)));
    }
    return Verdict::kFits;
  }

  Verdict run_dfa(std::string_view text) {
    if (!layout_.dfa || !is_utf8(text)) return Verdict::kGaveUp;
    const ScanTable& table = layout_.dfa->scan;
    std::vector<uint8_t> marks;
    positions_.assign(1, 0);
    for (uint32_t at = 0, state = table.start; at <= text.size(); ++at) {
      uint32_t cell = table.cell(state, at < text.size() ? text[at] : '\n');
      state = cell >> 8;
      auto mark = static_cast<uint8_t>(cell);
      if (mark == kNoMark) continue;
      if (mark >= table.first_end_mark && at < text.size()) return Verdict::kGaveUp;
      marks.push_back(mark);
      positions_.push_back(at);
    }
    return read_marks(marks);
  }

  const LineLayout& layout_;
  std::vector<uint32_t> places_;  // per tag
};

RecordType plain_record_type(const std::shared_ptr<const TableSet>& tables) {
  RecordType type{tables, tables->values.names};
  for (const Conversion& conversion : tables->values.conversions)
    type.converters.emplace_back(conversion, TimeOptions{});
  return type;
}

class GrammarMatcher final : public LayoutMatcher {
 public:
  GrammarMatcher(const LineLayout& layout, const RunOptions& options)
      : layout_(layout),
        tables_(*layout.grammar),
        type_(plain_record_type(layout.grammar)),
        shapes_(type_, {.nodes = true}),
        arena_(options.memory),
        reference_(tables_, options.max_depth, options.memory),
        parser_(tables_.packed->parser(options.max_depth, options.memory)) {
    if (tables_.scan) marks_.emplace(tables_, options.memory);
  }

  const ScanTable* scan_table() const override { return tables_.scan.get(); }

  // Only the reference driver can tell that a line does not fit.
  Verdict read_marks(std::span<const uint8_t> marks) override {
    std::optional<std::span<const Token>> found = marks_ ? marks_->tokens(marks) : std::nullopt;
    if (!found || found->empty()) return Verdict::kGaveUp;
    sentence_.clear();
    for (const Token& token : *found) sentence_.push_back(static_cast<uint16_t>(token.symbol));
    sentence_.push_back(kEndToken);
    return parser_->derive(sentence_, reductions_) ? take_fields({*found, reductions_}) : Verdict::kGaveUp;
  }

  Verdict read_text(std::string_view text) override {
    if (!reference_.accepts(text)) {
      fault_ = reference_.fault();
      return Verdict::kFails;
    }
    positions_.assign(reference_.positions().begin(), reference_.positions().end());
    return take_fields(reference_.derivation());
  }

 private:
  Verdict take_fields(const Derivation& derivation) {
    arena_.reset();
    const Shape* shape = shapes_.build(derivation, arena_);
    SHIFTWORK_ASSERT(shape != nullptr);
    tokens_.clear();
    for (const Node& node : shape->nodes) {
      if (node.kind != Node::Kind::kLeaf) continue;
      tokens_.push_back({layout_.tokens.at({node.name, node.index}), node.extent.begin, node.extent.end});
    }
    std::ranges::sort(tokens_, {}, &Token::symbol);
    return Verdict::kFits;
  }

  const LineLayout& layout_;
  const TableSet& tables_;
  RecordType type_;
  ShapeBuilder shapes_;
  Arena arena_;
  ReferenceDriver reference_;
  std::unique_ptr<PackedParser> parser_;
  std::optional<MarkReader> marks_;
  std::vector<uint16_t> sentence_;
  std::vector<RuleId> reductions_;
};

}  // namespace

std::unique_ptr<LayoutMatcher> make_layout_matcher(const LineLayout& layout, const RunOptions& options) {
  if (layout.grammar) return std::make_unique<GrammarMatcher>(layout, options);
  return std::make_unique<PatternMatcher>(layout);
}

}  // namespace shiftwork
