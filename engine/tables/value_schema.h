// What a grammar's labels mean: how a derivation becomes a record's fields.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/tables/conversion.h"
#include "engine/tables/lr_table.h"

namespace shiftwork {

// A label is an index into ValueSchema::names, kNone, or one of these.
constexpr uint32_t kKeyLabel = kNone - 1, kValueLabel = kNone - 2, kItemLabel = kNone - 3;

struct ValueSchema {
  struct Member {
    uint32_t name = 0;
    bool repeated = false;  // can match more than once, so is an array

    template <class Archive>
    void stored(Archive& archive) {
      archive(name, repeated);
    }
  };

  // One of the values that a token gives. `label` is kNone unless the token feeds several fields.
  struct TokenValue {
    uint32_t label = kNone;
    uint32_t conversion = 0;
    uint32_t safe_length = kNone;  // a match up to this long is sure to convert

    bool checked() const { return safe_length != kNone; }

    template <class Archive>
    void stored(Archive& archive) {
      archive(label, conversion, safe_length);
    }
  };

  // The value of a nonterminal that matched by some rule.
  enum class Form : uint8_t { kText, kOnlySymbol, kObject, kArray };

  struct RuleValue {
    Form form = Form::kText;
    uint32_t conversion = 0;            // of kText
    std::vector<Member> members;        // of kObject, in output order; $key members follow them
    std::vector<uint32_t> labels;       // per right-side symbol
    std::vector<uint32_t> text_labels;  // `name=$text`: given the text of the whole alternative
    bool lists_values = false;          // a $key can have several $value, so each has an array

    template <class Archive>
    void stored(Archive& archive) {
      archive(form, conversion, members, labels, text_labels, lists_values);
    }
  };

  // A %local: from the end of a `declarer` to that of the `scope` around it, its first token is left out of a field.
  struct Local {
    uint32_t field = 0;  // the name of an array of the record
    SymbolId declarer = 0, scope = 0;

    template <class Archive>
    void stored(Archive& archive) {
      archive(field, declarer, scope);
    }
  };

  // The record is an object of `record_members`, the value of the start symbol, or {"text":...}.
  enum class Root : uint8_t { kMembers, kStartValue, kText };

  std::vector<std::string> names;
  std::vector<Conversion> conversions;          // the first is plain text
  std::vector<std::vector<TokenValue>> tokens;  // per terminal
  std::vector<RuleValue> rules;
  Root root = Root::kText;
  std::vector<Member> record_members;
  bool record_lists_values = false;
  bool has_keys = false;  // the record's own field names can come from the input
  bool verbatim = false;  // %verbatim: the tokens spell JSON, which JSON output copies; repeated keys are kept
  bool columns = false;   // %columns: the record's $item values are cells, named by a header row
  std::vector<Local> locals;

  void validate(const LrTable& lr) const;

  template <class Archive>
  void stored(Archive& archive) {
    archive(names, conversions, tokens, rules, root, record_members, record_lists_values, has_keys, verbatim, columns);
    if (archive.version() >= 2) archive(locals);
  }
};

}  // namespace shiftwork
