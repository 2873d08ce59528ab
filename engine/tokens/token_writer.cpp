#include "engine/tokens/token_writer.h"

#include "engine/input/token_names.h"

namespace shiftwork {

TokenWriter::TokenWriter(const LrTable& lr, OutputFile& file, bool as_names) : lr_(lr), file_(file) {
  if (!as_names) token_file_.emplace(lr);
}

void TokenWriter::take(std::vector<uint16_t>& sentences) {
  token_count_ += sentences.size() - std::ranges::count(sentences, kEndToken);
  if (token_file_) return file_.write(token_file_->add(sentences));
  names_.clear();
  append_token_names(lr_, sentences, names_);
  file_.write(names_);
}

void TokenWriter::finish() {
  if (token_file_) file_.write(token_file_->finish());
  file_.finish();
}

}  // namespace shiftwork
