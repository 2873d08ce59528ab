#include "engine/batch/sections.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "engine/block/record_step.h"
#include "engine/drive/reference_driver.h"
#include "engine/input/open_source.h"
#include "engine/value/record_type.h"
#include "engine/value/shape_builder.h"

namespace shiftwork {
namespace {

constexpr uint64_t kListingStep = 128 << 10, kLongestHeader = 1 << 20;

size_t find_line_break(std::string_view text, size_t from, bool lone_cr) {
  return lone_cr ? text.find_first_of("\r\n", from) : text.find('\n', from);
}

}  // namespace

Sections::Sections(const Input& input, const RunOptions& options)
    : input_(input), options_(options), listed_to_(input.first_offset) {
  headers_.push_back({0, 0, &columns_named("")});
}

std::vector<Sections::Header> Sections::headers_for(uint64_t from, uint64_t to) {
  std::lock_guard lock(mutex_);
  try {
    list_up_to(from);
  } catch (const Source::Released&) {
    // A stream lets go of bytes that no block has listed only within a line that is too long.
    char before = 0;
    input_.source->read(from - 1, {&before, 1});
    at_line_start_ = before == '\n' || (input_.lone_cr && before == '\r');
    listed_to_ = from;
  }
  list_up_to(to);
  auto first_from = [&](uint64_t offset) {
    return std::partition_point(headers_.begin() + 1, headers_.end(), [&](Header h) { return h.begin < offset; });
  };
  return {first_from(from) - 1, first_from(std::max(from, to))};
}

void Sections::list_up_to(uint64_t to) {
  const LinePattern& pattern = *input_.tables->framing.lines.header;
  buffer_.resize(kListingStep);
  while (listed_to_ < to) {
    size_t size = input_.source->read(listed_to_, {buffer_.data(), std::min(kListingStep, to - listed_to_)});
    if (size == 0) return;
    std::string_view text(buffer_.data(), size);
    for (size_t at = 0; at < size;) {
      size_t end = find_line_break(text, at, input_.lone_cr);
      if (at_line_start_ && (pattern.step(pattern.start, text[at]) != LinePattern::kDead || text[at] == kUtf8Mark[0])) {
        std::string longer;
        std::string_view line = text.substr(at);
        for (uint64_t wanted = 1024; find_line_break(line, 0, input_.lone_cr) == line.npos && wanted <= kLongestHeader;
             wanted *= 32) {
          line = longer = read_bytes(*input_.source, listed_to_ + at, wanted);
        }
        size_t length = find_line_break(line, 0, input_.lone_cr);
        if (length != line.npos || line.size() < kLongestHeader) {
          add_if_header(listed_to_ + at, line.substr(0, length), length != line.npos);
        }
      }
      at_line_start_ = end != text.npos;
      at = at_line_start_ ? end + 1 : size;
    }
    listed_to_ += size;
  }
}

void Sections::add_if_header(uint64_t offset, std::string_view line, bool has_end) {
  uint64_t next = has_end ? offset + line.size() + 1 : kUnlimited;
  if (line.starts_with(kUtf8Mark)) line.remove_prefix(kUtf8Mark.size());
  while (line.ends_with('\r')) line.remove_suffix(1);
  size_t length = input_.tables->framing.lines.header->longest_match(line);
  if (length != 0) headers_.push_back({offset, next, &columns_named(line.substr(length))});
}

// None if the text is not a row.
std::vector<Column> Sections::read_names(std::string text) const {
  size_t size = text.size();
  text.append(kPadding, '\0');
  ReferenceDriver driver(*input_.tables, options_.max_depth);
  if (size == 0 || !driver.accepts({text.data(), size})) return {};
  RecordType type = make_record_type(input_, {}, /*with_source=*/false);
  Arena arena(options_.memory);
  Record row{ShapeBuilder(type, {.nodes = true}).build(driver.derivation(), arena), text.data(),
             driver.positions().data(), nullptr};
  std::vector<Column> columns;
  if (row.shape == nullptr || row.shape->nodes[0].kind != Node::Kind::kArray) return columns;
  std::set<std::string> taken;
  std::string scratch;
  for (size_t i = 1; i < row.shape->nodes.size(); i += row.shape->nodes[i].size) {
    const Node& cell = row.shape->nodes[i];
    std::string stem;
    if (cell.kind == Node::Kind::kLeaf) {
      stem = type.converters[cell.index].unescaped(type.converters[cell.index].peel(row.slice(cell.extent)), scratch);
    }
    if (stem.empty()) stem = fmt::format("field_{}", columns.size() + 1);
    std::string name = stem;
    for (int count = 2; !taken.insert(name).second; ++count) name = fmt::format("{}_{}", stem, count);
    columns.push_back({name});
  }
  return columns;
}

const Sections::Columns& Sections::columns_named(std::string_view names) {
  if (auto known = columns_.find(names); known != columns_.end()) return known->second;
  Columns columns{input_};
  columns.input.columns = read_names(std::string(names));
  if (columns.input.columns.empty()) {
    // Its rows are rejects, which only the reference driver makes.
    auto tables = std::make_shared<TableSet>(*input_.tables);
    tables->scan = nullptr;
    columns.input.tables = tables;
  }
  columns.type = make_record_type(columns.input, options_.time, options_.with_source);
  for (const RecordStep* step : steps_of(options_)) step->extend(columns.type, options_.time);
  return columns_.emplace(names, std::move(columns)).first->second;
}

}  // namespace shiftwork
