#include "uses/collapse/starts.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/dense.hpp"
#include "core/numerics/quantile.hpp"
#include "uses/collapse/fit.hpp"

namespace jetflow::scaling {
namespace {

/// With more pivots, all are shifted, or all are scaled that can be.
constexpr Index most_mixed_pivots_of_law = 6;
constexpr Index most_mixed_pivots_of_collapse = 2;
constexpr Index most_variables_of_collapse = 4;

/// A curve through fewer values tells nothing of its shape.
constexpr Index fewest_values_of_argument = 4;

/// Whether log |y| can be fitted, with a few rows of the wrong sign as outliers.
bool has_logarithm(const Table& table) {
  Eigen::ArrayXd margins = table.y * (median(table.y) < 0 ? -1.0 : 1.0);
  // Within three errors of zero, the logarithm's error is far from normal.
  if (table.errors.size() > 0) margins = (margins > 0).select(margins - 3 * table.errors.array(), margins.cwiseMin(0));
  return 10 * (margins <= 0).count() <= table.size();
}

/// The form with each choice of actions for its pivots.
std::vector<Form> with_actions(const Table& table, const Form& form) {
  std::vector<Index> scalable = form.pivots();
  std::erase_if(scalable, [&](Index pivot) { return !has_one_sign(table.x.col(pivot)); });
  std::vector<Form> forms{form};
  const bool are_mixed =
      std::ssize(scalable) <= (form.is_law() ? most_mixed_pivots_of_law : most_mixed_pivots_of_collapse);
  for (const Index pivot : scalable) {
    const std::size_t count = forms.size();
    for (std::size_t k = 0; k < count && (are_mixed || count == 1); ++k) forms.push_back(forms[k]);
    for (std::size_t k = forms.size() / 2; k < forms.size(); ++k) forms[k].actions[pivot] = Action::scaling;
  }
  return forms;
}

/// The slopes of `values` against the flows' times.
Vector trends(const Table& table, const Form& form, const Vector& values) {
  Matrix columns = Matrix::Ones(table.size(), form.variables() + 1);
  columns.leftCols(form.variables()) = carry(table, form).times;
  const Vector norms = columns.colwise().norm().transpose().cwiseMax(1e-300);
  const Vector slopes = least_squares(columns * norms.cwiseInverse().asDiagonal(), values);
  return slopes.cwiseQuotient(norms).head(form.variables());
}

/// Adds the form with each of its rates at each of ± `multiples` of the natural unit.
void add_rates(Starts& starts, const Table& table, const Form& form, std::initializer_list<double> multiples) {
  for (const Index pivot : form.pivots()) {
    const double unit = natural_unit(table, form, form.rate(pivot));
    for (const double multiple : multiples) {
      for (const double sign : {1, -1}) starts.emplace_back(form).values[form.rate(pivot)] = sign * multiple * unit;
    }
  }
}

Starts shifted_starts(const Table& table, const Form& form) {
  Starts starts{form, form};
  // The windows in which the curves were measured often follow the flow.
  starts.back().values.segment(form.rate(0), form.variables()) = -trends(table, form, carry(table, form).z);
  add_rates(starts, table, form, {0.15, 0.3, 0.5, 0.75, 1, 1.4, 2, 3});
  return starts;
}

void add_collapses(std::vector<Starts>& all, const Table& table, Form form) {
  const Vector argument = table.x.col(form.argument);
  for (const Index pivot : form.pivots()) form.free.push_back(form.rate(pivot));
  all.push_back(shifted_starts(table, form));
  form.actions[form.argument] = Action::scaling;
  if (has_one_sign(argument)) all.push_back(shifted_starts(table, form));
  form.stretched = true;
  add_rates(all.emplace_back(), table, form, {0.15, 0.4, 0.9, 1.6});
  form.free.push_back(form.origin(form.argument));
  all.emplace_back();
  for (const double share : {0.1, 0.3, 0.5, 0.7, 0.9}) {
    form.values[form.origin(form.argument)] = quantile(argument, share);
    add_rates(all.back(), table, form, {0.3, 0.8, 1.6});
  }
}

void add_responses(std::vector<Starts>& all, const Table& table, Form form) {
  const bool is_stated = table.errors.size() > 0;
  for (const Index pivot : form.pivots()) form.free.push_back(Form::gain(pivot));
  for (const Response response : {Response::logarithm, Response::added, Response::multiplied}) {
    if (response == Response::logarithm && !has_logarithm(table)) continue;
    form.response = response;
    form.scatter = response == Response::logarithm ? Scatter::relative : Scatter::absolute;
    if (is_stated) form.scatter = Scatter::stated;
    if (response == Response::multiplied) {
      const Vector sizes = table.y.cwiseAbs();
      const double low = std::max(quantile(sizes, 0.1), 1e-9 * sizes.mean());
      form.values.head(form.variables()) = trends(table, form, (sizes.array() + low).log());
    }
    form.is_law() ? all.push_back({form}) : add_collapses(all, table, form);
  }
}

Starts offset_starts(const Table& table, Form form) {
  const bool was_added = form.response == Response::added;
  form.response = Response::multiplied;
  if (form.scatter == Scatter::relative && !has_one_sign(table.y)) form.scatter = Scatter::absolute;
  form.free.push_back(form.offset());
  Starts starts;
  if (!was_added) starts.push_back(form);
  for (const Index pivot : form.pivots()) {
    if (!form.is_free(Form::gain(pivot))) continue;
    Form start = form;
    if (was_added) start.values.head(form.variables()).setZero();
    for (const double multiple : {-3.0, -1.0, -0.3, 0.3, 1.0, 3.0}) {
      start.values[Form::gain(pivot)] = multiple * natural_unit(table, form, Form::gain(pivot));
      starts.push_back(start);
    }
  }
  return starts;
}

Starts origin_starts(const Table& table, const Form& parent, Index pivot) {
  const double low = table.x.col(pivot).minCoeff();
  const double high = table.x.col(pivot).maxCoeff();
  const double section = parent.section[pivot];
  Starts starts;
  for (const double gap : {0.003, 0.03, 0.3, 3.0}) {
    for (const double origin : {low - gap * (high - low), high + gap * (high - low)}) {
      Form& form = starts.emplace_back(parent);
      form.actions[pivot] = Action::scaling;
      form.free.push_back(form.origin(pivot));
      form.values[form.origin(pivot)] = origin;
      // The flow keeps its direction at the cross-section.
      const double ratio = (section - origin) / (parent.actions[pivot] == Action::shift ? 1 : section);
      form.values[Form::gain(pivot)] *= ratio;
      form.values[form.rate(pivot)] *= ratio;
    }
  }
  return starts;
}

}  // namespace

std::vector<Starts> plain_forms(const Table& table) {
  const Index n = table.x.cols();
  Form form{.actions = std::vector(n, Action::shift),
            .section = column_quantiles(table.x, 0.5),
            .values = Vector::Zero(3 * n + 1)};
  std::vector<Starts> all;
  for (const Form& law : with_actions(table, form)) add_responses(all, table, law);
  if (n == 1 || n > most_variables_of_collapse) return all;
  for (form.argument = 0; form.argument < n; ++form.argument) {
    if (distinct_count(table.x.col(form.argument)) < fewest_values_of_argument) continue;
    for (const Form& collapse : with_actions(table, form)) add_responses(all, table, collapse);
  }
  return all;
}

std::vector<Starts> extended_forms(const Table& table, const Form& parent) {
  std::vector<Starts> all{offset_starts(table, parent)};
  for (const Index pivot : parent.pivots()) {
    // Through three values there is always a power with some origin.
    if (distinct_count(table.x.col(pivot)) > 3) all.push_back(origin_starts(table, parent, pivot));
  }
  return all;
}

}  // namespace jetflow::scaling
