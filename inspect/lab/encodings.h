// Measures every table encoding on one corpus.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "engine/packed/packed_tables.h"

namespace shiftwork {

struct LaneSpeed {
  unsigned lanes = 1;
  double tokens_per_second = 0;  // the median of the repetitions
  double slowest = 0, fastest = 0;
};

struct EncodingFigures {
  std::string name;
  size_t bytes = 0, cache_lines = 0;
  double build_seconds = 0;
  double parse_seconds = 0;  // to pack the tables and check the whole corpus with them
  LaneSpeed one_lane, best;
  bool on_frontier = false;  // no other is both smaller and faster
};

struct EncodingComparison {
  uint64_t tokens = 0, sentences = 0, reductions = 0;
  unsigned repetitions = 0;
  std::vector<EncodingFigures> encodings;
  std::string recommended;  // the smallest of those within 3% of the least `parse_seconds`
};

struct ComparisonSettings {
  unsigned repetitions = 7;
  bool tuned = false;  // number the states by how often the corpus enters them
  // The seconds that checking the whole corpus takes with these tables.
  std::function<double(std::shared_ptr<const PackedTables>)> time_parse;
};

// `sentences` are valid, each closed by kEndToken. Throws Error if they hold no token, or if an encoding's
// reductions differ from the reference driver's.
EncodingComparison compare_encodings(const LrTable& lr, std::span<const uint16_t> sentences,
                                     const ComparisonSettings& settings);

std::string comparison_text(const EncodingComparison& comparison);
std::string comparison_json(const EncodingComparison& comparison);
std::string comparison_html(const EncodingComparison& comparison, std::string_view subject);

}  // namespace shiftwork
