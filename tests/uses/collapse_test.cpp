#include <catch2/catch.hpp>

#include <cmath>

#include "uses/collapse/model.hpp"

namespace jetflow::scaling {
namespace {

/// y = L^−0.3 tanh((p − 2) L^0.5), on three curves.
Table three_curves() {
  Table table{.x = Matrix(90, 2), .y = Vector(90)};
  for (Index row = 0; row < 90; ++row) {
    const double size = std::exp2(static_cast<double>(row % 3));
    const double p = 1 + static_cast<double>(row) / 45;
    table.x.row(row) << size, p;
    table.y[row] = std::pow(size, -0.3) * std::tanh((p - 2) * std::sqrt(size));
  }
  return table;
}

Form form_of_three_curves() {
  Form form{.actions = {Action::scaling, Action::scaling},
            .argument = 1,
            .stretched = true,
            .response = Response::multiplied,
            .section = Vector::Ones(2),
            .values = Vector::Zero(7)};
  form.free = {Form::gain(0), form.rate(0), form.origin(1)};
  form.values(form.free) = Eigen::Vector3d(-0.3, 0.5, 2);
  return form;
}

}  // namespace

TEST_CASE("a spline regression gives back a quintic, its slope and a linear parameter") {
  const Vector z = Vector::LinSpaced(60, -1, 2);
  const Vector ones = Vector::Ones(60);
  const Vector other = (20 * z.array()).sin();
  const SplineRows rows = Spline(z, 12).at(z);
  CHECK(rows.values.rowwise().sum().isApprox(ones));
  const Regression regression(rows, ones, other, z.array().pow(5) - z.array() + 3 * other.array(), ones);
  const Vector solution = regression.solution();
  CHECK(solution[12] == Approx(3));
  CHECK(rows.slope(solution).isApprox(Vector(5 * z.array().pow(4) - 1), 1e-7));
  CHECK(regression.rank() == 13);
}

TEST_CASE("the standard error of a weighted mean is the textbook's") {
  const Vector weights = Eigen::Vector3d(1, 4, 11);
  const Regression mean(Spline(weights, 1).at(weights), Vector::Ones(3), Matrix(3, 0), weights, weights);
  CHECK(mean.deviations().norm() == Approx(0.25));
}

TEST_CASE("the true form carries curves onto one, and has their generator") {
  const Table table = three_curves();
  const Form form = form_of_three_curves();
  const Carried rows = carry(table, form);
  CHECK(table.y.cwiseQuotient(rows.amplitude).isApprox(Vector((rows.z.array() - 2).tanh())));
  CHECK(curve_count(table, form) == 3);
  CHECK(curves_overlap(table, form, 12));
  Form apart = form;
  apart.values[form.origin(1)] = -100;
  CHECK(!curves_overlap(table, apart, 12));
  CHECK(fields_of(form).isApprox(Vector{{0, 1, 1, -0.5, 0, -0.3}}));
}

TEST_CASE("a model's Jacobian is the difference quotient of the closed form") {
  const Table table = three_curves();
  const Form form = form_of_three_curves();
  const Matrix jacobian = Model(table, target_of(table, form), Vector::Ones(90), form, 24).jacobian(table);
  for (Index k = 0; k < 3; ++k) {
    Form moved = form;
    moved.values[form.free[k]] += 1e-7;
    const Carried rows = carry(table, moved);
    const Vector quotient = (rows.amplitude.array() * (rows.z.array() - 2).tanh() - table.y.array()) / 1e-7;
    CHECK(jacobian.col(k).isApprox(quotient, 1e-3));
  }
}

}  // namespace jetflow::scaling
