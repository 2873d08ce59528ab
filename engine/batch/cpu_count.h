#pragma once

#include <optional>
#include <string>

namespace shiftwork {

// How many CPUs the process may use, by its affinity and its cgroup's quota.
unsigned usable_cpu_count();

// The tightest quota, rounded up, of the cgroups that the file `membership` lists and of those above them.
std::optional<unsigned> cgroup_cpu_quota(const std::string& membership = "/proc/self/cgroup",
                                         const std::string& mount = "/sys/fs/cgroup");

}  // namespace shiftwork
