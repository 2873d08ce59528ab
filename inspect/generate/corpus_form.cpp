#include "inspect/generate/corpus_form.h"

#include "engine/batch/batch.h"
#include "engine/drive/reference_driver.h"
#include "engine/emit/writers.h"
#include "engine/input/open_source.h"
#include "engine/input/token_names.h"
#include "inspect/generate/speller.h"

namespace shiftwork {
namespace {

// Drops sentences until a real parse of the rest has no rejects.
void keep_accepted(const CorpusForm& form, Input input, std::vector<WrittenSentence>& sentences) {
  for (size_t before = 0; !sentences.empty() && sentences.size() != before;) {
    std::string text = form.opening;
    std::vector<uint64_t> starts;
    for (const WrittenSentence& sentence : sentences) {
      if (!starts.empty()) text += form.separator;
      starts.push_back(text.size());
      text += sentence.bytes;
    }
    input.source = memory_source(std::move(text.append(form.closing)));

    RunOptions options;
    options.max_record_size = UINT32_MAX / 2;
    options.on_reject = [&](const Reject& reject) {
      size_t index = std::upper_bound(starts.begin() + 1, starts.end(), reject.record_offset) - starts.begin() - 1;
      do {
        sentences[index++].bytes = {};
      } while (index < starts.size() && starts[index] < reject.record_offset + reject.record_length);
    };
    run_batch(
        1, [&](size_t) { return input; }, *make_null_writer(), options);
    before = sentences.size();
    std::erase_if(sentences, [](const WrittenSentence& sentence) { return sentence.bytes.empty(); });
  }
}

// Lets `append` add each sentence to `buffer`, and keeps those for which it adds something.
std::vector<WrittenSentence> write_each(const std::vector<SentenceView>& sentences, std::string& buffer, auto append) {
  buffer.clear();
  std::vector<size_t> ends{0};
  for (SentenceView sentence : sentences) {
    append(sentence);
    ends.push_back(buffer.size());
  }
  std::vector<WrittenSentence> written;
  for (size_t i = 0; i < sentences.size(); ++i) {
    if (ends[i + 1] > ends[i]) written.push_back({sentences[i], {buffer.data() + ends[i], ends[i + 1] - ends[i]}});
  }
  return written;
}

// Names, or for a token file nothing but the tokens.
class TokenForm final : public CorpusForm {
 public:
  TokenForm(std::shared_ptr<const TableSet> tables, bool as_names) : tables_(std::move(tables)), as_names_(as_names) {}

  // Bison's `error` stands for recovery, and is in no input.
  std::vector<bool> unwritable() const override {
    std::vector<bool> flags(tables_->lr.terminal_count);
    for (SymbolId token = 0; token < flags.size(); ++token) {
      flags[token] = token == kEndToken || (tables_->source_is_bison && tables_->lr.names[token] == "error");
    }
    return flags;
  }

  std::vector<WrittenSentence> write(const std::vector<SentenceView>& sentences) override {
    std::vector<WrittenSentence> written;
    if (!as_names_ && !tables_->attributes) {
      for (SentenceView sentence : sentences) written.push_back({sentence, {}});
      return written;
    }
    written = write_each(sentences, buffer_, [&](SentenceView sentence) {
      append_token_names(tables_->lr, {sentence.data(), sentence.size() + 1}, buffer_);
    });
    if (tables_->attributes) keep_accepted(*this, {.tables = tables_, .kind = InputKind::kNames}, written);
    return written;
  }

 private:
  std::shared_ptr<const TableSet> tables_;
  bool as_names_;
  std::string buffer_;
};

class TextForm final : public CorpusForm {
 public:
  TextForm(const Grammar& grammar, std::shared_ptr<const TableSet> tables, uint64_t seed)
      : grammar_(grammar), tables_(std::move(tables)), speller_(grammar, seed), driver_(*tables_, UINT64_MAX) {
    if (grammar.records.kind != RecordKind::kElements) return;
    separator = closing = "\n";
    if (grammar.records.open == kEndToken) return;
    opening = spelled(grammar.records.open) + "\n";
    separator = spelled(grammar.records.separator) + "\n";
    closing = "\n" + spelled(grammar.records.close) + "\n";
  }

  std::vector<bool> unwritable() const override { return speller_.unspellable(); }

  std::vector<uint16_t> tokens_read(const WrittenSentence& sentence) override {
    bool has_terminator = grammar_.records.kind == RecordKind::kEnding;
    std::string_view text = sentence.bytes;
    if (text.ends_with('\n') && !has_terminator) text.remove_suffix(1);
    auto stop = has_terminator ? ReferenceDriver::Stop::kSeparator : ReferenceDriver::Stop::kNothing;
    if (driver_.parse({text, stop}) != ReferenceDriver::Outcome::kAccepted) return CorpusForm::tokens_read(sentence);
    std::vector<uint16_t> tokens;
    for (const Token& token : driver_.derivation().tokens) tokens.push_back(static_cast<uint16_t>(token.symbol));
    // Rules may or may not take the terminator that was added.
    if (has_terminator && std::ranges::equal(std::span(tokens).first(tokens.size() - 1), sentence.tokens))
      tokens.pop_back();
    tokens.push_back(kEndToken);
    return tokens;
  }

  std::vector<WrittenSentence> write(const std::vector<SentenceView>& sentences) override {
    std::vector<WrittenSentence> written = write(sentences, true);
    return written.empty() ? write(sentences, false) : written;
  }

 private:
  std::vector<WrittenSentence> write(const std::vector<SentenceView>& sentences, bool variety) {
    std::vector<WrittenSentence> written =
        write_each(sentences, buffer_, [&](SentenceView sentence) { append(sentence, variety); });
    Input input{.tables = tables_};
    if (grammar_.columns && !written.empty()) input.columns.resize(settle_columns(written));
    keep_accepted(*this, input, written);
    return written;
  }

  std::string spelled(SymbolId token) {
    std::string text;
    speller_.append(std::array{static_cast<uint16_t>(token)}, text);
    return text;
  }

  // Every row must have as many cells as the first, which serves as the header.
  size_t settle_columns(const std::vector<WrittenSentence>& written) {
    for (const WrittenSentence& sentence : written) {
      if (columns_ == 0 && sentence.tokens.size() > 1) columns_ = sentence.tokens.size();
    }
    return std::max<size_t>(columns_, 1);
  }

  bool starts_record(std::string_view text) const {
    const Dfa& dfa = *grammar_.records.start_pattern;
    uint32_t state = dfa.start;
    for (size_t i = 0; i < text.size() && !dfa.accepting[state]; ++i) state = dfa.step(state, text[i]);
    return dfa.accepting[state];
  }

  void append(SentenceView sentence, bool variety) {
    const RecordDeclaration& records = grammar_.records;
    size_t start = buffer_.size();
    speller_.append(sentence, buffer_, variety);
    std::string_view text = std::string_view(buffer_).substr(start);
    // A blank line is no record.
    bool blank = records.kind != RecordKind::kFile && text.find_first_not_of(" \t\r\n") == std::string_view::npos;
    if (blank || (records.kind == RecordKind::kStarting && !starts_record(text))) return buffer_.resize(start);

    if (records.kind == RecordKind::kEnding && sentence.back() != records.separator)
      buffer_ += spelled(records.separator);
    bool by_lines = records.kind != RecordKind::kFile && records.kind != RecordKind::kElements &&
                    records.kind != RecordKind::kEnding;
    if (by_lines || (records.kind != RecordKind::kElements && skips_line_feed())) buffer_ += '\n';
  }

  bool skips_line_feed() const {
    return std::ranges::any_of(grammar_.skips, [](const Pattern& skip) { return skip.dfa->matches("\n"); });
  }

  const Grammar& grammar_;
  std::shared_ptr<const TableSet> tables_;
  Speller speller_;
  ReferenceDriver driver_;
  size_t columns_ = 0;
  std::string buffer_;
};

}  // namespace

std::unique_ptr<CorpusForm> make_corpus_form(const Grammar& grammar, std::shared_ptr<const TableSet> tables,
                                             const GenerateSettings& settings) {
  if (settings.form != GeneratedForm::kText) {
    return std::make_unique<TokenForm>(std::move(tables), settings.form == GeneratedForm::kNames);
  }
  if (!tables->lexer) {
    throw Error(Error::Kind::kUsage,
                grammar.file + ": its tokens have no patterns, so it has no text; write names or tokens");
  }
  return std::make_unique<TextForm>(grammar, std::move(tables), settings.seed);
}

}  // namespace shiftwork
