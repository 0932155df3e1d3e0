#pragma once

#include <random>
#include <vector>

#include "jetflow/normals.hpp"
#include "manifold/patches/atlas.hpp"

namespace jetflow {

/// A patch at some of its sites, in jet space. Its points and normals follow from its germs: a row for each site, which
/// holds all the fit's values for each of `derivatives()` in turn. So a change of the germs shows what an error does.
class Surface {
 public:
  /// Uses at most `site_count` sites, and the terms within `margin` degrees of the needed ones.
  Surface(const Atlas& atlas, const LocalFit& fit, Index site_count, int margin = degree_margin);

  const FittedPolynomial& polynomial() const { return polynomial_; }
  const Matrix& sites() const { return sites_; }
  const std::vector<MultiIndex>& derivatives() const { return derivatives_; }
  const Matrix& germs() const { return germs_; }

  /// Random samples of the error of the germs.
  std::vector<Matrix> germ_errors(int count, std::mt19937_64& random) const;

  /// The normals vary smoothly from site to site, so that conditions can be averaged over the patch.
  NormalBlock normals(const Matrix& germs) const;

  /// How the values and their derivatives at a site change with each constant of the family, one a column.
  Matrix family_tangents(const Matrix& germs, Index site) const;

 private:
  void lay_out_germs(const Atlas& atlas);
  void choose_family_frame(int rank);
  Matrix family_directions(const Matrix& germs, Index site) const;

  FittedPolynomial polynomial_;
  Matrix sites_;
  Index base_;
  std::vector<MultiIndex> derivatives_;
  Matrix germs_;

  /// For each coordinate after the base, the column of the germs that holds it, then those of its slopes.
  Eigen::MatrixXi columns_;

  /// A point of jet space is origin_ + from_local_·(base, values and their derivatives).
  Vector origin_;
  Matrix from_local_;
  Matrix to_local_;

  Matrix constants_;  ///< Combinations of the constants that move the solution independently.
  Matrix across_;     ///< Fixed directions that are as nearly normal to the family as any.
};

/// The number of independent directions in which the constants move the jets of the atlas.
int measured_family_rank(const Atlas& atlas);

}  // namespace jetflow
