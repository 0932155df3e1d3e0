#include "manifold/patches/surface.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/dense.hpp"
#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"

namespace jetflow {

Surface::Surface(const Atlas& atlas, const LocalFit& fit, Index site_count, int margin)
    : polynomial_(polynomial_of(fit.patch().expansion, margin)),
      sites_(fit.patch().sites(evenly_spaced(fit.patch().sites.rows(), site_count), Eigen::all)),
      base_(atlas.base),
      origin_(fit.patch().origin),
      from_local_(fit.patch().inverse_frame),
      to_local_(fit.patch().frame) {
  const Patch& patch = fit.patch();
  lay_out_germs(atlas);
  const Index values = polynomial_.coefficients.cols();
  germs_.resize(sites_.rows(), values * std::ssize(derivatives_));
  for (Index j = 0; j < std::ssize(derivatives_); ++j) {
    germs_.middleCols(j * values, values) = polynomial_.values(sites_, derivatives_[j]);
  }
  if (atlas.family_rank > 0) choose_family_frame(atlas.family_rank);
  if (atlas.prolongation == 0 && base_ == sites_.cols()) return;

  // The chart is a scaling, s = (x − x₀)/h, so a derivative ∂ᴶu is that by s over hᴶ.
  const Vector widths = patch.inverse_frame.diagonal();
  Vector units(base_ + columns_.rows());
  units.head(base_) = widths.head(base_);
  for (Index i = 0; i < columns_.rows(); ++i) {
    units[base_ + i] = widths.tail(values)[columns_(i, 0) % values];
    for (const int variable : derivatives_[columns_(i, 0) / values]) units[base_ + i] /= widths[variable];
  }
  origin_.setZero(units.size());
  origin_.head(base_ + values) << patch.origin.head(base_), patch.origin.tail(values);
  from_local_ = units.asDiagonal();
  to_local_ = units.cwiseInverse().asDiagonal();
}

void Surface::lay_out_germs(const Atlas& atlas) {
  const auto values = static_cast<int>(polynomial_.coefficients.cols());
  const auto column_of = [&](int value, MultiIndex by) {
    std::ranges::sort(by);
    const auto position = std::ranges::find(derivatives_, by) - derivatives_.begin();
    if (position == std::ssize(derivatives_)) derivatives_.push_back(by);
    return static_cast<int>(position) * values + value;
  };
  const JetSpace local{std::vector<std::string>(base_), std::vector<std::string>(values), atlas.prolongation};
  const std::vector<Derivative> coordinates = local.derivatives();
  columns_.resize(std::ssize(coordinates), 1 + sites_.cols());
  for (Index i = 0; i < columns_.rows(); ++i) {
    const auto& [value, by] = coordinates[i];
    columns_(i, 0) = column_of(value, by);
    for (int axis = 0; axis < sites_.cols(); ++axis) {
      MultiIndex further = by;
      further.push_back(axis);
      columns_(i, 1 + axis) = column_of(value, further);
    }
  }
}

Matrix Surface::family_tangents(const Matrix& germs, Index site) const {
  Matrix tangents(columns_.rows(), sites_.cols() - base_);
  for (Index j = 0; j < tangents.cols(); ++j) tangents.col(j) = germs(site, columns_.col(1 + base_ + j));
  return tangents;
}

Matrix Surface::family_directions(const Matrix& germs, Index site) const {
  return orthogonal_factor(family_tangents(germs, site) * constants_, constants_.cols());
}

void Surface::choose_family_frame(int rank) {
  Matrix effects = Matrix::Zero(sites_.cols() - base_, sites_.cols() - base_);
  for (Index site = 0; site < sites_.rows(); ++site) {
    const Matrix tangents = family_tangents(germs_, site);
    effects += tangents.transpose() * tangents;
  }
  constants_ = symmetric_eigen(effects).vectors.rightCols(rank);
  Matrix projectors = Matrix::Zero(columns_.rows(), columns_.rows());
  for (Index site = 0; site < sites_.rows(); ++site) {
    const Matrix directions = family_directions(germs_, site);
    projectors += directions * directions.transpose();
  }
  across_ = symmetric_eigen(projectors).vectors.leftCols(columns_.rows() - rank).transpose();
}

std::vector<Matrix> Surface::germ_errors(int count, std::mt19937_64& random) const {
  const Index values = polynomial_.coefficients.cols();
  const Matrix amplitudes = polynomial_.amplitudes.replicate(1, count);
  const Matrix coefficients = solve_upper(
      polynomial_.triangle, amplitudes.cwiseProduct(random_signs(amplitudes.rows(), amplitudes.cols(), random)));
  std::vector<Matrix> errors(count, Matrix(germs_.rows(), germs_.cols()));
  for (Index j = 0; j < std::ssize(derivatives_); ++j) {
    const Matrix all = polynomial_.basis.values(sites_, derivatives_[j]) * coefficients;
    for (int k = 0; k < count; ++k) errors[k].middleCols(j * values, values) = all.middleCols(k * values, values);
  }
  return errors;
}

NormalBlock Surface::normals(const Matrix& germs) const {
  const Index dimension = origin_.size();
  const Index heights = columns_.rows();
  const Index codimension = heights - constants_.cols();
  Matrix local(sites_.rows(), dimension);
  local << sites_.leftCols(base_), germs(Eigen::all, columns_.col(0));
  NormalBlock block{(local * from_local_.transpose()).rowwise() + origin_.transpose(),
                    RowMatrix(sites_.rows(), codimension * dimension)};
  Matrix slopes(heights, base_);
  Matrix normals;
  for (Index site = 0; site < sites_.rows(); ++site) {
    // The graph y = f(s) has the normals (−Df, I). Those of a family are also normal to ∂y/∂C.
    for (Index axis = 0; axis < base_; ++axis) slopes.col(axis) = germs(site, columns_.col(1 + axis));
    normals = to_local_.bottomRows(heights);
    normals.noalias() -= slopes * to_local_.topRows(base_);
    if (constants_.cols() > 0) {
      const Matrix directions = family_directions(germs, site);
      normals = (across_ - across_ * directions * directions.transpose()) * normals;
    }
    block.vectors.row(site) = normals.reshaped<Eigen::RowMajor>();
  }
  return block;
}

int measured_family_rank(const Atlas& atlas) {
  constexpr double telling_error = 0.01;  // With larger errors, a weak constant would pass for an idle one.
  Index best = 0;
  slope_errors(atlas).minCoeff(&best);
  const Surface surface(atlas, atlas.patches[best], 15);
  std::mt19937_64 random;
  const Matrix error = surface.germ_errors(1, random).front();
  Vector ranks(surface.sites().rows());
  for (Index site = 0; site < ranks.size(); ++site) {
    const Vector sizes = svd(surface.family_tangents(surface.germs(), site)).values;
    const double scale = surface.germs().row(site).norm();
    const double bound =
        std::min(telling_error * scale, 5 * surface.family_tangents(error, site).norm() + 1e-12 * scale);
    ranks[site] = static_cast<double>((sizes.array() > bound).count());
  }
  return static_cast<int>(quantile(ranks, 0.7));
}

}  // namespace jetflow
