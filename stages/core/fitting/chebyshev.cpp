#include "core/fitting/chebyshev.hpp"

#include <algorithm>
#include <map>
#include <vector>

namespace jetflow {
namespace {

/// The derivatives of order k of T₀ … T_degree, from Tₙ₊₁⁽ᵏ⁾ = 2x Tₙ⁽ᵏ⁾ + 2k Tₙ⁽ᵏ⁻¹⁾ − Tₙ₋₁⁽ᵏ⁾.
Eigen::ArrayXXd chebyshev_table(const Eigen::ArrayXd& x, int degree, int order) {
  Eigen::ArrayXXd table(x.size(), degree + 1);
  Eigen::ArrayXXd below;
  for (int k = 0; k <= order; ++k) {
    if (k > 0) below = table;
    table.col(0).setConstant(k == 0 ? 1 : 0);
    for (int n = 0; n < degree; ++n) {
      table.col(n + 1) = x * table.col(n);
      if (k > 0) table.col(n + 1) += k * below.col(n);
      if (n > 0) table.col(n + 1) = 2 * table.col(n + 1) - table.col(n - 1);
    }
  }
  return table;
}

}  // namespace

ChebyshevBasis::ChebyshevBasis(int variables, int degree) {
  const std::vector<MultiIndex> terms = multi_indices(variables, 0, degree);
  exponents_.setZero(variables, std::ssize(terms));
  for (Index term = 0; term < size(); ++term) {
    for (const int variable : terms[term]) ++exponents_(variable, term);
  }
}

Index ChebyshevBasis::parent(Index term, int variable) const {
  Eigen::VectorXi wanted = exponents_.col(term);
  --wanted[variable];
  Index found = term - 1;
  while (found >= 0 && exponents_.col(found) != wanted) --found;
  return found;
}

ChebyshevBasis ChebyshevBasis::subset(const std::vector<Index>& terms) const {
  ChebyshevBasis part;
  part.exponents_ = exponents_(Eigen::all, terms);
  return part;
}

ChebyshevBasis ChebyshevBasis::first(Index count) const {
  ChebyshevBasis part;
  part.exponents_ = exponents_.leftCols(count);
  return part;
}

Matrix ChebyshevBasis::values(const Eigen::Ref<const Matrix>& sites, const MultiIndex& by) const {
  Matrix result(sites.rows(), size());
  for (int variable = 0; variable < variables(); ++variable) {
    const auto order = static_cast<int>(std::ranges::count(by, variable));
    const Eigen::ArrayXXd table = chebyshev_table(sites.col(variable), exponents_.row(variable).maxCoeff(), order);
    for (Index term = 0; term < size(); ++term) {
      const int n = exponent(term, variable);
      if (variable == 0) {
        result.col(term) = table.col(n);
      } else if (n > 0 || order > 0) {
        result.col(term).array() *= table.col(n);
      }
    }
  }
  return result;
}

Matrix ChebyshevBasis::sum(const Matrix& sites, const Matrix& coefficients, const MultiIndex& by) const {
  constexpr Index block = 64;  // Keeps the tables in the cache,
  constexpr int lanes = 16;    // and the sums in registers.
  using Lanes = Eigen::Array<double, lanes, 1>;
  // Terms that differ only in the first variable share the factors of the others.
  std::map<std::vector<int>, std::vector<Index>> groups;
  for (Index term = 0; term < size(); ++term) {
    groups[{exponents_.col(term).begin() + 1, exponents_.col(term).end()}].push_back(term);
  }
  std::vector<Eigen::ArrayXXd> tables(variables());
  const auto sum_at = [&](Index row, Index value) {
    Lanes total = Lanes::Zero();
    for (const auto& [others, terms] : groups) {
      Lanes part = Lanes::Zero();
      for (const Index term : terms)
        part += coefficients(term, value) * tables[0].block<lanes, 1>(row, exponent(term, 0));
      for (int v = 1; v < variables(); ++v) part *= tables[v].block<lanes, 1>(row, others[v - 1]);
      total += part;
    }
    return total;
  };
  const Eigen::VectorXi degrees = exponents_.rowwise().maxCoeff();
  Matrix result(sites.rows(), coefficients.cols());
  for (Index first = 0; first < sites.rows(); first += block) {
    const Index count = std::min(block, sites.rows() - first);
    for (int v = 0; v < variables(); ++v) {
      Eigen::ArrayXd padded = Eigen::ArrayXd::Zero(block);
      padded.head(count) = sites.col(v).segment(first, count);
      tables[v] = chebyshev_table(padded, degrees[v], static_cast<int>(std::ranges::count(by, v)));
    }
    for (Index value = 0; value < result.cols(); ++value) {
      for (Index row = 0; row < count; row += lanes) {
        const Index used = std::min<Index>(lanes, count - row);
        result.col(value).segment(first + row, used) = sum_at(row, value).head(used);
      }
    }
  }
  return result;
}

}  // namespace jetflow
