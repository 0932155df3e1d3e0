#include "symmetry/whole/recognition.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <unordered_set>

#include "core/formulas/operations.hpp"

namespace jetflow::exact {
namespace {

/// The more formulas of a kind there are, the simpler their fractions must be.
constexpr double height_of_fraction = 1e12;
constexpr double height_of_multiple = 1e7;
constexpr double height_of_summand = 1e4;

constexpr int degree_of_multiple = 4;
constexpr int degree_of_summand = 2;
constexpr std::size_t most_factors = 5;
constexpr double cost_of_fraction = 300;

void collect_parts(const Expression& expression, std::unordered_set<const void*>& seen,
                   std::vector<Expression>& parts) {
  if (!seen.insert(expression.identity()).second) return;
  for (const Expression& operand : expression.operands()) collect_parts(operand, seen, parts);
  parts.push_back(expression);
}

Expression times_power(const Expression& product, const Expression& factor, int exponent) {
  return exponent < 0 ? product / power(factor, -exponent) : product * power(factor, exponent);
}

/// sign·first + ratio·formula, with what is positive in front.
Expression signed_sum(int sign, const Expression& first, Ratio ratio, const Expression& formula) {
  const Expression second = std::abs(ratio.value()) * formula;
  if (ratio.numerator > 0) return sign > 0 ? first + second : second - first;
  return sign > 0 ? first - second : -(first + second);
}

/// The Weierstrass–Durand–Kerner iteration, for a monic polynomial with simple roots.
std::vector<std::complex<double>> complex_roots(const std::vector<double>& coefficients) {
  constexpr int sweeps = 500;
  std::vector<std::complex<double>> all;
  for (int k = 1; k < std::ssize(coefficients); ++k) all.push_back(std::pow(std::complex(0.4, 0.9), k));
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (std::complex<double>& root : all) {
      std::complex<double> step = 0;
      for (std::size_t k = coefficients.size(); k-- > 0;) step = step * root + coefficients[k];
      for (const std::complex<double>& other : all) step /= &other == &root ? 1 : root - other;
      root -= step;
    }
  }
  return all;
}

int multiplicity_of(const Univariate& factor, const Univariate& polynomial) {
  const auto [quotient, rest] = divided(polynomial, factor);
  return rest.empty() ? 1 + multiplicity_of(factor, quotient) : 0;
}

}  // namespace

std::vector<Expression> subexpressions(const std::vector<Expression>& expressions) {
  std::unordered_set<const void*> seen;
  std::vector<Expression> parts;
  for (const Expression& expression : expressions) collect_parts(expression, seen, parts);
  return parts;
}

Recognizer::Recognizer(const EquationSystem& system, const ExactPoint& point, Budget& budget)
    : symbols_(&system.symbols), budget_(&budget), products_{{1, 1, 1}} {
  std::vector<std::pair<Expression, Residue>> factors;
  for (const int constant : system.symbols.constants()) {
    if (!point.symbols.empty()) factors.emplace_back(Expression::variable(constant), point[constant].constant());
  }
  for (const Expression& part : subexpressions(system.equations)) {
    const double size = std::abs(part.constant().value_or(0));
    if (size != 0 && std::isfinite(size)) factors.emplace_back(size, exact_number(size).value);
  }
  std::size_t count = 0;
  for (const auto& [factor, value] : factors) {
    if (count == most_factors || multiple(value, height_of_summand, 1)) continue;
    add_factor(factor, value);
    ++count;
  }
}

void Recognizer::add_factor(const Expression& factor, Residue value) {
  for (const Product& other : std::vector(products_)) {
    for (int k = other.degree - degree_of_multiple; k <= degree_of_multiple - other.degree; ++k) {
      if (k == 0) continue;
      products_.push_back({other.value * raised(value, Ratio{k, 1}).value_or(0), times_power(other.formula, factor, k),
                           times_power(times_power(other.root, factor, k / 2), call("sqrt", factor), k % 2),
                           other.degree + std::abs(k)});
    }
  }
  std::ranges::stable_sort(products_, {}, &Product::degree);
}

std::optional<std::pair<Ratio, const Recognizer::Product*>> Recognizer::multiple(Residue value, double height,
                                                                                 int degree) const {
  for (const Product& product : products_) {
    if (product.degree > degree) break;
    budget_->spend(cost_of_fraction);
    if (const auto ratio = as_ratio(value / product.value, height)) return std::pair(*ratio, &product);
  }
  return std::nullopt;
}

std::optional<Expression> Recognizer::binomial(Residue value) const {
  for (const Product& product : products_) {
    if (product.degree == 0 || product.degree > degree_of_summand) continue;
    for (const Ratio size : {Ratio{1, 1}, {2, 1}, {3, 1}, {4, 1}, {1, 2}, {1, 3}, {1, 4}, {3, 2}, {1, 8}}) {
      for (const int sign : {1, -1}) {
        const auto rest = multiple(value - Residue(size) * sign * product.value, height_of_summand, product.degree);
        if (!rest) continue;
        return signed_sum(sign, size.value() * product.formula, rest->first, rest->second->formula);
      }
    }
  }
  return std::nullopt;
}

std::optional<Expression> Recognizer::formula(Residue value) const {
  if (const auto one = multiple(value, height_of_multiple, degree_of_multiple)) {
    const Expression size = std::abs(one->first.value()) * one->second->formula;
    return one->first.numerator < 0 ? -size : size;
  }
  if (const auto ratio = as_ratio(value, height_of_fraction)) return ratio->value();
  if (auto two = binomial(value)) return two;
  const auto below = binomial(value.inverse());
  return below ? std::optional(1 / *below) : std::nullopt;
}

std::optional<std::vector<Rate>> Recognizer::quadratic_rates(const Univariate& quadratic) const {
  const Residue middle = -quadratic[1] / 2;
  const auto centre = formula(middle);
  const Residue discriminant = middle * middle - quadratic[0];
  const auto square = centre ? formula(discriminant) : std::nullopt;
  if (!centre || !square) return std::nullopt;
  const bool is_complex = with_generic_symbols(*square, *symbols_).constant().value_or(0) < 0;
  Expression half_gap = call("sqrt", is_complex ? formula(-discriminant).value_or(-*square) : *square);
  if (const auto one = multiple(discriminant, height_of_multiple, degree_of_multiple)) {
    half_gap = std::sqrt(std::abs(one->first.value())) * one->second->root;
  }
  if (is_complex) return std::vector<Rate>{{*centre, half_gap}};
  return std::vector<Rate>{{*centre + half_gap}, {*centre - half_gap}};
}

std::optional<std::vector<Rate>> Recognizer::numeric_rates(const Univariate& polynomial) const {
  constexpr double round_off = 1e-12;
  std::vector<double> coefficients;
  for (const Residue coefficient : polynomial) {
    const auto number = formula(coefficient).value_or(Expression::variable(0)).constant();
    if (!number) return std::nullopt;
    coefficients.push_back(*number);
  }
  std::vector<Rate> all;
  for (const std::complex<double> root : complex_roots(coefficients)) {
    if (!std::isfinite(std::abs(root))) return std::nullopt;
    const auto cleaned = [&](double part) { return std::abs(part) > round_off * std::abs(root) ? part : 0; };
    if (cleaned(root.imag()) >= 0) all.push_back({cleaned(root.real()), cleaned(root.imag())});
  }
  return all;
}

std::optional<std::vector<Rate>> Recognizer::rates(const Univariate& polynomial) const {
  std::vector<Rate> all;
  Univariate rest = squarefree_part(polynomial);
  const auto take = [&](const Univariate& factor, const std::vector<Rate>& found, int multiplicity) {
    for (const Rate& rate : found) all.push_back({rate.growth, rate.frequency, multiplicity});
    rest = divided(rest, factor).first;
  };
  // A pair of roots that is irrational or complex may well exist modulo the prime.
  std::vector<Univariate> quadratics = quadratic_factors(rest);
  std::vector<Univariate> unknown;
  for (const Residue root : roots(rest)) {
    const Univariate factor{-root, 1};
    if (const auto growth = formula(root)) {
      take(factor, {{*growth}}, multiplicity_of(factor, polynomial));
      continue;
    }
    for (const Univariate& other : unknown) quadratics.push_back(product(factor, other));
    unknown.push_back(factor);
  }
  std::ranges::stable_partition(quadratics, [](const Univariate& one) { return one[1].is_zero(); });
  for (const Univariate& quadratic : quadratics) {
    if (!divided(rest, quadratic).second.empty()) continue;
    if (const auto pair = quadratic_rates(quadratic)) take(quadratic, *pair, multiplicity_of(quadratic, polynomial));
  }
  if (rest.size() == 1) return all;
  const auto others = numeric_rates(rest);
  if (!others) return std::nullopt;
  take(Univariate(rest), *others, multiplicity_of(rest, polynomial));
  return all;
}

}  // namespace jetflow::exact
