// Sources of bytes as they are stored.
#pragma once

#include <memory>
#include <string>

#include "engine/input/source.h"

namespace shiftwork {

// "-" is standard input. A regular file is read in place, anything else as a stream. Throws Error.
std::shared_ptr<Source> open_source(const std::string& path);
// The same for a file that is open, from where it stands. The descriptor stays the caller's.
std::shared_ptr<Source> descriptor_source(int descriptor, const std::string& name);
std::shared_ptr<Source> memory_source(std::string bytes);

// Up to `size` bytes from `offset` on. Memory follows what is there, not `size`.
std::string read_bytes(Source& source, uint64_t offset = 0, uint64_t size = UINT64_MAX);

// What messages call the input at `path`.
std::string input_name(const std::string& path);

}  // namespace shiftwork
