#include "support/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>
#include <string_view>

#include "support/control_group.hpp"

namespace jetflow {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();
constexpr double kibibyte = 1024;

/// The number after the word `key` in one of the kernel's files.
std::optional<double> kernel_figure(const std::string& file, std::string_view key) {
  std::ifstream in(file);
  for (std::string word; word != key && in >> word;) {
  }
  double figure = 0;
  return in >> figure ? std::optional(figure) : std::nullopt;
}

}  // namespace

double available_memory() {
  const auto own = [](std::string_view key) { return kernel_figure("/proc/self/status", key).value_or(0) * kibibyte; };
  double available = kernel_figure("/proc/meminfo", "MemAvailable:").value_or(unlimited) * kibibyte;
  available = std::min(available, control_group_limits().memory - own("VmRSS:"));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    available = std::min(available, static_cast<double>(limit.rlim_cur) - own("VmSize:"));
  }
  return std::max(available, 0.0);
}

std::string bytes_text(double bytes) {
  for (const char* unit : {"bytes", "kB", "MB", "GB"}) {
    if (bytes < 999.5) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.3g} TB", bytes);
}

}  // namespace jetflow
