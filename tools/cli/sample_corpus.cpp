#include "tools/cli/sample_corpus.h"

#include "engine/tokens/sentence_writer.h"

namespace shiftwork::cli {
namespace {

class SampleWriter final : public SentenceWriter {
 public:
  SampleWriter(std::vector<uint16_t>& sample, size_t wanted) : sample_(sample), wanted_(wanted) {}
  void finish() override {}

  std::atomic<bool> full = false;

 private:
  void take(std::vector<uint16_t>& sentences) override {
    if (full) return;
    auto end = sentences.end();
    if (size_t missing = wanted_ - sample_.size(); missing <= sentences.size()) {
      end = std::find(sentences.begin() + missing - 1, end, kEndToken) + 1;
      full = true;
    }
    sample_.insert(sample_.end(), sentences.begin(), end);
  }

  std::vector<uint16_t>& sample_;
  size_t wanted_;
};

}  // namespace

CorpusSample read_sample(Run& run, size_t tokens) {
  CorpusSample sample;
  SampleWriter writer(sample.sentences, tokens);
  run.options().cancel = &writer.full;
  sample.stats = run.parse(writer);
  run.options().cancel = nullptr;
  return sample;
}

}  // namespace shiftwork::cli
