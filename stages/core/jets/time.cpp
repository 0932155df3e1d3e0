#include "core/jets/time.hpp"

#include <algorithm>
#include <array>
#include <cctype>

namespace jetflow {

bool is_time_name(std::string_view name) {
  constexpr auto usual = std::to_array<std::string_view>({"t", "tt", "ts", "time", "times", "tspan", "tau", "τ"});
  // T_wall is a temperature, where t_s and Time_s are times in seconds.
  if (name.starts_with("T_")) return false;
  std::string stem(name.substr(0, name.find_first_of(" _([/")));
  for (char& c : stem) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return std::ranges::count(usual, stem) > 0;
}

std::string time_variable(const JetSpace& space, std::string_view named) {
  if (!named.empty() || space.independent.empty()) return std::string(named);
  // Beside another name for time, T is a temperature and tau a delay or a stress.
  const auto merit = [](const std::string& name) {
    if (!is_time_name(name)) return 0;
    return name == "T" || name == "tau" || name == "τ" ? 1 : 2;
  };
  const std::string& best = *std::ranges::max_element(space.independent, {}, merit);
  return merit(best) > 0 ? best : "";
}

}  // namespace jetflow
