// How generated sentences become bytes.
#pragma once

#include <memory>
#include <string>

#include "inspect/generate/generate.h"
#include "inspect/generate/sentence_supply.h"

namespace shiftwork {

struct WrittenSentence {
  SentenceView tokens;
  std::string_view bytes;
};

class CorpusForm {
 public:
  virtual ~CorpusForm() = default;

  // The tokens that a parse finds in the sentence, with kEndToken. In text, one token can read as another.
  virtual std::vector<uint16_t> tokens_read(const WrittenSentence& sentence) {
    return {sentence.tokens.data(), sentence.tokens.data() + sentence.tokens.size() + 1};
  }
  // Per terminal, whether it cannot be written.
  virtual std::vector<bool> unwritable() const = 0;
  // Writes those of the sentences that `parse` will accept. The result is valid until the next call.
  virtual std::vector<WrittenSentence> write(const std::vector<SentenceView>& sentences) = 0;

  // What a file has around and between its sentences.
  std::string opening, separator, closing;
};

// With GeneratedForm::kTokens, the bytes of sentences are of no use: a TokenFileEncoder makes the file.
std::unique_ptr<CorpusForm> make_corpus_form(const Grammar& grammar, std::shared_ptr<const TableSet> tables,
                                             const GenerateSettings& settings);

}  // namespace shiftwork
