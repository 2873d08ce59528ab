#include <iconv.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstring>

#include "engine/input/decoder.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

using Iconv = std::unique_ptr<void, int (*)(iconv_t)>;

// Null for an unknown encoding.
Iconv open_iconv(const std::string& encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  return {reinterpret_cast<intptr_t>(handle) == -1 ? nullptr : handle, iconv_close};
}

[[noreturn]] void throw_unknown_encoding(const std::string& name) {
  throw Error(Error::Kind::kUsage,
              "unknown encoding '" + name + "'; try utf-8, latin1, cp1252, utf-16le or another that 'iconv -l' lists");
}

size_t code_unit_size(std::string_view encoding) {
  if (encoding.starts_with("UTF-16") || encoding.starts_with("UCS-2")) return 2;
  return encoding.starts_with("UTF-32") || encoding.starts_with("UCS-4") ? 4 : 1;
}

class Transcoder final : public Decoder {
 public:
  Transcoder(std::shared_ptr<Source> inner, uint64_t start, const std::string& encoding)
      : Decoder(std::move(inner), start), iconv_(open_iconv(encoding)), unit_(code_unit_size(encoding)) {
    if (!iconv_) throw_unknown_encoding(encoding);
  }

  // The caller's buffer may be too short for one character, so text is converted into another.
  size_t produce(std::span<char> buffer) override {
    while (ready_.empty()) {
      if (!convert()) return 0;
    }
    size_t size = std::min(buffer.size(), ready_.size());
    std::memcpy(buffer.data(), ready_.data(), size);
    ready_ = ready_.subspan(size);
    return size;
  }

 private:
  bool convert() {
    if (unread_.empty() && !read_more()) return flush();
    char *in = unread_.data(), *out = converted_.data();
    size_t in_left = unread_.size(), out_left = converted_.size() - 1;
    int fault = iconv(iconv_.get(), &in, &in_left, &out, &out_left) == SIZE_MAX ? errno : 0;
    unread_ = unread_.last(in_left);
    if (fault == EILSEQ || (fault == EINVAL && !read_more())) {
      *out++ = unit_ == 1 && (unread_[0] & 0x80) != 0 ? unread_[0] : '\xFF';
      unread_ = unread_.subspan(std::min(unit_, unread_.size()));
    }
    ready_ = {converted_.data(), out};
    return true;
  }

  // Some encodings hold a letter back, to see whether an accent follows.
  bool flush() {
    char* out = converted_.data();
    size_t out_left = converted_.size();
    iconv(iconv_.get(), nullptr, nullptr, &out, &out_left);
    ready_ = {converted_.data(), out};
    return !ready_.empty();
  }

  Iconv iconv_;
  size_t unit_;
  std::vector<char> converted_ = std::vector<char>(128 << 10);
  std::span<char> ready_;
};

}  // namespace

std::string encoding_named(const std::string& typed) {
  std::string upper, bare;
  for (unsigned char c : typed) {
    upper += static_cast<char>(std::toupper(c));
    if (std::isalnum(c) != 0) bare += upper.back();
  }
  if (bare == "UTF8" || bare == "UTF8SIG") return "UTF-8";
  if (bare.starts_with("UTF") || bare.starts_with("UCS")) upper = bare.substr(0, 3) + "-" + bare.substr(3);
  if (!bare.empty() && open_iconv(upper)) return upper;
  if (!bare.empty() && open_iconv(bare)) return bare;
  throw_unknown_encoding(typed);
}

std::shared_ptr<Source> transcoded_source(std::shared_ptr<Source> text, uint64_t start, const std::string& encoding) {
  return stream_source(std::make_unique<Transcoder>(std::move(text), start, encoding));
}

}  // namespace shiftwork
