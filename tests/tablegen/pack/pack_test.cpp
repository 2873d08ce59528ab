#include "tablegen/pack/pack.h"

#include <random>

#include "engine/drive/reference_parser.h"
#include "engine/packed/plain_tables.h"
#include "tablegen/lr/build.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/random_grammar.h"

namespace shiftwork {
namespace {

constexpr uint64_t kAnyDepth = 1'000'000;

struct Language {
  explicit Language(const std::string& text, Method method = Method::kLalr)
      : grammar(read_lr_grammar(text, "test.lr")), lr(build_lr_table(grammar, method).table) {}

  // Each character is a token.
  test::Sentence spelled(std::string_view text) const {
    test::Sentence sentence;
    for (char token : text) {
      sentence.push_back(std::ranges::find(lr.names, std::string{'\'', token, '\''}) - lr.names.begin());
    }
    return sentence;
  }

  std::vector<test::Sentence> valid_and_mutated(uint64_t seed, size_t count) const {
    std::vector<test::Sentence> sentences = test::random_sentences(grammar, seed, count);
    for (size_t i = 0; i < sentences.size(); i += 3) sentences[i] = test::mutated(grammar, sentences[i], seed + i);
    return sentences;
  }

  Grammar grammar;
  LrTable lr;
};

std::vector<uint16_t> end_to_end(const std::vector<test::Sentence>& sentences) {
  std::vector<uint16_t> tokens;
  for (const test::Sentence& sentence : sentences) {
    tokens.insert(tokens.end(), sentence.begin(), sentence.end());
    tokens.push_back(kEndToken);
  }
  return tokens;
}

bool reference_accepts(ReferenceParser& parser, const test::Sentence& sentence) {
  parser.reset();
  return std::ranges::all_of(sentence,
                             [&](SymbolId token) { return parser.push(token) == ReferenceParser::Step::kShifted; }) &&
         parser.push(kEndToken) == ReferenceParser::Step::kAccepted;
}

void require_agreement(const LrTable& lr, const PackedTables& tables, const std::vector<test::Sentence>& sentences,
                       uint64_t max_depth = kAnyDepth) {
  CAPTURE(tables.encoding(), max_depth);
  ReferenceParser reference(lr, max_depth);
  auto parser = tables.parser(max_depth, std::pmr::get_default_resource());
  std::vector<uint16_t> tokens = end_to_end(sentences);
  std::vector<uint32_t> unaccepted, expected;
  parser->check(tokens, unaccepted);

  std::vector<RuleId> reductions;
  uint32_t first = 0;
  bool derivations_agree = true;
  for (const test::Sentence& sentence : sentences) {
    bool accepted = reference_accepts(reference, sentence);
    bool derived = parser->derive(std::span(tokens).subspan(first, sentence.size() + 1), reductions);
    // At the depth limit a packed parser may give up on a valid sentence.
    derivations_agree &= derived ? accepted && std::ranges::equal(reductions, reference.reductions())
                                 : !accepted || max_depth != kAnyDepth;
    if (!accepted) expected.push_back(first);
    first += sentence.size() + 1;
  }
  REQUIRE(derivations_agree);
  REQUIRE(std::ranges::includes(unaccepted, expected));
  if (max_depth != kAnyDepth) return;
  REQUIRE(unaccepted == expected);
  if (lr.terminal_count > UINT8_MAX) return;
  unaccepted.clear();
  parser->check(std::vector<uint8_t>(tokens.begin(), tokens.end()), unaccepted);
  REQUIRE(unaccepted == expected);
}

void require_all_agree(const Language& language, const std::vector<test::Sentence>& sentences,
                       uint64_t max_depth = kAnyDepth) {
  for (std::string_view encoding : table_encoding_names()) {
    require_agreement(language.lr, *pack_tables(language.lr, encoding), sentences, max_depth);
  }
}

// Cells whose value differs from the LR table's, or whose default is no reduction of their own state.
size_t wrong_cells(const LrTable& lr, const PlainTables& tables) {
  const Numbering& numbers = tables.numbering();
  size_t wrong = 0;
  for (StateId state = 0; state < lr.state_count(); ++state) {
    LrTable::Row row = lr.row(state);
    for (SymbolId symbol = 0; symbol < lr.symbol_count(); ++symbol) {
      StateId packed_state = numbers.renumbered[state];
      bool terminal = symbol < lr.terminal_count;
      uint32_t code = terminal ? tables.action(packed_state, symbol)
                               : uint32_t{tables.go(packed_state, symbol - lr.terminal_count)};
      if (std::ranges::count(row.symbols, symbol) != 0) {
        wrong += code != numbers.code_of(lr.at(state, symbol));
      } else if (terminal && code != 0) {
        wrong += std::ranges::count(row.actions, Action::reduce(code - numbers.states).bits()) == 0;
      }
    }
  }
  return wrong;
}

// `count` keywords, each of which starts a statement of its own.
std::string keyword_grammar(int count) {
  std::string tokens = "%token", rules = "%%\nlist : %empty | list statement ;\nstatement : '(' list ')'";
  for (int i = 0; i < count; ++i) {
    tokens += " K" + std::to_string(i);
    rules += " | K" + std::to_string(i) + " list K" + std::to_string(i) + " ';'";
  }
  return tokens + "\n" + rules + " ;\n";
}

}  // namespace

TEST_CASE("every encoding equals the plain table and the reference driver, also tuned and reloaded") {
  for (uint64_t seed = 0; seed < 120; ++seed) {
    std::string text = test::random_grammar(seed, {.precedence = seed % 2 == 0});
    CAPTURE(text);
    Language language(text, std::array{Method::kLalr, Method::kSlr, Method::kLr1}[seed % 3]);
    std::vector<uint16_t> sample = end_to_end(language.valid_and_mutated(seed + 1000, seed % 5));
    std::vector<test::Sentence> sentences = language.valid_and_mutated(seed, 1 + seed % 24);
    for (std::string_view encoding : table_encoding_names()) {
      auto packed = pack_tables(language.lr, encoding, sample);
      auto loaded = load_packed_tables(packed->save(), language.lr);
      REQUIRE(loaded->encoding() == encoding);
      REQUIRE(loaded->save() == packed->save());
      require_agreement(language.lr, *loaded, sentences);
      require_agreement(language.lr, *loaded, sentences, seed % 30);
      if (const auto* plain = dynamic_cast<const PlainTables*>(loaded.get())) {
        REQUIRE(wrong_cells(language.lr, *plain) == 0);
      }
    }
  }
}

TEST_CASE("a default reduction does not cover %nonassoc") {
  Language language("%nonassoc '<'\n%%\ne : e '<' e | 'x' ;");
  require_all_agree(language, {language.spelled("x<x"), language.spelled("x<x<x"), language.spelled("x")});
}

TEST_CASE("stacks grow for deep sentences, up to the depth limit") {
  Language language("%%\ns : 'x' | '(' s ')' | '-' s ;");
  std::vector<test::Sentence> sentences;
  for (size_t depth : {0, 5000, 3, 297, 298, 299, 700, 1}) {
    sentences.push_back(language.spelled(std::string(depth, '(') + "x" + std::string(depth, ')')));
    sentences.push_back(language.spelled(std::string(depth, '-') + "x"));
  }
  require_all_agree(language, sentences);
  require_all_agree(language, sentences, 300);
}

TEST_CASE("a rule too long for a folded cell takes the slower step") {
  std::string rule;
  for (int i = 0; i < 300; ++i) rule += " 'x'";
  Language language("%%\ns :" + rule + " ;");
  require_all_agree(language, {language.spelled(std::string(300, 'x')), language.spelled(std::string(299, 'x'))});
}

TEST_CASE("input past the folding budget still parses") {
  Language language(keyword_grammar(600));
  std::vector<test::Sentence> sentences = language.valid_and_mutated(1, 1500);
  auto tuned = pack_tables(language.lr, "folded", end_to_end(sentences));
  size_t folded_bytes = tuned->bytes() - pack_tables(language.lr, "displacement")->bytes();
  CHECK(folded_bytes > 4'000'000);
  CHECK(folded_bytes < 4'300'000);
  require_agreement(language.lr, *tuned, sentences);
}

TEST_CASE("damaged packed tables are refused or harmless") {
  Language language("%left '+'\n%%\ns : s '+' s | t ;\nt : 'x' o | '(' s ')' ;\no : %empty | '!' ;");
  std::vector<test::Sentence> sentences = language.valid_and_mutated(1, 8);
  std::mt19937 random(1);
  for (std::string_view encoding : table_encoding_names()) {
    std::string bytes = pack_tables(language.lr, encoding, end_to_end(sentences))->save();
    size_t refused = 0;
    for (size_t i = 0; i < bytes.size(); ++i) {
      std::string damaged = bytes;
      damaged[i] = static_cast<char>(damaged[i] ^ (i % 2 == 0 ? 1 << random() % 4 : 1 + random() % 255));
      std::shared_ptr<const PackedTables> loaded;
      try {
        loaded = load_packed_tables(damaged, language.lr);
      } catch (const Error&) {
        ++refused;
        continue;
      }
      require_agreement(language.lr, *loaded, sentences);
    }
    CHECK(refused > 50);
    CHECK_THROWS_AS(load_packed_tables(bytes.substr(0, bytes.size() - 1), language.lr), Error);
  }
}

TEST_CASE("an unknown encoding is refused with the choices") {
  CHECK_THROWS_WITH(pack_tables(Language("%%\ns : 'x' ;").lr, "tiny"),
                    "unknown table encoding 'tiny'; choose from auto, dense, displacement, coloring, "
                    "significant-distance, sparse, bitmap, folded");
}

}  // namespace shiftwork
