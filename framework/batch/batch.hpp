#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "batch/axis.hpp"
#include "registry/registry.hpp"
#include "registry/setting.hpp"

namespace jetflow {

/// At the start of a setting, this stands for the path of the run's result, less its ending.
inline constexpr std::string_view run_placeholder = "{run}";

/// How to turn a batch's summary into a convergence table and plot.
struct StudyRequest {
  std::string x;      ///< The axis of sizes.
  std::string y;      ///< The summary's column of errors.
  std::string lines;  ///< The axis with one curve for each of its values, if any.
  Json theory;        ///< An object: the expected slope of a curve, by its name.
};

/// One run of a batch.
struct BatchRun {
  std::string id;  ///< Depends on the pipeline's name and the parameters alone, so it stays when the batch grows.
  std::string pipeline;
  Json parameters;           ///< As the batch file gives them.
  std::vector<Json> labels;  ///< For each axis.
};

/// A batch file. Its runs are the combinations of its axes, the last varying fastest; each is made when asked for.
class Batch {
 public:
  /// Reads a file or a shipped batch, finds its data files, and checks its pipelines without reading data.
  Batch(const std::string& name_or_file, const Settings& overrides, const Registry& registry);

  std::size_t size() const { return size_; }
  BatchRun run(std::size_t index) const;

  std::string pipeline_file(const BatchRun& run) const { return located(run.pipeline); }

  /// The run's parameters for its pipeline, with files found from the batch file's folder and "{run}" replaced.
  Settings settings(const BatchRun& run, const std::string& run_stem) const;

  /// The bytes in the run's input files.
  double input_size(const BatchRun& run) const;

  const std::vector<Axis>& axes() const { return axes_; }
  const std::optional<StudyRequest>& study() const { return study_; }

 private:
  void read(const Json& json, const Settings& overrides, Problems& problems);
  void read_study(const JsonObject& study);
  void inspect_pipelines(const Registry& registry);
  void expand_patterns(Json& settings, Problems& problems) const;
  void expand_patterns(Axis& axis, Problems& problems) const;
  Names matching_files(const std::string& pattern, Problems& problems) const;
  void check_output_names() const;
  std::vector<BatchRun> samples() const;
  BatchRun combine(const std::vector<std::size_t>& steps) const;

  /// The file of that name beside the batch file, or else the name as it is.
  std::string located(const std::string& path) const;

  std::string file_;
  Json fixed_ = Json::object();
  std::vector<Axis> axes_;
  std::size_t size_ = 1;
  std::optional<StudyRequest> study_;
  std::set<std::string> file_settings_;
  std::set<std::string> pipelines_with_json_;
};

/// A string as it is, and anything else as JSON.
std::string label_text(const Json& label);

}  // namespace jetflow
