#include <algorithm>
#include <filesystem>

#include "data/ranks/sharing.hpp"
#include "data/selection/cloud.hpp"
#include "data/selection/file_stage.hpp"
#include "data/selection/name_pattern.hpp"
#include "jetflow/declined.hpp"

namespace jetflow::input {
namespace {

/// Only the leader has standard input, and a pipe can be read but once.
bool is_stream(const std::string& path) {
  std::error_code ignored;
  return path == "-" || path.starts_with("/dev/") || std::filesystem::is_other(path, ignored);
}

/// Ranks must cut the rows alike, so they take the tightest limits of any. Files are paged early, as each needs a part.
void share_limits(Ranks& ranks, Reading& reading) {
  constexpr double largest_resident = 16e6;
  reading.resident_limit = std::min(reading.resident_limit, largest_resident);
  for (double* const limit : {&reading.points_limit, &reading.reduced_size, &reading.resident_limit})
    *limit = std::ranges::min(from_all(ranks, {*limit}));
}

/// Grids, their variances and their batches take about five times the memory of their points.
void leave_room_for_grids(Reading& reading) {
  reading.points_limit /= 5;
  reading.reduced_size = std::min(reading.reduced_size, reading.points_limit / 2);
}

class Read final : public FileStage {
  Output<PointCloud> cloud{this, "cloud"};
  Option<Names> independent{this, "independent", "The independent variables; t=time renames, and x=log(Ra) computes",
                            Names{}};
  Option<Names> dependent{this, "dependent", "The dependent variables; by default every other numeric column", Names{}};
  Option<Names> parameters{this, "parameters", "The constants of a solution family, sampled like coordinates", Names{}};
  Option<Names> by{this, "by", "Label columns: rows with one label are one solution", Names{}};
  Option<Names> axes{this, "axes", "For each axis of a field: its variable, or run, component or point", Names{}};
  Option<std::optional<std::string>> where{this, "where", "Keeps the rows that meet a condition, such as t>0.5"};
  Option<std::optional<int>> dimension{this, "dimension", "The dimension of the set that the rows sample", at_least(1)};
  Option<Names> errors{this, "errors", "Columns or formulas of standard errors, as in du or u=du,v=dv", Names{}};
  Option<Names> inputs{this, "inputs", "Dependent variables that are measured forcing, and obey no law", Names{}};
  Option<std::optional<std::string>> time{this, "time", "The variable that is time; by default told from the names"};
  Option<std::optional<std::string>> from_name{this, "from-name",
                                               "A pattern for variables in the files' names, as in data_L{L}.dat"};
  Option<bool> all_rows{this, "all-rows", "Never let averages or a sample stand for the rows", false};

  void check() const override {
    FileStage::check();
    if (const std::optional<std::string> pattern = *from_name) const NamePattern refuses_faults(*pattern);
  }

  void run(Context& context) const override {
    const bool is_bare_cloud = dimension.given || (independent->empty() && dependent->size() > 1);
    const Request request{*independent,  *dependent, *parameters, *by,   *axes,     *where,
                          is_bare_cloud, *errors,    *inputs,     *time, *from_name};
    Reading reading = reading_for(context);
    RowPlan plan = plan_rows(context.provenance());
    if (*all_rows && plan.use != RowUse::cells) plan.use = RowUse::every_row;
    if (plan.use == RowUse::grids && !point_memory.given) leave_room_for_grids(reading);
    Ranks alone;
    const bool is_shared = plan.use > RowUse::unknown && std::ranges::none_of(data->paths, is_stream);
    Ranks& ranks = is_shared ? current_ranks() : alone;
    if (ranks.count() > 1) share_limits(ranks, reading);
    if (!is_shared && !current_ranks().is_leader()) throw Declined("the leader reads alone");
    if (!is_shared && current_ranks().count() > 1) {
      context.warn(fmt::format("the first rank works alone, as {} needs all rows in one place",
                               plan.obstacle.empty() ? "this run" : fmt::format("the stage \"{}\"", plan.obstacle)));
    }
    PointCloud points = read_cloud(data->paths, request, plan.use, ranks, std::move(reading));
    points.dimension = *dimension;
    context.put(cloud, std::move(points));
  }
};

JETFLOW_STAGE(Read, "read", "Reads tables and arrays into a point cloud. Several files are several solutions.");

}  // namespace
}  // namespace jetflow::input
