// A run that writes nothing and notes what the fields hold, so that their types can be chosen.
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "engine/emit/member_table.h"
#include "engine/types/value_kinds.h"
#include "engine/value/record_writer.h"

namespace shiftwork {

// Keys of a record past these go to `_extra`, so that input whose keys are data does not make every row enormous.
constexpr size_t kMostKeyColumns = 2000;
// An inner object with this many distinct keys, or nested deeper than this, is JSON text.
constexpr size_t kFewestDataKeys = 200, kDeepestField = 32;

// Of the values that are no objects or arrays.
struct Tally : Spelling {
  uint64_t values = 0;                       // but for null
  uint64_t null_words = 0, empty_texts = 0;  // among them, if the survey describes
  std::string example;

  void add(const Spelling& more) {
    kinds |= more.kinds;
    whole_digits = std::max(whole_digits, more.whole_digits);
    scale = std::max(scale, more.scale);
  }
  void merge(const Tally& more);
};

// What was seen at one place in the records. It does not depend on how they were cut into blocks.
struct Evidence {
  Tally scalars;
  ValueKinds nested = 0;
  uint64_t objects = 0, arrays = 0, elements = 0;
  bool has_data_keys = false;          // too many; of an inner object, none is kept
  std::unique_ptr<MemberTable> names;  // in the order of their first use
  std::vector<Evidence> members;
  std::unique_ptr<Evidence> element;  // in XML, elements count as the place's own values instead
};

struct SurveyOptions {
  std::vector<std::string> paths;  // if there are any, they are the record's members
  bool infers = false;             // else only the record's own members are looked at, and no text is read
  bool describes = false;
  bool is_xml = false;
  bool has_several_formats = false;    // so that no grammar speaks for inputs that the survey does not reach
  std::vector<std::string> rewritten;  // fields that a step may have made something else than the grammar says
};

class Survey final : public RecordWriter {
 public:
  explicit Survey(SurveyOptions options);

  RecordNeeds needs(const RecordType& type) const override;
  std::unique_ptr<RecordEncoder> make_encoder() override;
  std::unique_ptr<EncodedBlock> make_block() override;
  void commit(EncodedBlock& block) override;
  void finish() override {}

  // Its `objects` are the records.
  const Evidence& record() const { return record_; }

  // What the types of the inputs say.
  struct Declarations {
    bool keys_vary = false;
    std::vector<std::string> fixed_names;
    std::map<std::string, ValueKinds, std::less<>> kinds;
  };
  const Declarations& declared() const { return declared_; }

 private:
  void merge(Evidence& into, const Evidence& more, size_t most_members, bool is_inner);

  SurveyOptions options_;
  Evidence record_;
  size_t places_ = 0;
  mutable std::mutex mutex_;
  mutable Declarations declared_;
};

}  // namespace shiftwork
