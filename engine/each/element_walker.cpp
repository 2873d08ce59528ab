// Finds the outermost XML elements of a name. The grammar's tokens and bracket automaton check the syntax. What its
// attribute rules require needs the whole document, so the same is required here as the tokens go by: that tags match,
// that no attribute is repeated, and that other entities than XML's own have a DOCTYPE to declare them.
#include "engine/each/element_walker.h"

#include <algorithm>
#include <utility>

#include "engine/each/document_walker.h"
#include "engine/each/element_record.h"
#include "engine/each/marked_element.h"
#include "engine/tables/archive.h"

namespace shiftwork {
namespace {

class ElementWalker final : public DocumentWalker {
 public:
  ElementWalker(const BlockContext& context, KeptScanner& kept)
      : DocumentWalker(context, kept, *context.input.tables->inner), meanings_(markup_tokens(context.type)) {
    if (feed_.follows_scan())
      marked_.emplace(context.type, meanings_, context.options.max_depth, context.options.memory);
  }

 private:
  using Role = MarkupRole;

  void restore(std::string_view levels) override {
    names_.clear();
    name_starts_.clear();
    has_doctype_ = has_root_ = closing_ = false;
    handed_fault_ = {};
    std::string names;
    if (!levels.empty())
      ArchiveReader{levels}(names, name_starts_, has_doctype_, has_root_, handed_fault_.message,
                            handed_fault_.expected);
    names_.append(names);
    element_.clear();
  }
  std::string save() const {
    ArchiveWriter writer;
    writer(std::string(names_.view()), name_starts_, has_doctype_, has_root_, handed_fault_.message,
           handed_fault_.expected);
    return writer.take();
  }
  bool may_start_block(uint32_t symbol, BracketStep, uint32_t) const override {
    return meanings_[symbol].role == Role::kOpen;
  }
  uint64_t oldest_needed() const override { return kUnlimited; }

  uint64_t walk(Lexeme token, uint32_t) override {
    if (!handed_fault_.message.empty()) return fail(token.begin, std::exchange(handed_fault_, {}));
    for (;; token = feed_.next(state_)) {
      if (token.symbol == kEndToken) return kUnlimited;
      if (token.symbol == kNone) {
        if (has_root_ && stack_.empty() && !closing_ && block_.ends_at(token.begin)) return kUnlimited;
        return fail(token.begin, feed_.explain(state_, token.begin));
      }
      const MarkupToken& meaning = meanings_[token.symbol];
      const bool ends_element = std::exchange(closing_, false);
      if (meaning.role == Role::kOpen && !record_) {
        std::string_view name = name_in(token);
        bool is_record = is_record_name(name);
        if (stops_before(token.begin, stack_.size(), is_record)) return hand_over(token, state_, 0, save());
        if (is_record && !ends_element && read_from_marks()) continue;
        if (is_record) begin_record(token.begin);
        element_.clear();
      }
      if (meaning.role != Role::kOther && !deal_with(token, meaning)) return fail(token.begin, std::move(fault_));
      take(token.symbol, table_.step(state_, token.symbol));
      if (ends_element) end_element(token);
    }
  }

  // Takes the record at the current token, and those that follow it in its level. False if it takes none.
  bool read_from_marks() {
    const Marks marks = marked_ && !feed_.ahead().empty() && !is_too_deep() ? feed_.marks_ahead() : Marks{};
    if (!marked_ || marks.count == 0) return false;
    const uint64_t origin = feed_.scan_begin();
    uint32_t passed = 0;
    for (MarkedElement::Place place{1, state_};;) {
      const uint64_t begin = origin + marks.positions[place.mark - 1];
      marked_->enter(block_.window().at(origin), marks, has_doctype_);
      if (!marked_->read(place)) break;
      const uint64_t end = origin + marks.positions[place.mark - 1];
      if (end - begin > block_.max_record_size()) break;
      passed = place.mark - 1;
      state_ = place.state;
      note_end_of_root();
      place.state = state_;
      const bool has_sibling = is_record_name(marked_->find_sibling(place));
      begin_record(begin);
      queue_record(end, *marked_);
      if (!has_sibling || stops_before(origin + marks.positions[place.mark - 1], stack_.size(), true)) break;
    }
    if (passed != 0) feed_.pass_marks(passed);
    return passed != 0;
  }

  std::string_view name_in(const Lexeme& token) const {
    return meanings_[token.symbol].converter->peel(block_.window().view(token.begin, token.end)).text;
  }
  std::string_view text_in(const Lexeme& token) {
    const Converter& converter = *meanings_[token.symbol].converter;
    return converter.unescaped(converter.peel(block_.window().view(token.begin, token.end)), scratch_);
  }
  // Of the open element so many levels down.
  std::string_view open_name(size_t level) const {
    size_t end = level + 1 < name_starts_.size() ? name_starts_[level + 1] : names_.size();
    return names_.view().substr(name_starts_[level], end - name_starts_[level]);
  }

  bool is_record_name(std::string_view name) const {
    if (name.empty()) return false;
    const std::vector<std::string>& parts = inner_.path.parts();
    if (parts.empty()) return true;
    if (parts.size() > name_starts_.size() + 1) return false;
    for (size_t up = 0; up < parts.size(); ++up) {
      const std::string& part = parts[parts.size() - 1 - up];
      if (part != "*" && part != (up == 0 ? name : open_name(name_starts_.size() - up))) return false;
    }
    return true;
  }

  // False for a fault that costs the rest of the document.
  bool deal_with(const Lexeme& token, const MarkupToken& meaning) {
    const bool builds = record_ && keeps_limits(token.end);
    if (meaning.has_custom_entity && !has_doctype_) {
      return spoil(token, "undefined entity in: " +
                              std::string(block_.window().view(token.begin, std::min(token.end, token.begin + 200))));
    }
    switch (meaning.role) {
      case Role::kOpen:
        if (is_too_deep()) return refuse(too_deep().message);
        name_starts_.push_back(names_.size());
        names_.append(name_in(token));
        if (builds || !record_) element_.open(name_in(token));
        return true;
      case Role::kAttribute:
        if ((!builds && record_) || name_starts_.empty() || element_.add_attribute(name_in(token))) return true;
        return spoil(token, "duplicate attribute " + std::string(name_in(token)));
      case Role::kValue:
        if (builds && builds_values_) element_.add_value(text_in(token));
        return true;
      case Role::kText:
      case Role::kIndent:
        if (builds && builds_values_ && (meaning.role == Role::kText || element_.has_text()))
          element_.add_text(text_in(token));
        return true;
      case Role::kDoctype: has_root_ = false; return has_doctype_ = true;
      default: return close(token, meaning.role == Role::kClose, builds);
    }
  }

  bool close(const Lexeme& token, bool has_name, bool builds) {
    require_intact(!name_starts_.empty(), "the brackets of the automaton");
    std::string_view opened = open_name(name_starts_.size() - 1);
    if (has_name && name_in(token) != opened) {
      return refuse("mismatched tag: </" + std::string(name_in(token)) + "> does not close <" + std::string(opened) +
                    ">");
    }
    names_.set_end(names_.data() + name_starts_.back());
    name_starts_.pop_back();
    if (builds) element_.close();
    return closing_ = true;
  }

  void note_end_of_root() {
    if (!stack_.empty()) return;
    state_ = table_.start();
    has_root_ = true;
  }

  // After the '>' that follows a closing bracket.
  void end_element(const Lexeme& token) {
    note_end_of_root();
    if (!record_ || stack_.size() != record_->depth) return;
    if (!keeps_limits(token.end)) return end_record(token.end, nullptr, {});
    queue_record(token.end, element_);
  }

  template <class Element>
  void queue_record(uint64_t end, Element& element) {
    Arena& arena = block_.queue().arena();
    Shape* shape = block_.shapes().adopt({}, builds_values_ ? element.nodes() : std::span<const Node>(), arena);
    shape->has_distinct_keys = context_.type.computed_count == 0;
    char* text = arena.make<char>(element.text().size() + kPadding);
    std::ranges::copy(element.text(), text);
    end_record(end, shape, {.text = text, .positions = arena.copy(element.positions()).data()});
  }

  bool refuse(std::string message) {
    fault_ = {0, std::move(message)};
    return false;
  }
  // A fault that leaves the tags in order costs only the record that it is in.
  bool spoil(const Lexeme& token, std::string message) {
    if (!record_) return refuse(std::move(message));
    reject_record({token.begin - record_->begin, std::move(message)});
    return true;
  }

  // Where a later block owns the fault, it is handed the fault itself, since what revealed it may lie in this block.
  uint64_t fail(uint64_t offset, Fault fault) {
    if (!record_ && is_past_block(offset)) {
      handed_fault_ = std::move(fault);
      return hand_over({kNone, offset, offset}, state_, 0, save());
    }
    size_t reject = reject_rest(offset, std::move(fault));
    end_reject(reject, feed_.pass_to_end());
    return kUnlimited;
  }

  std::vector<MarkupToken> meanings_;  // per terminal
  const bool builds_values_ = context_.needs.nodes;
  ByteBuffer names_;  // of the open elements
  std::vector<uint64_t> name_starts_;
  bool has_doctype_ = false, has_root_ = false;  // the latter since the latest DOCTYPE
  bool closing_ = false;                         // the latest token was a closing bracket
  ElementRecord element_;
  std::optional<MarkedElement> marked_;
  Fault fault_, handed_fault_;
  std::string scratch_;
};

}  // namespace

std::unique_ptr<BlockParser> make_element_walker(const BlockContext& context, KeptScanner& kept) {
  return std::make_unique<ElementWalker>(context, kept);
}

}  // namespace shiftwork
