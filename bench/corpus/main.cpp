// Usage: make_corpus KIND BYTES SEED PATH
// Writes records of that kind until they take that many bytes, and prints their number on standard error.
// A kind that ends in .d is a folder with a record in each file.
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <utility>

#include "bench/corpus/records.h"
#include "bench/corpus/templates.h"

namespace corpus {
namespace {

struct Kind {
  Maker record;
  std::string head, separator, tail;
};

// A thousand records of one structure, over and over: the best case for caches and branch predictors.
void repeated_status(Writer& out) {
  static std::vector<std::string> pool;
  while (pool.size() < 1000) {
    size_t start = out.text.size();
    json_status(out);
    pool.push_back(out.text.substr(start));
    out.text.resize(start);
  }
  out.put(pool[out.below(pool.size())]);
}

// A template is a kind if its name has a dot. The rule `NAME head` is what stands before its records.
std::map<std::string, Kind> all_kinds(const Templates& templates) {
  std::map<std::string, Kind> kinds = {
      {"access.log", {access_line}},
      {"access-damaged.log", {damaged_access_line}},
      {"orders.csv", {order_row, "order_id,customer_id,ordered_at,ship_date,sku,quantity,price,country,status,note\n"}},
      {"irregular.csv", {irregular_row, "a,b,c,d,e,f,g,h\n"}},
      {"script.txt", {script_line}},
      {"expression.txt", {expression_line}},
      {"statements.sql", {sql_statement}},
      {"arithmetic.txt", {arithmetic_line}},
      {"events.jsonl", {json_event, "", "\n", "\n"}},
      {"events.json", {json_event, R"({"version":1,"Records":[)", ",", "]}\n"}},
      {"events-array.json", {json_event, "[", ",\n", "]\n"}},
      {"uniform.jsonl", {json_status, "", "\n", "\n"}},
      {"repeating.jsonl", {repeated_status, "", "\n", "\n"}},
      {"dump.xml", {xml_page, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<dump>\n", "", "</dump>\n"}},
      {"xml.d", {xml_document}},
  };
  Writer heads(0);
  for (const auto& [name, maker] : templates.rules()) {
    if (name.ends_with(" head")) {
      maker(heads);
      kinds.at(name.substr(0, name.find(' '))).head = std::exchange(heads.text, {});
    } else if (name.find('.') != std::string::npos) {
      kinds[name].record = maker;
    }
  }
  return kinds;
}

void finish(std::ofstream& file, const std::string& text) {
  if (!(file << text).flush()) throw std::runtime_error("cannot write the corpus");
}

void write_file(const Kind& kind, uint64_t size, Writer& out, const std::filesystem::path& path) {
  constexpr size_t kFlushSize = 256 << 10;
  std::ofstream file(path, std::ios::binary);
  out.put(kind.head);
  for (uint64_t written = 0; written + out.text.size() < size || out.records == 0;) {
    if (out.records > 0) out.put(kind.separator);
    out.advance();
    kind.record(out);
    if (out.text.size() < kFlushSize) continue;
    file << out.text;
    written += out.text.size();
    out.text.clear();
  }
  finish(file, out.text + kind.tail);
}

void write_folder(const Kind& kind, uint64_t size, Writer& out, const std::filesystem::path& folder) {
  create_directory(folder);
  for (uint64_t written = 0; written < size; written += out.text.size()) {
    out.text.clear();
    out.advance();
    kind.record(out);
    std::ofstream file(folder / std::to_string(1'000'000 + out.records), std::ios::binary);
    finish(file, out.text);
  }
}

}  // namespace
}  // namespace corpus

int main(int argc, char** argv) try {
  corpus::Templates templates(CORPUS_TEMPLATES);
  std::map<std::string, corpus::Kind> kinds = corpus::all_kinds(templates);
  if (argc != 5 || !kinds.contains(argv[1])) {
    std::string usage = "usage: make_corpus KIND BYTES SEED PATH, where the kinds are";
    for (const auto& [name, kind] : kinds) usage.append(" ").append(name);
    throw std::runtime_error(usage);
  }
  corpus::Writer out(std::stoull(argv[3]));
  auto* write = std::string_view(argv[1]).ends_with(".d") ? corpus::write_folder : corpus::write_file;
  write(kinds.at(argv[1]), std::stoull(argv[2]), out, argv[4]);
  std::cerr << out.records << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << "make_corpus: " << error.what() << '\n';
  return 1;
}
