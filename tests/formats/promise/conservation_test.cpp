// Nothing lost, nothing invented, for every built-in format. The records' own text and the rejects' extents are laid
// over the input in order; whatever lies between them must be something that the format says to skip.
#include <algorithm>
#include <cctype>
#include <filesystem>
#include <random>

#include "engine/input/open_source.h"
#include "formats/builtin/builtin.h"
#include "formats/corpus/corpus.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {
namespace {

// Keeps each record's text, from its first token to its last.
class TextCollector final : public RecordWriter {
 public:
  std::vector<std::string> texts;

  RecordNeeds needs(const RecordType&) const override { return {.derivation = true}; }
  std::unique_ptr<RecordEncoder> make_encoder() override { return std::make_unique<Encoder>(); }
  std::unique_ptr<EncodedBlock> make_block() override { return std::make_unique<Texts>(); }
  void commit(EncodedBlock& block) override {
    std::ranges::move(static_cast<Texts&>(block).texts, std::back_inserter(texts));
  }
  void finish() override {}

 private:
  struct Texts final : EncodedBlock {
    void clear() override { texts.clear(); }
    std::vector<std::string> texts;
  };
  struct Encoder final : RecordEncoder {
    void encode(std::span<const Record> records, EncodedBlock& block) override {
      for (const Record& record : records) {
        std::span<const Token> tokens = record.shape->derivation.tokens;
        static_cast<Texts&>(block).texts.emplace_back(
            tokens.empty() ? "" : record.slice({tokens.front().begin, tokens.back().end}));
      }
    }
  };
};

struct Piece {
  size_t begin, end;
  bool accepted;
  bool operator==(const Piece&) const = default;
};

class Auditor {
 public:
  explicit Auditor(const std::string& format)
      : format_(format), tables_(load_format_tables(format)), grammar_(load_format_grammar(format)) {}

  const Framing& framing() const { return tables_->framing; }

  // Requires that each byte is in exactly one record, reject or skip, and returns the records and rejects.
  std::vector<Piece> account_for(const std::string& text, uint64_t block_size) const {
    Corpus corpus({{"input", text.size(), memory_source(text)}}, {});
    corpus.use_format(format_, tables_);
    TextCollector records;
    std::vector<Reject> rejects;
    corpus.parse(records, {.threads = 1, .block_size = block_size, .on_reject = [&](const Reject& reject) {
                             rejects.push_back(reject);
                           }});

    std::vector<Piece> pieces;
    auto record = records.texts.begin();
    auto reject = rejects.begin();
    for (size_t at = corpus.open(0).first_offset; at < text.size();) {
      std::string_view rest = std::string_view(text).substr(at);
      size_t next_reject = reject == rejects.end() ? text.size() : reject->record_offset;
      if (at == next_reject) {
        REQUIRE(reject->text == rest.substr(0, reject->record_length));
        pieces.push_back({at, at + (reject++)->record_length, false});
        at = pieces.back().end;
      } else if (record != records.texts.end() && rest.substr(0, next_reject - at).starts_with(*record)) {
        pieces.push_back({at, at + (record++)->size(), true});
        at = pieces.back().end;
      } else {
        size_t size = skipped(rest, at == 0 || text[at - 1] == '\n');
        if (size == 0 || at > next_reject) FAIL("nothing accounts for, or two things share: " << rest.substr(0, 80));
        at = std::min(at + size, next_reject);
      }
    }
    // What the end of the input lacks is a reject of no length.
    for (; reject != rejects.end(); ++reject) REQUIRE(reject->record_length == 0);
    REQUIRE(record == records.texts.end());
    return pieces;
  }

 private:
  static size_t longest_match(const Dfa& dfa, std::string_view text) {
    size_t longest = 0;
    for (uint32_t at = 0, state = dfa.start; at < text.size() && state != 0; ++at) {
      state = dfa.step(state, text[at]);
      if (dfa.accepting[state] != 0) longest = at + 1;
    }
    return longest;
  }

  // How much of the text's start is no record by the format's own word.
  size_t skipped(std::string_view text, bool starts_line) const {
    if (std::isspace(static_cast<unsigned char>(text[0])) != 0) return 1;
    for (const std::optional<LinePattern>* rule : {&framing().lines.ignore, &framing().lines.header}) {
      if (!starts_line || !*rule || !(*rule)->matches_start_of(text)) continue;
      // The whole line, and no less than the pattern names.
      return std::min(text.find('\n', (*rule)->longest_match(text) - 1), text.size());
    }
    size_t longest = 0;
    for (const Pattern& skip : grammar_.skips) longest = std::max(longest, longest_match(*skip.dfa, text));
    for (SymbolId symbol : {grammar_.records.open, grammar_.records.separator, grammar_.records.close}) {
      if (symbol != kNone) longest = std::max(longest, longest_match(*grammar_.symbols[symbol].pattern->dfa, text));
    }
    return longest;
  }

  std::string format_;
  SharedTables tables_;
  Grammar grammar_;
};

std::string sample_of(const std::string& format) {
  for (const auto& entry : std::filesystem::directory_iterator("corpora/" + format)) {
    if (entry.path().stem() == "sample") return read_file(entry.path());
  }
  throw std::runtime_error(format + " has no sample");
}

// Changes a letter or a digit of every third record, which leaves quotes, brackets and terminators as they are.
void check_neighbours(const Auditor& auditor, const std::string& clean, std::mt19937& random) {
  std::vector<Piece> whole = auditor.account_for(clean, 1 << 20);
  std::string text = clean;
  size_t first = 1 + random() % 3;
  for (size_t i = first; i < whole.size(); i += 3) {
    size_t at = whole[i].begin + random() % (whole[i].end - whole[i].begin);
    if (std::isalnum(static_cast<unsigned char>(text[at])) != 0) text[at] = "!\x01= "[random() % 4];
  }
  CAPTURE(text);
  std::vector<Piece> pieces = auditor.account_for(text, 64 + random() % 300);
  for (size_t i = 0; i < whole.size(); ++i) {
    if (i >= first && (i - first) % 3 == 0) continue;
    // A line that no longer looks like the start of a record continues the one before: that is what the format says.
    bool absorbs_next = auditor.framing().kind == RecordKind::kStarting && i + 1 < whole.size() &&
                        (i + 1) % 3 == first % 3 && std::ranges::count(pieces, whole[i + 1].begin, &Piece::begin) == 0;
    INFO(clean.substr(whole[i].begin, whole[i].end - whole[i].begin));
    CHECK(std::ranges::any_of(
        pieces, [&](const Piece& piece) { return absorbs_next ? piece.begin == whole[i].begin : piece == whole[i]; }));
  }
}

TEST_CASE("each byte is in one record, reject or skip, and damage to a record leaves its neighbours whole") {
  for (const BuiltinFormat& builtin : builtin_formats()) {
    const std::string format(builtin.name);
    CAPTURE(format);
    std::mt19937 random(format.size());
    Auditor auditor(format);
    std::string sample = sample_of(format), clean = sample;
    std::erase(clean, '\r');
    // In a document, a syntax error costs all that follows it.
    bool is_document = auditor.framing().kind == RecordKind::kFile || auditor.framing().kind == RecordKind::kElements;
    // A sample's last statement may do without its terminator.
    if (format == "sql") clean += ";\n";
    while (!is_document && clean.size() < 2000) clean += std::string(clean);
    std::vector<Piece> pieces = auditor.account_for(clean, 128);
    CHECK((!pieces.empty() && std::ranges::all_of(pieces, &Piece::accepted)));

    // A header stays as it is, for without one there may be no columns to read.
    size_t head = pieces.front().begin;
    for (unsigned rarity : {15, 60, 150, 400}) {
      std::string text =
          clean.substr(0, head) + mutated_text(clean.substr(head), random, "\"'\n\n ,;[]{}<>=:\\1a\xE9", rarity);
      CAPTURE(text);
      auditor.account_for(text, 64 + random() % 500);
    }
    for (int round = 0; round < 3 && !is_document; ++round) check_neighbours(auditor, clean, random);
  }
}

TEST_CASE("no CSV record is made from the inside of a cell, whatever is wrong with its row") {
  std::mt19937 random(5);
  Auditor auditor("csv");
  std::string text = "a,b\n";
  std::vector<Piece> wanted;
  for (int row = 0; row < 300; ++row) {
    size_t begin = text.size(), cells = row < 3 || random() % 3 != 0 ? 2 : 1 + random() % 14;
    for (size_t cell = 0; cell < cells; ++cell) {
      text += (cell == 0 ? "" : ",") + std::string(random() % 2 == 0 ? "x" : "\"p\nq,r\n\"\"s\"\",t\nu\"");
    }
    bool has_stray_quote = row >= 3 && random() % 8 == 0;
    if (has_stray_quote) text += random() % 2 == 0 ? ",\"open" : ",\"shut\"early";
    wanted.push_back({begin, text.size(), cells == 2 && !has_stray_quote});
    text += '\n';
  }
  for (uint64_t block_size : {64, 1000, 1 << 20}) CHECK((auditor.account_for(text, block_size) == wanted));
}

}  // namespace
}  // namespace shiftwork::test
