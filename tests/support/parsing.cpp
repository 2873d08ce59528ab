#include "tests/support/parsing.h"

#include <algorithm>
#include <cstring>

#include "engine/base/kernels.h"
#include "engine/emit/reject_json.h"
#include "engine/input/open_source.h"
#include "engine/input/stream.h"
#include "engine/store/table_file.h"
#include "engine/value/json_text.h"
#include "engine/writers/make_writer.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

class TextProducer final : public Producer {
 public:
  explicit TextProducer(std::string text) : text_(std::move(text)) {}
  size_t produce(std::span<char> buffer) override {
    size_t size = std::min({buffer.size(), text_.size() - sent_, size_t{3001}});
    std::memcpy(buffer.data(), text_.data() + sent_, size);
    sent_ += size;
    return size;
  }
  void interrupt() override {}
  uint64_t stored_offset() const override { return sent_; }

 private:
  std::string text_;
  size_t sent_ = 0;
};

// Long outputs are shown from their first difference.
void require_equal_text(const std::string& got, const std::string& wanted) {
  size_t same = std::mismatch(got.begin(), got.end(), wanted.begin(), wanted.end()).first - got.begin();
  size_t line = same == 0 ? 0 : got.rfind('\n', same - 1) + 1, length = same - line + 300;
  REQUIRE(got.substr(line, length) == wanted.substr(line, length));
}

}  // namespace

SharedTables compile_text(const std::string& grammar, const CompileSettings& settings) {
  std::string file = save_tables(compile_grammar(read_lr_grammar(grammar, "test.lr"), settings));
  return std::make_shared<const TableSet>(load_tables(file, "test.lrt"));
}

Parsed parse_texts(const SharedTables& tables, const std::vector<std::string>& texts, RunSetup setup) {
  Parsed parsed;
  setup.run.on_reject = [&](const Reject& reject) {
    parsed.rejects.push_back(reject);
    parsed.reject_lines += reject_json_line(reject);
  };
  for (const std::string& text : texts) setup.run.stored_sizes.push_back(setup.piped ? 0 : text.size());
  auto open = [&](size_t index) {
    auto source =
        setup.piped ? stream_source(std::make_unique<TextProducer>(texts[index])) : memory_source(texts[index]);
    return Input{.name = "input" + std::to_string(index),
                 .source = source,
                 .tables = tables,
                 .lone_cr = setup.lone_cr,
                 .columns = setup.columns};
  };
  static const TempDir dir;
  OutputFile file(dir / "out");
  std::unique_ptr<RecordWriter> writer = make_writer(setup.output, file);
  parsed.stats = run_batch(texts.size(), open, *writer, setup.run);
  writer->finish();
  parsed.output = read_file(dir / "out");
  std::remove((dir / "out").c_str());
  return parsed;
}

std::vector<Kernel> fast_kernels() {
  static const std::vector<Kernel> kernels = [] {
    std::vector<Kernel> present;
    for (Kernel kernel : {Kernel::kPortable, Kernel::kAvx2, Kernel::kAvx512}) {
      if (cpu_has(kernel)) {
        present.push_back(kernel);
      } else {
        say_skipped("the " + std::string(kernel_name(kernel)) + " kernel, which this processor cannot run");
      }
    }
    return present;
  }();
  return kernels;
}

Parsed require_same_everywhere(const SharedTables& tables, const std::string& text, const RunSetup& setup) {
  RunSetup reference = setup;
  reference.run.kernel = Kernel::kReference;
  reference.run.block_size = text.size() + 64;
  Parsed wanted = parse_text(tables, text, reference);
  auto compare = [&](Kernel kernel, uint64_t block_size, unsigned threads, bool piped, bool checks_only) {
    RunSetup other = setup;
    other.run.kernel = kernel;
    other.run.block_size = block_size;
    other.run.threads = threads;
    other.piped = piped;
    if (checks_only) other.output = {OutputFormat::kNone};
    CAPTURE(kernel_name(kernel), block_size, threads, piped, checks_only);
    Parsed got = parse_text(tables, text, other);
    require_equal_text(got.reject_lines, wanted.reject_lines);
    if (!checks_only) require_equal_text(got.output, wanted.output);
    REQUIRE(got.stats.accepted == wanted.stats.accepted);
    return got;
  };
  for (Kernel kernel : fast_kernels()) compare(kernel, 20'000, 1, false, kernel == Kernel::kPortable);
  compare(Kernel::kAuto, 64, 1, false, false);
  compare(Kernel::kAuto, 64 + text.size() / 23, 3, true, false);
  compare(Kernel::kReference, 101 + text.size() / 37, 2, false, true);
  return compare(Kernel::kAuto, RunOptions{}.block_size, 1, false, false);
}

std::string mutated_text(const std::string& text, std::mt19937& random, const std::string& alphabet, unsigned rarity) {
  std::string result;
  for (char byte : text) {
    unsigned change = random() % (3 * rarity);
    if (change < 2) result += alphabet[random() % alphabet.size()];
    if (change != 0 && change != 2) result += byte;
  }
  return result;
}

}  // namespace shiftwork::test
