#include "engine/batch/block_worker.h"

#include "engine/base/phase_timer.h"
#include "engine/each/each_parser.h"
#include "engine/match/match_parser.h"
#include "engine/parse/text_parser.h"
#include "engine/tokens/token_parser.h"
#include "shiftwork/error.h"

namespace shiftwork {

std::unique_ptr<BlockParser> make_block_parser(const BlockContext& context, KeptScanner& scanner) {
  auto make_outer = [&](const BlockContext& outer) { return make_block_parser(outer, scanner); };
  if (std::unique_ptr<BlockParser> parser = make_each_parser(context, scanner, make_outer)) return parser;
  if (context.input.tables->layouts) return make_match_parser(context);
  return context.input.kind == InputKind::kText ? make_text_parser(context, scanner) : make_token_parser(context);
}

void BlockWorker::turn_to(const OpenInput& open) {
  PhaseTimer timer(phases.load);
  if (!encoder_) encoder_ = writer_.make_encoder();
  parser_.reset();
  input_ = nullptr;
  BlockContext context{open.input, open.type, options_, open.needs, *encoder_, phases};
  parser_ =
      open.sections ? make_section_parser(context, *open.sections, scanner_) : make_block_parser(context, scanner_);
  input_ = &open;
}

void BlockWorker::parse(const OpenInput& open, const BlockTask& task, BlockResult& result) {
  if (!result.output) result.output = writer_.make_block();
  result.clear();
  if (input_ != &open) turn_to(open);
  try {
    parser_->parse(task, result);
  } catch (const Source::Released&) {
    if (task.in_order) throw Error(Error::Kind::kIo, "a stream was read out of order");
    result.needs_order = true;
  }
}

}  // namespace shiftwork
