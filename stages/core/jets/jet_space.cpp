#include "jetflow/jet_space.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "core/numerics/counting.hpp"

namespace jetflow {

std::vector<MultiIndex> multi_indices(int variables, int lowest, int highest) {
  std::vector<MultiIndex> all;
  std::vector<MultiIndex> level{{}};
  for (int degree = 0; degree <= highest; ++degree) {
    if (degree >= lowest) all.insert(all.end(), level.begin(), level.end());
    if (degree == highest) break;
    std::vector<MultiIndex> next;
    for (const MultiIndex& index : level) {
      for (int variable = index.empty() ? 0 : index.back(); variable < variables; ++variable) {
        next.push_back(index);
        next.back().push_back(variable);
      }
    }
    level = std::move(next);
  }
  return all;
}

int JetSpace::dimension() const {
  return independent_count() + dependent_count() * monomial_count(independent_count(), order);
}

std::vector<Derivative> JetSpace::derivatives() const {
  std::vector<Derivative> all;
  for (int level = 0; level <= order; ++level) {
    const std::vector<MultiIndex> indices = multi_indices(independent_count(), level, level);
    for (int variable = 0; variable < dependent_count(); ++variable) {
      for (const MultiIndex& index : indices) all.push_back({variable, index});
    }
  }
  return all;
}

int JetSpace::column(Derivative derivative) const {
  std::ranges::sort(derivative.by);
  const int level = static_cast<int>(derivative.by.size());
  const std::vector<MultiIndex> indices = multi_indices(independent_count(), level, level);
  const auto position = std::ranges::find(indices, derivative.by) - indices.begin();
  const int below = level == 0 ? independent_count() : with_order(level - 1).dimension();
  return below + derivative.dependent * static_cast<int>(indices.size()) + static_cast<int>(position);
}

std::vector<std::string> JetSpace::names() const {
  std::vector<std::string> all = independent;
  for (const Derivative& derivative : derivatives()) {
    std::string name = dependent[derivative.dependent];
    if (!derivative.by.empty()) name += '_';
    for (const int variable : derivative.by) name += independent[variable];
    all.push_back(std::move(name));
  }
  return all;
}

}  // namespace jetflow
