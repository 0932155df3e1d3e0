#include "uses/conservation/sparse_system.hpp"

#include <algorithm>
#include <cmath>

#include "jetflow/error.hpp"

namespace jetflow::conservation {
namespace {

constexpr int scaling_sweeps = 12;

/// The sum of a column's entries in one row.
struct Cell {
  double value = 0;
  double magnitude = 0;
  double variance = 0;

  bool has_cancelled() const { return std::abs(value) <= cancellation * magnitude; }

  /// Parts of one sign cannot cancel, as the equation's terms are taken to be real.
  bool is_nonzero(double doubted_errors) const {
    return !has_cancelled() && (std::abs(value) == magnitude || std::abs(value) > doubted_errors * std::sqrt(variance));
  }
};

template <class Key>
Index number_in(std::map<Key, Index>& numbers, Key key) {
  return numbers.try_emplace(std::move(key), std::ssize(numbers)).first->second;
}

}  // namespace

Vector measurement_values(JetAlgebra& algebra, const std::vector<int>& atoms, double Measurement::*member) {
  Vector values(atoms.size());
  for (Index k = 0; k < values.size(); ++k)
    values[k] = algebra.traits(atoms[k]).measurement.value_or(Measurement{}).*member;
  return values;
}

SparseSystem::SparseSystem(JetAlgebra& algebra, const std::vector<Column>& columns, Constants constants,
                           double doubted_errors) {
  assemble(algebra, columns, constants);
  const Vector measured = measurement_values(algebra, measurements_, &Measurement::value);
  drop_forced_zeros(measured, measurement_values(algebra, measurements_, &Measurement::latitude), doubted_errors);
  equilibrate(weights(measured));
}

void SparseSystem::assemble(JetAlgebra& algebra, const std::vector<Column>& columns, Constants constants) {
  std::map<std::pair<int, Powers>, Index> rows;
  std::map<int, Index> measurements;
  std::map<std::vector<std::pair<Index, double>>, Index> products;
  const auto entry_of = [&](int component, const Powers& powers, double coefficient) {
    Powers function;
    std::vector<std::pair<Index, double>> product;
    for (const auto& [atom, exponent] : powers) {
      const JetAlgebra::Traits& traits = algebra.traits(atom);
      if (traits.measurement) {
        product.emplace_back(number_in(measurements, atom), exponent);
      } else if (traits.columns.empty() && constants == Constants::generic) {
        coefficient *= std::pow(traits.values[0], exponent);
      } else {
        function.emplace_hint(function.end(), atom, exponent);
      }
    }
    if (!std::isnormal(coefficient))
      throw UserError("a coefficient overflows, or is undefined for constants near 1; rescale, or give them values");
    return Entry{number_in(rows, {component, std::move(function)}), number_in(products, product), coefficient};
  };
  Powers denominator;
  for (const Column& column : columns) {
    for (const auto& component : column) algebra.add_denominators(component.second, denominator);
  }
  for (const Column& column : columns) {
    SparseColumn own{.origin = size()};
    for (const auto& [component, terms] : column) {
      for (const auto& [powers, coefficient] : algebra.reduced(algebra.product(single(denominator), terms)))
        own.entries.push_back(entry_of(component, powers, coefficient));
    }
    columns_.push_back(std::move(own));
  }
  rows_ = std::ssize(rows);
  measurements_.resize(measurements.size());
  for (const auto& [atom, number] : measurements) measurements_[number] = atom;
  products_.resize(products.size());
  for (const auto& [product, number] : products) products_[number] = product;
}

/// A row with one entry forces its column's coefficient to zero, and that leaves other rows with one entry.
void SparseSystem::drop_forced_zeros(const Vector& measured, const Vector& errors, double doubted_errors) {
  const Vector weight = weights(measured);
  std::vector<std::map<Index, Cell>> cells(columns_.size());
  std::vector<int> counts(rows_);
  for (Index k = 0; k < size(); ++k) {
    for (const auto& [row, product, coefficient] : columns_[k].entries) {
      Cell& cell = cells[k][row];
      const double part = coefficient * weight[product];
      cell.value += part;
      cell.magnitude += std::abs(part);
      for (const auto& [theta, exponent] : products_[product])
        cell.variance += std::pow(part * exponent * errors[theta] / measured[theta], 2);
    }
    std::erase_if(cells[k], [](const auto& cell) { return cell.second.variance == 0 && cell.second.has_cancelled(); });
    std::erase_if(columns_[k].entries, [&](const Entry& entry) { return !cells[k].contains(entry.row); });
    for (const auto& cell : cells[k]) ++counts[cell.first];
  }
  const auto is_alone = [&](const auto& cell) {
    return counts[cell.first] == 1 && cell.second.is_nonzero(doubted_errors);
  };
  std::vector<bool> is_dropped(columns_.size());
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (Index k = size() - 1; k >= 0; --k) {
      if (is_dropped[k] || std::ranges::none_of(cells[k], is_alone)) continue;
      is_dropped[k] = has_changed = true;
      for (const auto& cell : cells[k]) --counts[cell.first];
    }
  }
  std::erase_if(columns_, [&](const SparseColumn& column) { return is_dropped[column.origin]; });
  std::map<Index, Index> rows;
  for (SparseColumn& column : columns_) {
    for (Entry& entry : column.entries) entry.row = number_in(rows, entry.row);
  }
  rows_ = std::ssize(rows);
}

/// Rows and columns get a geometric mean of 1 in turns (Curtis and Reid), and at last a length of 1.
void SparseSystem::equilibrate(const Vector& weights) {
  const auto size_of = [&](const Entry& entry) { return std::abs(entry.coefficient * weights[entry.weight]); };
  for (int sweep = 0; sweep <= scaling_sweeps; ++sweep) {
    const bool is_last = sweep == scaling_sweeps;
    const auto measure = [&](const Entry& entry) {
      return is_last ? std::pow(size_of(entry), 2) : std::log(size_of(entry));
    };
    const auto divisor = [&](double sum, double count) { return is_last ? std::sqrt(sum) : std::exp(sum / count); };
    Vector sums = Vector::Zero(rows_);
    Vector counts = sums;
    for (const SparseColumn& column : columns_) {
      for (const Entry& entry : column.entries) {
        sums[entry.row] += measure(entry);
        ++counts[entry.row];
      }
    }
    for (SparseColumn& column : columns_) {
      if (column.entries.empty()) continue;
      double sum = 0;
      for (Entry& entry : column.entries) {
        entry.coefficient /= divisor(sums[entry.row], counts[entry.row]);
        sum += measure(entry);
      }
      const double own = divisor(sum, static_cast<double>(column.entries.size()));
      for (Entry& entry : column.entries) entry.coefficient /= own;
      column.scale /= own;
    }
  }
}

Vector SparseSystem::weights(const Vector& measured) const {
  Vector all = Vector::Ones(std::ssize(products_));
  for (Index k = 0; k < all.size(); ++k) {
    for (const auto& [theta, exponent] : products_[k]) all[k] *= std::pow(measured[theta], exponent);
  }
  return all;
}

void SparseSystem::add(Vector& total, Index column, double factor, const Vector& weights) const {
  if (factor == 0) return;
  for (const auto& [row, weight, coefficient] : columns_[column].entries)
    total[row] += factor * coefficient * weights[weight];
}

double SparseSystem::dot(const Vector& vector, Index column, const Vector& weights) const {
  double total = 0;
  for (const auto& [row, weight, coefficient] : columns_[column].entries)
    total += vector[row] * coefficient * weights[weight];
  return total;
}

Vector SparseSystem::combination(const Vector& coefficients, const Vector& weights) const {
  Vector total = Vector::Zero(rows_);
  for (Index k = 0; k < size(); ++k) add(total, k, coefficients[k], weights);
  return total;
}

Matrix SparseSystem::slopes(const Vector& coefficients, const Vector& measured) const {
  const Vector weight = weights(measured);
  Matrix all = Matrix::Zero(rows_, measured.size());
  for (Index k = 0; k < size(); ++k) {
    if (coefficients[k] == 0) continue;
    for (const auto& [row, product, coefficient] : columns_[k].entries) {
      for (const auto& [theta, exponent] : products_[product])
        all(row, theta) += coefficients[k] * coefficient * weight[product] * exponent / measured[theta];
    }
  }
  return all;
}

bool SparseSystem::is_solved_by(const Vector& coefficients, const Vector& weights) const {
  Vector magnitudes = Vector::Zero(rows_);
  for (Index k = 0; k < size(); ++k) {
    if (coefficients[k] == 0) continue;
    for (const auto& [row, weight, coefficient] : columns_[k].entries)
      magnitudes[row] += std::abs(coefficients[k] * coefficient * weights[weight]);
  }
  return (combination(coefficients, weights).array().abs() <= cancellation * magnitudes.array()).all();
}

}  // namespace jetflow::conservation
