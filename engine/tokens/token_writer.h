#pragma once

#include <optional>

#include "engine/input/token_file.h"
#include "engine/output/output_file.h"
#include "engine/tokens/sentence_writer.h"

namespace shiftwork {

// Writes the accepted records as a .tok file, or as lines of token names. `lr` and `file` outlive it.
class TokenWriter final : public SentenceWriter {
 public:
  TokenWriter(const LrTable& lr, OutputFile& file, bool as_names);

  void finish() override;
  uint64_t token_count() const { return token_count_; }

 private:
  void take(std::vector<uint16_t>& sentences) override;

  const LrTable& lr_;
  OutputFile& file_;
  std::optional<TokenFileEncoder> token_file_;
  std::string names_;
  uint64_t token_count_ = 0;
};

}  // namespace shiftwork
