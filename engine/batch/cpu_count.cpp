#include "engine/batch/cpu_count.h"

#include <sched.h>

#include <algorithm>
#include <fstream>
#include <thread>

namespace shiftwork {
namespace {

// No quota is "max" in version 2 of cgroups, and -1 in version 1.
std::optional<unsigned> quota_in(const std::string& folder, bool is_version_2) {
  int64_t quota = 0, period = 0;
  if (is_version_2) {
    std::ifstream(folder + "/cpu.max") >> quota >> period;
  } else {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    if (quota > 0) std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return std::nullopt;
  return (quota - 1) / period + 1;
}

}  // namespace

std::optional<unsigned> cgroup_cpu_quota(const std::string& membership, const std::string& mount) {
  std::optional<unsigned> tightest;
  std::ifstream lines(membership);
  for (std::string id, controllers, path;
       getline(lines, id, ':') && getline(lines, controllers, ':') && getline(lines, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
    std::string root = controllers.empty() ? mount : mount + "/cpu";
    for (size_t end = path.size(); end != std::string::npos; end = path.rfind('/')) {
      path.resize(end);
      if (auto quota = quota_in(root + path, controllers.empty()))
        tightest = std::min(*quota, tightest.value_or(*quota));
    }
  }
  return tightest;
}

unsigned usable_cpu_count() {
  cpu_set_t allowed;
  bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
  unsigned count = std::max<unsigned>(known ? CPU_COUNT(&allowed) : std::thread::hardware_concurrency(), 1);
  return std::min(count, cgroup_cpu_quota().value_or(count));
}

}  // namespace shiftwork
