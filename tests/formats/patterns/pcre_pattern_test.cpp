#include "engine/value/pcre_pattern.h"

#include "tests/support/catch.h"

namespace shiftwork {

TEST_CASE("a PCRE2 pattern matches, fails or gives up") {
  using Outcome = PcrePattern::Outcome;
  CHECK(PcrePattern("b+c").search("abbc") == Outcome::kMatch);
  CHECK(PcrePattern("^$").search({}) == Outcome::kMatch);
  CHECK(PcrePattern("^b").search("abbc") == Outcome::kNoMatch);
  CHECK(PcrePattern(R"(^(a+)+\1$)").search(std::string(60, 'a') + "b") == Outcome::kLimit);
}

TEST_CASE("a PCRE2 pattern reads UTF-8 by characters and other text by bytes") {
  auto length = [](const char* expression, std::string_view text) {
    std::span<const size_t> offsets;
    return PcrePattern(expression).search(text, offsets) == PcrePattern::Outcome::kMatch ? offsets[1] - offsets[0] : 0;
  };
  CHECK(length(".", "é") == 2);
  CHECK(length(".*", "caf\xE9 au lait") == 12);
  CHECK(length("aé?", "a") == 1);
  CHECK(length(R"(\x{20AC})", "\xE9 €") == 3);
}

TEST_CASE("a fault in a PCRE2 pattern has its place") {
  size_t offset = 0;
  try {
    PcrePattern("ab)c").search("");
  } catch (const PcreError& error) {
    offset = error.offset;
  }
  CHECK(offset == 2);
}

}  // namespace shiftwork
