#include "engine/packed/folded_tables.h"

#include <list>
#include <mutex>

#include "engine/packed/folded_machine.h"
#include "engine/packed/folded_parser.h"

namespace shiftwork {
namespace {

// Parses with one lane, showing `observe` each step. Returns the sentences that the image does not cover.
std::vector<uint16_t> observe_steps(FoldedImage& image, std::span<const uint16_t> sentences, auto observe) {
  ObservedMachine machine(image, observe);
  std::vector<uint32_t> unfinished;
  LaneDriver<uint16_t>(UINT32_MAX, std::pmr::get_default_resource()).run<uint16_t>(machine, sentences, 1, unfinished);
  std::vector<uint16_t> rest;
  for (uint32_t first : unfinished) {
    auto sentence = sentences.begin() + first;
    rest.insert(rest.end(), sentence, std::find(sentence, sentences.end() - 1, kEndToken) + 1);
  }
  return rest;
}

class FoldedTables final : public PackedTables {
 public:
  FoldedTables(std::shared_ptr<const PlainTables> plain, std::vector<Fold> folds)
      : plain_(std::move(plain)), folds_(std::move(folds)) {}

  std::string_view encoding() const override { return kFoldedEncoding; }
  const PlainTables& plain() const override { return *plain_; }

  // Folding anew for each input would cost more than parsing a small file. An image that is given back waits for the
  // next user, so there are only as many as were ever used at once.
  std::shared_ptr<FoldedImage> lend_image() const override {
    if (plain_->numbering().states > FoldedImage::kMaxStates) return nullptr;
    std::list<FoldedImage> lent;
    if (std::lock_guard lock(idle_->mutex); !idle_->images.empty()) {
      lent.splice(lent.end(), idle_->images, idle_->images.begin());
    }
    if (lent.empty()) lent.emplace_back(*plain_).replay(folds_);
    auto loan = std::make_shared<Loan>(idle_);
    loan->image = std::move(lent);
    return {loan, &loan->image.front()};
  }

  size_t bytes() const override {
    FoldedImage image(*plain_);
    image.replay(folds_);
    return image.bytes() + plain_->bytes();
  }

  size_t lines_touched(std::span<const uint16_t> sentences) const override {
    if (plain_->numbering().states > FoldedImage::kMaxStates) return plain_->lines_touched(sentences);
    FoldedImage image(*plain_);
    image.replay(folds_);
    std::unordered_set<uint64_t> cell_lines, pointer_lines, goto_lines;
    std::vector<uint16_t> rest = observe_steps(image, sentences, [&](const auto& before, const auto& after) {
      uint64_t token = *before.token;
      pointer_lines.insert(token * sizeof(void*) / kCacheLine);
      cell_lines.insert(token << 32 | before.state * sizeof(FoldedCell) / kCacheLine);
      goto_lines.insert((image.view().cells[token][before.state].column + *after.top) * sizeof(uint16_t) / kCacheLine);
    });
    return cell_lines.size() + pointer_lines.size() + goto_lines.size() + plain_->lines_touched(rest);
  }

  std::unique_ptr<PackedParser> parser(uint64_t max_depth, std::pmr::memory_resource* memory) const override {
    std::shared_ptr<FoldedImage> image = lend_image();
    return image ? make_folded_parser(*plain_, std::move(image), max_depth, memory) : plain_->parser(max_depth, memory);
  }

  std::string save() const override {
    ArchiveWriter archive;
    archive(std::string(kFoldedEncoding), folds_);
    return archive.take() + plain_->save();
  }

 private:
  struct IdleImages {
    std::mutex mutex;
    std::list<FoldedImage> images;
  };
  struct Loan {
    explicit Loan(std::shared_ptr<IdleImages> from) : lender(std::move(from)) {}
    ~Loan() {
      if (image.empty() || !image.front().is_sound()) return;
      std::lock_guard lock(lender->mutex);
      lender->images.splice(lender->images.begin(), image);
    }

    std::shared_ptr<IdleImages> lender;
    std::list<FoldedImage> image;
  };

  std::shared_ptr<const PlainTables> plain_;
  std::vector<Fold> folds_;
  std::shared_ptr<IdleImages> idle_ = std::make_shared<IdleImages>();
};

}  // namespace

std::shared_ptr<const PackedTables> make_folded_tables(std::shared_ptr<const PlainTables> plain,
                                                       std::vector<Fold> folds) {
  const Numbering& numbers = plain->numbering();
  for (auto [pair, symbol] : folds) {
    require_intact((pair.below == kNone || pair.below < numbers.states) && pair.top < numbers.states &&
                       symbol < numbers.terminals + numbers.nonterminals,
                   "a folded cell");
  }
  return std::make_shared<FoldedTables>(std::move(plain), std::move(folds));
}

std::vector<Fold> folds_for(const PlainTables& plain, std::span<const uint16_t> sentences) {
  if (sentences.empty() || plain.numbering().states > FoldedImage::kMaxStates) return {};
  FoldedImage image(plain);
  auto key = [](StatePair pair) { return uint64_t{pair.below} << 32 | pair.top; };
  std::unordered_map<uint64_t, uint64_t> uses;
  observe_steps(image, sentences, [&](const auto& before, const auto&) { ++uses[key(image.pair_of(before.state))]; });
  std::vector<Fold> folds = image.folds();
  std::ranges::stable_sort(folds, std::greater(), [&](const Fold& fold) {
    return fold.symbol < plain.numbering().terminals ? uses[key(fold.pair)] : 0;
  });
  return folds;
}

}  // namespace shiftwork
