#include <ctime>
#include <filesystem>
#include <random>

#include "engine/value/calendar.h"
#include "engine/value/time_format.h"
#include "engine/value/time_layout.h"
#include "shiftwork/error.h"
#include "tests/engine/value/converted.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

std::string read_time(const std::string& format, const std::string& text, const TimeOptions& options = {}) {
  std::string json = converted({.type = Conversion::Type::kTime, .time_formats = {format}}, text, options);
  return json == "reject" ? json : json.substr(1, json.size() - 2);
}

std::string in_zone(const std::string& zone, const std::string& text) {
  return read_time("%F %T", text, {.zone = load_time_zone(zone)});
}

// Some text that the layout's ranges allow, or nearly.
std::string text_near(const TimeLayout& layout, std::mt19937& random) {
  std::string text(TimeLayout::kMaxSize, '5');
  for (size_t i = 0; i < layout.size; ++i)
    text[i] = static_cast<char>(layout.low[i] + random() % (layout.spread[i] + 1));
  if (layout.month_name != TimeLayout::kNowhere) kMonthNames[random() % 12].copy(&text[layout.month_name], 3);
  if (layout.weekday != TimeLayout::kNowhere) kWeekdayNames[random() % 7].copy(&text[layout.weekday], 3);
  if (random() % 2) text[random() % layout.size] = static_cast<char>(random());
  return text;
}

}  // namespace

TEST_CASE("times with a zone become UTC and keep their fraction") {
  CHECK(read_time("%d/%b/%Y:%T %z", "17/May/2015:10:05:03 +0530") == "2015-05-17T04:35:03Z");
  CHECK(read_time("%d/%b/%Y:%T %z", "1/JAN/2016:00:00:00 +01") == "2015-12-31T23:00:00Z");
  CHECK(read_time("%FT%T%z", "2003-08-24T05:14:15.000003-07:00") == "2003-08-24T12:14:15.000003Z");
  CHECK(read_time("%FT%T%z", "1969-12-31t23:59:59,50z") == "1969-12-31T23:59:59.50Z");
  CHECK(read_time("%F %T.%f %Z", "2024-02-29 01:02:03.4 GMT") == "2024-02-29T01:02:03.4Z");
  CHECK(read_time("%FT%TZ", "2024-02-29T01:02:03Z", {.zone = load_time_zone("+02")}) == "2024-02-29T01:02:03Z");
  CHECK(read_time("%A, %B %e %y %I:%M %p %z", "monday, March  4 69 12:30 am Z") == "1969-03-04T00:30:00Z");
  CHECK(read_time("%Y.%j %H%% %z", "2020.366 23% Z") == "2020-12-31T23:00:00Z");
  CHECK(read_time("%s", "1431857103.25") == "2015-05-17T10:05:03.25Z");
  CHECK(read_time("%F %T%z", "2016-12-31 23:59:60Z") == "2017-01-01T00:00:00Z");
}

TEST_CASE("times that do not exist are rejected") {
  for (const char* bad :
       {"2015-02-31 00:00:00Z", "1900-02-29 00:00:00Z", "2015-13-01 00:00:00Z", "2015-01-00 00:00:00Z",
        "2015-01-01 24:00:00Z", "2015-01-01 00:60:00Z", "2015-01-01 00:00:00,0100", "2015-01-01 00:00:00+2400",
        "2015-01-01 00:00:00Z ", "9999-12-31 23:59:59-0100", ""}) {
    CHECK(read_time("%F %T%z", bad) == "reject");
  }
  CHECK(read_time("%b %e %T", "Feb 30 00:00:00") == "reject");
  CHECK(read_time("%b %e %T", "Mon 10 00:00:00") == "reject");
}

TEST_CASE("incomplete times stay as typed unless options complete them") {
  auto utc = load_time_zone("utc");
  CHECK(read_time("%b %e %T", "Feb 29 01:02:03") == "Feb 29 01:02:03");
  CHECK(read_time("%b %e %T", "Feb  9 01:02:03", {.zone = utc}) == "Feb  9 01:02:03");
  CHECK(read_time("%T", "01:02:03", {utc, 2020}) == "01:02:03");
  CHECK(read_time("%F %T %Z", "2020-01-01 01:02:03 CST", {utc}) == "2020-01-01 01:02:03 CST");
  CHECK(read_time("%b %e %T", "Feb 9 01:02:03.5", {.year = 2020}) == "2020-02-09T01:02:03.5");
  CHECK(read_time("%b %e %T", "Dec 31 01:02:03", {utc, 2019, 12}) == "2019-12-31T01:02:03Z");
  CHECK(read_time("%b %e %T", "Feb 29 01:02:03", {utc, 2019, 12}) == "2020-02-29T01:02:03Z");
  CHECK(read_time("%b %e %T", "Feb 29 01:02:03", {utc, 2019, 2}) == "reject");
}

TEST_CASE("the first format that fits is used") {
  Conversion either{.type = Conversion::Type::kTime, .time_formats = {"%d/%m/%Y%z", "%m/%d/%Y%z"}};
  CHECK(converted(either, "01/02/2020Z") == R"("2020-02-01T00:00:00Z")");
  CHECK(converted(either, "01/13/2020Z") == R"("2020-01-13T00:00:00Z")");
}

TEST_CASE("zones are offsets or names, with summer time") {
  CHECK(in_zone("+05:30", "2020-01-01 00:00:00") == "2019-12-31T18:30:00Z");
  CHECK(in_zone("UTC-08", "2020-01-01 00:00:00") == "2020-01-01T08:00:00Z");
  for (const char* bad : {"Mars/Olympus", "Europe", "../zoneinfo/UTC", "", "+25"}) {
    CHECK_THROWS_AS(load_time_zone(bad), Error);
  }
  if (!std::filesystem::exists("/usr/share/zoneinfo/Europe/Berlin")) {
    say_skipped("tzdata is not installed");
    return;
  }
  CHECK(in_zone("Europe/Berlin", "2021-03-28 02:30:00") == "2021-03-28T01:30:00Z");
  CHECK(in_zone("Europe/Berlin", "2021-03-28 03:00:00") == "2021-03-28T01:00:00Z");
  CHECK(in_zone("Europe/Berlin", "2021-10-31 02:30:00") == "2021-10-31T00:30:00Z");
  // These lie past the files' tables, where the footer's rule holds.
  CHECK(in_zone("Europe/Berlin", "2100-03-28 03:00:00") == "2100-03-28T01:00:00Z");
  CHECK(in_zone("Europe/Berlin", "2100-10-31 02:59:59") == "2100-10-31T00:59:59Z");
  CHECK(in_zone("Europe/Berlin", "2100-10-31 03:00:00") == "2100-10-31T02:00:00Z");
  CHECK(in_zone("Australia/Lord_Howe", "2100-01-01 11:00:00") == "2100-01-01T00:00:00Z");
  CHECK(in_zone("Australia/Lord_Howe", "2100-07-01 10:30:00") == "2100-07-01T00:00:00Z");
  CHECK(in_zone("Europe/Dublin", "2100-07-01 01:00:00") == "2100-07-01T00:00:00Z");
}

TEST_CASE("the calendar agrees with the C library") {
  std::mt19937_64 random(1);
  for (int i = 0; i < 3000; ++i) {
    time_t seconds = kEarliestTime + static_cast<int64_t>(random() % (kLatestTime - kEarliestTime));
    tm expected{};
    gmtime_r(&seconds, &expected);
    char text[64];
    REQUIRE(strftime(text, sizeof text, "%a %j %m %d %T", &expected) > 0);
    REQUIRE(format_time("%a %j %m %d %T", seconds) == text);
    REQUIRE(read_time("%Y %B %e %I:%M:%S %p%z", format_time("%Y %B %e %I:%M:%S %p%z", seconds)) ==
            format_time("%FT%TZ", seconds));
  }
}

TEST_CASE("what a fixed layout accepts, the pattern reads the same") {
  std::mt19937 random(2);
  for (const char* format :
       {"%d/%b/%Y:%T %z", "%FT%T%z", "%b %e %T", "%a, %d %b %y %T,%f GMT", "%Y%m%d%H%M%S", "%T%z%d"}) {
    TimePattern pattern(format);
    int accepted = 0;
    for (const TimeLayout& layout : time_layouts(pattern)) {
      for (int i = 0; i < 200; ++i) {
        std::string text = text_near(layout, random);
        TimeFields fields;
        if (!layout.read(text.data(), fields)) continue;
        ++accepted;
        if (pattern.read({text.data(), layout.size}) != fields) FAIL(format << " differs on " << text);
      }
    }
    CHECK(accepted > 100);
  }
}

TEST_CASE("faults in a time format are named") {
  CHECK_FALSE(time_format_fault("%-d.%m.%Y %R %:z"));
  CHECK(time_format_fault("%F %Q").value().starts_with("unknown directive %Q"));
  CHECK(time_format_fault("%F %"));
  CHECK(time_format_fault("yyyy-MM-dd"));
}

}  // namespace shiftwork::test
