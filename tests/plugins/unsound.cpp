// Stages whose outputs the built-in ones must never see.
#include <jetflow/conditions.hpp>
#include <jetflow/frames.hpp>
#include <jetflow/normals.hpp>
#include <jetflow/nullspace.hpp>
#include <jetflow/plugin.hpp>
#include <jetflow/stencils.hpp>
#include <jetflow/symmetries.hpp>

#include <limits>

namespace jetflow {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// A misfit is a wrong size or position.
void spoil(PointCloud& cloud, bool misfit) {
  if (misfit) cloud.space.dependent.emplace_back("more");
  if (!misfit) cloud.points(7, 1) = not_a_number;
}

void spoil(Stencils& stencils, bool misfit) {
  if (misfit) stencils.rows[5] = 1'000'000'000;
  if (!misfit) stencils.starts[2] = -1;
}

void spoil(Frames& frames, bool misfit) {
  if (misfit) frames.tangents.conservativeResize(3, Eigen::NoChange);
  if (!misfit) frames.tangents(0, 0) = not_a_number;
}

void spoil(Normals& normals, bool misfit) {
  normals.block = [block = normals.block, misfit](Index first, Index count, int estimate) {
    NormalBlock made = block(first, count, estimate);
    if (misfit) made.vectors.resize(1, 1);
    made.vectors(0, 0) = not_a_number;
    return made;
  };
}

void spoil(Ansatz& ansatz, bool misfit) {
  ansatz.centre.assign(ansatz.variables.size(), 0);
  ansatz.scale.assign(misfit ? 1 : ansatz.variables.size(), misfit ? 1 : not_a_number);
}

void spoil(Conditions& conditions, bool misfit) {
  if (misfit) conditions.factor = Matrix::Identity(2, 2);
  if (!misfit) conditions.factor(0, 0) = not_a_number;
}

void spoil(Nullspace& nullspace, bool misfit) {
  if (misfit) nullspace.basis = Matrix::Ones(2, 1);
  if (!misfit) nullspace.basis(0, 0) = not_a_number;
}

void spoil(Symmetries& symmetries, bool misfit) {
  if (misfit) symmetries.brackets.push_back({.left = 0, .right = 9});
  if (!misfit) symmetries.generators.front().terms.front().coefficient = not_a_number;
}

template <Payload T>
class Spoil final : public Stage {
  Input<T> sound{this, "in"};
  Output<T> spoilt{this, "out"};
  Option<bool> misfit{this, "misfit", "Spoil a size or position, and not a number", false};

  void run(Context& context) const override {
    T value = context.get(sound);
    spoil(value, *misfit);
    context.put(spoilt, std::move(value));
  }
};

template <Payload T>
using Spoiler = detail::StageRegistration<Spoil<T>>;

const Spoiler<PointCloud> spoil_cloud("spoil_cloud", "");
const Spoiler<Stencils> spoil_stencils("spoil_stencils", "");
const Spoiler<Frames> spoil_frames("spoil_frames", "");
const Spoiler<Normals> spoil_normals("spoil_normals", "");
const Spoiler<Ansatz> spoil_ansatz("spoil_ansatz", "");
const Spoiler<Conditions> spoil_conditions("spoil_conditions", "");
const Spoiler<Nullspace> spoil_nullspace("spoil_nullspace", "");
const Spoiler<Symmetries> spoil_symmetries("spoil_symmetries", "");

struct Namesake {
  static constexpr std::string_view payload_name = "Conditions";
  double weight = 1e300;
};

/// As large as the real one.
struct ChangedAnsatz {
  static constexpr std::string_view payload_name = "Ansatz";
  std::vector<double> centre;
  std::vector<double> scale;
  std::vector<std::string> variables;
  std::vector<std::string> functions;
};

struct LaterAnsatz : Ansatz {
  static constexpr int payload_version = 2;
};

template <Payload T>
class Make final : public Stage {
  Output<T> made{this, "out"};

  void run(Context& context) const override { context.put(made, T{}); }
};

using MakeNamesake = Make<Namesake>;
using MakeChanged = Make<ChangedAnsatz>;
using MakeLater = Make<LaterAnsatz>;

JETFLOW_STAGE(MakeNamesake, "namesake", "Gives a struct of its own under the name of a built-in payload.");
JETFLOW_STAGE(MakeChanged, "changed", "Gives an ansatz whose members have changed places.");
JETFLOW_STAGE(MakeLater, "later", "Gives an ansatz of a later version.");

}  // namespace
}  // namespace jetflow

JETFLOW_PLUGIN();
