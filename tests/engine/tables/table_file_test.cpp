#include "engine/store/table_file.h"
#include "engine/input/open_source.h"
#include "engine/input/token_file.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {
namespace {

using Catch::Matchers::Matches;

const std::string kFixtures = "tests/fixtures/v1/";
const std::string kOrders =
    "{\"item\":\"pen\",\"count\":3,\"price\":2,\"total\":6}\n{\"item\":\"ink\",\"count\":10,\"price\":45,\"total\":450}"
    "\n";

std::string stored_orders() {
  return save_tables(compile_grammar(read_lr_grammar(read_file(kFixtures + "orders.lr"), "")));
}

TEST_CASE("files of format version 1 open whole") {
  std::string text = read_file(kFixtures + "orders.txt");
  auto stored = std::make_shared<const TableSet>(load_tables(read_file(kFixtures + "orders.lrt"), "orders.lrt"));
  CHECK(require_same_everywhere(stored, text).output == kOrders);
  CHECK(parse_text(compile_text(read_file(kFixtures + "orders.lr")), text).output == kOrders);

  auto tokens = open_token_source(open_source(kFixtures + "orders.tok"), stored->lr, "orders.tok");
  std::string names;
  for (char token : read_bytes(*tokens)) names += stored->lr.names[token] + " ";
  CHECK(names == "NAME INT '*' INT $end NAME INT '*' INT $end ");
}

TEST_CASE("a table file is the same from run to run, and after loading") {
  std::string stored = stored_orders();
  CHECK((stored == stored_orders()));
  CHECK((stored == save_tables(load_tables(stored, ""))));
}

TEST_CASE("damage to a table file is named") {
  std::string stored = stored_orders(), flipped = stored, newer = stored;
  flipped[stored.size() / 2] ^= 1;
  newer[8] = 99;
  CHECK_THROWS_WITH(load_tables(flipped, "t.lrt"), Matches("t.lrt: .*checksum.*"));
  CHECK_THROWS_WITH(load_tables(stored.substr(0, 500), "t.lrt"), Matches(".*truncated"));
  CHECK_THROWS_WITH(load_tables(stored.substr(0, 10), "t.lrt"), Matches(".*truncated"));
  CHECK_THROWS_WITH(load_tables(stored + "x", "t.lrt"), Matches(".*longer.*"));
  CHECK_THROWS_WITH(load_tables(newer, "t.lrt"), Matches(".*version 99.*"));
}

TEST_CASE("damaged tables under a matching checksum are refused, or account for every record") {
  std::string body = stored_orders().substr(kTableHeaderSize);
  std::mt19937 random(3);
  unsigned refused = 0, loaded = 0;
  for (int round = 0; round < 1500; ++round) {
    std::string damaged = body;
    damaged[random() % damaged.size()] ^= static_cast<char>(1 << random() % 3);
    try {
      auto tables = std::make_shared<const TableSet>(load_tables(seal_tables(damaged), "t.lrt"));
      Stats stats = parse_text(tables, "pen 3 * 2\npen 3 * 2\npen 3 *\n", {.output = {OutputFormat::kNone}}).stats;
      REQUIRE(stats.accepted + stats.rejected > 0);
      ++loaded;
    } catch (const Error&) {
      ++refused;
    }
  }
  CHECK(refused > 100);
  CHECK(loaded > 100);
}

}  // namespace
}  // namespace shiftwork::test
