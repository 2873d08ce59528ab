// A log without years is taken to span twelve months from that of its first record. Where several machines write to it,
// the records just after the first may be a little older, and then the twelve months start with the oldest of those.
#include "engine/emit/writers.h"
#include "engine/value/calendar.h"
#include "engine/value/time_reader.h"

namespace shiftwork {
namespace {

struct MonthAndDay {
  int month, day;

  bool operator==(const MonthAndDay&) const = default;
};

// From -183 to 182.
int64_t days_between(MonthAndDay from, MonthAndDay to) {
  constexpr int kLeapYear = 2000, kDays = 366;
  int64_t days = days_since_1970(kLeapYear, to.month, to.day) - days_since_1970(kLeapYear, from.month, from.day);
  return (days + kDays + kDays / 2) % kDays - kDays / 2;
}

struct MonthBlock final : EncodedBlock {
  void clear() override { dates.clear(); }

  std::vector<MonthAndDay> dates;  // none twice in a row
};

class MonthFinder final : public RecordEncoder {
 public:
  void encode(std::span<const Record> records, EncodedBlock& block) override {
    std::vector<MonthAndDay>& dates = static_cast<MonthBlock&>(block).dates;
    for (const Record& record : records) {
      std::optional<MonthAndDay> date = date_of(record);
      if (date && (dates.empty() || dates.back() != *date)) dates.push_back(*date);
    }
  }

 private:
  std::optional<MonthAndDay> date_of(const Record& record) {
    for (const Node& node : record.shape->nodes) {
      if (node.kind != Node::Kind::kLeaf) continue;
      const Converter& converter = record.shape->type->converters[node.index];
      Converter::Peeled peeled = converter.peel(record.slice(node.extent));
      if (!converter.time_reader() || peeled.null) continue;
      auto fields = converter.time_reader()->read(converter.unescaped(peeled, scratch_));
      if (fields && fields->month != TimeFields::kAbsent) return MonthAndDay{fields->month, std::max(fields->day, 1)};
    }
    return std::nullopt;
  }

  std::string scratch_;
};

class FirstMonthSampler final : public MonthSampler {
 public:
  RecordNeeds needs(const RecordType&) const override { return {.nodes = true}; }
  std::unique_ptr<RecordEncoder> make_encoder() override { return std::make_unique<MonthFinder>(); }
  std::unique_ptr<EncodedBlock> make_block() override { return std::make_unique<MonthBlock>(); }
  void finish() override {}

  void commit(EncodedBlock& block) override {
    constexpr int64_t kMostDaysOutOfOrder = 7;
    for (MonthAndDay date : static_cast<MonthBlock&>(block).dates) {
      if (!first_) first_ = start_ = date;
      moved_on_ = moved_on_ || std::abs(days_between(*first_, date)) > kMostDaysOutOfOrder;
      if (!moved_on_ && days_between(start_, date) < 0) start_ = date;
    }
  }

  void set_first_date(TimeOptions& options) const override {
    if (!first_) return;
    options.first_month = start_.month;
    options.first_day = start_.month == first_->month ? 1 : start_.day;
    options.starts_a_year_early = start_.month > first_->month;
  }

 private:
  std::optional<MonthAndDay> first_;
  MonthAndDay start_{1, 1};
  bool moved_on_ = false;
};

}  // namespace

std::unique_ptr<MonthSampler> make_month_sampler() { return std::make_unique<FirstMonthSampler>(); }

}  // namespace shiftwork
