#include "inspect/lab/encodings.h"

#include <chrono>

#include "engine/drive/reference_parser.h"
#include "engine/packed/folded_tables.h"
#include "inspect/generate/sentence_supply.h"
#include "tablegen/pack/pack.h"

namespace shiftwork {
namespace {

constexpr uint64_t kUnboundedDepth = UINT32_MAX;
constexpr size_t kLeastTimedTokens = 64 << 10;
constexpr unsigned kMostTrials = 3;
constexpr double kNearlyFastest = 1.03;

double seconds_of(auto work) {
  auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

struct Contender {
  std::shared_ptr<const PackedTables> tables;
  std::unique_ptr<PackedParser> parser;
  std::vector<std::vector<double>> speeds{kMaxLanes + 1};  // per lane count, per repetition
};

// Returns how many reductions there are.
uint64_t require_same_reductions(const LrTable& lr, std::span<const uint16_t> sentences,
                                 std::vector<Contender>& contenders) {
  ReferenceParser reference(lr, kUnboundedDepth);
  std::vector<RuleId> reductions;
  uint64_t count = 0;
  for (SentenceView tokens : split_sentences(sentences)) {
    std::span sentence(tokens.data(), tokens.size() + 1);
    reference.reset();
    for (uint16_t token : sentence) reference.push(token);
    count += reference.reductions().size();
    for (Contender& contender : contenders) {
      // A parser that gives up leaves the sentence to the reference driver.
      if (contender.parser->derive(sentence, reductions) && !std::ranges::equal(reductions, reference.reductions())) {
        throw Error(Error::Kind::kDamaged,
                    std::string(contender.tables->encoding()) + " tables disagree with the reference driver");
      }
    }
  }
  return count;
}

// Interleaved, so that a busy moment on the machine hits every contender alike.
void time_contenders(std::span<const uint16_t> sentences, double token_share, unsigned repetitions,
                     std::vector<Contender>& contenders) {
  std::vector<uint16_t> work;
  while (work.size() < kLeastTimedTokens) work.insert(work.end(), sentences.begin(), sentences.end());
  std::vector<uint32_t> unaccepted;
  for (unsigned repetition = 0; repetition < repetitions; ++repetition) {
    for (Contender& contender : contenders) {
      for (unsigned lanes = 1; lanes <= kMaxLanes; ++lanes) {
        if (contender.parser->limit_lanes(lanes) != lanes) continue;
        double seconds = seconds_of([&] { contender.parser->check(work, unaccepted); });
        contender.speeds[lanes].push_back(token_share * static_cast<double>(work.size()) / seconds);
      }
    }
  }
}

void note_speeds(Contender& contender, EncodingFigures& figures) {
  for (unsigned lanes = 1; lanes <= kMaxLanes; ++lanes) {
    std::vector<double>& speeds = contender.speeds[lanes];
    if (speeds.empty()) continue;
    std::ranges::sort(speeds);
    LaneSpeed speed{lanes, speeds[speeds.size() / 2], speeds.front(), speeds.back()};
    if (lanes == 1) figures.one_lane = speed;
    if (speed.tokens_per_second > figures.best.tokens_per_second) figures.best = speed;
  }
}

// Lanes on warm tables are only a part of what a run costs: source text takes one lane, and `folded` starts with no
// cells. So each trial packs the tables anew, and the engine itself parses with them.
void time_whole_runs(const LrTable& lr, std::span<const uint16_t> sample, const ComparisonSettings& settings,
                     std::vector<EncodingFigures>& encodings) {
  for (unsigned trial = 0; trial < std::min(settings.repetitions, kMostTrials); ++trial) {
    for (EncodingFigures& figures : encodings) {
      std::shared_ptr<const PackedTables> tables;
      double seconds = seconds_of([&] { tables = pack_tables(lr, figures.name, sample); });
      // Tuned tables come from a file.
      seconds = (sample.empty() ? seconds : 0) + settings.time_parse(tables);
      figures.parse_seconds = trial == 0 ? seconds : std::min(figures.parse_seconds, seconds);
    }
  }
}

void judge_encodings(EncodingComparison& comparison) {
  auto speed_of = [](const EncodingFigures& figures) { return figures.best.tokens_per_second; };
  double least = std::ranges::min(comparison.encodings, {}, &EncodingFigures::parse_seconds).parse_seconds;
  size_t recommended_bytes = SIZE_MAX;
  for (EncodingFigures& figures : comparison.encodings) {
    figures.on_frontier = std::ranges::none_of(comparison.encodings, [&](const EncodingFigures& other) {
      return other.bytes <= figures.bytes && speed_of(other) > speed_of(figures);
    });
    if (figures.parse_seconds <= kNearlyFastest * least && figures.bytes < recommended_bytes) {
      recommended_bytes = figures.bytes;
      comparison.recommended = figures.name;
    }
  }
}

}  // namespace

EncodingComparison compare_encodings(const LrTable& lr, std::span<const uint16_t> sentences,
                                     const ComparisonSettings& settings) {
  EncodingComparison comparison{.repetitions = settings.repetitions};
  comparison.sentences = std::ranges::count(sentences, kEndToken);
  comparison.tokens = sentences.size() - comparison.sentences;
  if (comparison.tokens == 0) throw Error(Error::Kind::kUsage, "the corpus has no accepted token to measure with");

  std::vector<Contender> contenders;
  for (std::string_view name : table_encoding_names()) {
    // `folded` tunes itself in any case, and has no size before that.
    std::span sample = settings.tuned || name == kFoldedEncoding ? sentences : sentences.first(0);
    Contender& contender = contenders.emplace_back();
    double seconds = seconds_of([&] { contender.tables = pack_tables(lr, name, sample); });
    contender.parser = contender.tables->parser(kUnboundedDepth, std::pmr::get_default_resource());
    comparison.encodings.push_back(
        {std::string(name), contender.tables->bytes(), contender.tables->lines_touched(sentences), seconds});
  }
  comparison.reductions = require_same_reductions(lr, sentences, contenders);
  double token_share = static_cast<double>(comparison.tokens) / static_cast<double>(sentences.size());
  time_contenders(sentences, token_share, settings.repetitions, contenders);
  for (size_t i = 0; i < contenders.size(); ++i) note_speeds(contenders[i], comparison.encodings[i]);
  time_whole_runs(lr, sentences.first(settings.tuned ? sentences.size() : 0), settings, comparison.encodings);
  judge_encodings(comparison);
  return comparison;
}

}  // namespace shiftwork
