#include "equation/residuals/weak_form.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/formulas/derivative.hpp"
#include "core/numerics/parallel.hpp"

namespace jetflow {
namespace {

/// Quadrature on a series has this order.
constexpr Index interpolation_nodes = 8;

/// Work is handed out in shares of about so many values, which stay in the cache.
constexpr Index values_per_task = 1 << 19;

WeakForm::Operators operators_for(const Grid& grid, const SampledJets& solutions, const Windows& windows, int order) {
  const bool is_series = windows.axes.empty();
  // Only the derivatives inside nonlinear terms are taken by differences.
  WeakForm::Operators operators{
      GridFilters(grid, solutions, is_series ? std::max(1, order - 1) : 2), {}, shape_of(grid)};
  for (std::size_t axis = 0; axis < grid.axes.size(); ++axis) {
    if (is_series) {
      operators.averages.push_back(spline_averages(grid.axes[axis], interpolation_nodes + order - 1, order));
      operators.finer_averages = spline_averages(grid.axes[axis], interpolation_nodes + order + 1, order);
    } else {
      const auto [nodes, stride, power] = windows.axes[axis];
      operators.averages.push_back(bump_averages(grid.axes[axis], nodes, stride, power, solutions.space.order));
    }
    operators.windows.push_back(operators.averages.back().front().rows());
  }
  return operators;
}

Vector usable_windows(const Grid& grid, const WeakForm::Operators& operators) {
  Vector missing = (!grid.variances.array().isFinite()).rowwise().any().cast<double>();
  for (Index axis = 0; axis < std::ssize(grid.axes); ++axis) {
    LineOperator support = operators.averages[axis].front();
    support.weights.setOnes();
    missing = apply(support, missing, operators.nodes, axis);
  }
  return (missing.array() == 0).cast<double>();
}

/// Averages of several derivatives of one field. Those that agree on the first axis share the costly first step.
void average_all(const WeakForm::Operators& operators, const Eigen::Ref<const Vector>& field,
                 std::span<const WeakTerm> terms, const std::vector<Index>& wanted, Eigen::Ref<Matrix> table) {
  std::map<Index, Vector> begun;
  for (const Index term : wanted) {
    const auto along = [&](Index axis) -> const LineOperator& {
      return operators.averages[axis][std::ranges::count(terms[term].by, axis)];
    };
    const auto [first, is_new] = begun.try_emplace(std::ranges::count(terms[term].by, 0));
    if (is_new) first->second = apply(along(0), field, operators.nodes, 0);
    Vector partial = first->second;
    for (Index axis = 1; axis < std::ssize(operators.nodes); ++axis) {
      partial = apply(along(axis), partial, operators.nodes, axis);
    }
    table.col(term) = partial;
  }
}

}  // namespace

Expression SmoothJets::compact(const Expression& function) const {
  std::vector<Expression> places(std::ranges::max(columns) + 1, Expression(0));
  for (int k = 0; k < std::ssize(columns); ++k) places[columns[k]] = Expression::variable(k);
  return substitute(function, places);
}

Expression SmoothJets::with_details(const Expression& function) const {
  const Expression smooth = compact(function);
  Expression whole = smooth;
  for (int detail = static_cast<int>(columns.size()); const int column : detailed) {
    whole = whole + derivative(smooth, column) * Expression::variable(detail++);
  }
  return whole;
}

Matrix evaluate_fields(const Program& functions, const Matrix& jets) {
  constexpr Index nodes_per_task = 1 << 13;
  Matrix fields(jets.rows(), functions.size());
  for_each_block(jets.rows(), nodes_per_task, [&](Index first, Index last) {
    std::vector<double> scratch;
    functions.evaluate({jets.data() + first, 1, jets.rows()}, last - first, {fields.data() + first, 1, fields.rows()},
                       scratch);
    for (Index function = 0; function < fields.cols(); ++function) {
      auto field = fields.col(function).segment(first, last - first);
      if (!std::isfinite(field.sum())) field = field.array().isFinite().select(field, 0);
    }
  });
  return fields;
}

WeakForm::WeakForm(const SampledJets& solutions, const Windows& windows, std::vector<Grid> grids, int order)
    : solutions_(&solutions), grids_(std::move(grids)), has_every_step_(windows.axes.empty()) {
  if (has_every_step_) std::erase_if(grids_, [&](const Grid& grid) { return grid.values.rows() <= order + 1; });
  operators_ = for_distinct_axes<Operators>(
      grids_, [&](const Grid& grid) { return operators_for(grid, solutions, windows, order); });
  for (const auto& shared : operators_) first_rows_.push_back(rows() + node_count(shared->windows));
  usable_.resize(rows());
  for_each_grid([&](Index k) {
    usable_.segment(first_row(k), rows_of(k)) = usable_windows(grids_[k], operators(k));
    grids_[k].variances = grids_[k].variances.array().isFinite().select(grids_[k].variances, 0);
  });
}

void WeakForm::for_each_grid(const std::function<void(Index)>& body) const {
  constexpr Index tasks = 16;
  for_each_block(std::ssize(grids_), std::ssize(grids_) / tasks + 1, [&](Index first, Index last) {
    for (Index grid = first; grid < last; ++grid) body(grid);
  });
}

SmoothJets WeakForm::jets(std::span<const WeakTerm> terms, const std::vector<Matrix>& corrections,
                          bool keeps_details) const {
  const JetSpace& space = solutions_->space;
  const int axes = space.independent_count();
  const int dimension = space.dimension();
  std::set<int> needed;
  for (int column = 0; column < axes + space.dependent_count(); ++column) needed.insert(column);
  for (const WeakTerm& term : terms)
    std::ranges::copy(variables_in(term.function), std::inserter(needed, needed.end()));
  SmoothJets jets{{needed.begin(), needed.end()}, std::vector<Matrix>(grids_.size())};
  for (int variable = 0; keeps_details && variable < space.dependent_count(); ++variable)
    jets.detailed.push_back(axes + variable);
  const std::vector<Derivative> derivatives = space.derivatives();

  const auto fill_values = [&](Index k, int variable, Index place) {
    Matrix& table = jets.on_grid[k];
    Vector values = grids_[k].values.col(variable);
    if (!corrections.empty()) values -= corrections[k].col(variable);
    // With a residual at every step the corrections are a smoother themselves, and one that knows the law.
    table.col(place) = corrections.empty() || !has_every_step_ ? operators(k).filters.smooth(values, variable) : values;
    if (keeps_details) table.col(std::ssize(jets.columns) + variable) = values - table.col(place);
  };
  for_each_grid([&](Index k) {
    const Grid& grid = grids_[k];
    Matrix& table = jets.on_grid[k];
    table.resize(grid.values.rows(), std::ssize(jets.columns) + std::ssize(jets.detailed));
    for (Index place = 0; place < std::ssize(jets.columns); ++place) {
      const int column = jets.columns[place];
      if (column < axes) {
        table.col(place) = coordinate_field(grid.axes, column);
      } else if (column >= dimension) {
        table.col(place).setConstant(grid.parameters[column - dimension]);
      } else if (const auto& [variable, by] = derivatives[column - axes]; by.empty()) {
        fill_values(k, variable, place);
      } else {
        table.col(place) = operators(k).filters.differentiate(table.col(axes + variable), by);
      }
    }
  });
  return jets;
}

Matrix WeakForm::averages(const SmoothJets& jets, std::span<const WeakTerm> terms) const {
  std::vector<Expression> functions;
  std::vector<std::vector<Index>> users;
  std::map<const void*, std::size_t> places;
  for (Index term = 0; term < std::ssize(terms); ++term) {
    const auto [place, is_new] = places.try_emplace(terms[term].function.identity(), functions.size());
    if (is_new) {
      functions.push_back(jets.with_details(terms[term].function));
      users.emplace_back();
    }
    users[place->second].push_back(term);
  }
  Matrix table(rows(), std::ssize(terms));
  Index nodes = 1;
  for (const Grid& grid : grids_) nodes = std::max(nodes, grid.values.rows());
  for_each_block(std::ssize(functions), values_per_task / nodes + 1, [&](Index first, Index last) {
    const Program program{std::span(functions).subspan(first, last - first), Program::Functions::fast};
    for_each_grid([&](Index k) {
      const Matrix fields = evaluate_fields(program, jets.on_grid[k]);
      for (Index function = first; function < last; ++function) {
        average_all(operators(k), fields.col(function - first), terms, users[function],
                    table.middleRows(first_row(k), rows_of(k)));
      }
    });
  });
  for (auto column : table.colwise()) {
    column = (usable_.array() > 0).select(column, 0);
    if (!std::isfinite(column.squaredNorm())) column.setZero();
  }
  return table;
}

Vector WeakForm::average(Index grid, const Vector& field, const MultiIndex& by) const {
  Matrix column(rows_of(grid), 1);
  average_all(operators(grid), field, std::vector{WeakTerm{0, by}}, {0}, column);
  return (usable_.segment(first_row(grid), rows_of(grid)).array() > 0).select(column, 0);
}

Vector WeakForm::quadrature_error(Index grid, const Vector& field, const MultiIndex& by) const {
  const Operators& own = operators(grid);
  if (!has_every_step_) return Vector::Zero(rows_of(grid));
  const Vector finer = apply(own.finer_averages[by.size()], field, own.nodes, 0);
  Vector errors = average(grid, field, by) - finer.cwiseProduct(usable_.segment(first_row(grid), rows_of(grid)));
  // From one side quadratures converge slowly, and the next one removes only a part of the error.
  constexpr double one_sided_factor = 5;
  errors[0] *= one_sided_factor;
  errors[errors.size() - 1] *= one_sided_factor;
  return errors;
}

Vector WeakForm::spread_back(Index grid, Vector weights, const MultiIndex& by) const {
  const Operators& own = operators(grid);
  for (Index axis = std::ssize(own.nodes) - 1; axis >= 0; --axis) {
    weights = apply_transposed(own.averages[axis][std::ranges::count(by, axis)], weights, own.nodes, axis);
  }
  return weights;
}

}  // namespace jetflow
