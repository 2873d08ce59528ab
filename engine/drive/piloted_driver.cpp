// The parts of the driver that choose between its own parser and a pilot.
#include "engine/drive/pilot.h"
#include "engine/drive/reference_driver.h"

namespace shiftwork {

ReferenceDriver::Outcome ReferenceDriver::parse(const Request& request) {
  is_piloted_ = pilot_ != nullptr;
  if (is_piloted_) {
    pilot_->begin(request.text, request.stop == Stop::kNothing, request.more_follows);
    const Outcome outcome = run(request);
    const bool stands = outcome != Outcome::kRejected && pilot_->feed().trouble() == SentenceFeed::Trouble::kNone;
    if (!stands || outcome == Outcome::kAccepted) pilot_->end(at_, stands);
    if (stands) return outcome;
    is_piloted_ = false;
  }
  return run(request);
}

Derivation ReferenceDriver::derivation() const {
  return {tokens_, is_piloted_ ? pilot_->feed().reductions() : parser_.reductions()};
}

ReferenceParser::Step ReferenceDriver::push(SymbolId token) {
  if (!is_piloted_) return parser_.push(token);
  if (!pilot_->feed().push(token)) return Step::kUnexpected;
  if (token == kEndToken) return Step::kAccepted;
  pilot_->note_shifted(token);
  return Step::kShifted;
}

bool ReferenceDriver::can_take(SymbolId token) {
  return is_piloted_ ? pilot_->feed().can_take(token) : parser_.can_take(token);
}

void ReferenceDriver::take_foretold() {
  if (table_.modes.empty()) {
    at_ = pilot_->take_foretold({at_, kMainMode, false}, tokens_, positions_);
    return;
  }
  if (token_begin_ != at_) return;
  const auto mode = static_cast<uint32_t>(&modes_.current() - table_.modes.data());
  const size_t end = pilot_->take_foretold({at_, mode, at_line_start_}, tokens_, positions_);
  if (end == at_) return;
  at_ = token_begin_ = end;
  at_line_start_ = request_.text[end - 1] == '\n';
  stalls_ = end > furthest_ ? 0 : stalls_ + 1;
  furthest_ = std::max(furthest_, end);
}

}  // namespace shiftwork
