// The one table of a job's flags, from which the command's help and Python's keywords both come.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "engine/base/did_you_mean.h"
#include "engine/batch/cpu_count.h"
#include "shiftwork/job_options.h"

namespace shiftwork {

namespace {

using Setter = std::function<void(JobOptions&, std::string_view flag, const std::string& value)>;

struct FlagEntry {
  JobFlag flag;
  Setter set;
};

Setter sets(std::optional<std::string> JobOptions::*member) {
  return [=](JobOptions& options, std::string_view, const std::string& value) { options.*member = value; };
}

Setter sets(bool JobOptions::*member) {
  return [=](JobOptions& options, std::string_view, const std::string&) { options.*member = true; };
}

Setter sets(std::optional<uint64_t> JobOptions::*member, uint64_t least = 0, uint64_t most = UINT64_MAX) {
  return [=](JobOptions& options, std::string_view flag, const std::string& value) {
    options.*member = flag_number(flag, value, least, most);
  };
}

Setter adds(std::vector<std::string> JobOptions::*member) {
  return [=](JobOptions& options, std::string_view, const std::string& value) { (options.*member).push_back(value); };
}

// With `has_arguments`, a comma stays where a type's parentheses are open, as in a:decimal(9,2).
Setter adds_each(std::vector<std::string> JobOptions::*member, bool has_arguments = false) {
  return [=](JobOptions& options, std::string_view, const std::string& list) {
    std::vector<std::string>& items = options.*member;
    items.emplace_back();
    bool open = false;
    for (char c : list) {
      if (c == '(' || c == ')') open = has_arguments && c == '(' && items.back().find(':') != std::string::npos;
      if (c == ',' && !open) {
        items.emplace_back();
      } else {
        items.back() += c;
      }
    }
  };
}

const std::vector<FlagEntry>& flag_table() {
  using O = JobOptions;
  using enum JobFlag::Group;
  static const std::vector<FlagEntry> table = {
      {{kGrammar,
        "--method",
        "NAME",
        "The LR construction; default ielr, or lalr for .y",
        {"lr0", "slr", "lalr", "ielr", "lr1"}},
       sets(&O::method)},
      {{kGrammar, "--max-states", "N", "Give up on a grammar with more states; default 100000"},
       sets(&O::max_states, 1, UINT32_MAX)},
      {{kGrammar, "--lexer", "FILE", "With a .y grammar: read source text through this flex file"}, sets(&O::lexer)},
      {{kGrammar, "--or", "FORMAT", "Another layout, for lines that those before it do not fit; may be repeated"},
       adds(&O::or_formats)},
      {{kGrammar, "--patterns", "FILE", "More patterns for grok:; may be repeated"}, adds(&O::patterns)},

      {{kOutput, "--output", "FILE",
        "Write there; the extension implies --to, and a further .gz or .zst compresses. FOLDER/ gets numbered parts"},
       sets(&O::output)},
      {{kOutput,
        "--to",
        "KIND",
        "The output format; default jsonl",
        {"jsonl", "csv", "tsv", "parquet", "tree", "reductions", "none"}},
       sets(&O::to)},
      {{kOutput, "--part-size", "BYTES", "With -o FOLDER/: the size at which a part ends; default 32M"},
       sets(&O::part_size, 1)},
      {{kOutput, "--raw-cells", "", "CSV and TSV: leave text that a spreadsheet would run as a formula as it is"},
       sets(&O::raw_cells)},
      {{kOutput, "--stats-json", "FILE", "Write the counts and the time per phase there"}, sets(&O::stats_json)},
      {{kOutput,
        "--table-encoding",
        "NAME",
        "How the LR table is packed",
        {"auto", "dense", "displacement", "coloring", "significant-distance", "sparse", "bitmap", "folded"}},
       sets(&O::table_encoding)},

      {{kRecords, "--select", "FIELDS", "Only these fields, in this order, as a,b.c"}, adds_each(&O::select)},
      {{kRecords, "--where", "EXPR", "Only the records for which this holds, as 'status >= 500'"}, sets(&O::where)},
      {{kRecords, "--each", "PATH", "The records are the values at this path, or the XML elements of this name"},
       sets(&O::each)},
      {{kRecords, "--unpack", "FIELD=FORMAT", "Parse a text field with a second format; may be repeated"},
       adds(&O::unpack)},
      {{kRecords, "--with-source", "", "Add the fields file and line"}, sets(&O::with_source)},
      {{kRecords, "--timezone", "ZONE", "The zone of times that name none: UTC, +05:30, Europe/Berlin, ..."},
       sets(&O::timezone)},
      {{kRecords, "--year", "Y", "The first record's year, for times that name none"}, sets(&O::year, 1000, 9997)},
      {{kRecords, "--shard", "K/N", "Do only the K-th of N parts"}, sets(&O::shard)},

      {{kInput, "--types", "LIST", "Types of fields: auto, @FILE, or a list such as a:int,b.c:date"},
       adds_each(&O::types, true)},
      {{kInput, "--null", "LIST", "These spellings are null, as NA,NULL"}, adds_each(&O::null)},
      {{kInput, "--from", "KIND", "Read text, or lines of token names", {"text", "names"}}, sets(&O::from)},
      {{kInput, "--input-encoding", "NAME", "utf-8 (default), latin1, cp1252, utf-16le, ...; a byte-order mark wins"},
       sets(&O::input_encoding)},
      {{kInput, "--records", "KIND", "What a record is, in place of the grammar's %records", {"line", "file"}},
       sets(&O::records)},
      {{kInput, "--record-start", "REGEX", "A line whose start does not match continues the previous record"},
       sets(&O::record_start)},
      {{kInput, "--skip", "N", "The first N lines of each file are not records"}, sets(&O::skip)},
      {{kInput, "--comment", "PREFIX", "Lines that start so are not records"}, sets(&O::comment)},
      {{kInput, "--delimiter", "CHAR", "CSV: the delimiter, or 'tab'; default detected"}, sets(&O::delimiter)},
      {{kInput, "--quote", "CHAR", "CSV: the quote, or 'none'; default \""}, sets(&O::quote)},
      {{kInput, "--escape", "CHAR", "CSV: what escapes a quote; default detected"}, sets(&O::escape)},
      {{kInput, "--trim", "", "CSV: drop the spaces around cells"}, sets(&O::trim)},
      {{kInput, "--pad", "", "CSV: short rows get nulls"}, sets(&O::pad)},
      {{kInput, "--no-header", "", "CSV: the first row is data; the fields are column_1, column_2, ..."},
       sets(&O::no_header)},
      {{kInput, "--rejects", "FILE", "Write every rejected record there, as JSON lines"}, sets(&O::rejects)},
      {{kInput, "--max-rejects", "N", "Stop with status 2 at reject N+1"}, sets(&O::max_rejects)},
      {{kInput, "--limit", "N", "Stop after N records are written"}, sets(&O::limit)},
      {{kInput, "--max-record-size", "BYTES", "Reject larger records; default 64M"}, sets(&O::max_record_size, 1)},
      {{kInput, "--max-depth", "N", "Reject records that need a deeper parser stack; default 10000000"},
       sets(&O::max_depth, 1)},
      {{kInput, "--threads", "N", "Threads; default all that the process may use"},
       [](O& options, std::string_view, const std::string& value) {
         options.threads = flag_number("-j", value, 1, 1024);
       }},
      {{kInput, "--block-size", "BYTES", "The unit of parallel work; default 256K"}, sets(&O::block_size, 64)},
      {{kInput,
        "--kernel",
        "NAME",
        "The instruction set of the scanner and the writers",
        {"auto", "reference", "portable", "avx2", "avx512"}},
       sets(&O::kernel)},
  };
  return table;
}

// "64K", "64k", "64KB" and "64KiB" all mean 64 << 10.
std::optional<int> suffix_shift(std::string_view suffix) {
  if (suffix.empty()) return 0;
  size_t power = std::string_view("KMGT").find(static_cast<char>(std::toupper(static_cast<uint8_t>(suffix[0]))));
  suffix.remove_prefix(1);
  if (power == std::string_view::npos || !(suffix.empty() || suffix == "B" || suffix == "iB")) return std::nullopt;
  return 10 * (power + 1);
}

}  // namespace

const std::vector<JobFlag>& job_flags() {
  static const std::vector<JobFlag> flags = [] {
    std::vector<JobFlag> all;
    for (const FlagEntry& entry : flag_table()) all.push_back(entry.flag);
    return all;
  }();
  return flags;
}

void set_job_flag(JobOptions& options, std::string_view name, const std::string& value) {
  for (const auto& [flag, set] : flag_table()) {
    if (flag.name != name) continue;
    if (flag.choices.empty() || std::count(flag.choices.begin(), flag.choices.end(), value) != 0)
      return set(options, name, value);
    throw Error(Error::Kind::kUsage, fmt::format("{} takes one of {}, not '{}'{}", name, fmt::join(flag.choices, ", "),
                                                 value, did_you_mean(value, flag.choices)));
  }
  std::vector<std::string> known;
  for (const JobFlag& flag : job_flags()) known.emplace_back(flag.name);
  throw Error(Error::Kind::kUsage, fmt::format("there is no option {}{}", name, did_you_mean(name, known)));
}

uint64_t flag_number(std::string_view name, const std::string& text, uint64_t least, uint64_t most) {
  auto refuse = [&](const std::string& why) { return Error(Error::Kind::kUsage, fmt::format("{} {}", name, why)); };
  uint64_t value = 0;
  const char* end = text.data() + text.size();
  auto [rest, error] = std::from_chars(text.data(), end, value);
  std::optional<int> shift = suffix_shift({rest, end});
  if (error == std::errc::invalid_argument || !shift) throw refuse(fmt::format("takes a whole number, not '{}'", text));
  if (error != std::errc() || value > most >> *shift) throw refuse(fmt::format("must be at most {}", most));
  if (value << *shift < least) throw refuse(fmt::format("must be at least {}", least));
  return value << *shift;
}

unsigned usable_threads() { return usable_cpu_count(); }

}  // namespace shiftwork
