// Logs are written by a random layout, and inference must give back every value.
#include <fmt/format.h>

#include <cstdlib>
#include <nlohmann/json.hpp>

#include "engine/value/time_format.h"
#include "tests/formats/infer/inferring.h"

namespace shiftwork::test {
namespace {

class RandomLog {
 public:
  explicit RandomLog(unsigned seed) : random_(seed) {
    time_format_ = pick({"%F %T", "%FT%T", "%Y/%m/%d %T", "%b %d %T", "%d.%m.%Y %T", "%a %b %d %T %Y", "%d-%b-%Y %T"});
    gap_ = pick({" ", " ", " ", " | ", "|", "\t", " - "});
    std::vector<Part> others{{'l'}, {'n'}, {'t'}, {'g'}, {'a'}};
    std::shuffle(others.begin(), others.end(), random_);
    parts_.assign(others.begin(), others.begin() + 1 + static_cast<int>(random_() % 4));
    parts_.insert(parts_.begin() + static_cast<int>(random_() % 4 == 0), {'T'});
    for (Part& part : parts_) part.is_bracketed = part.kind == 't' || random_() % 3 == 0;
  }

  // Appends a record, and returns its values.
  std::vector<std::string> add_record(std::string& text) {
    std::vector<std::string> values;
    for (const Part& part : parts_) {
      values.push_back(value_of(part.kind));
      text += (part.is_bracketed ? "[" + values.back() + "]" : values.back()) + gap_;
    }
    values.push_back(fmt::format("{} {}{}",
                                 pick({"Opened", "closing", "Sent", "Retry of", "cache miss:", "[late]", "404 for"}),
                                 pick({"order", "the file /a/b", "user=ada", "\"x y\" twice"}), random_() % 100));
    text += values.back() + "\n";
    return values;
  }

 private:
  struct Part {
    char kind;
    bool is_bracketed = false;
  };

  std::string pick(std::initializer_list<const char*> texts) { return std::data(texts)[random_() % texts.size()]; }

  std::string value_of(char kind) {
    switch (kind) {
      case 'T': return format_time(time_format_, 1'715'940'000 + static_cast<int64_t>(random_() % 9'000'000));
      case 'l': return pick({"INFO", "INFO", "WARN", "ERROR", "DEBUG"});
      case 'n': return std::to_string(1 + random_() % 60'000);
      case 't': return pick({"main", "pool-1-thread-2", "Worker 7"});
      case 'g': return pick({"com.shop.Cart", "org.db.Pool", "app.web"});
      default: return fmt::format("192.0.2.{}", random_() % 250);
    }
  }

  std::mt19937 random_;
  std::string time_format_, gap_;
  std::vector<Part> parts_;
};

}  // namespace

TEST_CASE("inference recovers random layouts, on the fast path") {
  const char* asked = std::getenv("SHIFTWORK_LAYOUT_SEEDS");
  for (unsigned seed = 0; seed < (asked != nullptr ? std::stoul(asked) : 8); ++seed) {
    RandomLog log(seed);
    std::string text;
    std::vector<std::vector<std::string>> expected(30), found;
    for (std::vector<std::string>& values : expected) values = log.add_record(text);
    Parsed parsed = parse_inferred(text);
    std::istringstream lines(parsed.output);
    for (std::string line; std::getline(lines, line);) {
      found.emplace_back();
      for (const auto& value : nlohmann::ordered_json::parse(line)) {
        if (!value.is_null()) found.back().push_back(value.is_string() ? value.get<std::string>() : value.dump());
      }
    }
    CAPTURE(seed, text.substr(0, text.find('\n')), parsed.output.substr(0, parsed.output.find('\n')));
    CHECK((found == expected && parsed.stats.fast_path_records == expected.size()));
  }
}

}  // namespace shiftwork::test
