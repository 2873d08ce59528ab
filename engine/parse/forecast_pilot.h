// The fast path for records that no scan table settles. Lanes foretell the tokens of a stretch of input, whatever
// records lie in it, and the packed tables take them in one run. Where the parser refuses one, the driver lexes that
// token with its true context, and the run goes on as soon as the two agree again.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "engine/drive/pilot.h"
#include "engine/frame/open_block.h"
#include "engine/scan/token_forecast.h"

namespace shiftwork {

// A worker keeps it from one input to the next, with the cells that it has folded.
class ForecastPilot final : public Pilot {
 public:
  ForecastPilot(std::shared_ptr<const TableSet> tables, Kernel kernel, const RunOptions& options);

  const TableSet& tables() const { return *tables_; }
  void enter(OpenBlock& block);
  // Adds the tokens that it could not settle since enter().
  void leave(BlockResult& result);

  // How many sentences it has accepted, and failed on.
  uint64_t accepted() const { return accepted_; }
  uint64_t failed() const { return failed_; }
  // Of the last failure, for --stats.
  const std::string& reason();

  void begin(std::string_view text, bool is_whole, bool more_follows) override;
  size_t take_foretold(Place place, std::pmr::vector<Token>& tokens, std::pmr::vector<uint32_t>& positions) override;
  void note_shifted(SymbolId token) override;
  void end(size_t at, bool accepted) override;

 private:
  bool foretell_from(uint64_t offset, uint32_t mode);
  bool is_in_step(Place place) const;
  void append(size_t first, size_t end, std::pmr::vector<Token>& tokens, std::pmr::vector<uint32_t>& positions);
  std::string named(uint32_t token) const;

  std::shared_ptr<const TableSet> tables_;
  std::optional<TokenForecast> forecast_;
  std::vector<uint8_t> is_checked_;  // per terminal
  bool has_checks_ = false, heeds_line_start_ = false;

  const Window* window_ = nullptr;
  double* scan_seconds_ = nullptr;
  bool derives_ = false, needs_tokens_ = false;

  // Offsets are the input's. The text is empty if it does not lie in the window.
  std::string_view text_;
  uint64_t offset_ = 0;
  uint64_t limit_ = 0;  // no foretold token of this sentence ends later
  uint64_t whole_end_ = 0;
  uint64_t streak_begin_ = 0, streak_end_ = 0;  // of the sentences that came one after the other
  size_t entry_ = 0;                            // of the forecast, where it was last used
  uint32_t last_token_ = kNone, refused_ = kNone;

  // Tokens since the forecast was last judged.
  uint64_t foretold_ = 0, lexed_ = 0;
  uint64_t pause_ = 0;  // tokens left to lex without a forecast
  uint32_t poor_stretches_ = 0;

  uint64_t accepted_ = 0, failed_ = 0;
  std::map<std::pair<uint32_t, uint32_t>, uint64_t> mistakes_;  // by the token foretold and the true one
  std::map<std::pair<uint32_t, uint32_t>, std::string> mistake_words_;
  std::map<uint32_t, std::string> reasons_;  // by the last token before an error
};

}  // namespace shiftwork
