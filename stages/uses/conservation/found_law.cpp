#include "uses/conservation/found_law.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "core/formulas/tidy_number.hpp"

namespace jetflow::conservation {
namespace {

/// What the elimination leaves of an exact coefficient.
constexpr double coefficient_round_off = 1e-11;

/// A coefficient whose error is round-off is exact, and is the simplest fraction that is so near, if there is one.
MeasuredTerm settled_term(Powers powers, double value, double error) {
  constexpr int largest_denominator = 10'000;
  const double round_off = coefficient_round_off * std::abs(value);
  if (error > round_off) return {std::move(powers), value, error};
  for (int denominator = 1; denominator <= largest_denominator; ++denominator) {
    const double fraction = std::round(value * denominator) / denominator;
    if (std::abs(fraction - value) <= round_off) return {std::move(powers), fraction};
  }
  return {std::move(powers), value};
}

bool is_polynomial(JetAlgebra& algebra, const Powers& powers) {
  return std::ranges::all_of(algebra.varying(powers), [&](const auto& factor) {
    return algebra.traits(factor.first).column >= 0 && factor.second > 0 && factor.second == std::round(factor.second);
  });
}

/// Polynomials first, and among them the highest derivatives, the fewest factors and the earliest variables.
auto reading_place(JetAlgebra& algebra, const Powers& powers) {
  return std::tuple(!is_polynomial(algebra, powers), -algebra.order_of(powers), algebra.degree_of(powers),
                    algebra.columns_in(single(powers)));
}

/// The piece of the density that fixes the scale, and the value that it gets. Beside other terms the last square gets
/// ½, as a kinetic energy has. Otherwise the first term gets 1.
std::pair<std::size_t, double> reference_of(JetAlgebra& algebra, const Identity& identity,
                                            const std::vector<std::size_t>& density) {
  const auto is_square = [&](std::size_t k) {
    const Powers own = algebra.varying(identity.pieces[k].powers);
    return own.size() == 1 && own.begin()->second == 2 && is_polynomial(algebra, own);
  };
  std::vector<std::size_t> firm = density;
  std::erase_if(firm, [&](std::size_t k) {
    return std::abs(identity.shares[k].coefficient) < tolerated_errors * identity.shares[k].deviations.norm();
  });
  if (firm.empty()) firm = density;
  const std::size_t first = firm.front();
  std::erase_if(firm, [&](std::size_t k) { return !is_square(k); });
  if (firm.empty() || std::ranges::all_of(density, is_square)) return {first, 1};
  const auto column = [&](std::size_t k) { return algebra.columns_in(single(identity.pieces[k].powers)); };
  return {std::ranges::max(firm, {}, column), 0.5};
}

}  // namespace

FoundLaw law_of(JetAlgebra& algebra, const Identity& identity, int time) {
  std::vector<std::vector<std::size_t>> positions(algebra.space().independent_count());
  for (std::size_t k = 0; k < identity.pieces.size(); ++k) {
    if (identity.pieces[k].axis != Piece::no_axis) positions[identity.pieces[k].axis].push_back(k);
  }
  for (std::vector<std::size_t>& own : positions)
    std::ranges::stable_sort(own, {}, [&](std::size_t k) { return reading_place(algebra, identity.pieces[k].powers); });
  FoundLaw law{.components = std::vector<MeasuredSum>(positions.size())};
  if (positions[time].empty()) return law;
  const auto [reference, wanted] = reference_of(algebra, identity, positions[time]);
  const Share& unit = identity.shares[reference];
  if (std::vector<std::size_t>& own = positions[time]; identity.shares[own.front()].coefficient / unit.coefficient < 0)
    std::ranges::stable_partition(own, [first = reference](std::size_t k) { return k == first; });
  for (std::size_t axis = 0; axis < positions.size(); ++axis) {
    for (const std::size_t k : positions[axis]) {
      const double ratio = identity.shares[k].coefficient / unit.coefficient;
      const double error =
          (identity.shares[k].deviations - ratio * unit.deviations).norm() / std::abs(unit.coefficient);
      law.components[axis].push_back(settled_term(identity.pieces[k].powers, wanted * ratio, wanted * error));
    }
  }
  for (const MeasuredTerm& term : law.components[time])
    law.degree = std::max(law.degree, algebra.degree_of(term.powers));
  return law;
}

MeasuredSum evaluated(JetAlgebra& algebra, const Terms& terms) {
  struct Total {
    double value = 0;
    double magnitude = 0;
    std::map<int, double> deviations;
  };
  std::map<Powers, Total> totals;
  for (const auto& [powers, coefficient] : terms) {
    Powers function;
    double value = coefficient;
    std::map<int, double> relative_errors;
    for (const auto& [atom, exponent] : powers) {
      if (const std::optional<Measurement>& measurement = algebra.traits(atom).measurement) {
        value *= std::pow(measurement->value, exponent);
        relative_errors[atom] = exponent * measurement->error / measurement->value;
      } else {
        function.emplace(atom, exponent);
      }
    }
    Total& total = totals[function];
    total.value += value;
    total.magnitude += std::abs(value);
    for (const auto& [atom, relative] : relative_errors) total.deviations[atom] += value * relative;
  }
  MeasuredSum sum;
  for (const auto& [function, total] : totals) {
    double error = 0;
    for (const auto& deviation : total.deviations) error = std::hypot(error, deviation.second);
    if (std::abs(total.value) > cancellation * total.magnitude)
      sum.push_back(settled_term(function, total.value, error));
  }
  std::ranges::stable_sort(sum, {}, [&](const MeasuredTerm& term) { return reading_place(algebra, term.powers); });
  return sum;
}

Terms terms_of(const MeasuredSum& sum) {
  Terms terms;
  for (const MeasuredTerm& term : sum) terms[term.powers] += term.value;
  return terms;
}

}  // namespace jetflow::conservation
