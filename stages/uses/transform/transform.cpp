#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "core/formulas/flow.hpp"
#include "core/formulas/parse.hpp"
#include "data/formats/table_writer.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/stage.hpp"
#include "support/atomic_file.hpp"
#include "support/json.hpp"
#include "uses/transform/saved_result.hpp"

namespace jetflow {
namespace {

/// The data's own columns and, if wanted, one that numbers the solutions.
std::vector<std::string> copy_columns(const PointCloud& data, bool has_runs) {
  std::vector<std::string> names = data.space.names();
  names.insert(names.end(), data.parameters.begin(), data.parameters.end());
  std::string run = "run";
  while (std::ranges::find(names, run) != names.end()) run += '_';
  if (has_runs) names.push_back(run);
  return names;
}

/// The rows that arrive. Each solution of each copy gets a number of its own in a further column.
RowMatrix moved_copy(const PointCloud& data, const VectorField& field, double amount, Index copy) {
  const Index runs = std::max<Index>(1, std::ssize(data.run_names));
  const RowMatrix moved = flow(field, data.points, amount);
  RowMatrix rows(moved.rows(), moved.cols() + 1);
  Index kept = 0;
  for (Index i = 0; i < moved.rows(); ++i) {
    if (!moved.row(i).allFinite()) continue;
    rows.row(kept++) << moved.row(i), static_cast<double>(copy * runs + (data.runs.empty() ? 0 : data.runs[i]));
  }
  rows.conservativeResize(kept, Eigen::NoChange);
  return rows;
}

class Transform final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Option<Names> generator{this, "generator", "Fields such as 2*t*d_t + x*d_x, or X1 + 2*X3 with a result", Names{}};
  Option<InputFiles> result{this, "result", "A result JSON; with no generator given, each of its own is used",
                            InputFiles{}};
  Option<Names> amount{this, "amount", "How far to follow each flow; each value makes a copy, and 0 keeps the data"};
  Option<std::string> output{this, "output", "A .csv or .npy file; - is standard output", "-"};

  void check() const override {
    if (generator->empty() && result->paths.empty())
      throw UserError("give --generator, or --result with a result JSON");
    if (result->paths.size() > 1) throw UserError("give only one --result");
    if (amounts().empty()) throw UserError("give at least one --amount");
    if (*output != "-") require_writable(*output);
  }

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    const std::vector<Move> moves = planned_moves(data, context);
    const auto copy_count = static_cast<double>(moves.size());
    // Standard output is held as text until the run has succeeded.
    const double bytes_per_number = *output == "-" ? 64 : sizeof(double);
    context.require_memory((copy_count + 2) * static_cast<double>(data.points.size() + data.size()) * bytes_per_number,
                           "the copies");
    std::vector<RowMatrix> copies;
    Index rows = 0;
    for (const auto& [field, distance] : moves) {
      rows += copies.emplace_back(moved_copy(data, field, distance, std::ssize(copies))).rows();
      context.progress(1 / copy_count);
    }
    const Index lost = std::ssize(moves) * data.size() - rows;
    if (rows == 0)
      throw UserError("every point leaves the generator's domain or runs off to infinity; try a smaller --amount");
    if (lost > 0)
      context.warn(fmt::format("left out {} of {} points that leave the generator's domain or run off to infinity",
                               lost, lost + rows));

    const std::vector<std::string> names = copy_columns(data, moves.size() > 1 || !data.runs.empty());
    context.record({"columns", json_text(names)});  // An npy file has no place for them.
    std::ostringstream text;
    TableWriter table(*output == "-" ? text : context.create_file(*output), *output, names, rows);
    for (const RowMatrix& copy : copies) table.append(copy.leftCols(std::ssize(names)));
    context.print(text.view());
  }

  struct Move {
    VectorField field;
    double distance;
  };

  /// Each field by each amount, but the unmoved data only once.
  std::vector<Move> planned_moves(const PointCloud& data, Context& context) const {
    if (data.space.order > 0) throw UserError("only x and u can be moved, but the cloud has derivatives");
    std::vector<Move> moves;
    const std::vector<VectorField> all = fields(data.space.names(), context);
    for (const VectorField& field : all) {
      for (const double distance : amounts()) {
        if (distance != 0 || &field == all.data()) moves.push_back({field, distance});
      }
    }
    return moves;
  }

  std::vector<VectorField> fields(const std::vector<std::string>& variables, Context& context) const {
    SavedResult saved;
    if (!result->paths.empty()) {
      const std::string& path = result->paths[0];
      saved = read_saved_result(path, variables);
      if (saved.generators.empty()) throw UserError(fmt::format("{}: the result has no generators", path));
      if (saved.is_ambiguous) context.warn("the result's verdict is ambiguous, so the copies may not be solutions");
    }
    if (generator->empty()) return saved.generators;
    std::vector<VectorField> typed;
    for (const std::string& text : *generator) typed.push_back(parse_generator(text, variables, saved.generators));
    return typed;
  }

  std::vector<double> amounts() const {
    std::vector<double> values;
    for (const std::string& text : *amount) values.push_back(parse_expression(text, {}).constant().value_or(0));
    return values;
  }
};

JETFLOW_STAGE(Transform, "transform",
              "Moves the data along the flows of generators, and writes the copies as a table.");

}  // namespace
}  // namespace jetflow
