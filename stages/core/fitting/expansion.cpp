#include "core/fitting/expansion.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <limits>

#include "core/numerics/counting.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/growing_qr.hpp"

namespace jetflow {
namespace {

/// The weighted design matrix and values. Each row sums a bin of neighbours, and has the error of one of them.
struct BinnedSystem {
  Matrix design;
  Matrix values;
  Index rows = 0;  ///< Those that have any weight.
};

BinnedSystem binned_system(const Observations& data, const ChebyshevBasis& basis) {
  const Index size = data.sites.rows();
  const Index bins = ample_rows(basis.size());
  if (size <= 2 * bins) {
    BinnedSystem system{basis.values(data.sites), data.weights.asDiagonal() * data.values,
                        (data.weights.array() > 0).count()};
    system.design.array().colwise() *= data.weights.array();
    return system;
  }
  BinnedSystem system{Matrix::Zero(bins, basis.size()), Matrix::Zero(bins, data.values.cols())};
  for (Index bin = 0; bin < bins; ++bin) {
    const Index first = size * bin / bins;
    const Index count = size * (bin + 1) / bins - first;
    const auto weights = data.weights.segment(first, count);
    if (weights.maxCoeff() == 0) continue;
    const Eigen::RowVectorXd shares = weights.cwiseAbs2().transpose() / weights.norm();
    system.design.row(bin) = shares * basis.values(data.sites.middleRows(first, count));
    system.values.row(bin) = shares * data.values.middleRows(first, count);
    ++system.rows;
  }
  return system;
}

/// The squared projections of the terms, summed by some degree of theirs.
struct EnergyByDegree {
  Eigen::ArrayXXd sums;   ///< One degree a row, one value a column.
  Eigen::ArrayXd counts;  ///< The visible terms of each degree.

  EnergyByDegree(const Expansion& fit, const std::function<int(Index)>& degree_of)
      : sums(Eigen::ArrayXXd::Zero(fit.basis.degree() + 1, fit.projections.cols())),
        counts(Eigen::ArrayXd::Zero(sums.rows())) {
    for (Index term = 0; term < fit.basis.size(); ++term) {
      if (fit.triangle(term, term) == 0) continue;
      sums.row(degree_of(term)) += fit.projections.row(term).array().square();
      ++counts[degree_of(term)];
    }
  }

  /// The highest degree whose sum passes the 99.8% point of χ², for any value.
  int highest_significant(const Vector& scatter) const {
    for (auto degree = static_cast<int>(sums.rows()) - 1; degree > 0; --degree) {
      const double bound = counts[degree] + 3 * std::sqrt(2 * counts[degree]) + 4.5;
      if ((sums.row(degree).transpose() > bound * scatter.array().square()).any()) return degree;
    }
    return 0;
  }

  Eigen::ArrayXd mean(int degree) const { return sums.row(degree).transpose() / std::max(1.0, counts[degree]); }
};

/// The size of the first projections that were left out. They are no larger than those of the last two degrees (one
/// may vanish by parity), nor than if the next degree held all the residual.
Vector omitted_level(const Expansion& fit, const EnergyByDegree& energy) {
  const int top = fit.basis.degree();
  const Eigen::ArrayXd variance = fit.scatter.array().square();
  const Eigen::ArrayXd all_residual = variance * static_cast<double>(fit.freedom) / std::max(1.0, energy.counts[top]);
  return energy.mean(top).max(energy.mean(std::max(0, top - 1))).min(all_residual).max(variance).sqrt();
}

/// A term that vanishes on all sites may be in the function with any coefficient. Coefficients decay with the degree,
/// so those just below it give a bound.
void bound_blind_terms(FittedPolynomial& fit, const std::vector<Index>& blind_terms) {
  constexpr double slowest_decay = 0.5;
  constexpr double decay_past_a_gap = 0.1;  // An even or odd function has every other coefficient zero.
  Matrix sizes = fit.coefficients.cwiseAbs();
  sizes.row(0) = sizes.colwise().maxCoeff().eval();
  for (const Index term : blind_terms) {
    for (int variable = 0; variable < fit.basis.variables(); ++variable) {
      const Index parent = fit.basis.parent(term, variable);
      if (parent < 0) continue;
      sizes.row(term) = sizes.row(term).cwiseMax(slowest_decay * sizes.row(parent));
      const Index grandparent = fit.basis.parent(parent, variable);
      if (grandparent >= 0) sizes.row(term) = sizes.row(term).cwiseMax(decay_past_a_gap * sizes.row(grandparent));
    }
    fit.amplitudes.row(term) = sizes.row(term);
  }
}

}  // namespace

std::vector<Index> Expansion::needed_terms(int margin) const {
  std::vector<Index> terms;
  for (Index term = 0; term < basis.size(); ++term) {
    bool needed = basis.degree(term) <= needed_degree + margin;
    for (int axis = 0; axis < basis.variables(); ++axis) {
      needed = needed && basis.exponent(term, axis) <= needed_axes[axis] + margin;
    }
    if (needed || basis.degree(term) <= lowest_degree + std::min(0, margin - degree_margin)) terms.push_back(term);
  }
  return terms;
}

Vector Expansion::last_fall() const {
  const Index terms = basis.size() - monomial_count(basis.variables(), std::max(1, basis.degree() - 2));
  const Eigen::ArrayXd variance = scatter.array().square().max(std::numeric_limits<double>::min());
  const Eigen::ArrayXd gained = projections.bottomRows(terms).colwise().squaredNorm();
  return ((static_cast<double>(freedom) + gained / variance) / static_cast<double>(freedom + terms)).sqrt();
}

Index ample_rows(Index terms) {
  // A power of two, so that bins are the cells of a k-d tree.
  return static_cast<Index>(std::bit_ceil(static_cast<std::size_t>(std::max<Index>(256, 4 * terms))));
}

Expansion expand(const Observations& data, DegreeRange degrees, const Vector& roundoff) {
  const auto variables = static_cast<int>(data.sites.cols());
  const ChebyshevBasis basis(variables, degrees.highest);
  const BinnedSystem system = binned_system(data, basis);
  GrowingQr qr(system.design, system.values);

  Expansion fit;
  fit.lowest_degree = degrees.lowest;
  for (int degree = degrees.lowest; degree <= degrees.highest && fit.limit == Expansion::Limit::degree; ++degree) {
    qr.grow(monomial_count(variables, degree));
    fit.freedom = std::max<Index>(1, system.rows - qr.rank());
    fit.scatter = (qr.residual_squares() / static_cast<double>(fit.freedom)).cwiseSqrt();
    if ((fit.scatter.array() <= roundoff.array()).all()) fit.limit = Expansion::Limit::roundoff;
  }
  fit.triangle = qr.triangle();
  fit.projections = qr.projections();
  fit.basis = basis.first(fit.triangle.cols());

  // The factorisation itself leaves an error of ε‖values‖ in a projection.
  const Vector least =
      roundoff.cwiseMax(std::numeric_limits<double>::epsilon() * system.values.colwise().norm().transpose());
  const Vector threshold = fit.scatter.cwiseMax(least);
  const EnergyByDegree energy(fit, [&](Index term) { return basis.degree(term); });
  fit.needed_degree = energy.highest_significant(threshold);
  for (int axis = 0; axis < variables; ++axis) {
    const EnergyByDegree along(fit, [&](Index term) { return basis.exponent(term, axis); });
    fit.needed_axes.push_back(along.highest_significant(threshold));
  }
  if (fit.limit == Expansion::Limit::degree && fit.needed_degree + degree_margin <= degrees.highest) {
    fit.limit = Expansion::Limit::noise;
  }
  fit.level = fit.limit == Expansion::Limit::noise ? threshold : omitted_level(fit, energy).cwiseMax(least);
  return fit;
}

Matrix FittedPolynomial::values(const Matrix& sites, const MultiIndex& by) const {
  return basis.sum(sites, coefficients, by);
}

Matrix FittedPolynomial::modes(const Matrix& sites, const MultiIndex& by) const {
  return solve_upper_transposed(triangle, basis.values(sites, by).transpose()).transpose();
}

Matrix FittedPolynomial::variances(const Matrix& sites, const MultiIndex& by) const {
  return Matrix(modes(sites, by).cwiseAbs2()) * Matrix(amplitudes.cwiseAbs2());
}

FittedPolynomial polynomial_of(const Expansion& expansion, int margin) {
  FittedPolynomial fit{expansion.basis, expansion.projections, expansion.triangle};
  if (expansion.limit == Expansion::Limit::noise) {
    const std::vector<Index> terms = expansion.needed_terms(margin);
    GrowingQr qr(expansion.triangle(Eigen::all, terms), expansion.projections);
    qr.grow(std::ssize(terms));
    fit = {expansion.basis.subset(terms), qr.projections(), qr.triangle()};
  }
  // With a 1 on the diagonal, a blind term's error mode is the polynomial that vanishes on all sites.
  std::vector<Index> blind_terms;
  for (Index term = 0; term < fit.basis.size(); ++term) {
    if (fit.triangle(term, term) != 0) continue;
    fit.triangle(term, term) = 1;
    blind_terms.push_back(term);
  }
  fit.coefficients = solve_upper(fit.triangle, fit.coefficients);
  fit.amplitudes = expansion.level.transpose().replicate(fit.basis.size(), 1);
  fit.blind = !blind_terms.empty();
  bound_blind_terms(fit, blind_terms);
  return fit;
}

}  // namespace jetflow
