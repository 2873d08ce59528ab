#include "tests/engine/value/converted.h"
#include "tests/support/catch.h"

namespace shiftwork::test {

TEST_CASE("integers fit 64 bits and come out as JSON spells them") {
  Conversion integer{.type = Conversion::Type::kInt};
  CHECK(converted(integer, "0") == "0");
  CHECK(converted(integer, "007") == "7");
  CHECK(converted(integer, "+12") == "12");
  CHECK(converted(integer, "-9223372036854775808") == "-9223372036854775808");
  CHECK(converted(integer, "00000000009223372036854775807") == "9223372036854775807");
  for (const char* bad : {"", "-", "+-1", "9223372036854775808", "1.0", " 1", "0x10"}) {
    CHECK(converted(integer, bad) == "reject");
  }
  CHECK(Converter(integer, {}).explain("9223372036854775808") == "'9223372036854775808' overflows a 64-bit integer");
}

TEST_CASE("no byte but a digit passes at any place in an integer") {
  Converter integer({.type = Conversion::Type::kInt}, {});
  for (size_t size = 2; size <= 18; ++size) {
    for (size_t place = 1; place < size; ++place) {
      int accepted = 0;
      std::string text(size, '1');
      for (int byte = 0; byte < 256; ++byte) {
        text[place] = static_cast<char>(byte);
        accepted += converted(integer, text) != "reject";
      }
      REQUIRE(accepted == 10);
    }
  }
}

TEST_CASE("one token gives a quotient and a remainder") {
  CHECK(converted({.trim_front = 1, .trim_back = 1, .type = Conversion::Type::kInt, .divisor = 8}, "<165>") == "20");
  CHECK(converted({.trim_front = 1, .trim_back = 1, .type = Conversion::Type::kInt, .modulus = 8}, "<165>") == "5");
}

TEST_CASE("floats are finite and read back exactly") {
  Conversion real{.type = Conversion::Type::kFloat};
  CHECK(converted(real, "0.1") == "0.1");
  CHECK(converted(real, "+.5") == "0.5");
  CHECK(converted(real, "100000") == "100000.0");
  CHECK(converted(real, "1.7976931348623157e308") == "1.7976931348623157e+308");
  CHECK(converted(real, "1e-999") == "0.0");
  for (const char* bad : {"", ".", "1e999", "nan", "inf", "1,5", "1e", "1.2.3", "-", "--1", "1.-2"})
    CHECK(converted(real, bad) == "reject");
  real.decimal_comma = true;
  CHECK(converted(real, "-1,5") == "-1.5");
  CHECK(converted(real, "1.234,5") == "reject");
}

TEST_CASE("numbers stay as typed and truth values take their usual spellings") {
  Conversion number{.type = Conversion::Type::kNumber}, truth{.type = Conversion::Type::kBool};
  for (const char* good : {"0", "-0", "1.50", "1E+400", "123456789012345678901234567890"}) {
    CHECK(converted(number, good) == good);
  }
  for (const char* bad : {"01", "1.", ".5", "+1", "1e", "-"}) CHECK(converted(number, bad) == "reject");
  CHECK(converted(truth, "TRUE") == "true");
  CHECK(converted(truth, "no") == "false");
  CHECK(converted(truth, "maybe") == "reject");
}

TEST_CASE("text is trimmed, stripped, compared with null and unquoted in that order") {
  Conversion cell{.trim_front = 1,
                  .strip_front = " ",
                  .strip_back = " ;",
                  .null_spellings = {"-", "", "nil"},
                  .quote = '"',
                  .escapes = Conversion::Escapes::kDoubled};
  for (const char* null : {", - ;", ",", "", ",nil"}) CHECK(converted(cell, null) == "null");
  CHECK(converted(cell, R"(,"-")") == R"("-")");
  CHECK(converted(cell, R"(, "a""b" )") == R"("a\"b")");
  CHECK(converted(cell, R"(,a""b)") == R"("a\"\"b")");
  CHECK(converted(cell, R"(,")") == R"("\"")");
}

TEST_CASE("escapes are resolved, and what is none stays as typed") {
  using Escapes = Conversion::Escapes;
  CHECK(converted({.escapes = Escapes::kBackslash, .escaped = "\"\\"}, R"(\"\\\x16\)") == R"("\"\\\\x16\\")");
  CHECK(converted({.escapes = Escapes::kJson}, R"(\u00e9\ud83d\ude00\/\n\u0000)") == R"("é😀/\n\u0000")");
  CHECK(converted({.escapes = Escapes::kJson}, R"(\ud83dx\q\u12)") == "\"\xEF\xBF\xBDx\\\\q\\\\u12\"");
  CHECK(converted({.escapes = Escapes::kXml}, "&lt;&amp;lt;&#233;&#x41;&nbsp;&#;&") == R"("<&lt;éA&nbsp;&#;&")");
}

}  // namespace shiftwork::test
