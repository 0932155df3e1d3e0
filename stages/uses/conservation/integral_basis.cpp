#include "uses/conservation/integral_basis.hpp"

#include <algorithm>

#include "core/numerics/dense.hpp"
#include "uses/conservation/dependences.hpp"

namespace jetflow::conservation {
namespace {

/// The integrals are exact, so dependent gradients leave round-off at every point, and others at next to none.
constexpr double least_independence = 1e-7;
constexpr int points_tried = 6;

/// With so many, the reader has integrals enough.
constexpr std::size_t most_integral_products = 100;

}  // namespace

bool IntegralBasis::add_if_independent(const Terms& integral, int degree) {
  const std::vector<int> columns = algebra_->columns_in(integral);
  if (columns.empty()) return false;
  Matrix gradient = Matrix::Zero(algebra_->values({}).size(), columns.back() + 1);
  for (const int column : columns) {
    const double unit = algebra_->size_of(algebra_->coordinate(column));
    gradient.col(column) = unit * algebra_->values(algebra_->partial(integral, column));
  }
  gradients_.push_back(std::move(gradient));
  const Index count = std::ssize(gradients_);
  Index width = count;
  for (const Matrix& one : gradients_) width = std::max(width, one.cols());
  for (Index point = 0, tried = 0; point < gradients_.back().rows() && tried < points_tried; ++point) {
    Matrix table = Matrix::Zero(width, count);
    for (Index k = 0; k < count; ++k) table.col(k).head(gradients_[k].cols()) = gradients_[k].row(point).normalized();
    if (!table.allFinite()) continue;
    ++tried;
    if (std::abs(triangular_factor(table)(count - 1, count - 1)) < least_independence) continue;
    kept_.push_back({integral, degree});
    return true;
  }
  gradients_.pop_back();
  return false;
}

bool IntegralBasis::add_if_no_polynomial(const Terms& integral, int degree) {
  std::vector<Integral> products{{single({}), 0}};
  for (const Integral& factor : kept_) {
    // The list grows as it is read, which gives all powers of this factor. Identities may lower a product's degree.
    for (std::size_t k = 0; k < products.size(); ++k) {
      if (products.size() > most_integral_products) return false;
      if (const int total = products[k].degree + std::max(1, factor.degree); total <= degree + 1)
        products.push_back({algebra_->product(products[k].terms, factor.terms), total});
    }
  }
  std::vector<Column> columns;
  columns.reserve(products.size() + 1);
  for (Integral& product : products) columns.push_back({{0, std::move(product.terms)}});
  columns.push_back({{0, integral}});
  if (independent_columns(*algebra_, columns).back() + 1 < std::ssize(columns)) return false;
  kept_.push_back({integral, degree});
  return true;
}

}  // namespace jetflow::conservation
