#include "formats/csv/dialect.h"

#include <fmt/format.h>

#include "tablegen/reader/reader.h"
#include "tablegen/regex/regex.h"

namespace shiftwork {
namespace {

std::string spell_byte(char byte) { return fmt::format("\\x{:02X}", static_cast<uint8_t>(byte)); }

// A class of every byte but these. A 0 among them stands for none.
std::string bytes_but(const std::string& excluded) {
  std::string members = "[\\x00";
  for (int byte = 1; byte < 256; ++byte) {
    if (excluded.find(static_cast<char>(byte)) != std::string::npos) continue;
    members += spell_byte(static_cast<char>(byte)) + '-';
    while (byte < 255 && excluded.find(static_cast<char>(byte + 1)) == std::string::npos) ++byte;
    members += spell_byte(static_cast<char>(byte));
  }
  return members + ']';
}

std::string blanks_of(const Dialect& dialect) {
  std::string blanks = " \t";
  std::erase_if(blanks, [&](char byte) { return !dialect.is_blank(byte); });
  return blanks;
}

std::string content_pattern(const Dialect& dialect) {
  std::string quote = spell_byte(dialect.quote), blanks = blanks_of(dialect);
  std::string escape = spell_byte(dialect.escape) + R"((\r\n|[\x00-\xFF]))";
  std::string stops{dialect.delimiter, '\r', '\n', dialect.escapes_unquoted ? dialect.escape : '\0'};
  std::string or_escape = dialect.escapes_unquoted ? "|" + escape : "";
  std::string cell =
      fmt::format("({0}{2})({1}{2})*", bytes_but(stops + blanks + dialect.quote), bytes_but(stops), or_escape);
  std::string blank = "[" + blanks + "]";
  if (dialect.quote != 0) {
    cell += fmt::format("|{0}({1}|{2})*{0}{3}", quote, bytes_but({dialect.quote, dialect.escape}),
                        dialect.escape != 0 ? escape : quote + quote, dialect.trim ? blank + "*" : "");
  }
  return dialect.trim ? fmt::format("/{0}*({1})|{0}+/", blank, cell) : "/" + cell + "/";
}

// Many programs that write tabs know nothing of quotes, so there `"Go on" teacher` is text.
std::string content_with_quoted_starts(char quote) {
  std::string other = bytes_but({quote, '\t', '\r', '\n'});
  return fmt::format("CONTENT | /{0}{1}*{0}{1}({2}*{1})?/", spell_byte(quote), other, bytes_but("\t\r\n"));
}

void adapt(Conversion& conversion, const Dialect& dialect) {
  using Escapes = Conversion::Escapes;
  if (conversion.quote == 0) return;
  conversion.quote = dialect.quote;
  if (dialect.trim) conversion.strip_front = conversion.strip_back = blanks_of(dialect);
  if (dialect.escape != 0) {
    conversion.escapes = dialect.escapes_unquoted ? Escapes::kPrefixed : Escapes::kBackslash;
    conversion.escaped = dialect.escaped();
  } else if (dialect.quote == 0) {
    conversion.escapes = Escapes::kNone;
  }
}

}  // namespace

std::string Dialect::escaped() const {
  std::string bytes{escape, quote};
  if (escapes_unquoted) bytes += {delimiter, '\r', '\n'};
  std::erase(bytes, '\0');
  return bytes;
}

DialectTables::DialectTables(std::shared_ptr<const TableSet> tables, std::string name, FormatSettings settings)
    : written_(std::move(tables)), name_(std::move(name)), settings_(std::move(settings)) {
  if (!settings_.compile.method) settings_.compile.method = method_named(written_->method);
  for (const Conversion& conversion : written_->values.conversions) {
    if (conversion.quote != 0) own_.quote = static_cast<char>(conversion.quote);
  }
  Grammar grammar = read_lr_grammar(written_->source, name_);
  has_content_ = grammar.fragments.contains("CONTENT");
  auto delimiter = grammar.fragments.find("DELIMITER");
  if (delimiter == grammar.fragments.end()) return;
  Dfa dfa = build_dfa(*delimiter->second);
  for (int byte = 1; byte < 256 && !has_delimiter_; ++byte) {
    has_delimiter_ = dfa.matches(std::string(1, static_cast<char>(byte)));
    if (has_delimiter_) own_.delimiter = static_cast<char>(byte);
  }
}

std::shared_ptr<const TableSet> DialectTables::tables_for(const Dialect& dialect) {
  if (dialect == own_) return written_;
  std::lock_guard lock(mutex_);
  std::shared_ptr<const TableSet>& tables = compiled_[dialect];
  if (!tables) tables = compile(dialect);
  return tables;
}

std::shared_ptr<const TableSet> DialectTables::compile(const Dialect& dialect) const {
  bool changes_quoting = dialect != Dialect{dialect.delimiter, own_.quote};
  if (changes_quoting && !has_content_) {
    throw Error(
        Error::Kind::kUsage,
        fmt::format("--quote, --escape and --trim change the %define CONTENT of a grammar, and {} has none", name_));
  }
  std::map<std::string, std::string> redefined;
  if (has_delimiter_ && dialect.delimiter != own_.delimiter)
    redefined["DELIMITER"] = "/" + spell_byte(dialect.delimiter) + "/";
  if (changes_quoting) {
    redefined["CONTENT"] = content_pattern(dialect);
  } else if (redefined.empty()) {
    return written_;
  } else if (dialect.delimiter == '\t') {
    redefined["CONTENT"] = content_with_quoted_starts(dialect.quote);
  }
  Grammar grammar = read_lr_grammar_with(written_->source, name_, std::move(redefined));
  for (Symbol& symbol : grammar.symbols) {
    for (TokenValue& value : symbol.values) {
      if (changes_quoting) adapt(value.conversion, dialect);
    }
  }
  override_records(grammar, settings_);
  return std::make_shared<const TableSet>(compile_grammar(grammar, settings_.compile));
}

}  // namespace shiftwork
