#include "data/selection/cloud.hpp"
#include "data/selection/file_stage.hpp"
#include "data/selection/name_pattern.hpp"

namespace jetflow::input {
namespace {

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
  Option<bool> all_rows{this, "all-rows", "Never thin the rows to save memory", false};

  void check() const override {
    FileStage::check();
    if (const std::optional<std::string> pattern = *from_name) const NamePattern refuses_faults(*pattern);
  }

  void run(Context& context) const override {
    const bool is_bare_cloud = dimension.given || (independent->empty() && dependent->size() > 1);
    const Request request{*independent,  *dependent, *parameters, *by,   *axes,     *where,
                          is_bare_cloud, *errors,    *inputs,     *time, *from_name};
    Reading reading = reading_for(context);
    if (*all_rows) reading.thinned_size = 0;
    PointCloud points = read_cloud(data->paths, request, std::move(reading));
    points.dimension = *dimension;
    context.put(cloud, std::move(points));
  }
};

JETFLOW_STAGE(Read, "read", "Reads tables and arrays into a point cloud. Several files are several solutions.");

}  // namespace
}  // namespace jetflow::input
