#include "support/control_group.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <map>

#include "support/scratch_folder.hpp"

namespace jetflow {
namespace {

ControlGroupLimits limits_under(const std::map<std::string, std::string>& files) {
  const ScratchFolder root;
  for (const auto& [name, contents] : files) {
    std::filesystem::create_directories(std::filesystem::path(root.file(name)).parent_path());
    root.write(name, contents);
  }
  return control_group_limits(root.file(""));
}

}  // namespace

TEST_CASE("the limits of a version 1 control group are found", "[limits]") {
  const ControlGroupLimits limits = limits_under(
      {{"proc/self/cgroup", "5:memory:/slurm/job_7/step_0\n3:cpu,cpuacct:/slurm/job_7\n1:name=systemd:/\n"},
       {"sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"},
       {"sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "500000000\n"},
       {"sys/fs/cgroup/memory/slurm/job_8/memory.limit_in_bytes", "1000\n"},
       {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n"},
       {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
       {"sys/fs/cgroup/cpu,cpuacct/slurm/job_7/cpu.cfs_quota_us", "300000\n"},
       {"sys/fs/cgroup/cpu,cpuacct/slurm/job_7/cpu.cfs_period_us", "100000\n"}});
  CHECK(limits.memory == 5e8);
  CHECK(limits.cores == 3);
}

TEST_CASE("the tightest limits above a version 2 control group count", "[limits]") {
  const ControlGroupLimits limits = limits_under({{"proc/self/cgroup", "0::/jobs/7\n"},
                                                  {"sys/fs/cgroup/jobs/memory.max", "2000000\n"},
                                                  {"sys/fs/cgroup/jobs/cpu.max", "max 100000\n"},
                                                  {"sys/fs/cgroup/jobs/7/memory.max", "max\n"},
                                                  {"sys/fs/cgroup/jobs/7/cpu.max", "50000 100000\n"}});
  CHECK(limits.memory == 2e6);
  CHECK(limits.cores == 0.5);
}

TEST_CASE("without control groups nothing is limited", "[limits]") {
  const ControlGroupLimits limits = limits_under({});
  CHECK(std::isinf(limits.memory));
  CHECK(std::isinf(limits.cores));
}

}  // namespace jetflow
