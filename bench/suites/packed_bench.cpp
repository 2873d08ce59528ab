// The LR loops alone, on random sentences that are already in memory.
#include <benchmark/benchmark.h>

#include <map>

#include "formats/load/format.h"
#include "inspect/generate/sentence_supply.h"
#include "tablegen/pack/pack.h"

namespace shiftwork {
namespace {

constexpr uint64_t kBenchDepth = 1'000'000;

struct TokenCorpus {
  explicit TokenCorpus(const std::string& format) : tables(load_format_tables(format)) {
    Grammar grammar = load_format_grammar(format);
    SentenceSupply supply(grammar, *tables, std::vector<bool>(grammar.terminal_count), 1);
    std::span batch = supply.random_batch(256 << 10);
    sentences.assign(batch.begin(), batch.end());
    tokens = static_cast<int64_t>(sentences.size()) - std::ranges::count(sentences, kEndToken);
  }

  std::shared_ptr<const TableSet> tables;
  std::vector<uint16_t> sentences;
  int64_t tokens;
};

const TokenCorpus& token_corpus(const std::string& format) {
  static std::map<std::string, TokenCorpus> corpora;
  return corpora.try_emplace(format, format).first->second;
}

void check_sentences(benchmark::State& state, const std::string& format, std::string_view encoding) {
  const TokenCorpus& corpus = token_corpus(format);
  auto packed = pack_tables(corpus.tables->lr, encoding, corpus.sentences);
  auto parser = packed->parser(kBenchDepth, std::pmr::get_default_resource());
  state.counters["lanes"] = parser->limit_lanes(state.range(0));
  state.counters["table_bytes"] = static_cast<double>(packed->bytes());
  std::vector<uint32_t> unaccepted;
  while (state.KeepRunning()) parser->check(corpus.sentences, unaccepted);
  if (!unaccepted.empty()) state.SkipWithError("a valid sentence was not accepted");
  state.SetItemsProcessed(state.iterations() * corpus.tokens);
}

void derive_sentences(benchmark::State& state, const std::string& format) {
  const TokenCorpus& corpus = token_corpus(format);
  auto parser = corpus.tables->packed->parser(kBenchDepth, std::pmr::get_default_resource());
  std::vector<SentenceView> sentences = split_sentences(corpus.sentences);
  std::vector<RuleId> reductions;
  while (state.KeepRunning()) {
    for (SentenceView sentence : sentences) parser->derive({sentence.data(), sentence.size() + 1}, reductions);
  }
  state.SetItemsProcessed(state.iterations() * corpus.tokens);
}

const bool packed_registered = [] {
  for (std::string format : {"expression", "sql"}) {
    for (std::string_view encoding : table_encoding_names()) {
      std::string name = "check/" + format + "/" + std::string(encoding);
      benchmark::RegisterBenchmark(name.c_str(), check_sentences, format, encoding)->Arg(1)->Arg(4)->Arg(6);
    }
    benchmark::RegisterBenchmark(("derive/" + format).c_str(), derive_sentences, format);
  }
  return true;
}();

}  // namespace
}  // namespace shiftwork
