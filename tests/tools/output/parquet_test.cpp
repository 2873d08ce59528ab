#include <fmt/format.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <random>
#include <sstream>

#include "tests/tools/output/parse_text.h"

namespace shiftwork::test {
namespace {

using Json = nlohmann::json;

bool have_duckdb() {
  bool installed = std::filesystem::exists("build/venv/bin/python");
  if (!installed) say_skipped("run tools/python-env to read Parquet back");
  return installed;
}

std::vector<Json> json_lines(const std::string& text) {
  std::vector<Json> rows;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) rows.push_back(Json::parse(line));
  return rows;
}

std::vector<Json> query(const std::string& sql) {
  Outcome outcome = shell("build/venv/bin/python tests/support/duckdb_query.py", sql);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return json_lines(outcome.out);
}

std::string column_types(const std::string& path) {
  return query("SELECT string_agg(column_name || ' ' || column_type, ', ') AS t FROM (DESCRIBE FROM '" + path +
               "')")[0]["t"];
}

void check_rows(const std::vector<Json>& rows, const std::vector<Json>& expected) {
  REQUIRE(rows.size() == expected.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i] != expected[i]) FAIL("row " << i << " is " << rows[i].dump() << ", not " << expected[i].dump());
  }
}

// Columns with few, many and unique values, in runs and not, each with nulls.
std::vector<Json> varied_rows(size_t count) {
  std::mt19937_64 random(5);
  std::vector<Json> rows;
  for (size_t i = 0; i < count; ++i) {
    Json row = {{"flag", random() % 2 == 0},
                {"few", "é" + std::to_string(random() % 5)},
                {"many", static_cast<int>(random() % 700) - 350},
                {"run", i / 100},
                {"wide", static_cast<int64_t>(random())},
                {"real", static_cast<double>(random() % 100000) / 7},
                {"unique", std::to_string(random()) + std::string(i % 50 == 0 ? 20000 : 0, 'x')}};
    for (auto& value : row) {
      if (random() % 300 == 0 || i / 200 == 3) value = nullptr;
    }
    rows.push_back(row);
  }
  return rows;
}

}  // namespace

TEST_CASE("DuckDB reads every value of every type back") {
  if (!have_duckdb()) return;
  TempDir folder;
  std::vector<Json> rows = varied_rows(4001);
  std::string lines, path = folder / "out.parquet";
  for (const Json& row : rows) lines += row.dump() + "\n";
  parsed("jsonl -o " + path, lines);
  CHECK(column_types(path) ==
        "few VARCHAR, flag BOOLEAN, many BIGINT, real DOUBLE, run BIGINT, unique VARCHAR, wide BIGINT");
  check_rows(query("FROM '" + path + "'"), rows);
}

TEST_CASE("an access log has the same values in Parquet as in JSON") {
  if (!have_duckdb()) return;
  TempDir folder;
  std::string path = folder / "out.parquet", lines = read_file("corpora/access-log/sample.log");
  parsed("access-log -o " + path, lines);
  check_rows(query("SELECT * REPLACE (strftime(make_timestamp(epoch_us(time)), '%Y-%m-%dT%H:%M:%SZ') AS time) FROM '" +
                   path + "'"),
             json_lines(parsed("access-log", lines)));

  parsed("access-log --select time,bytes,agent -o " + path);
  CHECK(column_types(path) == "time TIMESTAMP WITH TIME ZONE, bytes BIGINT, agent VARCHAR");
}

TEST_CASE("late keys and values of another type go to _extra") {
  if (!have_duckdb()) return;
  TempDir folder;
  std::string path = folder / "out.parquet";
  parsed("jsonl -o " + path, R"({"n":1,"mixed":"x","list":[1,"é"]})"
                             "\n" +
                                 repeated("{\"n\":2,\"mixed\":3}\n", 9999) +
                                 R"({"n":"two","late":{"k":1},"mixed":true})"
                                 "\n");
  check_rows(query("FROM '" + path + "' WHERE n IS DISTINCT FROM 2"),
             {{{"n", 1}, {"mixed", "x"}, {"list", R"([1,"é"])"}, {"_extra", nullptr}},
              {{"n", nullptr}, {"mixed", "true"}, {"list", nullptr}, {"_extra", R"({"late":{"k":1},"n":"two"})"}}});
}

TEST_CASE("row groups have statistics and do not depend on blocks") {
  TempDir folder;
  std::string lines = "n\n", path = folder / "out.parquet";
  for (int i = 0; i < 140'000; ++i) lines += std::to_string(i - 5) + "\n";
  parsed("csv --types n:int -j 1 -o " + path, lines);
  CHECK((parsed("csv --types n:int -j 3 --block-size 7777 --to parquet", lines) == read_file(path)));
  if (!have_duckdb()) return;
  check_rows(
      query(fmt::format("SELECT num_values AS n, stats_min_value AS min, stats_max_value AS max, "
                        "(SELECT sum(n) FROM '{0}' WHERE n >= 131066)::BIGINT AS sum FROM parquet_metadata('{0}')",
                        path)),
      {{{"n", 131072}, {"min", "-5"}, {"max", "131066"}, {"sum", 1210147370}},
       {{"n", 8928}, {"min", "131067"}, {"max", "139994"}, {"sum", 1210147370}}});
}

}  // namespace shiftwork::test
