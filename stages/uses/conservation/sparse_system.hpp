#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "uses/conservation/jet_algebra.hpp"

namespace jetflow::conservation {

/// A vector of functions, by the number of the component.
using Column = std::map<int, Terms>;

/// Whether an identity must hold at one generic value of the symbolic constants, or at all.
enum class Constants : std::uint8_t { generic, symbolic };

/// The conditions A(θ)·c = 0 under which a combination of columns vanishes: a row for each term of each component.
/// θ are the measurements that the columns hold. Columns that no solution can use are left out, and rows and columns
/// are scaled so that neither units nor small coefficients cost digits.
class SparseSystem {
 public:
  /// An entry within `doubted_errors` standard errors of zero may be zero.
  SparseSystem(JetAlgebra& algebra, const std::vector<Column>& columns, Constants constants, double doubted_errors);

  Index rows() const { return rows_; }
  Index size() const { return std::ssize(columns_); }

  /// The position of a column among those that were given, and the factor by which it was scaled.
  Index origin(Index column) const { return columns_[column].origin; }
  double scale(Index column) const { return columns_[column].scale; }

  /// The atoms that are θ.
  const std::vector<int>& measurements() const { return measurements_; }

  /// The products of measurements in the entries, at these values.
  Vector weights(const Vector& measured) const;

  /// total += factor · column
  void add(Vector& total, Index column, double factor, const Vector& weights) const;
  double dot(const Vector& vector, Index column, const Vector& weights) const;

  /// A·c, for a coefficient of each column.
  Vector combination(const Vector& coefficients, const Vector& weights) const;

  /// ∂(A·c)/∂θ
  Matrix slopes(const Vector& coefficients, const Vector& measured) const;

  /// Whether every row of A·c cancels, however small its parts are beside those of other rows.
  bool is_solved_by(const Vector& coefficients, const Vector& weights) const;

 private:
  struct Entry {
    Index row;
    Index weight;
    double coefficient;
  };

  struct SparseColumn {
    Index origin = 0;
    double scale = 1;
    std::vector<Entry> entries;
  };

  void assemble(JetAlgebra& algebra, const std::vector<Column>& columns, Constants constants);
  void drop_forced_zeros(const Vector& measured, const Vector& errors, double doubted_errors);
  void equilibrate(const Vector& weights);

  Index rows_ = 0;
  std::vector<SparseColumn> columns_;
  std::vector<int> measurements_;
  std::vector<std::vector<std::pair<Index, double>>> products_;  ///< Of each weight, its θ and their exponents.
};

/// One member of each of these atoms' measurements.
Vector measurement_values(JetAlgebra& algebra, const std::vector<int>& atoms, double Measurement::*member);

}  // namespace jetflow::conservation
