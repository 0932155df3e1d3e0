#include "core/jets/working_basis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <set>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "core/numerics/dense.hpp"
#include "jetflow/error.hpp"

namespace jetflow {
namespace {

/// A function that the others match this closely adds nothing but round-off.
constexpr double dependence_tolerance = 1e-10;

/// P_0 … P_degree of z = (x − centre) / scale.
struct LegendreSeries {
  std::vector<Expression> polynomials;
  Matrix powers;  ///< Column k holds P_k's coefficients of 1, x, x², …
};

/// (k + 1)·P_{k+1} = (2k + 1)·z·P_k − k·P_{k−1}
LegendreSeries legendre_series(int variable, double centre, double scale, int degree) {
  const Expression z = (Expression::variable(variable) - centre) * (1 / scale);
  LegendreSeries series{{1}, Matrix::Identity(degree + 1, degree + 1)};
  for (int k = 0; k < degree; ++k) {
    const double a = (2.0 * k + 1) / (k + 1);
    const double b = k / (k + 1.0);
    const int before = std::max(k - 1, 0);
    series.polynomials.push_back(a * z * series.polynomials[k] - b * series.polynomials[before]);
    series.powers.col(k + 1) = -a * centre / scale * series.powers.col(k) - b * series.powers.col(before);
    series.powers.col(k + 1).tail(degree) += a / scale * series.powers.col(k).head(degree);
  }
  return series;
}

bool has_divisors_in(const MultiIndex& monomial, const std::set<MultiIndex>& others) {
  for (Index k = 0; k < std::ssize(monomial); ++k) {
    MultiIndex divisor = monomial;
    divisor.erase(divisor.begin() + k);
    if (!others.contains(divisor)) return false;
  }
  return true;
}

}  // namespace

WorkingBasis::WorkingBasis(const Ansatz& ansatz)
    : centre_(Vector::Ones(std::ssize(ansatz.variables))), scale_(centre_) {
  const std::vector<MultiIndex> monomials = sort_functions(ansatz);
  functions_ = sources_;
  mixing_.setIdentity(function_count(), function_count());
  if (ansatz.centre.empty()) return;

  if (ansatz.centre.size() != ansatz.variables.size() || ansatz.scale.size() != ansatz.variables.size()) {
    throw UserError("the ansatz needs one centre and one scale for each variable");
  }
  centre_ = Vector::Map(ansatz.centre.data(), direction_count());
  scale_ = Vector::Map(ansatz.scale.data(), direction_count());
  use_legendre_products(monomials);
  if (std::ssize(monomials) < function_count()) orthonormalize_from(std::ssize(monomials), ansatz);
  if (!mixing_.allFinite() || mixing_.diagonal().cwiseAbs().minCoeff() == 0) {
    throw UserError("the ansatz's terms overflow in the data's units; rescale the columns or lower the degree");
  }
}

/// Puts first, by degree, the monomials that survive a shift of the variables, and returns them.
std::vector<MultiIndex> WorkingBasis::sort_functions(const Ansatz& ansatz) {
  std::vector<Expression> parsed;
  std::map<std::pair<std::size_t, MultiIndex>, Index> by_degree;
  for (const std::string& text : ansatz.functions) {
    parsed.push_back(parse_expression(text, ansatz.variables));
    if (const auto monomial = as_monomial(parsed.back())) {
      by_degree.emplace(std::pair(monomial->size(), *monomial), std::ssize(parsed) - 1);
    }
  }
  std::vector<MultiIndex> monomials;
  std::set<MultiIndex> accepted;
  for (const auto& [key, position] : by_degree) {
    if (!has_divisors_in(key.second, accepted)) continue;
    accepted.insert(key.second);
    monomials.push_back(key.second);
    positions_.push_back(position);
    levels_.push_back(static_cast<int>(key.first));
  }
  for (Index position = 0; position < std::ssize(parsed); ++position) {
    if (std::ranges::find(positions_, position) != positions_.end()) continue;
    positions_.push_back(position);
    levels_.push_back(levels_.empty() ? 0 : levels_.back() + 1);
  }
  for (const Index position : positions_) sources_.push_back(parsed[position]);
  return monomials;
}

void WorkingBasis::use_legendre_products(const std::vector<MultiIndex>& monomials) {
  const Index count = std::ssize(monomials);
  if (count == 0) return;
  mixing_.topLeftCorner(count, count).setOnes();
  std::fill_n(functions_.begin(), count, Expression(1));
  std::vector<Index> exponents(count);
  for (int v = 0; v < direction_count(); ++v) {
    const LegendreSeries series = legendre_series(v, centre_[v], scale_[v], levels_[count - 1]);
    for (Index j = 0; j < count; ++j) exponents[j] = std::ranges::count(monomials[j], v);
    for (Index j = 0; j < count; ++j) {
      functions_[j] = functions_[j] * series.polynomials[exponents[j]];
      for (Index i = 0; i < count; ++i) mixing_(i, j) *= series.powers(exponents[i], exponents[j]);
    }
  }
}

void WorkingBasis::orthonormalize_from(Index first, const Ansatz& ansatz) {
  const RowMatrix points = box_points(8 * function_count() + 200);
  if (points.rows() < 2 * function_count()) {
    throw UserError("the ansatz's functions are undefined over most of the range of the data");
  }
  const Matrix r = triangular_factor(evaluate(Program(functions_), points) / std::sqrt(points.rows()));
  for (Index j = first; j < function_count(); ++j) {
    if (std::abs(r(j, j)) > dependence_tolerance * r.col(j).stableNorm()) continue;
    throw UserError(
        fmt::format("over the range of the data, the ansatz function \"{}\" is zero, a repeat or a "
                    "combination of the others; leave it out",
                    ansatz.functions[positions_[j]]));
  }
  const Index count = function_count() - first;
  const Matrix weights = solve_upper(r, Matrix::Identity(r.rows(), r.cols()).rightCols(count));
  const std::vector<Expression> before = functions_;
  for (Index j = first; j < function_count(); ++j) {
    std::vector<Expression> terms;
    for (Index i = 0; i <= j; ++i) terms.push_back(weights(i, j - first) * before[i]);
    functions_[j] = sum(terms);
  }
  mixing_.rightCols(count) = mixing_ * weights;
}

Matrix WorkingBasis::to_user(const Matrix& working) const {
  const Index count = function_count();
  Matrix user(size(), working.cols());
  for (Index direction = 0; direction < direction_count(); ++direction) {
    const Matrix sorted = mixing_ * working.middleRows(direction * count, count);
    for (Index j = 0; j < count; ++j) user.row(direction * count + positions_[j]) = scale_[direction] * sorted.row(j);
  }
  return user;
}

Matrix WorkingBasis::to_working(const Matrix& user) const {
  const Index count = function_count();
  Matrix working(size(), user.cols());
  Matrix sorted(count, user.cols());
  for (Index direction = 0; direction < direction_count(); ++direction) {
    for (Index j = 0; j < count; ++j) sorted.row(j) = user.row(direction * count + positions_[j]) / scale_[direction];
    working.middleRows(direction * count, count) = solve_upper(mixing_, sorted);
  }
  return working;
}

RowMatrix WorkingBasis::box_points(Index count) const {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  RowMatrix points(count, direction_count());
  for (Index i = 0; i < count; ++i) {
    for (Index v = 0; v < direction_count(); ++v) points(i, v) = centre_[v] + scale_[v] * uniform(random);
  }
  const Matrix values = evaluate(Program(sources_), points);
  Index kept = 0;
  for (Index i = 0; i < count; ++i) {
    if (values.row(i).allFinite()) points.row(kept++) = points.row(i);
  }
  return points.topRows(kept);
}

}  // namespace jetflow
