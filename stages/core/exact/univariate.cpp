#include "core/exact/univariate.hpp"

#include <algorithm>

namespace jetflow::exact {
namespace {

Univariate without_leading_zeros(Univariate f) {
  while (!f.empty() && f.back().is_zero()) f.pop_back();
  return f;
}

Univariate difference(Univariate a, const Univariate& b) {
  a.resize(std::max(a.size(), b.size()));
  for (std::size_t k = 0; k < b.size(); ++k) a[k] -= b[k];
  return without_leading_zeros(std::move(a));
}

/// Monic.
Univariate common_divisor(Univariate a, Univariate b) {
  while (!b.empty()) a = std::exchange(b, divided(a, b).second);
  return product(a, {a.back().inverse()});
}

Univariate power_modulo(Univariate base, std::uint64_t exponent, const Univariate& modulus) {
  Univariate result{1};
  for (; exponent > 0; exponent /= 2, base = divided(product(base, base), modulus).second) {
    if (exponent % 2 == 1) result = divided(product(result, base), modulus).second;
  }
  return result;
}

/// The product of the distinct irreducible factors whose degree divides `degree`: gcd(f, x^(p^degree) − x).
Univariate factors_up_to(const Univariate& f, int degree) {
  const Univariate x{0, 1};
  // Dividing by a monic polynomial needs no inverse.
  const Univariate monic = product(f, {f.back().inverse()});
  Univariate frobenius = x;
  for (int k = 0; k < degree; ++k) frobenius = power_modulo(frobenius, Residue::prime, monic);
  return common_divisor(f, difference(frobenius, x));
}

/// Cantor–Zassenhaus, for a product of distinct irreducible factors of degree 1 or 2.
void split_equal_degrees(const Univariate& f, int degree, Random& random, std::vector<Univariate>& factors) {
  if (std::ssize(f) == degree + 1) factors.push_back(f);
  while (std::ssize(f) > degree + 1) {
    Univariate character = power_modulo({random_positive(random), 1}, (Residue::prime - 1) / 2, f);
    if (degree == 2) character = power_modulo(character, Residue::prime + 1, f);
    const Univariate part = common_divisor(f, difference(character, {1}));
    if (part.size() == 1 || part.size() == f.size()) continue;
    split_equal_degrees(part, degree, random, factors);
    split_equal_degrees(divided(f, part).first, degree, random, factors);
    return;
  }
}

Residue value_at(const Univariate& f, Residue x) {
  Residue value;
  for (std::size_t k = f.size(); k-- > 0;) value = value * x + f[k];
  return value;
}

}  // namespace

Univariate product(const Univariate& a, const Univariate& b) {
  Univariate result(a.size() + b.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) result[i + j] += a[i] * b[j];
  }
  return without_leading_zeros(std::move(result));
}

std::pair<Univariate, Univariate> divided(Univariate a, const Univariate& b) {
  if (a.size() < b.size()) return {Univariate(), std::move(a)};
  Univariate quotient(a.size() - b.size() + 1);
  const Residue scale = b.back().inverse();
  for (std::size_t k = quotient.size(); k-- > 0;) {
    quotient[k] = a[k + b.size() - 1] * scale;
    for (std::size_t j = 0; j < b.size(); ++j) a[k + j] -= quotient[k] * b[j];
  }
  return {std::move(quotient), without_leading_zeros(std::move(a))};
}

Univariate squarefree_part(const Univariate& f) {
  Univariate slope;
  for (std::int64_t k = 1; k < std::ssize(f); ++k) slope.push_back(f[k] * k);
  return product(divided(f, common_divisor(f, slope)).first, {f.back().inverse()});
}

std::vector<Residue> roots(Univariate f) {
  f = without_leading_zeros(std::move(f));
  if (f.size() < 2) return {};
  Random random(1);
  std::vector<Univariate> factors;
  split_equal_degrees(factors_up_to(f, 1), 1, random, factors);
  std::vector<Residue> all;
  all.reserve(factors.size());
  for (const Univariate& factor : factors) all.push_back(-factor[0]);
  std::ranges::sort(all, {}, &Residue::value);
  return all;
}

std::vector<Univariate> quadratic_factors(const Univariate& f) {
  if (f.size() < 3) return {};
  Random random(1);
  std::vector<Univariate> factors;
  split_equal_degrees(divided(factors_up_to(f, 2), factors_up_to(f, 1)).first, 2, random, factors);
  return factors;
}

std::optional<std::pair<Univariate, Univariate>> rational_interpolant(const std::vector<Residue>& points,
                                                                      const std::vector<Residue>& values) {
  Univariate nodal{1};
  Univariate interpolant;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Residue excess = (value_at(interpolant, points[k]) - values[k]) / value_at(nodal, points[k]);
    interpolant = difference(std::move(interpolant), product(nodal, {excess}));
    nodal = product(nodal, {-points[k], 1});
  }
  // Each remainder of Euclid's algorithm, over its multiplier, takes the values. Their degrees add up to one less than
  // the number of points, unless the values come from a simpler function.
  std::pair<Univariate, Univariate> remainders{std::move(nodal), std::move(interpolant)};
  std::pair<Univariate, Univariate> multipliers{{}, {1}};
  while (!remainders.second.empty()) {
    if (remainders.second.size() + multipliers.second.size() < points.size()) {
      return std::pair(remainders.second, multipliers.second);
    }
    auto [quotient, rest] = divided(remainders.first, remainders.second);
    remainders = {remainders.second, std::move(rest)};
    multipliers = {multipliers.second, difference(multipliers.first, product(quotient, multipliers.second))};
  }
  return std::nullopt;
}

}  // namespace jetflow::exact
