#include "inspect/report/trace_input.h"

#include <fmt/format.h>

#include "engine/drive/reference_driver.h"
#include "engine/frame/framer.h"
#include "engine/input/token_names.h"
#include "tablegen/lexer/lexer_builder.h"

namespace shiftwork {
namespace {

constexpr size_t kLongestShownText = 20;

// Takes a line and its end off `text`.
std::string_view take_trace_line(std::string_view& text) {
  std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  while (line.ends_with('\r')) line.remove_suffix(1);
  return line;
}

std::string in_backquotes(std::string_view text) {
  std::string_view shown = text.substr(0, std::min(text.find_first_of("\r\n"), kLongestShownText));
  return fmt::format("`{}{}`", shown, shown.size() < text.size() ? "..." : "");
}

// The grammar's tokens, in any order.
Grammar any_token_grammar(Grammar grammar, const PatternSet& patterns) {
  SymbolId list = grammar.start();
  grammar.rules.resize(1);
  grammar.rules.push_back({list});
  for (SymbolId token = 1; token < grammar.terminal_count; ++token) {
    if (patterns.patterns[token].dfa) grammar.rules.push_back({list, {list, token}});
  }
  grammar.records = {RecordKind::kFile};
  return grammar;
}

TableSet lexing_tables(const Grammar& grammar, Method method, uint32_t max_states) {
  TableSet tables;
  tables.lr = build_lr_table(grammar, method, max_states).table;
  tables.framing = build_framing(grammar);
  tables.lexer = build_lexer(grammar, PatternSet(grammar), tables.lr, tables.framing);
  return tables;
}

class TextSplitter {
 public:
  TextSplitter(const Grammar& grammar, Method method, uint32_t max_states)
      : grammar_(grammar),
        tables_(lexing_tables(grammar, method, max_states)),
        free_tables_(lexing_tables(any_token_grammar(grammar, PatternSet(grammar)), Method::kSlr, kDefaultMaxStates)),
        driver_(tables_, UINT64_MAX),
        free_driver_(free_tables_, UINT64_MAX) {}

  std::vector<TraceSentence> split(std::string_view input) {
    RecordKind kind = grammar_.records.kind;
    if (kind == RecordKind::kFile || kind == RecordKind::kElements) {
      read_record(input, ReferenceDriver::Stop::kNothing);
      return std::move(sentences_);
    }
    while (!input.empty()) {
      std::string_view rest = input, line = take_trace_line(rest);
      if (is_blank(line, kind == RecordKind::kRow)) {
        input = rest;
      } else if (kind == RecordKind::kEnding || kind == RecordKind::kRow) {
        auto stop = kind == RecordKind::kRow ? ReferenceDriver::Stop::kLineEnd : ReferenceDriver::Stop::kSeparator;
        input.remove_prefix(std::max<size_t>(1, read_record(input, stop)));
      } else {
        read_record(take_record_lines(input), ReferenceDriver::Stop::kNothing);
      }
    }
    return std::move(sentences_);
  }

 private:
  bool starts_record(std::string_view line) const {
    if (grammar_.records.kind != RecordKind::kStarting) return true;
    const Dfa& dfa = *grammar_.records.start_pattern;
    uint32_t state = dfa.start;
    for (size_t i = 0; i <= line.size() && dfa.accepting[state] == 0; ++i) {
      state = dfa.step(state, i < line.size() ? line[i] : '\n');
    }
    return dfa.accepting[state] != 0;
  }

  std::string_view take_record_lines(std::string_view& input) const {
    std::string_view record = take_trace_line(input);
    uint32_t wanted = grammar_.records.line_count, taken = 1;
    for (std::string_view rest = input; !rest.empty(); input = rest) {
      std::string_view line = take_trace_line(rest);
      if (wanted != 0 ? taken++ == wanted : starts_record(line)) break;
      if (wanted != 0) record = {record.data(), line.data() + line.size()};
      if (!line.empty()) record = {record.data(), line.data() + line.size()};
    }
    return record;
  }

  // Returns the length read. Where only the parser knows the record's end and it fails, that is the end of the line.
  size_t read_record(std::string_view text, ReferenceDriver::Stop stop) {
    ReferenceDriver::Outcome outcome = driver_.parse({text, stop});
    if (outcome == ReferenceDriver::Outcome::kEmpty) return driver_.end();
    TraceSentence& sentence = sentences_.emplace_back();
    size_t read = add_tokens(driver_, text, sentence);
    if (outcome == ReferenceDriver::Outcome::kAccepted) return driver_.end();

    if (stop != ReferenceDriver::Stop::kNothing) text = text.substr(0, text.find_first_of("\r\n", driver_.fault().at));
    std::string_view rest = text.substr(std::min(read, text.size()));
    bool all_tokens = free_driver_.accepts(rest);
    add_tokens(free_driver_, rest, sentence);
    if (!all_tokens) sentence.push_back({kNone, in_backquotes(rest.substr(free_driver_.fault().at))});
    return text.size();
  }

  // Returns where the last one ends.
  size_t add_tokens(const ReferenceDriver& driver, std::string_view text, TraceSentence& sentence) const {
    size_t end = 0;
    for (const Token& token : driver.derivation().tokens) {
      size_t begin = driver.positions()[token.begin];
      end = driver.positions()[token.end];
      const Symbol& symbol = grammar_.symbols[token.symbol];
      bool literal = symbol.pattern && symbol.pattern->literal;
      sentence.push_back({token.symbol, symbol.name + (literal ? "" : in_backquotes(text.substr(begin, end - begin)))});
    }
    return end;
  }

  const Grammar& grammar_;
  TableSet tables_, free_tables_;
  ReferenceDriver driver_, free_driver_;
  std::vector<TraceSentence> sentences_;
};

}  // namespace

std::vector<TraceSentence> sentences_from_names(const Grammar& grammar, std::string_view input) {
  LrTable spellings;
  spellings.terminal_count = grammar.terminal_count;
  for (SymbolId token = 0; token < grammar.terminal_count; ++token) {
    spellings.names.push_back(grammar.symbols[token].name);
    spellings.aliases.push_back(grammar.symbols[token].alias);
  }
  TokenNames names(spellings);
  std::vector<TraceSentence> sentences;
  while (!input.empty()) {
    std::string_view line = take_trace_line(input);
    TraceSentence& sentence = sentences.emplace_back();
    for (TokenNames::Word word = names.take_word(line); !word.text.empty(); word = names.take_word(line)) {
      bool known = word.token != kEndToken;
      sentence.push_back(
          {known ? word.token : SymbolId{kNone}, known ? std::string(word.text) : in_backquotes(word.text)});
    }
  }
  return sentences;
}

std::vector<TraceSentence> sentences_from_text(const Grammar& grammar, Method method, uint32_t max_states,
                                               std::string_view input) {
  return TextSplitter(grammar, method, max_states).split(input);
}

}  // namespace shiftwork
