#include "equation/residuals/linearization.hpp"

#include <algorithm>
#include <cmath>

#include "core/formulas/derivative.hpp"
#include "core/numerics/parallel.hpp"
#include "core/numerics/sums.hpp"

namespace jetflow {
namespace {

using Response = Linearization::Response;

/// Adds ∂^outer(factor·∂^inner ε), by f·∂g = ∂(f·g) − ∂f·g.
void add_response(Response& response, const GridFilters& filters, MultiIndex outer, MultiIndex inner,
                  const Vector& factor) {
  if (inner.empty()) {
    std::ranges::sort(outer);
    const auto [field, is_new] = response.try_emplace(std::move(outer), factor);
    if (!is_new) field->second += factor;
    return;
  }
  const int axis = inner.back();
  inner.pop_back();
  if (factor.maxCoeff() > factor.minCoeff()) {
    add_response(response, filters, outer, inner, -filters.differentiate(factor, {axis}));
  }
  outer.push_back(axis);
  add_response(response, filters, std::move(outer), std::move(inner), factor);
}

/// The rows of L·√Σ for one variable on one grid. Each is held on the box of nodes under its window.
class WindowBoxes {
 public:
  WindowBoxes(const WeakForm::Operators& operators, const Response& response, const Vector& deviations)
      : operators_(&operators), corners_(node_count(operators.windows), operators.nodes.size()), places_(corners_) {
    for (const auto& along : operators.averages) widths_.push_back(along.front().width());
    std::vector<Vector> fields;
    for (const auto& [by, field] : response) fields.emplace_back(field.cwiseProduct(deviations));
    boxes_.resize(corners_.rows(), node_count(widths_));
    for_each_block(boxes_.rows(), rows_per_task(), [&](Index first, Index last) {
      for (Index row = first; row < last; ++row) {
        locate(row);
        boxes_.row(row).setZero();
        auto field = fields.begin();
        for (const auto& part : response) add_part(row, part.first, *field++, 0, 1, 0, 0);
      }
    });
  }

  /// Adds the products of the rows to the covariance of the residuals from `offset` on.
  void add_products(const Vector& usable, Index offset, BandMatrix& covariance) const {
    for_each_block(boxes_.rows(), rows_per_task(), [&](Index first, Index last) {
      for (Index row = first; row < last; ++row) {
        for (Index other = std::max<Index>(0, row - covariance.below()); other <= row; ++other) {
          if (usable[offset + row] * usable[offset + other] == 0 || !overlap(row, other)) continue;
          covariance(offset + row, offset + other) += product(row, other, 0, 0, 0);
        }
      }
    });
  }

 private:
  using Table = Eigen::Matrix<Index, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  Index last_axis() const { return corners_.cols() - 1; }
  Index rows_per_task() const { return (1 << 15) / boxes_.cols() + 1; }

  void locate(Index row) {
    Index rest = row;
    for (Index axis = last_axis(); axis >= 0; --axis) {
      places_(row, axis) = rest % operators_->windows[axis];
      corners_(row, axis) = operators_->averages[axis].front().first[places_(row, axis)];
      rest /= operators_->windows[axis];
    }
  }

  void add_part(Index row, const MultiIndex& by, const Vector& field, Index axis, double weight, Index node,
                Index entry) {
    const auto weights = operators_->averages[axis][std::ranges::count(by, axis)].weights.row(places_(row, axis));
    const Index width = widths_[axis];
    node = node * operators_->nodes[axis] + corners_(row, axis);
    if (axis == last_axis()) {
      boxes_.row(row).segment(entry * width, width) +=
          weight * weights.cwiseProduct(field.segment(node, width).transpose());
      return;
    }
    for (Index k = 0; k < width; ++k)
      add_part(row, by, field, axis + 1, weight * weights[k], node + k, entry * width + k);
  }

  bool overlap(Index row, Index other) const {
    for (Index axis = 0; axis <= last_axis(); ++axis) {
      if (std::abs(corners_(row, axis) - corners_(other, axis)) >= widths_[axis]) return false;
    }
    return true;
  }

  double product(Index row, Index other, Index axis, Index entry, Index other_entry) const {
    const Index shift = corners_(row, axis) - corners_(other, axis);
    const Index shared = widths_[axis] - std::abs(shift);
    entry = entry * widths_[axis] + std::max<Index>(0, -shift);
    other_entry = other_entry * widths_[axis] + std::max<Index>(0, shift);
    if (axis == last_axis()) return dot_product(&boxes_(row, entry), &boxes_(other, other_entry), shared);
    double sum = 0;
    for (Index k = 0; k < shared; ++k) sum += product(row, other, axis + 1, entry + k, other_entry + k);
    return sum;
  }

  const WeakForm::Operators* operators_;
  Shape widths_;
  Table corners_;  ///< For each window, its first node on each axis.
  Table places_;   ///< And its number on each axis.
  RowMatrix boxes_;
};

/// How far apart two overlapping windows can be in the numbering.
Index band_width(const WeakForm::Operators& operators) {
  Index width = 0;
  for (const auto& along : operators.averages) {
    const std::vector<Index>& first = along.front().first;
    Index reach = 0;
    for (auto window = first.begin(); window != first.end(); ++window) {
      reach = std::max(reach, std::lower_bound(window, first.end(), *window + along.front().width()) - window - 1);
    }
    width = width * std::ssize(first) + reach;
  }
  return width;
}

}  // namespace

Linearization::Linearization(const WeakForm& form, const SmoothJets& jets, std::span<const WeakTerm> terms)
    : form_(&form),
      responses_(form.grids().size()),
      residuals_(Vector::Zero(form.rows())),
      quadrature_errors_(residuals_) {
  const JetSpace& space = form.solutions().space;
  const int axes = space.independent_count();
  const std::vector<Derivative> derivatives = space.derivatives();
  std::map<MultiIndex, Expression> sums;
  for (const auto& [function, by] : terms) sums[by] = sums[by] + function;
  for (std::vector<Response>& responses : responses_) responses.resize(space.dependent_count());

  for (const auto& sum : sums) {
    const MultiIndex& by = sum.first;
    std::vector<Expression> functions{jets.compact(sum.second)};
    std::vector<Derivative> slopes;
    for (const int column : variables_in(sum.second)) {
      if (column < axes || column >= space.dimension()) continue;
      functions.push_back(jets.compact(derivative(sum.second, column)));
      slopes.push_back(derivatives[column - axes]);
    }
    const Program program(functions);
    form.for_each_grid([&](Index k) {
      const Matrix fields = evaluate_fields(program, jets.on_grid[k]);
      residuals_.segment(form.first_row(k), form.rows_of(k)) += form.average(k, fields.col(0), by);
      quadrature_errors_.segment(form.first_row(k), form.rows_of(k)) += form.quadrature_error(k, fields.col(0), by);
      for (Index j = 0; j < std::ssize(slopes); ++j) {
        add_response(responses_[k][slopes[j].dependent], form.operators(k).filters, by, slopes[j].by,
                     fields.col(j + 1));
      }
    });
  }
  form.for_each_grid([&](Index k) {
    for (int variable = 0; variable < space.dependent_count(); ++variable) {
      const Vector rough = form.grids()[k].values.col(variable) - jets.on_grid[k].col(axes + variable);
      for (const auto& [by, field] : responses_[k][variable]) {
        residuals_.segment(form.first_row(k), form.rows_of(k)) += form.average(k, field.cwiseProduct(rough), by);
      }
    }
  });
}

BandMatrix Linearization::covariance() const {
  Index width = 0;
  for (Index k = 0; k < std::ssize(responses_); ++k) width = std::max(width, band_width(form_->operators(k)));
  BandMatrix covariance(form_->rows(), width);
  form_->for_each_grid([&](Index k) {
    for (Index variable = 0; variable < std::ssize(responses_[k]); ++variable) {
      if (responses_[k][variable].empty()) continue;
      WindowBoxes(form_->operators(k), responses_[k][variable], form_->grids()[k].variances.col(variable).cwiseSqrt())
          .add_products(form_->usable(), form_->first_row(k), covariance);
    }
  });
  for (Index row = 0; row < form_->rows(); ++row) covariance(row, row) += std::pow(quadrature_errors_[row], 2);
  return covariance;
}

std::vector<Matrix> Linearization::sample_errors(const Vector& multipliers) const {
  std::vector<Matrix> errors(responses_.size());
  form_->for_each_grid([&](Index k) {
    const Matrix& variances = form_->grids()[k].variances;
    const Vector own = multipliers.segment(form_->first_row(k), form_->rows_of(k));
    errors[k].setZero(variances.rows(), variances.cols());
    for (Index variable = 0; variable < variances.cols(); ++variable) {
      for (const auto& [by, field] : responses_[k][variable]) {
        errors[k].col(variable) += field.cwiseProduct(form_->spread_back(k, own, by));
      }
    }
    errors[k].array() *= variances.array();
  });
  return errors;
}

}  // namespace jetflow
