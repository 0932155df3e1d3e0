#include "equation/fitted/doubts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace jetflow {
namespace {

/// This many solutions with the same first-order law are no accident.
constexpr Index convincing_solutions = 3;

/// Higher powers that lower the misfit by this factor continue a series.
constexpr double series_gain = 3;

/// A misfit this large, and far above the error of the jets, is more than a solver leaves.
constexpr double unexplained_misfit = 0.02;

/// Whether two of the terms differ only in their power of `column`.
bool has_powers_of(const Dictionary& dictionary, const std::vector<int>& terms, int column) {
  std::vector<MultiIndex> rests;
  for (const int term : terms) {
    rests.push_back(dictionary.terms[term].factors);
    std::erase(rests.back(), column);
  }
  std::ranges::sort(rests);
  return std::ranges::adjacent_find(rests) != rests.end();
}

/// The factor by which the misfit falls when the terms also come with higher powers of these variables.
double gain_from_powers(const RelationJudge& judge, const Candidate& law, const std::vector<int>& terms,
                        const std::vector<int>& variables) {
  std::vector<Expression> functions;
  functions.reserve(terms.size());
  for (const int term : terms) functions.push_back(judge.dictionary().terms[term].value);
  // Multiples of the leading term would make a multiple of the whole law, which fits as well as any.
  for (const int column : variables) {
    for (std::size_t k = 1; k < terms.size(); ++k) {
      functions.push_back(functions[k] * judge.dictionary().coordinates[column]);
      functions.push_back(functions.back() * judge.dictionary().coordinates[column]);
    }
  }
  if (3 * functions.size() > judge.jets().windows.size()) return 1;
  Matrix columns = window_sums(functions, judge.jets().points, judge.jets().windows);
  columns = columns.array().isFinite().select(columns, 0);
  columns.colwise().normalize();
  const auto residual = [](const Matrix& some) { return (some * vanishing_combination(some)).norm(); };
  const double gain = residual(columns.leftCols(std::ssize(terms))) / residual(columns);
  return std::min(gain, law.misfit / law.error);
}

/// A variable, if there is one, in which the law has several powers and would gain by more.
std::optional<int> series_variable(const RelationJudge& judge, const Candidate& law) {
  if (law.misfit < 1e-7) return {};
  std::vector<int> terms = law.law.terms;
  terms.insert(terms.end(), law.artefacts.begin(), law.artefacts.end());
  std::vector<int> suspects;
  for (int column = 0; column < judge.jets().space.with_order(0).dimension(); ++column) {
    if (!has_powers_of(judge.dictionary(), terms, column)) continue;
    if (gain_from_powers(judge, law, terms, {column}) > series_gain) return column;
    suspects.push_back(column);
  }
  // All together would also fit the error of an ODE solver, which is polynomial.
  const bool is_coarse = suspects.size() > 1 && law.misfit > judge.solver_level();
  if (is_coarse && gain_from_powers(judge, law, terms, suspects) > series_gain) return suspects.front();
  return {};
}

/// The variable, if any, by which every term has a derivative, as all do in the derivative of a lower relation.
std::optional<int> shared_direction(const Dictionary& dictionary, const Candidate& law) {
  const auto is_linear = [&](int term) { return dictionary.terms[term].is_lone_derivative; };
  // Such linear ODEs are common: free flight, with drag or without.
  if (law.order < 2 || (dictionary.space.independent_count() == 1 && std::ranges::all_of(law.law.terms, is_linear))) {
    return {};
  }
  for (const int axis : dictionary.terms[law.law.terms.front()].by) {
    const auto has_axis = [&](int term) { return std::ranges::binary_search(dictionary.terms[term].by, axis); };
    if (std::ranges::all_of(law.law.terms, has_axis)) return axis;
  }
  return {};
}

}  // namespace

std::optional<std::string> describes_special_solution(const RelationJudge& judge, const Candidate& law) {
  const SampledJets& jets = judge.jets();
  if (law.order > 1 || jets.space.independent_count() == 1 || jets.solutions >= convincing_solutions) return {};
  std::optional<int> variable;
  for (const int term : law.law.terms) {
    const std::vector<Derivative>& factors = judge.dictionary().terms[term].derivatives;
    if (factors.empty()) continue;
    if (factors.size() > 1 || factors.front().dependent != variable.value_or(factors.front().dependent)) return {};
    variable = factors.front().dependent;
  }
  return "only says that the solution keeps its shape, as a travelling wave or a single mode does, and many equations "
         "have such solutions; a run from less special initial data would decide, and so would several runs";
}

std::optional<std::string> lacks_a_term(const RelationJudge& judge, const Candidate& law) {
  const std::vector<std::string> variables = judge.jets().space.with_order(0).names();
  if (const std::optional<int> axis = shared_direction(judge.dictionary(), law)) {
    return fmt::format(
        "looks like the derivative by {} of a law with an unknown function; offer that function with "
        "--relation-functions",
        variables[*axis]);
  }

  if (const std::optional<int> column = series_variable(judge, law)) {
    return fmt::format(
        "looks like the start of a series in {}; offer the function with --relation-functions, or raise "
        "--relation-degree",
        variables[*column]);
  }
  if (law.misfit > std::max({10 * law.error, judge.solver_level(), unexplained_misfit})) {
    return fmt::format(
        "misses the data by {:.2g}%, far more than their error, so a term is lacking; offer it with "
        "--relation-functions",
        100 * law.misfit);
  }
  return {};
}

}  // namespace jetflow
