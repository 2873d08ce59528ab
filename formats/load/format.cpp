#include "formats/load/format.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <filesystem>

#include "engine/base/did_you_mean.h"
#include "engine/input/open_source.h"
#include "engine/input/prepare.h"
#include "engine/packed/packed_tables.h"
#include "engine/store/table_file.h"
#include "formats/builtin/builtin.h"
#include "formats/layouts/layout.h"
#include "formats/load/flex_lexer.h"
#include "formats/patterns/layout_set_builder.h"
#include "tablegen/compile/write_out.h"
#include "tablegen/pack/pack.h"
#include "tablegen/reader/reader.h"
#include "tablegen/regex/regex.h"

namespace shiftwork {
namespace {

constexpr uint64_t kLargestGrammar = 8 << 20;

// A grammar's text, and its tables where they are stored.
struct FoundFormat {
  std::string name, source;
  bool is_bison = false;
  std::optional<TableSet> tables;
};

FoundFormat from_tables(std::string_view bytes, const std::string& name) {
  TableSet tables = load_tables(bytes, name);
  return {name, tables.source, tables.source_is_bison, std::move(tables)};
}

[[noreturn]] void throw_no_format(const std::string& format) {
  std::vector<std::string> names = {"auto", "infer", "regex:", "grok:", "pattern:", "nginx:", "apache:"};
  std::string list;
  for (const BuiltinFormat& builtin : builtin_formats()) {
    names.emplace_back(builtin.name);
    list += (list.empty() ? "" : ", ") + names.back();
  }
  if (format == "auto" || format == "infer") {
    throw Error(Error::Kind::kUsage, fmt::format("'{}' needs an input to look at: name a format here", format));
  }
  size_t colon = format.find(':');
  std::string hint = did_you_mean(colon == std::string::npos ? format : format.substr(0, colon + 1), names);
  if (format.find("%{") != std::string::npos && hint.empty()) hint = "; a layout starts with 'pattern:' or 'grok:'";
  if (format.find("(?") != std::string::npos && hint.empty()) hint = "; a regular expression starts with 'regex:'";
  throw Error(Error::Kind::kUsage, fmt::format("'{}' is neither a built-in format nor a grammar file{}", format,
                                               hint.empty() ? "; the built-in formats are " + list : hint));
}

bool has_bison_extension(const std::filesystem::path& path) {
  std::string extension = path.extension();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return extension == ".y" || extension == ".yy" || extension == ".ypp";
}

FoundFormat read_format_file(const std::string& path) {
  std::error_code fault;
  if (path != "-" && !std::filesystem::exists(path, fault) && !std::filesystem::path(path).has_extension()) {
    throw_no_format(path);
  }
  std::shared_ptr<Source> stored = open_source(path);
  if (is_table_file(read_bytes(*stored, 0, 64))) return from_tables(read_bytes(*stored), path);
  if (path.ends_with(".lrt")) throw Error(Error::Kind::kDamaged, path + " is damaged, or is not a table file");
  Input text = prepare_input(input_name(path), stored);
  std::string source = read_bytes(*text.source, text.first_offset, kLargestGrammar + 1);
  if (text.lone_cr) std::ranges::replace(source, '\r', '\n');
  if (source.find("%%") == std::string::npos && !path.ends_with(".lr") && !has_bison_extension(path)) {
    throw GrammarError(text.name, {}, "this is not a grammar; a format comes before the files, and may be 'auto'");
  }
  if (source.size() > kLargestGrammar) throw GrammarError(text.name, {}, "a grammar may be 8 MiB at most");
  return {text.name, std::move(source), has_bison_extension(path)};
}

FoundFormat find_format(const std::string& format) {
  if (const BuiltinFormat* builtin = find_builtin_format(format)) return from_tables(builtin->tables, format);
  if (std::optional<std::string> source = layout_grammar(format)) return {format.substr(0, format.find(':')), *source};
  return read_format_file(format);
}

Grammar read_found(const FoundFormat& found, const FormatSettings& settings) {
  Grammar grammar = (found.is_bison ? read_bison_grammar : read_lr_grammar)(found.source, found.name);
  apply_flex_lexer(grammar, settings, found.tables ? &*found.tables : nullptr);
  override_records(grammar, settings);
  return grammar;
}

void pass_on(const Grammar& grammar, const std::vector<Diagnostic>& warnings, const FormatSettings& settings) {
  for (const Diagnostic& warning : warnings) settings.on_warning(grammar.error(warning.where, warning.message).what());
}

std::shared_ptr<const TableSet> compile_found(const FoundFormat& found, FormatSettings settings) {
  if (found.tables && !settings.compile.method) settings.compile.method = method_named(found.tables->method);
  Grammar grammar = read_found(found, settings);
  std::vector<Diagnostic> warnings;
  auto tables = std::make_shared<const TableSet>(compile_grammar(grammar, settings.compile, &warnings));
  pass_on(grammar, warnings, settings);
  return tables;
}

bool suffice(const TableSet& tables, const FormatSettings& settings) {
  return !settings.lexer && !settings.record_start &&
         settings.records.value_or(tables.framing.kind) == tables.framing.kind &&
         (!settings.compile.method || method_name(*settings.compile.method) == tables.method);
}

// `formats` are a pattern, or several layouts.
std::shared_ptr<const TableSet> join_layouts(const std::vector<std::string>& formats, const FormatSettings& settings) {
  LayoutSetBuilder builder(formats.size(), settings.pattern_files,
                           settings.record_start || settings.records == RecordKind::kFile);
  for (const std::string& format : formats) {
    if (is_pattern_format(format)) {
      builder.add_pattern(format);
    } else {
      builder.add_grammar(format.substr(0, format.find(':')),
                          load_format_tables(format, {.compile = settings.compile, .on_warning = settings.on_warning}));
    }
  }
  return builder.finish([&](const std::string& source) { return *compile_found({"the fields", source}, settings); });
}

}  // namespace

void override_records(Grammar& grammar, const FormatSettings& settings) {
  if (settings.records) grammar.records = {.kind = *settings.records};
  if (!settings.record_start) return;
  if (grammar.records.kind != RecordKind::kLine && grammar.records.kind != RecordKind::kStarting) {
    throw Error(Error::Kind::kUsage, "--record-start is for formats whose records are lines");
  }
  grammar.records = {RecordKind::kStarting, std::make_shared<const Dfa>(compile_record_start(*settings.record_start))};
}

Grammar load_format_grammar(const std::string& format, const FormatSettings& settings) {
  if (is_pattern_format(format) || !settings.or_formats.empty()) {
    throw Error(Error::Kind::kUsage, "regex:, grok: and --or have no grammar; they are for parsing only");
  }
  FoundFormat found = find_format(format);
  Grammar grammar = read_found(found, settings);
  if (found.tables) grammar.method = method_named(found.tables->method);
  pass_on(grammar, grammar.warnings, settings);
  return write_out_helpers(grammar, settings.compile.max_states).value_or(grammar);
}

std::shared_ptr<const TableSet> load_format_tables(const std::string& format, const FormatSettings& settings) {
  std::vector<std::string> formats = settings.or_formats;
  formats.insert(formats.begin(), format);
  if (formats.size() > 1 || is_pattern_format(format)) return join_layouts(formats, settings);
  FoundFormat found = find_format(format);
  if (!found.tables || !suffice(*found.tables, settings)) return compile_found(found, settings);
  TableSet& tables = *found.tables;
  const std::string& encoding = settings.compile.table_encoding;
  if (encoding != "auto" && (!tables.packed || tables.packed->encoding() != encoding)) {
    tables.packed = pack_tables(tables.lr, encoding);
  }
  return std::make_shared<const TableSet>(std::move(tables));
}

std::shared_ptr<const TableSet> compile_format_text(const std::string& source, const std::string& name,
                                                    const FormatSettings& settings) {
  return compile_found({name, source}, settings);
}

}  // namespace shiftwork
