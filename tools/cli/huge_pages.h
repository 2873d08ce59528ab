#pragma once

#include <fstream>
#include <string>

namespace shiftwork::cli {

// Whether the system has a pool of 2 MiB pages, or may make one on demand. Transparent ones come from no pool.
inline bool host_reserves_huge_pages(const std::string& folder = "/sys/kernel/mm/hugepages/hugepages-2048kB") {
  auto is_set = [&](const char* name) { return std::ifstream(folder + name).get() > '0'; };
  return is_set("/nr_hugepages") || is_set("/nr_overcommit_hugepages");
}

}  // namespace shiftwork::cli
