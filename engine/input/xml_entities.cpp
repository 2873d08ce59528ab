#include "engine/input/xml_entities.h"

#include <algorithm>

#include "engine/input/decoder.h"

namespace shiftwork {
namespace {

constexpr size_t kLongestReference = 256, kLargestEntity = 1 << 20, kDeepestEntity = 40;

// The entity that `text` starts with a reference to.
XmlEntities::const_iterator referred(const XmlEntities& entities, std::string_view text) {
  size_t end = text.substr(0, kLongestReference).find(';');
  return end == std::string_view::npos ? entities.end() : entities.find(text.substr(1, end - 1));
}

class EntityMeter {
 public:
  explicit EntityMeter(const XmlEntities& entities) : entities_(entities) {}

  bool is_bounded(const XmlEntities::value_type& entity) { return measure(entity, 0).size <= kLargestEntity; }

 private:
  // References count too, so that the size also bounds the work.
  struct Measure {
    size_t size, depth;
  };
  static constexpr Measure kUnbounded{kLargestEntity + 1, kDeepestEntity};

  Measure measure(const XmlEntities::value_type& entity, size_t level) {
    if (level > kDeepestEntity) return kUnbounded;
    // One that is met again while it is being measured contains itself.
    auto [known, is_new] = measures_.try_emplace(entity.first, kUnbounded);
    if (!is_new) return known->second;
    std::string_view text = entity.second;
    Measure total{text.size(), 0};
    for (size_t at = text.find('&'); at != std::string_view::npos; at = text.find('&', at + 1)) {
      auto inner = referred(entities_, text.substr(at));
      if (inner == entities_.end()) continue;
      Measure part = measure(*inner, level + 1);
      total = {total.size + part.size, std::max(total.depth, part.depth + 1)};
    }
    return known->second = total.size > kLargestEntity || total.depth > kDeepestEntity ? kUnbounded : total;
  }

  const XmlEntities& entities_;
  std::map<std::string_view, Measure> measures_;
};

class EntityExpander final : public Decoder {
 public:
  EntityExpander(std::shared_ptr<Source> inner, uint64_t start, XmlEntities entities)
      : Decoder(std::move(inner)), start_(start), entities_(std::move(entities)) {}

  size_t produce(std::span<char> buffer) override {
    if (sent_ == out_.size()) refill();
    size_t size = out_.copy(buffer.data(), buffer.size(), sent_);
    sent_ += size;
    return size;
  }

 private:
  enum class Place : uint8_t { kContent, kTag, kValue, kVerbatim };

  void refill() {
    constexpr uint64_t kBatch = 128 << 10, kFreeGrowth = 8 << 20, kMostGrowth = 100;
    out_.clear();
    sent_ = 0;
    while (out_.size() < kBatch && !damage_) {
      if (unread_.size() < kLongestReference) read_more();
      std::string_view text(unread_.data(), unread_.size());
      if (text.empty()) return;
      size_t size = taken_ < start_ ? copy(text.substr(0, start_ - taken_)) : step(text, 0);
      taken_ += size;
      unread_ = unread_.subspan(size);
      if (expanded_ > kFreeGrowth + kMostGrowth * taken_) damage_ = "its entities expand to over 100 times its size";
    }
  }

  // Each of these writes what some of the text's start stands for, and returns how much that was.

  size_t copy(std::string_view text) {
    out_ += text;
    return text.size();
  }

  size_t step(std::string_view text, size_t depth) {
    if (place_ == Place::kVerbatim) {
      if (!text.starts_with(closer_)) return copy(text.substr(0, text.find(closer_[0], 1)));
      place_ = Place::kContent;
      return copy(closer_);
    }
    char byte = text[0];
    bool is_quote = byte == '"' || byte == '\'';
    if (byte == '&' && place_ != Place::kTag) return reference(text, depth);
    if (byte == '<' && place_ == Place::kContent) return open_markup(text);
    if (byte == '>' && place_ == Place::kTag) {
      place_ = Place::kContent;
    } else if (is_quote && place_ == Place::kTag) {
      place_ = Place::kValue;
      quote_ = byte;
      value_depth_ = depth;
    } else if (byte == quote_ && place_ == Place::kValue) {
      if (depth > value_depth_) return copy(byte == '"' ? "&quot;" : "&apos;"), 1;
      place_ = Place::kTag;
    }
    auto matters = [](char next) { return next == '&' || next == '<' || next == '>' || next == '"' || next == '\''; };
    return copy({text.begin(), std::find_if(text.begin() + 1, text.end(), matters)});
  }

  size_t open_markup(std::string_view text) {
    // A further document has entities of its own.
    if (text.starts_with("<!DOCTYPE")) is_over_ = true;
    for (auto [opener, closer] :
         {std::pair<std::string_view, std::string_view>{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}}) {
      if (!text.starts_with(opener)) continue;
      place_ = Place::kVerbatim;
      closer_ = closer;
      return copy(opener);
    }
    place_ = Place::kTag;
    return copy("<");
  }

  size_t reference(std::string_view text, size_t depth) {
    auto entity = referred(entities_, text);
    if (entity == entities_.end() || is_over_) return copy("&");
    for (std::string_view rest = entity->second; !rest.empty();) rest.remove_prefix(step(rest, depth + 1));
    expanded_ += entity->second.size();
    return entity->first.size() + 2;
  }

  uint64_t start_;
  XmlEntities entities_;
  std::string out_;
  size_t sent_ = 0;
  uint64_t taken_ = 0, expanded_ = 0;
  Place place_ = Place::kContent;
  std::string_view closer_;  // of the verbatim text
  char quote_ = 0;
  size_t value_depth_ = 0;  // of the entity in which the value began
  bool is_over_ = false;
};

}  // namespace

std::vector<std::string> remove_unbounded(XmlEntities& entities) {
  std::vector<std::string> names;
  EntityMeter meter(entities);
  for (const XmlEntities::value_type& entity : entities) {
    if (!meter.is_bounded(entity)) names.push_back(entity.first);
  }
  for (const std::string& name : names) entities.erase(name);
  return names;
}

std::shared_ptr<Source> expanded_source(std::shared_ptr<Source> text, uint64_t start, XmlEntities entities) {
  return stream_source(std::make_unique<EntityExpander>(std::move(text), start, std::move(entities)));
}

}  // namespace shiftwork
