#include "tests/fuzz/job_targets.h"

#include <algorithm>
#include <filesystem>

#include "formats/builtin/builtin.h"
#include "shiftwork/job.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

// The output and the rejects, or nothing after an error.
std::optional<std::string> job_result(JobOptions options, std::string_view text) {
  static const TempDir dir;
  options.inputs = {{"fuzz", text}};
  options.output = dir / "out";
  options.rejects = dir / "rejects";
  options.threads = 1;
  options.max_states = 2000;
  options.max_record_size = 1 << 20;
  try {
    Job(std::move(options)).run();
  } catch (const Error&) {
    return std::nullopt;
  }
  return read_file(dir / "out") + read_file(dir / "rejects");
}

bool fuzz_layout(const std::string& input) {
  auto [layout, lines] = divided(input);
  // Anything else would name a file.
  const std::string_view kinds[] = {"pattern:", "nginx:", "apache:", "regex:", "grok:"};
  if (std::ranges::none_of(kinds, [&, &layout = layout](std::string_view kind) { return layout.starts_with(kind); }))
    return false;
  return keeps_promise({.format = layout}, lines + lines);
}

std::vector<std::string> layout_seeds() {
  const std::string divider(kDivider), request = "1.2.3.4 [17/May/2024:10:05:03 +0200] \"GET /a HTTP/1.1\" 200\n";
  return {"pattern:%{t:time} [%{level}] %{n:int} %{d:time(%d.%m.%Y)} %{rest}" + divider +
              "2024-05-17 10:05:03 [a] 5 01.02.2024 x\n",
          "nginx:$remote_addr [$time_local] \"$request\" $upstream_status" + divider + request,
          "apache:%h %t \"%r\" %>s" + divider + request,
          "regex:(?<a>\\w+?)(?: (?P<b>[0-9]{1,3}))?$" + divider + "ab 12\ncd\n",
          "grok:%{WORD:a} %{INT:n:int}" + divider + "ab 12\n"};
}

size_t written_where(const std::string& condition, const std::string& lines) {
  return Job({.inputs = {{"fuzz", lines}}, .format = "jsonl", .where = condition, .threads = 1}).run().written;
}

bool fuzz_where(const std::string& input) {
  auto [condition, lines] = divided(input);
  if (!keeps_promise({.format = "jsonl", .where = condition}, lines + lines)) return false;
  try {
    size_t both = written_where(condition, lines) + written_where("!(" + condition + ")", lines);
    insist_same(std::to_string(both), std::to_string(written_where("1 == 1", lines)),
                "a condition and its opposite do not part the records");
  } catch (const Error&) {
    return false;  // the opposite nests too deep
  }
  return true;
}

std::vector<std::string> where_seeds() {
  const std::string lines =
      std::string(kDivider) + "{\"a\":5,\"b\":{\"c\":\"xy\"},\"d e\":null}\n{\"a\":\"7.5\",\"t\":true}\n[1]\n";
  return {"a >= 5.5 && !(b.c == 'xy') || `d e` != null" + lines,
          "contains(b.c, \"x\") or not t = true and a < -1e3" + lines,
          "matches(b.c, /^x.$/) && starts_with(a, '5') && ends_with(a, '5')" + lines};
}

bool fuzz_input(const std::string& input) {
  auto [format, stored] = divided(input);
  if (find_builtin_format(format) == nullptr) return false;
  return keeps_promise({.format = format, .to = stored.size() % 4 == 0 ? "csv" : "jsonl"}, stored);
}

std::vector<std::string> input_seeds() {
  const std::string divider(kDivider);
  std::vector<std::string> seeds{"csv" + divider + "Title\n\na; b\n1,5; \"x\\\"\ny\";\n",
                                 "xml" + divider +
                                     "<?xml version='1.0' encoding='latin1'?><!DOCTYPE a [<!ENTITY e '<b c=\"&f;\"/>'>"
                                     "<!ENTITY f '&#38;#60;'><!ATTLIST a x CDATA 'y'>]><a>&e;<![CDATA[&e;]]></a>"};
  for (const auto& entry : std::filesystem::recursive_directory_iterator("corpora")) {
    if (entry.path().stem() == "sample")
      seeds.push_back(entry.path().parent_path().filename().string() + divider + read_file(entry.path()));
  }
  return seeds;
}

}  // namespace

bool keeps_promise(JobOptions options, const std::string& text) {
  options.kernel = "reference";
  std::optional<std::string> wanted = job_result(options, text);
  options.kernel = "auto";
  options.block_size = 64 + text.size() % 64;
  insist_same(job_result(options, text).value_or("an error"), wanted.value_or("an error"),
              "the fast path or the block size changes the result");
  return wanted.has_value();
}

FuzzTarget layout_target() { return {"layout", fuzz_layout, layout_seeds}; }
FuzzTarget where_target() { return {"where", fuzz_where, where_seeds}; }
FuzzTarget input_target() { return {"input", fuzz_input, input_seeds}; }

}  // namespace shiftwork::test
