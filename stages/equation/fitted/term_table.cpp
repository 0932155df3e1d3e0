#include "equation/fitted/term_table.hpp"

#include <algorithm>
#include <cmath>

#include "core/formulas/evaluate.hpp"
#include "core/numerics/parallel.hpp"

namespace jetflow {
namespace {

/// Terms are evaluated in groups this large, which bounds the memory.
constexpr Index term_group = 32;

/// A term with a larger relative error says nothing, and its noise would correlate with its neighbours'.
constexpr double largest_term_error = 0.5;

Matrix inner_products(const Matrix& columns) {
  Matrix gram(columns.cols(), columns.cols());
  for_each_block(columns.cols(), 3 * term_group, [&](Index first, Index last) {
    gram.block(0, first, last, last - first).noalias() =
        columns.leftCols(last).transpose() * columns.middleCols(first, last - first);
  });
  return gram.selfadjointView<Eigen::Upper>();
}

/// For a product a, z ∂a/∂z is a times its exponent of z.
Matrix exponent_products(const Dictionary& dictionary) {
  const Index size = std::ssize(dictionary.terms);
  Matrix products = Matrix::Zero(size, size);
  for (Index a = 0; a < size; ++a) {
    for (Index b = 0; b < size; ++b) {
      for (const int factor : dictionary.terms[a].factors) {
        products(b, a) += static_cast<double>(std::ranges::count(dictionary.terms[b].factors, factor));
      }
    }
  }
  return products;
}

Matrix finite_part(const Matrix& values) { return values.array().isFinite().select(values, 0); }

}  // namespace

Matrix window_sums(const std::vector<Expression>& functions, const RowMatrix& points,
                   const std::vector<JetWindow>& windows) {
  Matrix sums(windows.size(), functions.size());
  for_each_block(sums.cols(), term_group, [&](Index first, Index last) {
    const Program program({functions.begin() + first, functions.begin() + last});
    RowMatrix values(points.rows(), last - first);
    std::vector<double> scratch;
    program.evaluate({points.data(), points.cols(), 1}, points.rows(), {values.data(), values.cols(), 1}, scratch);
    Eigen::RowVectorXd total(values.cols());
    for (Index row = 0; row < sums.rows(); ++row) {
      const auto& [members, weights] = windows[row];
      total.setZero();
      for (std::size_t k = 0; k < members.size(); ++k) total += weights[k] * values.row(members[k]);
      sums.row(row).segment(first, last - first) = total;
    }
  });
  return sums;
}

TermTable::TermTable(const SampledJets& jets, const Dictionary& dictionary, const GenericPoints& generic) {
  std::vector<Expression> functions;
  functions.reserve(dictionary.terms.size());
  for (const DictionaryTerm& term : dictionary.terms) functions.push_back(term.value);
  values = window_sums(functions, jets.points, jets.windows);
  errors = window_sums(functions, jets.disturbed, jets.windows) - values;
  // A window that leaves the domain of one of the user's functions is left out for all terms, unless most do.
  const Eigen::ArrayX<bool> usable = errors.array().isFinite().cast<double>().colwise().mean().transpose() > 0.5;
  for (Index row = 0; row < values.rows(); ++row) {
    if ((errors.row(row).transpose().array().isFinite() || !usable).all()) continue;
    values.row(row).setZero();
    errors.row(row).setZero();
  }

  lengths = values.colwise().stableNorm();
  const Vector inverse = finite_part(lengths.cwiseInverse());
  values = finite_part(values * inverse.asDiagonal());
  errors = finite_part(errors * inverse.asDiagonal());
  gram = inner_products(values);
  error_gram = inner_products(errors);
  slope_gram = gram.cwiseProduct(exponent_products(dictionary));
  generic_gram = inner_products(finite_part(evaluate(Program(functions), generic.points) * inverse.asDiagonal()));

  for (Index k = 0; k < values.cols(); ++k) {
    const bool vanishes = std::ranges::any_of(dictionary.terms[k].factors, [&](int factor) {
      return factor < generic.remnant.size() && generic.remnant[factor] < 1;
    });
    resolved.push_back(usable[k] && inverse[k] > 0 && !vanishes && std::sqrt(error_gram(k, k)) < largest_term_error);
  }
}

}  // namespace jetflow
