#include "support/control_group.hpp"

#include <algorithm>
#include <fstream>

#include "support/text.hpp"

namespace jetflow {
namespace {

/// The word at `position` in a file. No limit is written as "max" or -1.
double limit_in(const std::string& file, int position = 0) {
  std::ifstream in(file);
  std::string word;
  for (int i = 0; i <= position; ++i) in >> word;
  const double limit = parse_number(word).value_or(-1);
  return limit > 0 ? limit : std::numeric_limits<double>::infinity();
}

/// A folder has the files of one version only.
void tighten(ControlGroupLimits& limits, const std::string& folder) {
  const auto add_quota = [&](double quota, double period) {
    if (period < std::numeric_limits<double>::infinity()) limits.cores = std::min(limits.cores, quota / period);
  };
  limits.memory =
      std::min({limits.memory, limit_in(folder + "/memory.max"), limit_in(folder + "/memory.limit_in_bytes")});
  add_quota(limit_in(folder + "/cpu.max"), limit_in(folder + "/cpu.max", 1));
  add_quota(limit_in(folder + "/cpu.cfs_quota_us"), limit_in(folder + "/cpu.cfs_period_us"));
}

}  // namespace

ControlGroupLimits control_group_limits(const std::string& root) {
  ControlGroupLimits limits;
  std::ifstream groups(root + "/proc/self/cgroup");
  // Each line is "number:controllers:group". Version 2 names no controllers, and version 1 has a tree for each list.
  for (std::string number, controllers, group;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, group);) {
    const std::vector<std::string> names = split_list(controllers);
    if (!names.empty() && std::ranges::count(names, "memory") + std::ranges::count(names, "cpu") == 0) continue;
    const std::string tree = (root + "/sys/fs/cgroup/").append(controllers);
    for (group += '/'; group.find('/') != std::string::npos;) {
      group.resize(group.rfind('/'));
      tighten(limits, tree + group);
    }
  }
  return limits;
}

}  // namespace jetflow
