// CSV and TSV, which differ in their delimiter only.
#include <mutex>

#include "engine/emit/row_reader.h"
#include "engine/emit/text_writer.h"
#include "engine/value/clean_copy.h"
#include "engine/value/spelling.h"

namespace shiftwork {
namespace {

// With a point or a decimal comma.
bool spells_unsigned_number(std::string_view text) {
  auto take_one_of = [&](std::string_view bytes) {
    bool found = !text.empty() && bytes.find(text[0]) != std::string_view::npos;
    text.remove_prefix(found);
    return found;
  };
  auto take_digits = [&] {
    size_t count = ascii::count_leading_digits(text);
    text.remove_prefix(count);
    return count > 0;
  };
  bool has_digits = take_digits();
  if (take_one_of(".,")) has_digits |= take_digits();
  if (take_one_of("eE")) {
    take_one_of("+-");
    has_digits &= take_digits();
  }
  return has_digits && text.empty();
}

bool runs_as_formula(std::string_view text) {
  if (text.empty()) return false;
  if (text[0] == '-' || text[0] == '+') return text.size() > 1 && !spells_unsigned_number(text.substr(1));
  return text[0] == '=' || text[0] == '@' || text[0] == '\t' || text[0] == '\r';
}

// Each cell is written with the delimiter after it.
class CellWriter {
 public:
  explicit CellWriter(const WriterOptions& options)
      : delimiter_(options.format == OutputFormat::kTsv ? '\t' : ','), guard_(!options.raw_cells) {}

  // False, with nothing written, unless the leaf is text that can be copied.
  bool copy_leaf(const Converter& converter, std::string_view matched, ByteBuffer& buffer) const {
    if (converter.conversion().type != Conversion::Type::kText) return false;
    Converter::Peeled peeled = converter.peel(matched);
    std::string_view text = peeled.null ? peeled.text.substr(0, 0) : peeled.text;
    char* out = buffer.room(text.size() + kPadding);
    auto flag = [delimiter = static_cast<int8_t>(delimiter_),
                 lead = static_cast<int8_t>(converter.escape_lead())](ByteVector bytes) {
      return (bytes < 0x20) | (bytes == '"') | (bytes == delimiter) | (bytes == lead);
    };
    if (copy_until(out, text.data(), text.size(), flag) < text.size() || (guard_ && runs_as_formula(text)))
      return false;
    out[text.size()] = delimiter_;
    buffer.set_end(out + text.size() + 1);
    return true;
  }

  // False if the text was not UTF-8.
  bool write_text(std::string_view text, ByteBuffer& out) {
    if (guard_ && runs_as_formula(text)) text = guarded_.assign(1, '\'').append(text);
    auto holds = [&](char byte) { return text.find(byte) != std::string_view::npos; };
    bool quoted = holds(delimiter_) || holds('"') || holds('\n') || holds('\r');
    bool valid = quoted ? write_quoted_cell(out, text) : write_utf8(out, text);
    out.push(delimiter_);
    return valid;
  }

  bool write(const Scalar& value, ByteBuffer& out) {
    if (value.type == Scalar::Type::kText || value.type == Scalar::Type::kJson) return write_text(value.text, out);
    write_bare_scalar(out, value);
    out.push(delimiter_);
    return true;
  }

  // Readers skip an empty line, so a lone empty cell is quoted.
  static void end_row(ByteBuffer& out, size_t row_start) {
    if (out.size() > row_start) out.set_end(out.end() - 1);
    out.append(out.size() == row_start ? "\"\"\n" : "\n");
  }

 private:
  char delimiter_;
  bool guard_;
  std::string guarded_;
};

class DelimitedEncoder final : public RecordEncoder {
 public:
  // The columns may be settled only by the time of the first record.
  explicit DelimitedEncoder(const WriterOptions& options)
      : options_(options), cells_(options), rows_(!options.select.empty()), speller_(options.kernel) {}

  void encode(std::span<const Record> records, EncodedBlock& block) override {
    if (records.empty()) return;
    const std::vector<Field>& fields = options_.columns->fields;
    while (names_.size() < fields.size()) names_.add(fields[names_.size()].name);
    nodes_.resize(fields.size(), kNone);
    for (const Record& record : records)
      block.saw_invalid_utf8 |= !write_row(record, static_cast<TextBlock&>(block).bytes);
    block.saw_invalid_utf8 |= speller_.take_saw_invalid_utf8();
  }

 private:
  bool write_row(const Record& record, ByteBuffer& out) {
    size_t start = out.size();
    bool valid = true;
    auto set_aside = [&](std::string_view name, uint32_t node) {
      if (options_.columns->has_extra) {
        speller_.set_aside(record, name, node);
      } else if (speller_.value(record, node).type != Scalar::Type::kNull) {
        fail_changed_input(name);
      }
      return kNone;
    };
    for (PickedMember cell : rows_.read(record, names_, set_aside)) nodes_[cell.number] = cell.node;
    for (uint32_t& place : nodes_) {
      uint32_t index = std::exchange(place, kNone);
      const Node* node = index == kNone ? nullptr : &record.shape->nodes[index];
      bool copied = node && node->kind == Node::Kind::kLeaf &&
                    cells_.copy_leaf(record.shape->type->converters[node->index], record.slice(node->extent), out);
      if (!copied) valid &= cells_.write(node ? speller_.value(record, index) : Scalar{}, out);
    }
    if (options_.columns->has_extra) cells_.write_text(speller_.take_extra(), out);
    CellWriter::end_row(out, start);
    return valid;
  }

  const WriterOptions& options_;
  CellWriter cells_;
  MemberTable names_;
  RowReader rows_;
  CellSpeller speller_;
  std::vector<uint32_t> nodes_;  // per column
};

Columns columns_named(const std::vector<std::string>& names) {
  Columns columns;
  for (const std::string& name : names) columns.fields.push_back({name});
  return columns;
}

class DelimitedWriter final : public TextWriter {
 public:
  DelimitedWriter(const WriterOptions& options, OutputFile& file)
      : TextWriter(file, options), options_(options), header_due_(options.header) {
    if (!options_.columns && !options.select.empty()) options_.columns = columns_named(options.select);
  }

  // Without a sample, every input has the same fields, and the first to be opened names the columns.
  RecordNeeds needs(const RecordType& type) const override {
    std::lock_guard lock(columns_mutex_);
    if (!options_.columns) {
      auto names = fixed_field_names(type);
      options_.columns = names ? columns_named(*names) : Columns{.has_extra = true};
    }
    return {.nodes = true, .only_paths = options_.select};
  }

  std::unique_ptr<RecordEncoder> make_encoder() override { return std::make_unique<DelimitedEncoder>(options_); }

  void commit(EncodedBlock& block) override {
    put_header();
    TextWriter::commit(block);
  }

  void finish() override {
    put_header();
    TextWriter::finish();
  }

 private:
  void put_header() {
    if (!std::exchange(header_due_, false) || !options_.columns) return;
    CellWriter cells(options_);
    ByteBuffer header;
    for (const Field& field : options_.columns->fields) cells.write_text(field.name, header);
    if (options_.columns->has_extra) cells.write_text(extra_column_name(*options_.columns), header);
    if (header.empty()) return;
    CellWriter::end_row(header, 0);
    put(header);
  }

  mutable std::mutex columns_mutex_;
  mutable WriterOptions options_;
  bool header_due_;
};

}  // namespace

std::unique_ptr<RecordWriter> make_delimited_writer(const WriterOptions& options, OutputFile& file) {
  return std::make_unique<DelimitedWriter>(options, file);
}

}  // namespace shiftwork
