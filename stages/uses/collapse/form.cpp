#include "uses/collapse/form.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace jetflow::scaling {
namespace {

Vector chart(const Table& table, const Form& form, Index variable) {
  const auto x = table.x.col(variable).array();
  if (form.actions[variable] == Action::shift) return x - form.section[variable];
  const double origin = form.values[form.origin(variable)];
  return ((x - origin) / (form.section[variable] - origin)).log();
}

/// A number for each row that tells its curve.
Vector curve_labels(const Table& table, const Form& form) {
  Vector labels = Vector::Zero(table.size());
  for (const Index pivot : form.pivots())
    labels += chart(table, form, pivot) * std::sqrt(static_cast<double>(pivot) + 0.3);
  return labels;
}

/// For each label, how often it gives way to another, or another to it, along `order`.
std::map<double, Index> meetings_of(const Vector& labels, const std::vector<Index>& order) {
  std::map<double, Index> meetings;
  for (Index k = 1; k < labels.size(); ++k) {
    if (labels[order[k]] == labels[order[k - 1]]) continue;
    ++meetings[labels[order[k]]];
    ++meetings[labels[order[k - 1]]];
  }
  return meetings;
}

Index change_count(const std::map<double, Index>& meetings) {
  Index sum = 0;
  for (const auto& [label, count] : meetings) sum += count;
  return sum / 2;
}

bool is_idle(const Form& form, Index pivot) {
  return !form.is_free(Form::gain(pivot)) && !form.is_free(form.rate(pivot));
}

}  // namespace

bool Form::is_free(Index parameter) const { return std::ranges::count(free, parameter) > 0; }

bool Form::is_linear(Index parameter) const {
  return response == Response::multiplied ? parameter == offset() : parameter < variables();
}

std::vector<Index> Form::pivots() const {
  std::vector<Index> all;
  for (Index variable = 0; variable < variables(); ++variable) {
    if (variable != argument) all.push_back(variable);
  }
  return all;
}

bool Form::is_extended() const {
  return is_free(offset()) || std::ranges::any_of(pivots(), [&](Index pivot) { return is_free(origin(pivot)); });
}

bool Form::reaches(const Table& table, Index row) const {
  for (Index variable = 0; variable < variables(); ++variable) {
    if (actions[variable] == Action::shift || (variable == argument && stretched)) continue;
    const double centre = values[origin(variable)];
    if ((table.x(row, variable) - centre) / (section[variable] - centre) <= 0) return false;
  }
  return true;
}

std::vector<Action> Form::signature() const {
  std::vector<Action> all(variables() + 1, Action::none);
  for (const Index pivot : pivots()) {
    if (!is_idle(*this, pivot)) all[pivot] = actions[pivot];
    if (is_free(rate(pivot))) all[argument] = actions[argument];
    if (is_free(gain(pivot))) all.back() = response == Response::added ? Action::shift : Action::scaling;
  }
  return all;
}

Carried carry(const Table& table, const Form& form) {
  const Vector ones = Vector::Ones(table.size());
  Carried rows{Matrix::Zero(table.size(), form.variables()), Vector::Zero(table.size()), ones, ones, ones};
  Vector gained = rows.z;
  for (const Index pivot : form.pivots()) {
    rows.times.col(pivot) = chart(table, form, pivot);
    gained += form.values[Form::gain(pivot)] * rows.times.col(pivot);
    rows.z += form.values[form.rate(pivot)] * rows.times.col(pivot);
  }
  if (form.response == Response::multiplied) rows.amplitude = gained.array().exp();
  if (form.stretched) {
    const double origin = form.values[form.origin(form.argument)];
    rows.stretch = rows.z.array().exp();
    rows.pace = (table.x.col(form.argument).array() - origin) * rows.stretch.array();
    rows.z = rows.pace.array() + origin;
  } else if (!form.is_law()) {
    rows.z += chart(table, form, form.argument);
  }
  return rows;
}

Index curve_count(const Table& table, const Form& form) { return distinct_count(curve_labels(table, form)); }

bool curves_overlap(const Table& table, const Form& form, Index size) {
  if (form.is_law()) return true;
  const std::vector<Index> order = ascending_order(carry(table, form).z);
  const Vector labels = curve_labels(table, form);
  const std::map<double, Index> meetings = meetings_of(labels, order);
  // A curve meets the others once if it lies beside them, and twice if it lies between two of their rows.
  const Index curves = std::ssize(meetings);
  const bool are_long = 3 * curves <= table.size();
  const auto is_apart = [&](const auto& curve) {
    return curve.second < 3 && (labels.array() == curve.first).count() > 3;
  };
  if (are_long && std::ranges::any_of(meetings, is_apart)) return false;
  if (change_count(meetings) < std::min(std::max(3 * (curves - 1), size), table.size() / 3)) return false;
  // The measured curves may be those of constant argument, which a spline with more coefficients can follow one by one.
  const Vector argument = table.x.col(form.argument);
  return size <= distinct_count(argument) || 3 * change_count(meetings_of(argument, order)) >= table.size();
}

Matrix fields_of(const Form& form) {
  const std::vector<Index> pivots = form.pivots();
  Matrix fields = Matrix::Zero(2 * (form.variables() + 1), std::ssize(pivots));
  for (Index k = 0; k < fields.cols(); ++k) {
    const auto move = [&](Index variable, bool is_shift, double speed, double origin) {
      fields(2 * variable, k) = is_shift ? speed : -speed * origin;
      fields(2 * variable + 1, k) = is_shift ? 0 : speed;
    };
    const Index pivot = pivots[k];
    move(pivot, form.actions[pivot] == Action::shift || is_idle(form, pivot), 1, form.values[form.origin(pivot)]);
    move(form.variables(), form.response == Response::added, form.values[Form::gain(pivot)],
         form.values[form.offset()]);
    if (form.is_law()) continue;
    move(form.argument, form.actions[form.argument] == Action::shift, -form.values[form.rate(pivot)],
         form.values[form.origin(form.argument)]);
  }
  return fields;
}

}  // namespace jetflow::scaling
