// A stand-in for each step of the default pipeline. Each does its step in another way, whose effect is easy to foresee.
// Most are for curves u(x).
#include <jetflow/atlas.hpp>
#include <jetflow/conditions.hpp>
#include <jetflow/neighbor_search.hpp>
#include <jetflow/normal_patches.hpp>
#include <jetflow/nullspace.hpp>
#include <jetflow/plugin.hpp>
#include <jetflow/point_cloud.hpp>
#include <jetflow/sheets.hpp>
#include <jetflow/symmetries.hpp>

#include <algorithm>
#include <cmath>

namespace jetflow {
namespace {

/// The third of the rows that lie nearest to x = −1, ascending.
std::vector<Index> left_rows(const PointCloud& cloud) {
  const NeighborSearch search(cloud.points.leftCols(1));
  std::vector<Index> rows;
  for (const Neighbor& near : search.nearest(Eigen::RowVectorXd::Constant(1, -1), cloud.size() / 3)) {
    rows.push_back(near.row);
  }
  std::ranges::sort(rows);
  return rows;
}

ManifoldSamples as_graph(const PointCloud& cloud) {
  return {.points = cloud.points, .scale = spread_of(cloud.points), .dimension = 1};
}

class SampleLeft final : public Stage {
  Input<PointCloud> all{this, "cloud"};
  Output<PointCloud> some{this, "cloud"};

  void run(Context& context) const override {
    PointCloud cloud = context.get(all);
    cloud.points = context.get(all).points(left_rows(cloud), Eigen::all);
    context.put(some, std::move(cloud));
  }
};

class AskOfLeft final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<Sheets> sheets{this, "sheets"};

  void run(Context& context) const override {
    context.put(sheets, {.question = Question::solution, .sheets = {{.rows = left_rows(context.get(cloud))}}});
  }
};

class FitLeft final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<SheetFits> fits{this, "fits"};

  void run(Context& context) const override {
    const PointCloud& given = context.get(cloud);
    context.put(fits, {.fits = {fit_piecewise(as_graph(given), left_rows(given))}});
  }
};

/// Pools (x, u, u_x + 1) for (x, u, u_x).
class PoolSteeper final : public Stage {
  Input<SheetFits> fits{this, "fits"};
  Output<PooledJets> jets{this, "jets"};

  static ManifoldSamples first_jets(const SheetFits& runs) {
    constexpr Index in_each_fit = 20;
    ManifoldSamples samples{.points = RowMatrix(0, 3)};
    for (const std::vector<LocalFit>& run : runs.fits) {
      for (const LocalFit& fit : run) {
        const Matrix x = fit.points(in_each_fit).leftCols(1);
        samples.points.conservativeResize(samples.points.rows() + x.rows(), Eigen::NoChange);
        samples.points.bottomRows(x.rows()) << x, fit.values(x), fit.values(x, {0}).array() + 1;
      }
    }
    samples.scale = spread_of(samples.points);
    return samples;
  }

  void run(Context& context) const override {
    context.put(
        jets, {[first = first_jets(context.get(fits))](int order) { return order == 1 ? first : ManifoldSamples{}; }});
  }
};

class FindNoFamily final : public Stage {
  Output<Shape> shape{this, "shape"};

  void run(Context& context) const override { context.put(shape, {.question = Question::solution, .dimension = 1}); }
};

class CoverLeft final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<Atlas> atlas{this, "atlas"};

  void run(Context& context) const override {
    const PointCloud& given = context.get(cloud);
    const std::optional<LocalFit> fit = fit_locally(as_graph(given), left_rows(given));
    if (!fit) throw UserError("too few rows");
    context.put(atlas, {.evidence = {.space = given.space, .samples = given.samples},
                        .patches = {*fit},
                        .base = 1,
                        .centre = Vector::Zero(2),
                        .scale = spread_of(given.points)});
  }
};

class StretchPoints final : public Stage {
  Input<Atlas> atlas{this, "atlas"};
  Output<PointCloud> cloud{this, "cloud"};

  void run(Context& context) const override {
    const Atlas& given = context.get(atlas);
    context.put(cloud, {.space = given.evidence.space, .points = 3 * given.patches.front().points(50)});
  }
};

class Translations final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<Ansatz> ansatz{this, "ansatz"};

  void run(Context& context) const override {
    context.put(ansatz, {.variables = context.get(cloud).space.names(), .functions = {"1"}});
  }
};

/// The normals (−2·u_x, 1), with their error as a replica.
class DoubleSlopes final : public Stage {
  Input<Atlas> atlas{this, "atlas"};
  Output<Normals> normals{this, "normals"};

  void run(Context& context) const override {
    constexpr Index size = 50;
    const auto block = [fit = context.get(atlas).patches.front()](Index first, Index count, int estimate) {
      NormalBlock made{fit.points(size).middleRows(first, count), RowMatrix::Ones(count, 2)};
      const Matrix x = made.points.leftCols(1);
      made.vectors.col(0) = -2 * (fit.values(x, {0}) + estimate * fit.errors(x, {0}));
      return made;
    };
    context.put(normals, {context.get(atlas).evidence, size, 1, 1, block});
  }
};

/// Turns each normal by a random angle, and leaves its error model as it is.
class ShakeNormals final : public Stage {
  Input<Normals> given{this, "normals"};
  Output<Normals> shaken{this, "normals"};

  void run(Context& context) const override {
    Normals normals = context.get(given);
    normals.block = [block = normals.block](Index first, Index count, int estimate) {
      NormalBlock made = block(first, count, estimate);
      for (Index i = 0; i < count; ++i) made.vectors(i, 0) *= std::sin(1e3 * static_cast<double>(first + i));
      return made;
    };
    context.put(shaken, std::move(normals));
  }
};

class RandomNormals final : public Stage {
  Input<Atlas> atlas{this, "atlas"};
  Output<Normals> normals{this, "normals"};

  void run(Context& context) const override {
    const RowMatrix points = context.get(atlas).patches.front().points(100);
    const auto block = [points](Index first, Index count, int /*estimate*/) {
      return NormalBlock{points.middleRows(first, count), (1e9 * points.middleRows(first, count)).array().sin()};
    };
    context.put(normals, {context.get(atlas).evidence, points.rows(), 1, 0, block});
  }
};

/// The conditions of the linear ansatz at the points with x < 0, with no error.
class WeighLeft final : public Stage {
  Input<Normals> normals{this, "normals"};
  Input<Ansatz> ansatz{this, "ansatz"};
  Output<Conditions> conditions{this, "conditions"};

  void run(Context& context) const override {
    const Normals& given = context.get(normals);
    const auto [points, vectors] = given.block(0, given.size, 0);
    Matrix factor = Matrix::Zero(6, 6);
    for (Index i = 0; i < given.size; ++i) {
      if (points(i, 0) >= 0) continue;
      const Eigen::RowVector3d functions(1, points(i, 0), points(i, 1));
      Eigen::RowVectorXd row(6);
      row << vectors(i, 0) * functions, vectors(i, 1) * functions;
      rotate_into(factor, row.normalized() * to_user_coefficients(context.get(ansatz), Matrix::Identity(6, 6)));
    }
    context.put(conditions, {given.evidence, context.get(ansatz), given.size, factor});
  }

  /// One step of a QR factorisation, by Givens rotations.
  static void rotate_into(Matrix& factor, Eigen::RowVectorXd row) {
    for (Index k = 0; k < row.size(); ++k) {
      const double length = std::hypot(factor(k, k), row[k]);
      if (length == 0) continue;
      const Eigen::RowVectorXd upper = (factor(k, k) * factor.row(k) + row[k] * row) / length;
      row = (factor(k, k) * row - row[k] * factor.row(k)) / length;
      factor.row(k) = upper;
    }
  }
};

/// Gives ∂x, whatever the conditions say.
class AssumeShift final : public Stage {
  Input<Conditions> conditions{this, "conditions"};
  Output<Nullspace> nullspace{this, "nullspace"};

  void run(Context& context) const override {
    const Conditions& given = context.get(conditions);
    context.put(nullspace, {.evidence = given.evidence,
                            .ansatz = given.ansatz,
                            .verdict = Verdict::clear,
                            .basis = to_working_coefficients(given.ansatz, Vector::Unit(given.factor.cols(), 0))});
  }
};

/// Lists the basis as it stands.
class ListBasis final : public Stage {
  Input<Nullspace> nullspace{this, "nullspace"};
  Output<Symmetries> symmetries{this, "symmetries"};

  void run(Context& context) const override {
    const Nullspace& given = context.get(nullspace);
    const Matrix fields = to_user_coefficients(given.ansatz, given.basis);
    Symmetries answer{.evidence = given.evidence, .ansatz = given.ansatz, .verdict = given.verdict};
    for (const auto field : fields.colwise()) {
      Generator& generator = answer.generators.emplace_back(Generator{.text = "as measured"});
      for (const std::string& direction : given.ansatz.variables) {
        for (const std::string& function : given.ansatz.functions) {
          generator.terms.push_back({direction, function, field[std::ssize(generator.terms)]});
        }
      }
    }
    context.put(symmetries, std::move(answer));
  }
};

void spoil(Sheets& sheets) { std::ranges::reverse(sheets.sheets.front().rows); }
void spoil(SheetFits& fits) { fits.settings.derivatives = -1; }
void spoil(Shape& shape) { shape.dimension = 0; }
void spoil(Atlas& atlas) { ++atlas.base; }
void spoil(Normals& normals) { normals.size /= 2; }
void spoil(Conditions& conditions) { conditions.regions.front().error.resize(1, 1); }

void spoil(PooledJets& jets) {
  jets.up_to = [up_to = jets.up_to](int order) {
    ManifoldSamples samples = up_to(order);
    samples.points(0, 0) = std::nan("");
    return samples;
  };
}

template <Payload T>
class Spoil final : public Stage {
  Input<T> sound{this, "in"};
  Output<T> spoilt{this, "out"};

  void run(Context& context) const override {
    T value = context.get(sound);
    spoil(value);
    context.put(spoilt, std::move(value));
  }
};

template <Payload T>
using Spoiler = detail::StageRegistration<Spoil<T>>;

const Spoiler<Sheets> spoil_sheets("spoil_sheets", "");
const Spoiler<SheetFits> spoil_fits("spoil_fits", "");
const Spoiler<PooledJets> spoil_jets("spoil_jets", "");
const Spoiler<Shape> spoil_shape("spoil_shape", "");
const Spoiler<Atlas> spoil_atlas("spoil_atlas", "");
const Spoiler<Normals> spoil_normals("spoil_normals", "");
const Spoiler<Conditions> spoil_conditions("spoil_conditions", "");

JETFLOW_STAGE(SampleLeft, "sample_left", "Keeps the rows on the left.");
JETFLOW_STAGE(AskOfLeft, "ask_of_left", "Takes the rows on the left as the one solution.");
JETFLOW_STAGE(FitLeft, "fit_left", "Fits the rows on the left.");
JETFLOW_STAGE(PoolSteeper, "pool_steeper", "Pools the jets with 1 added to each slope.");
JETFLOW_STAGE(FindNoFamily, "find_no_family", "Takes each run as a solution of its own.");
JETFLOW_STAGE(CoverLeft, "cover_left", "Covers the rows on the left with one patch.");
JETFLOW_STAGE(StretchPoints, "stretch_points", "Gives the points of the first patch, stretched.");
JETFLOW_STAGE(Translations, "translations", "The ansatz of constant fields.");
JETFLOW_STAGE(DoubleSlopes, "double_slopes", "The normals of slopes twice as steep.");
JETFLOW_STAGE(ShakeNormals, "shake_normals", "Turns the normals at random.");
JETFLOW_STAGE(RandomNormals, "random_normals", "Normals at random, with no error.");
JETFLOW_STAGE(WeighLeft, "weigh_left", "The conditions at the points on the left.");
JETFLOW_STAGE(AssumeShift, "assume_shift", "Gives the shift of the first variable.");
JETFLOW_STAGE(ListBasis, "list_basis", "Lists the basis as it stands.");

}  // namespace
}  // namespace jetflow

JETFLOW_PLUGIN();
