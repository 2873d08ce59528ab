#include <nlohmann/json.hpp>
#include <random>

#include "engine/block/options.h"
#include "engine/emit/json_encoder.h"
#include "engine/emit/reject_json.h"
#include "engine/value/json_text.h"
#include "engine/value/spelling.h"
#include "engine/value/time_format.h"
#include "tests/support/catch.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {
namespace {

std::string json_string(std::string_view text) {
  std::string json;
  append_json_string(json, text);
  return json;
}

// Records whose leaves all are the whole text, under one conversion.
class OneTokenRecord {
 public:
  explicit OneTokenRecord(const Conversion& conversion)
      : type_{std::make_shared<TableSet>(), {"a_2"}, {Converter(conversion, {})}} {}

  std::string json(const std::vector<Node>& nodes, const std::string& text, Kernel kernel = Kernel::kAuto) const {
    std::string padded = text + std::string(kPadding, '"');
    uint32_t positions[] = {0, static_cast<uint32_t>(text.size())};
    Shape shape{.type = &type_, .nodes = nodes};
    ByteBuffer out;
    JsonEncoder(kernel).write_value({&shape, padded.data(), positions, nullptr}, 0, out);
    return std::string(out.view());
  }

  std::string converted_json(const std::string& text) const {
    std::string padded = text + std::string(kPadding, ' '), scratch;
    if (!type_.converters[0].check({padded.data(), text.size()})) return "";
    ByteBuffer out;
    write_json_scalar(out, type_.converters[0].convert({padded.data(), text.size()}, scratch));
    return std::string(out.view());
  }

 private:
  RecordType type_;
};

constexpr Node kWholeLeaf{Node::Kind::kLeaf, kNone, 0, {0, 1}, 1}, kWholeKey{Node::Kind::kKey, kNone, 0, {0, 1}, 1};

}  // namespace

TEST_CASE("bytes that are not UTF-8 come out as four characters") {
  CHECK(json_string("caf\xE9") == R"("caf\\xE9")");
  CHECK(json_string("\xC0\x80 \xED\xA0\x80 \xF4\x90\x80\x80 \xE2\x82") ==
        R"("\\xC0\\x80 \\xED\\xA0\\x80 \\xF4\\x90\\x80\\x80 \\xE2\\x82")");
  CHECK_FALSE(is_utf8("sixteen bytes and more \xE2\x82"));
  CHECK(is_utf8("sixteen bytes and more €"));
}

TEST_CASE("valid text is spelled as another JSON library spells it") {
  const std::vector<std::string> pieces = {"a", "some longer plain text ", "\"", "\\", "\n", "\x01", "\x7F", "é", "€",
                                           "😀"};
  std::mt19937 random(3);
  for (int i = 0; i < 300; ++i) {
    std::string text;
    for (size_t count = random() % (i < 290 ? 20 : 5000); count > 0; --count) text += pieces[random() % pieces.size()];
    REQUIRE(json_string(text) == nlohmann::json(text).dump());
  }
}

TEST_CASE("every vector width finds every byte that needs an escape") {
  OneTokenRecord record({});
  for (auto kernel : fast_kernels()) {
    for (size_t size : {1, 16, 17, 32, 33, 64, 65, 130}) {
      for (int byte = 0; byte < 256; ++byte) {
        std::string text(size, 'x');
        text[byte % 2 ? size - 1 : byte % size] = static_cast<char>(byte);
        REQUIRE(record.json({kWholeLeaf}, text, kernel) == json_string(text));
      }
      REQUIRE(record.json({kWholeLeaf}, std::string(size, '"'), kernel) == json_string(std::string(size, '"')));
    }
  }
}

TEST_CASE("quick steps write what the conversion gives") {
  using Type = Conversion::Type;
  const Conversion conversions[] = {{.type = Type::kInt},
                                    {.null_spellings = {"-"}, .type = Type::kNumber},
                                    {.quote = '\'', .escapes = Conversion::Escapes::kDoubled},
                                    {.trim_back = 1, .quote = '"', .escapes = Conversion::Escapes::kDoubled},
                                    {.type = Type::kTime, .time_formats = {"%s", "-%H"}}};
  std::mt19937 random(4);
  for (const Conversion& conversion : conversions) {
    OneTokenRecord record(conversion);
    for (int i = 0; i < 1500; ++i) {
      std::string text(random() % 9, ' ');
      for (char& byte : text) byte = "0011229-.'\""[random() % 11];
      if (std::string expected = record.converted_json(text); !expected.empty()) {
        REQUIRE(record.json({kWholeLeaf}, text) == expected);
      }
    }
  }
}

TEST_CASE("the quick way to UTC agrees with the conversion, also across midnight") {
  OneTokenRecord record({.type = Conversion::Type::kTime, .time_formats = {"%Y-%d-%m %T%z", "%F %T%z"}});
  std::mt19937 random(5);
  for (int i = 0; i < 2000; ++i) {
    const char* endings[] = {"Z", ".25+05:30", "-1100", ",123456789+0000"};
    std::string text = format_time("%F %T", random()) + endings[i % 4];
    REQUIRE(record.json({kWholeLeaf}, text) == record.converted_json(text));
  }
}

TEST_CASE("repeated keys are numbered around the names that exist") {
  constexpr Node kNull{Node::Kind::kNull, kNone, 0, {0, 0}, 1}, kFixed{Node::Kind::kNull, 0, 0, {0, 0}, 1};
  std::vector<Node> nodes = {{Node::Kind::kObject, kNone, 0, {0, 0}, 10},
                             kWholeKey,
                             kNull,
                             kWholeKey,
                             {Node::Kind::kObject, kNone, 0, {0, 0}, 3},
                             kWholeKey,
                             kNull,
                             kWholeKey,
                             kNull,
                             kFixed};
  CHECK(OneTokenRecord({}).json(nodes, "a") == R"({"a":null,"a_3":{"a":null},"a_4":null,"a_2":null})");
}

TEST_CASE("nesting does not use the call stack") {
  constexpr uint32_t kDepth = 300'000;
  std::vector<Node> nodes;
  for (uint32_t i = 0; i < kDepth; ++i) nodes.push_back({Node::Kind::kArray, kNone, 0, {0, 0}, kDepth - i});
  CHECK((OneTokenRecord({}).json(nodes, "") == std::string(kDepth, '[') + std::string(kDepth, ']')));
}

TEST_CASE("a reject is one line of JSON") {
  Reject reject{"a.log", 2, 3, 14, "unexpected \"x\"", {"INT", "'+'"}, "1 x\n\xFF", 12, 5, 1};
  CHECK(reject_json_line(reject) ==
        R"({"file":"a.log","line":2,"column":3,"offset":14,"message":"unexpected \"x\"","expected":["INT","'+'"],)"
        R"("text":"1 x\n\\xFF","record_offset":12,"record_length":5,"token_index":1})"
        "\n");
}

}  // namespace shiftwork::test
