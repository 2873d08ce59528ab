#include "engine/scan/scanner.h"

#include <random>

#include "engine/base/kernels.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {
namespace {

// `stickiness` in 100 cells are their state's default. At 0 the DFA is a permutation, which never forgets its start.
ScanTable random_scan_table(std::mt19937& random, uint32_t states, uint32_t classes, unsigned stickiness) {
  ScanTable table{.class_count = classes, .guess = static_cast<uint32_t>(random() % states)};
  for (unsigned byte = 0; byte < 256; ++byte) table.class_of.push_back(random() % classes);
  for (uint32_t state = 0; state < states; ++state) {
    uint32_t usual = random() % 2 == 0 ? state : random() % states;
    for (uint32_t c = 0; c < classes; ++c) {
      uint32_t target = stickiness == 0 ? (state + c) % states : random() % states;
      table.cells.push_back(random() % 100 < stickiness ? usual << 8 : target << 8 | random() % 256);
    }
  }
  return table;
}

TEST_CASE("lanes mark exactly what a plain run of the DFA marks") {
  std::mt19937 random(7);
  for (unsigned round = 0; round < 60; ++round) {
    uint32_t states = 2 + random() % (round % 10 == 9 ? 600 : 126), classes = 1 + random() % 40;
    ScanTable table =
        random_scan_table(random, states, round % 5 == 0 ? 3 : classes, round % 5 == 0 ? 0 : 78 + round / 3);
    size_t size = round < 4 ? round : 8000 + random() % 40'000;
    std::string text;
    while (text.size() < size + Scanner::kOvershoot)
      text.append(1 + random() % (round % 3 == 0 ? 90 : 2), char(random()));

    std::vector<uint8_t> numbers{kNoMark};
    std::vector<uint32_t> positions{0};
    for (uint32_t at = 0, state = 1; at < size; ++at) {
      uint32_t cell = table.cell(state, text[at]);
      state = cell >> 8;
      if (uint8_t(cell) != kNoMark) numbers.push_back(cell), positions.push_back(at);
    }
    for (Kernel kernel : fast_kernels()) {
      CAPTURE(round, kernel);
      Scanner scanner(table, kernel, std::pmr::get_default_resource());
      scanner.scan(text.data(), size, 1);
      // Short texts take the lanes too, once a longer one has made them.
      size_t short_size = std::min<size_t>(size, 500 + 37 * round);
      Marks head = scanner.scan(text.data(), short_size, 1);
      REQUIRE(std::equal(positions.begin(), positions.begin() + head.count, head.positions));
      REQUIRE((head.count == positions.size() || positions[head.count] >= short_size));
      Marks marks = scanner.scan(text.data(), size, 1);
      REQUIRE(marks.count == numbers.size());
      REQUIRE(std::equal(numbers.begin(), numbers.end(), marks.numbers));
      REQUIRE(std::equal(positions.begin(), positions.end(), marks.positions));
    }
  }
}

#if defined(__x86_64__)
// A scan leaps only where that pays, so this runs the lanes themselves.
TEST_CASE("leaping lanes agree with a plain run, with steps of one byte and of two") {
  if (!cpu_has(Kernel::kAvx2)) return say_skipped("the leaping lanes, as this processor has no AVX2");
  std::mt19937 random(11);
  for (unsigned round = 0; round < 40; ++round) {
    ScanTable table = random_scan_table(random, 2 + random() % 12, 2 + random() % 12, round % 7 == 3 ? 0 : 60 + round);
    StepTable steps = round % 2 == 0 ? make_step_table(table) : StepTable(ColumnTable(table));
    REQUIRE(std::holds_alternative<PairTable>(steps) == (round % 2 == 0));
    size_t size = round < 8 ? round * 5 : round % 16 < 2 ? 330'000 : random() % 20'000;
    std::vector<uint8_t> text, expected(size), marks(size), numbers(size + 64);
    while (text.size() < size + Scanner::kOvershoot) {
      text.insert(text.end(), 1 + random() % (1 + 2 * round), uint8_t(random()));
    }
    run_bytewise(table, text.data(), expected.data(), 0, size, 1);
    std::vector<uint32_t> positions(size + 64);
    MarkList list{numbers.data(), positions.data(), 0};
    LeapingLanes(steps, table, std::pmr::get_default_resource()).scan({text.data(), size}, 1, list);
    CAPTURE(round);
    REQUIRE(list.count == size - std::ranges::count(expected, kNoMark));
    REQUIRE(std::is_sorted(positions.data(), positions.data() + list.count));
    for (size_t i = 0; i < list.count; ++i) marks.at(positions[i]) = numbers[i];
    REQUIRE(marks == expected);
  }
}
#endif

TEST_CASE("a large table gives the same marks while its busy cells are learnt, and when the text changes") {
  std::mt19937 random(17);
  for (unsigned round = 0; round < 4; ++round) {
    ScanTable table = random_scan_table(random, 150 + 100 * round, 20 + 20 * round, 80);
    // Class 0 ends a line, after which the text keeps to few cells.
    for (uint32_t state = 0; state < table.state_count(); ++state)
      table.cells[size_t{state} * table.class_count] = 1 << 8 | 7;
    table.class_of['\n'] = 0;
    std::vector<std::string> lines(6, "\n");
    for (std::string& line : lines) {
      for (size_t left = random() % 20; left > 0; --left) line += char(random());
    }
    const size_t size = 100'000;
    Scanner scanner(table, fast_kernels().back(), std::pmr::get_default_resource());
    std::string text;
    for (unsigned block = 0; block < 36; ++block) {
      const size_t rarity = block < 30 ? 2000 >> (3 * round) : 1;
      // The first blocks only count towards the start of learning.
      if (block == 0 || block >= 20) {
        for (text.clear(); text.size() < size + Scanner::kOvershoot; text += lines[random() % lines.size()]) {
          if (random() % rarity == 0) text += char(random());
        }
      }
      Marks marks = scanner.scan(text.data(), size, 1);
      if (block < 20) continue;
      std::vector<uint8_t> expected(size), found(size);
      run_bytewise(table, reinterpret_cast<const uint8_t*>(text.data()), expected.data(), 0, size, 1);
      for (size_t i = 1; i < marks.count; ++i) found.at(marks.positions[i]) = marks.numbers[i];
      CAPTURE(round, block);
      REQUIRE(std::ranges::equal(found, expected));
    }
  }
}

TEST_CASE("marks are listed at every density and alignment") {
  ScanTable table{.class_count = 256};
  for (unsigned byte = 0; byte < 256; ++byte) table.class_of.push_back(byte), table.cells.push_back(byte);
  std::mt19937 random(13);
  std::string text(Scanner::kOvershoot + 128'000, 0);
  for (size_t at = 0; at < text.size(); ++at) text[at] = char(random() % 16 < at / 6000 ? 1 + random() % 255 : 0);
  for (size_t skew : {0, 1, 17, 63}) {
    std::string_view part = std::string_view(text).substr(skew, 120'000 + skew);
    std::vector<uint32_t> positions{0};
    std::vector<uint8_t> numbers{kNoMark};
    for (uint32_t at = 0; at < part.size(); ++at) {
      if (part[at] != 0) positions.push_back(at), numbers.push_back(part[at]);
    }
    for (Kernel kernel : fast_kernels()) {
      CAPTURE(skew, kernel);
      Scanner scanner(table, kernel, std::pmr::get_default_resource());
      Marks marks = scanner.scan(part.data(), part.size(), 0);
      REQUIRE(marks.count == numbers.size());
      REQUIRE(std::equal(numbers.begin(), numbers.end(), marks.numbers));
      REQUIRE(std::equal(positions.begin(), positions.end(), marks.positions));
    }
  }
}

}  // namespace
}  // namespace shiftwork::test
