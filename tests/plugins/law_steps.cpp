// A stand-in for each step of the of-equation pipeline, whose effect is easy to foresee. They are for a series u(t).
#include <jetflow/algebras.hpp>
#include <jetflow/conditions.hpp>
#include <jetflow/dictionary.hpp>
#include <jetflow/fitted_equation.hpp>
#include <jetflow/plugin.hpp>
#include <jetflow/point_cloud.hpp>
#include <jetflow/sampled_jets.hpp>
#include <jetflow/symmetries.hpp>
#include <jetflow/windows.hpp>

namespace jetflow {
namespace {

/// Gives the rows as they are, on a clock that runs twice as fast.
class FastClock final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<SampledJets> jets{this, "jets"};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    SampledJets result{.space = data.space.with_order(2), .samples = data.samples};
    result.grids.push_back({{2 * data.points.col(0)}, data.points.col(1), Vector::Constant(data.size(), 1e-20)});
    result.smoothing.setZero(1, 1);
    result.spread = result.correlation_length = Vector::Ones(1);
    context.put(jets, std::move(result));
  }
};

/// So few nodes at once that the law rests on a small part of the series.
class SmallBatches final : public Stage {
  Input<SampledJets> jets{this, "jets"};
  Output<Windows> windows{this, "windows"};

  void run(Context& context) const override { context.put(windows, {.batch = 100}); }
};

class OneTerm final : public Stage {
  Input<SampledJets> jets{this, "jets"};
  Output<Dictionary> dictionary{this, "dictionary"};

  void run(Context& context) const override { context.put(dictionary, {.terms = {{"(2*u)^2"}, {"1"}}}); }
};

/// u_t = −u³, whatever the data.
class CubicLaw final : public Stage {
  Input<SampledJets> jets{this, "jets"};
  OptionalInput<Windows> windows{this, "windows"};
  OptionalInput<Dictionary> dictionary{this, "dictionary"};
  Output<FittedEquation> equation{this, "equation"};

  void run(Context& context) const override {
    FittedEquation laws{{Question::fitted_equation, context.get(jets).space.with_order(1)}};
    laws.equations = {{{{0, {0}}, "`#0`*u^3", -Vector::Ones(1), Matrix::Constant(1, 1, 1e-6), "u_t = −u³"}}};
    laws.points = RowMatrix::Random(200, 3);
    context.put(equation, std::move(laws));
  }
};

/// Normals of u_t = −u^power.
NormalBlock power_normals(const FittedEquation& laws, Index first, Index count, int power) {
  NormalBlock block{laws.points.middleRows(first, count), RowMatrix::Zero(count, 3)};
  block.points.col(2) = -block.points.col(1).array().pow(power);
  block.vectors.col(1) = power * block.points.col(1).array().pow(power - 1);
  block.vectors.col(2).setOnes();
  return block;
}

class RandomNormals final : public Stage {
  Input<FittedEquation> equation{this, "equation"};
  Output<Normals> normals{this, "normals"};

  void run(Context& context) const override {
    const FittedEquation& laws = context.get(equation);
    const RowMatrix vectors = RowMatrix::Random(laws.points.rows(), 3);
    context.put(normals, {laws.evidence, vectors.rows(), 1, 1,
                          [points = laws.points, vectors](Index first, Index count, int /*estimate*/) {
                            return NormalBlock{points.middleRows(first, count), vectors.middleRows(first, count)};
                          }});
  }
};

/// Sets u_t = −u³ beside u_t = −u².
class CubicRival final : public Stage {
  Input<FittedEquation> equation{this, "equation"};
  Output<Rivals> rivals{this, "rivals"};

  void run(Context& context) const override {
    const FittedEquation& laws = context.get(equation);
    Rivals result{laws.evidence};
    for (const int power : {2, 3}) {
      result.systems.push_back({"a power", 0, [laws, power](const Vector& /*error*/, Index count) {
                                  return power_normals(laws, 0, count, power);
                                }});
    }
    context.put(rivals, std::move(result));
  }
};

/// Places the data where a logarithm is undefined.
class NegativePoints final : public Stage {
  Input<FittedEquation> equation{this, "equation"};
  Output<PointCloud> cloud{this, "cloud"};

  void run(Context& context) const override {
    const FittedEquation& laws = context.get(equation);
    context.put(cloud, {.space = laws.evidence.space.with_order(0), .points = -laws.points.leftCols(2)});
  }
};

class ShiftsOnly final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<Ansatz> ansatz{this, "ansatz"};

  void run(Context& context) const override { context.put(ansatz, {context.get(cloud).space.names(), {"1"}}); }
};

/// Conditions that no field meets.
class StrictConditions final : public Stage {
  Input<Normals> normals{this, "normals"};
  Input<Ansatz> ansatz{this, "ansatz"};
  Output<Conditions> conditions{this, "conditions"};

  void run(Context& context) const override {
    context.put(conditions, {context.get(normals).evidence, context.get(ansatz), 6, Matrix::Identity(6, 6)});
  }
};

/// The first field of the ansatz, which is ∂t.
Nullspace first_field(const Conditions& conditions) {
  return {.evidence = conditions.evidence,
          .ansatz = conditions.ansatz,
          .verdict = Verdict::clear,
          .basis = Vector::Unit(6, 0)};
}

class FirstAlgebra final : public Stage {
  Input<Rivals> rivals{this, "rivals"};
  Input<Conditions> conditions{this, "conditions"};
  Output<Algebras> algebras{this, "algebras"};

  void run(Context& context) const override {
    const Conditions& best = context.get(conditions);
    context.put(algebras, {best.evidence, best.ansatz, {{"any", first_field(best)}}});
  }
};

class FirstVerdict final : public Stage {
  Input<Algebras> algebras{this, "algebras"};
  Input<Conditions> conditions{this, "conditions"};
  Output<Nullspace> nullspace{this, "nullspace"};

  void run(Context& context) const override { context.put(nullspace, first_field(context.get(conditions))); }
};

class NameNothing final : public Stage {
  Input<Nullspace> nullspace{this, "nullspace"};
  OptionalInput<Normals> normals{this, "normals"};
  Output<Symmetries> symmetries{this, "symmetries"};

  void run(Context& context) const override {
    const Nullspace& found = context.get(nullspace);
    context.put(symmetries, {.evidence = found.evidence, .ansatz = found.ansatz, .verdict = Verdict::none});
  }
};

JETFLOW_STAGE(FastClock, "own_jets", "Stands in for sample_jets.");
JETFLOW_STAGE(SmallBatches, "own_windows", "Stands in for place_windows.");
JETFLOW_STAGE(OneTerm, "own_dictionary", "Stands in for usual_terms.");
JETFLOW_STAGE(CubicLaw, "own_relations", "Stands in for fit_relations.");
JETFLOW_STAGE(RandomNormals, "own_normals", "Stands in for relation_normals.");
JETFLOW_STAGE(CubicRival, "own_rivals", "Stands in for rival_normals.");
JETFLOW_STAGE(NegativePoints, "own_variables", "Stands in for relation_points.");
JETFLOW_STAGE(ShiftsOnly, "own_ansatz", "Stands in for polynomial_ansatz.");
JETFLOW_STAGE(StrictConditions, "own_assemble", "Stands in for assemble.");
JETFLOW_STAGE(FirstAlgebra, "own_algebras", "Stands in for rival_algebras.");
JETFLOW_STAGE(FirstVerdict, "own_nullspace", "Stands in for shared_algebra.");
JETFLOW_STAGE(NameNothing, "own_explain", "Stands in for explain.");

}  // namespace
}  // namespace jetflow

JETFLOW_PLUGIN();
