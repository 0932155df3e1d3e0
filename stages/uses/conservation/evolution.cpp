#include "uses/conservation/evolution.hpp"

#include <algorithm>
#include <utility>

namespace jetflow::conservation {
namespace {

int time_order(const Derivative& derivative, int time) {
  return static_cast<int>(std::ranges::count(derivative.by, time));
}

std::vector<Derivative> derivatives_in(JetAlgebra& algebra, const std::vector<Terms>& equations) {
  std::vector<Derivative> all;
  for (const Terms& equation : equations) {
    for (const int column : algebra.columns_in(equation)) {
      if (algebra.order_at(column) > 0) all.push_back(algebra.derivative_at(column));
    }
  }
  return all;
}

/// Equations that are affine in some unknowns: for each, the coefficients of those and then the rest.
using AffineRows = std::vector<std::vector<Terms>>;

std::optional<AffineRows> affine_rows(JetAlgebra& algebra, const std::vector<Terms>& equations,
                                      const std::vector<int>& unknowns) {
  AffineRows rows;
  for (Terms rest : equations) {
    std::vector<Terms>& row = rows.emplace_back();
    for (const int unknown : unknowns) {
      const Terms& slope = row.emplace_back(algebra.partial(rest, unknown));
      if (std::ranges::find_first_of(unknowns, algebra.columns_in(slope)) != unknowns.end()) return std::nullopt;
      symbolic::add_to(rest, algebra.product(slope, algebra.coordinate(unknown)), -1);
    }
    row.push_back(std::move(rest));
  }
  return rows;
}

/// A row from `first` on, and an unknown. Only the last row that holds an unknown may be divided by a sum, because
/// `reduced` cannot take nested denominators apart.
std::optional<std::pair<std::size_t, std::size_t>> next_pivot(const AffineRows& rows, std::size_t first) {
  for (std::size_t unknown = 0; unknown < rows.size(); ++unknown) {
    std::vector<std::size_t> open;
    for (std::size_t row = first; row < rows.size(); ++row) {
      if (!rows[row][unknown].empty()) open.push_back(row);
    }
    const auto best = std::ranges::min_element(open, {}, [&](std::size_t row) { return rows[row][unknown].size(); });
    if (best != open.end() && (open.size() == 1 || rows[*best][unknown].size() == 1)) return std::pair(*best, unknown);
  }
  return std::nullopt;
}

void clear_unknown(JetAlgebra& algebra, std::vector<Terms>& row, const std::vector<Terms>& pivot, std::size_t unknown) {
  const Terms factor = row[unknown];
  if (factor.empty()) return;
  for (std::size_t k = 0; k < row.size(); ++k) {
    symbolic::add_to(row[k], algebra.product(factor, pivot[k]), -1);
    if (k + 1 < row.size()) row[k] = k == unknown ? Terms{} : algebra.reduced(row[k]);
  }
}

/// The value of each unknown, by Gauss–Jordan elimination.
std::optional<std::vector<Terms>> solved_rows(JetAlgebra& algebra, AffineRows rows) {
  std::vector<std::size_t> solved_for;
  for (std::size_t step = 0; step < rows.size(); ++step) {
    const auto pivot = next_pivot(rows, step);
    if (!pivot) return std::nullopt;
    std::swap(rows[step], rows[pivot->first]);
    const std::size_t unknown = solved_for.emplace_back(pivot->second);
    const Terms inverse = algebra.terms(1 / algebra.written(rows[step][unknown]));
    for (Terms& entry : rows[step]) entry = algebra.product(entry, inverse);
    for (std::size_t other = 0; other < rows.size(); ++other) {
      if (other != step) clear_unknown(algebra, rows[other], rows[step], unknown);
    }
  }
  std::vector<Terms> values(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) symbolic::add_to(values[solved_for[k]], rows[k].back(), -1);
  return values;
}

}  // namespace

bool Evolution::determines(const Derivative& derivative) const {
  const auto rate = rates.find(derivative.dependent);
  return rate != rates.end() && time_order(derivative, time) >= rate->second.order;
}

std::optional<Evolution> evolution_of(JetAlgebra& algebra, const std::vector<Terms>& equations,
                                      const std::vector<int>& governed, int time) {
  if (equations.size() != governed.size()) return std::nullopt;
  const std::vector<Derivative> present = derivatives_in(algebra, equations);
  Evolution evolution{time};
  std::vector<int> unknowns;
  for (const int variable : governed) {
    int& order = evolution.rates[variable].order;
    for (const Derivative& derivative : present) {
      if (derivative.dependent == variable) order = std::max(order, time_order(derivative, time));
    }
    if (order == 0) return std::nullopt;
    unknowns.push_back(algebra.column_of({variable, MultiIndex(order, time)}));
  }
  const auto is_mixed = [&](const Derivative& derivative) {
    return evolution.determines(derivative) && time_order(derivative, time) < std::ssize(derivative.by);
  };
  if (std::ranges::any_of(present, is_mixed)) return std::nullopt;
  const std::optional<AffineRows> rows = affine_rows(algebra, equations, unknowns);
  const std::optional<std::vector<Terms>> values = rows ? solved_rows(algebra, *rows) : std::nullopt;
  if (!values) return std::nullopt;
  for (std::size_t k = 0; k < governed.size(); ++k) evolution.rates[governed[k]].value = (*values)[k];
  return evolution;
}

ChainRule time_derivative(JetAlgebra& algebra, const Evolution& evolution) {
  return {algebra, [&algebra, &evolution](int column) {
            Terms rate = algebra.total(evolution.time)(algebra.coordinate(column));
            if (column < algebra.space().independent_count()) return rate;
            Derivative next = algebra.derivative_at(column);
            next.by.push_back(evolution.time);
            if (!evolution.determines(next)) return rate;
            rate = evolution.rates.at(next.dependent).value;
            for (const int axis : next.by) {
              if (axis != evolution.time) rate = algebra.total(axis)(rate);
            }
            return rate;
          }};
}

Column variational_derivative(JetAlgebra& algebra, const Terms& terms, const std::vector<int>& axes) {
  // Horner's scheme: from the highest derivative down, −D of each partial derivative joins that of the one below it.
  std::map<int, Terms> open;
  for (const int column : algebra.columns_in(terms)) {
    if (column >= algebra.space().independent_count()) open[column] = algebra.partial(terms, column);
  }
  Column fields;
  while (!open.empty()) {
    auto highest = open.extract(std::prev(open.end()));
    Derivative lower = algebra.derivative_at(highest.key());
    const auto axis = std::ranges::find_first_of(lower.by, axes);
    if (axis == lower.by.end()) {
      fields.insert(std::move(highest));
      continue;
    }
    const Terms moved = algebra.total(*axis)(highest.mapped());
    lower.by.erase(axis);
    algebra.add_product(open[algebra.column_of(lower)], -1, {}, moved);
  }
  return fields;
}

}  // namespace jetflow::conservation
