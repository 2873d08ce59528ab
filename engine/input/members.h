// Zip and tar archives, which stand for the files in them.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/input/source.h"

namespace shiftwork {

// Gives the same bytes each time, from any thread. Throws Error.
using SourceOpener = std::function<std::shared_ptr<Source>()>;

struct StoredFile {
  std::string name;
  uint64_t size = 0;
  SourceOpener open;
};

// By the first kPeekSize bytes.
bool is_archive(std::string_view head);
// Whether a file is an archive, or a compressed one.
bool holds_archive(const std::shared_ptr<Source>& file);

// The files in the archive's own order, less the hidden ones. Where it is damaged, the list ends with an entry that
// throws when opened, so that what precedes the damage is still read. Throws Error.
std::vector<StoredFile> list_members(const std::string& name, const SourceOpener& open);

// The members of an archive, or else one file under the same name, which can be opened once. It calls `open` once if
// that gives a stream, and copies an archive from there to a temporary file, for listing it takes a pass of its own.
std::vector<StoredFile> files_in(const std::string& name, const SourceOpener& open);

}  // namespace shiftwork
