#include "inspect/generate/generate.h"

#include "engine/block/options.h"
#include "engine/input/token_file.h"
#include "inspect/generate/corpus_form.h"

namespace shiftwork {
namespace {

constexpr unsigned kCoveringRounds = 200, kMaxFruitlessAttempts = 64;
constexpr size_t kFirstBatchTokens = 1 << 10, kMaxBatchTokens = 1 << 18;

class CorpusGenerator {
 public:
  CorpusGenerator(const Grammar& grammar, const std::shared_ptr<const TableSet>& tables,
                  const GenerateSettings& settings, const std::function<void(std::string_view)>& write)
      : grammar_(grammar),
        settings_(settings),
        write_(write),
        form_(make_corpus_form(grammar, tables, settings)),
        supply_(grammar, *tables, form_->unwritable(), settings.seed) {
    if (settings.form == GeneratedForm::kTokens) token_file_.emplace(tables->lr);
  }

  GeneratedCorpus run() {
    write_(form_->opening);
    if (settings_.form == GeneratedForm::kText && grammar_.records.kind == RecordKind::kFile) {
      add_document();
    } else {
      add_sentences();
    }
    write_(token_file_ ? token_file_->finish() : form_->closing);
    return made_;
  }

 private:
  bool reached(uint64_t tokens, uint64_t bytes) const { return tokens >= settings_.tokens || bytes >= settings_.bytes; }
  // A language of one empty sentence never reaches a number of tokens.
  bool complete() const {
    constexpr uint64_t kManySentences = 100;
    return reached(made_.tokens == 0 && made_.sentences >= kManySentences ? made_.sentences : made_.tokens,
                   made_.bytes);
  }

  void add_sentences() {
    for (unsigned round = 0; round < kCoveringRounds && !complete() && !supply_.uncovered_rules().empty(); ++round) {
      for (const WrittenSentence& sentence : add_batch(supply_.covering_batch())) {
        std::vector<uint16_t> tokens = form_->tokens_read(sentence);
        supply_.mark_covered({tokens.data(), tokens.size() - 1});
      }
    }
    made_.uncovered_rules = supply_.uncovered_rules();
    unsigned fruitless = 0;
    for (size_t tokens = kFirstBatchTokens; !complete();) {
      fruitless = add_batch(supply_.random_batch(tokens)).empty() ? fruitless + 1 : 0;
      if (fruitless == kMaxFruitlessAttempts) give_up();
      if (fruitless == 0) tokens = std::min(2 * tokens, kMaxBatchTokens);
    }
  }

  // A file is one sentence, so a list in it grows until the size is reached, or until the parser refuses.
  void add_document() {
    uint64_t max_bytes = RunOptions().max_record_size;
    std::string best;
    size_t repeats = 1;
    for (unsigned failures = 0; failures < kMaxFruitlessAttempts && !reached(made_.tokens, made_.bytes);) {
      std::vector<WrittenSentence> written = form_->write(split_sentences(supply_.long_sentence(repeats)));
      if (written.empty() || written[0].bytes.size() <= best.size() || written[0].bytes.size() > max_bytes) {
        failures += 1 + best.size() * kMaxFruitlessAttempts / 4 / max_bytes;
        continue;
      }
      best = written[0].bytes;
      made_ = {1, written[0].tokens.size(), best.size()};
      double missing = std::min(static_cast<double>(settings_.tokens) / static_cast<double>(made_.tokens),
                                static_cast<double>(settings_.bytes) / static_cast<double>(made_.bytes));
      repeats = 1 + static_cast<size_t>(static_cast<double>(repeats) * std::min(1.02 * missing, 4.0));
    }
    if (best.empty()) give_up();
    write_(best);
  }

  // Returns the sentences that went into the corpus.
  std::vector<WrittenSentence> add_batch(std::span<const uint16_t> batch) {
    std::vector<WrittenSentence> written = form_->write(split_sentences(batch));
    bytes_.clear();
    tokens_.clear();
    size_t used = 0;
    for (; used < written.size() && !complete(); ++used) add(written[used]);
    written.resize(used);
    write_(token_file_ ? token_file_->add(tokens_) : bytes_);
    return written;
  }

  void add(const WrittenSentence& sentence) {
    if (token_file_) {
      tokens_.insert(tokens_.end(), sentence.tokens.data(), sentence.tokens.data() + sentence.tokens.size() + 1);
      made_.bytes += (sentence.tokens.size() + 1) * token_width(grammar_.terminal_count);
    } else {
      std::string_view separator = made_.sentences == 0 ? std::string_view() : form_->separator;
      bytes_.append(separator).append(sentence.bytes);
      made_.bytes += separator.size() + sentence.bytes.size();
    }
    ++made_.sentences;
    made_.tokens += sentence.tokens.size();
  }

  [[noreturn]] void give_up() const {
    throw Error(Error::Kind::kLimit, grammar_.file +
                                         ": the parser rejects every random sentence, because of resolved "
                                         "conflicts, attribute rules or tokens that run together");
  }

  const Grammar& grammar_;
  const GenerateSettings& settings_;
  const std::function<void(std::string_view)>& write_;
  std::unique_ptr<CorpusForm> form_;
  SentenceSupply supply_;
  std::optional<TokenFileEncoder> token_file_;
  GeneratedCorpus made_;
  std::string bytes_;
  std::vector<uint16_t> tokens_;
};

}  // namespace

GeneratedCorpus generate_corpus(const Grammar& grammar, const std::shared_ptr<const TableSet>& tables,
                                const GenerateSettings& settings, const std::function<void(std::string_view)>& write) {
  return CorpusGenerator(grammar, tables, settings, write).run();
}

}  // namespace shiftwork
