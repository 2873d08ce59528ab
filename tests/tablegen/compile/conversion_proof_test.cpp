#include "tablegen/compile/conversion_proof.h"

#include <random>

#include "engine/value/converter.h"
#include "engine/value/record.h"
#include "tablegen/regex/regex.h"
#include "tests/support/catch.h"

namespace shiftwork::test {

TEST_CASE("an integer is proved to convert up to its length, whatever is stripped around it") {
  const Conversion padded{.strip_front = " ", .strip_back = " ,", .type = Conversion::Type::kInt};
  CHECK(safe_length(compile_regex(" *[0-9]+, *"), padded) == 19);
  CHECK(safe_length(compile_regex("[0-9]{1,3},"), padded) == UINT32_MAX);
  // Nothing is left of "0".
  CHECK(safe_length(compile_regex("[0-9]+"), {.strip_front = "0", .type = Conversion::Type::kInt}) == 0);
}

TEST_CASE("text that is proved to convert does") {
  std::mt19937 random(5);
  auto some_text = [&](size_t longest) {
    std::string text;
    for (size_t left = random() % (longest + 1); left > 0; --left) text += "01-. "[random() % 5];
    return text;
  };
  int proved = 0;
  for (int round = 0; round < 1500; ++round) {
    Conversion conversion{
        .trim_front = static_cast<uint16_t>(random() % 4 / 3), .strip_front = some_text(2), .strip_back = some_text(2)};
    conversion.type = round % 2 == 0 ? Conversion::Type::kInt : Conversion::Type::kFloat;
    if (round % 3 == 0) conversion.null_spellings = {some_text(1)};
    std::string text = "1" + some_text(3);
    std::shuffle(text.begin(), text.end(), random);
    const size_t size = text.size();
    if (safe_length(build_dfa(*Regex::literal(text)), conversion) < size) continue;
    ++proved;
    text.append(kPadding, '\0');
    CAPTURE(round, text.substr(0, size));
    REQUIRE(Converter(conversion, {}).check({text.data(), size}));
  }
  CHECK(proved > 300);
}

}  // namespace shiftwork::test
