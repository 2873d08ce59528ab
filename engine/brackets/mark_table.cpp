#include "engine/brackets/mark_table.h"

#include <algorithm>

namespace shiftwork {
namespace {

constexpr size_t kDepths = 3, kMarkNumbers = 256;
constexpr uint8_t kOtherCode = MarkCode::kOther | MarkCode::kUnusual;

size_t column_count(const ScanTable& scan) {
  size_t used = scan.first_end_mark;
  while (used > kFirstTokenMark && scan.marks[used - 1] == Mark{}) --used;
  return kMarkNumbers - scan.first_end_mark + used + 1;
}

// A copy of the text must replace a token like NaN.
bool is_other_null(const TableSet& tables, uint32_t token) {
  const ValueSchema& schema = tables.values;
  if (schema.conversions[schema.tokens[token][0].conversion].type != Conversion::Type::kNull) return false;
  uint32_t state = tables.lexer->start_of_pattern[token];
  for (char byte : std::string_view("null")) state = tables.lexer->step(state, byte);
  return tables.lexer->accepts[2 * size_t{state}] == kNone;
}

}  // namespace

bool MarkTable::fits(const TableSet& tables) {
  if (!tables.scan || !tables.brackets || !tables.brackets->exists()) return false;
  size_t width = column_count(*tables.scan);
  return width <= kMarkNumbers && kDepths * tables.brackets->state_count() * width <= UINT16_MAX;
}

MarkTable::MarkTable(const TableSet& tables, const RecordNeeds& needs, Records records, uint32_t label)
    : tables_(tables),
      table_(*tables.brackets),
      needs_(needs),
      records_(records),
      label_(label),
      shift_(static_cast<uint8_t>(-tables.scan->first_end_mark)),
      width_(column_count(*tables.scan)),
      // A damaged scan table may give any mark.
      cells_(kDepths * table_.state_count() * width_ + kMarkNumbers) {
  for (uint32_t state = table_.start(); state < table_.cells.size(); state += table_.width()) {
    for (size_t depth = 0; depth < kDepths; ++depth) {
      Cell* cells = &cells_[row(state, depth)];
      for (size_t column = 0; column < idle_column(); ++column)
        cells[column] = mark_cell(state, depth, static_cast<uint8_t>(column - shift_));
      cells[idle_column()] = {row(state, depth), 0, MarkCode::kNothing};
    }
  }
  for (uint8_t number = kFirstTokenMark; number < tables.scan->first_end_mark; ++number) {
    const Mark& mark = tables.scan->marks[number];
    if (!mark.plain() || mark.pattern >= table_.width() || table_.nesting[mark.pattern] == 0) continue;
    nesting_[number] = table_.nesting[mark.pattern];
    (table_.nesting[mark.pattern] > 0 ? opening_marks_ : closing_marks_).push_back(number);
  }
}

uint16_t MarkTable::row(uint32_t state, size_t depth) const {
  size_t number = state / table_.width();
  return number == 0 ? 0
                     : static_cast<uint16_t>((std::min(depth, kDepths - 1) * table_.state_count() + number) * width_);
}

bool MarkTable::opens_sentences() const {
  return std::ranges::any_of(opening_marks_, [&](uint8_t mark) {
    return (cell(start_row(), mark).code & MarkCode::kAction) == MarkCode::kOpen;
  });
}

MarkTable::Cell MarkTable::mark_cell(uint32_t state, size_t depth, uint8_t number) {
  const bool in_sentence = records_ == Records::kSentences, ends_record = number >= tables_.scan->first_end_mark;
  if (number == kSentenceEnd && in_sentence && depth == 0 && table_.takes(state, kEndToken))
    return {start_row(), 0, MarkCode::kNothing};
  if (number < kFirstTokenMark || number >= kBlankEndMark || (ends_record && !in_sentence)) return {};
  const Mark& mark = tables_.scan->marks[number];
  // A token that may have ended counts for nothing, but the next one does not start at its mark.
  if (mark.pattern != kNone && mark.parent == 0 && mark.survivors == 1) return {row(state, depth), 0, kOtherCode};
  if (!mark.plain()) return {};
  const Terminator* terminator = ends_record ? tables_.framing.terminator(mark.pattern) : nullptr;
  if (mark.pattern >= table_.width() || (terminator != nullptr && !terminator->in_rules)) {
    return {row(state, depth), 0, MarkCode::kSkipped};
  }
  return mark.pattern == kEndToken ? Cell{} : token_cell(state, depth, mark.pattern);
}

MarkTable::Cell MarkTable::token_cell(uint32_t state, size_t depth, uint32_t token) {
  const BracketStep step = table_.step(state, token);
  const int8_t nesting = table_.nesting[token];
  if (step.next == 0 || (nesting < 0 && depth == 0)) return {};
  Cell cell{row(step.next, depth), 0, action_of(step, depth, nesting), 0, static_cast<int16_t>(nesting)};
  if (nesting > 0) {
    cell.here = records_ == Records::kDocuments && depth == 0 ? start_row() : row(step.saved, depth);
    cell.inner = row(step.next, depth + 1);
  }
  if (needs_.runs && is_other_null(tables_, token)) cell.code = MarkCode::kOther;
  bool is_checked = std::ranges::any_of(tables_.values.tokens[token], &ValueSchema::TokenValue::checked);
  if (cell.code == MarkCode::kOther || is_checked) cell.code |= MarkCode::kUnusual;
  return cell;
}

// Codes describe the values that are single tokens, or that start and end with a pair of brackets, and in which nodes
// stand as their tokens do.
uint8_t MarkTable::action_of(BracketStep step, size_t depth, int nesting) {
  using Op = ValueEvent::Op;
  using Form = ValueSchema::Form;
  const bool bounds_record = records_ != Records::kSentences && (depth == 0 || (depth == 1 && nesting < 0));
  if (!needs_.nodes && !bounds_record) return MarkCode::kNothing;
  const ValueEvent* event = &table_.events[step.events];
  if (event->op == Op::kEnd) return nesting == 0 ? MarkCode::kNothing : MarkCode::kOther;
  if (event[1].op != Op::kEnd || event->ago != (event->op == Op::kClose ? 0 : 1)) return MarkCode::kOther;

  if (event->op == Op::kClose) {
    const ValueOutline& outline = table_.outlines[event->index];
    bool is_plain = outline.form != Form::kText && outline.members.empty() && !outline.lists_values;
    if (nesting >= 0 || (needs_.nodes && !is_plain)) return MarkCode::kOther;
    return (depth == 1 ? MarkCode::kEndObject : MarkCode::kCloseObject) + (outline.form == Form::kArray);
  }
  if (depth == 0 ? event->label != label_ : event->label < kItemLabel) return MarkCode::kOther;
  const bool is_key = event->label == kKeyLabel;
  if (event->op == Op::kOpen) return nesting > 0 && !is_key ? MarkCode::kOpen : MarkCode::kOther;
  // A document that is one token may have run into the next.
  if (nesting != 0 || (is_key && !value_follows(step.next)) || (depth == 0 && records_ == Records::kDocuments))
    return MarkCode::kOther;
  uint8_t action = leaf_action({event->index, is_key});
  return is_key && depth == 1 && action != MarkCode::kOther ? action | MarkCode::kOwnKey : action;
}

uint8_t MarkTable::leaf_action(Leaf leaf) {
  size_t index = std::ranges::find(leaves_, leaf) - leaves_.begin();
  if (MarkCode::kFirstLeaf + index == MarkCode::kEndObject) return MarkCode::kOther;
  if (index == leaves_.size()) leaves_.push_back(leaf);
  return static_cast<uint8_t>(MarkCode::kFirstLeaf + index);
}

// Whether the next event from this state on is sure to start a key's value.
bool MarkTable::value_follows(uint32_t state) const {
  std::vector<uint32_t> reached{state};
  for (size_t i = 0; i < reached.size(); ++i) {
    for (uint32_t token = 0; token < table_.width(); ++token) {
      const BracketStep step = table_.step(reached[i], token);
      const ValueEvent& event = table_.events[step.events];
      if (step.next == 0 || (event.op != ValueEvent::Op::kClose && event.label == kValueLabel)) continue;
      if (event.op != ValueEvent::Op::kEnd || table_.nesting[token] != 0) return false;
      if (std::ranges::count(reached, step.next) == 0) reached.push_back(step.next);
    }
  }
  return true;
}

}  // namespace shiftwork
