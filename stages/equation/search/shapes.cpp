#include "equation/search/shapes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/numerics/dense.hpp"
#include "equation/search/waves.hpp"

namespace jetflow {
namespace {

/// A member of a family joins at most so many of a law's cheapest terms, or all of them.
constexpr Index longest_base = 5;

/// On each base, so many of the most promising families are fitted.
constexpr Index fitted_families = 2;

/// What is left of `residual` by the best two of some columns, and the better of them alone. Two neighbours stand in
/// for the member of their family that lies between them.
std::pair<double, Index> best_pair(const Matrix& columns, const Vector& residual) {
  const Matrix gram = columns.transpose().lazyProduct(columns);
  const Vector products = columns.transpose() * residual;
  Index best = 0;
  const Vector gains = products.array().square() / gram.diagonal().array().max(std::numeric_limits<double>::min());
  double gain = gains.maxCoeff(&best);
  for (Index other = 0; other < columns.cols(); ++other) {
    const double slope = gram(other, best) / gram(best, best);
    const double length = gram(other, other) - slope * gram(other, best);
    if (length > 1e-12 * gram(other, other)) {
      gain = std::max(gain, gains[best] + std::pow(products[other] - slope * products[best], 2) / length);
    }
  }
  return {std::max(0.0, residual.squaredNorm() - gain), best};
}

/// The law's terms, the cheapest first, and after them the `others` that it lacks.
TermSum widened(const TermSum& law, std::span<const LawTerm> others) {
  TermSum wide{law.terms};
  std::ranges::stable_sort(wide.terms, {}, &LawTerm::price);
  for (const LawTerm& other : others) {
    if (std::ranges::count(law.terms, other) == 0) wide.terms.push_back(other);
  }
  return wide;
}

}  // namespace

std::vector<TermSum> propose_shapes(const Regression& regression, const ShapeStock& stock, const TermSum& law,
                                    std::span<const LawTerm> cheapest, double common_price) {
  const TermSum wide = widened(law, cheapest);
  const Index length = std::ssize(law.terms);
  const Matrix averages = regression.averages(weak_terms(wide.terms));
  const Matrix columns = regression.whitened(averages);
  std::vector<std::vector<LawTerm>> families = stock.families;
  if (!stock.carriers.empty()) {
    const Vector& target = regression.lead_averages();
    Matrix residuals(target.size(), 3);
    for (Index k = 0; const Index size : {Index{0}, length, columns.cols()}) {
      residuals.col(k++) = target - averages.leftCols(size) * fit_columns(columns.leftCols(size), regression.target());
    }
    std::ranges::move(strongest_waves(regression, stock.carriers, residuals), std::back_inserter(families));
  }
  std::vector<LawTerm> members;
  for (const std::vector<LawTerm>& family : families) members.insert(members.end(), family.begin(), family.end());
  const Matrix member_columns = regression.columns(members);

  // The first columns of the triangle take each base out of the members and the target.
  Matrix table(columns.rows(), columns.cols() + member_columns.cols() + 1);
  table << columns, member_columns, regression.target();
  const Matrix triangle = triangular_factor(std::move(table));
  const auto residual_of = [&](Index size) -> Vector { return triangle.rightCols<1>().tail(triangle.rows() - size); };
  const double score =
      regression.deviance(residual_of(length).squaredNorm()) + law.price() + common_price * static_cast<double>(length);

  std::vector<TermSum> found;
  for (Index size = 0; size <= columns.cols(); ++size) {
    const bool is_wide = size == columns.cols() && size > length;
    if (size > std::min(length, longest_base) && size != length && !is_wide) continue;
    const TermSum base{{wide.terms.begin(), wide.terms.begin() + size}};
    const Vector residual = residual_of(size);
    const double without = regression.deviance(residual.squaredNorm());
    // A near miss may still win, once the search has chosen the terms that go with it.
    const double ceiling = is_wide ? without - common_price
                                   : score + common_price - base.price() - common_price * static_cast<double>(size);
    std::vector<std::pair<double, Index>> hopes;
    for (Index first = 0; const std::vector<LawTerm>& family : families) {
      const auto [left, best] =
          best_pair(triangle.block(size, columns.cols() + first, residual.size(), std::ssize(family)), residual);
      const double price = family[best].price;
      if (regression.deviance(0) + price < ceiling && regression.deviance(left) + price / 2 < without)
        hopes.emplace_back(regression.deviance(left) + price, first + best);
      first += std::ssize(family);
    }
    std::ranges::sort(hopes);
    hopes.resize(std::min(std::ssize(hopes), fitted_families));
    for (const auto& [hope, member] : hopes) {
      TermSum tried = base;
      tried.terms.push_back(members[member]);
      Matrix known(columns.rows(), size + 1);
      known << columns.leftCols(size), member_columns.col(member);
      const double goal = ceiling - members[member].price;
      if (regression.deviance(regression.fit(tried, known, goal)) < goal) found.push_back(std::move(tried));
    }
  }
  return found;
}

}  // namespace jetflow
