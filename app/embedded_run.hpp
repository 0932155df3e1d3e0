#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "data/formats/lent/lent_data.hpp"
#include "jetflow/context.hpp"
#include "jetflow/export.hpp"
#include "pipeline/description.hpp"

// What the Python module needs of the library. It is not installed, and may change with any release.
namespace jetflow::embedded {

JETFLOW_API std::string library_version();

/// The parameters that a pipeline has under these settings.
JETFLOW_API std::vector<Parameter> parameters_of(const std::string& pipeline, const Settings& settings);

/// One run of a pipeline, whose answer stays in memory. A *view* of it is a copy of a stage that would write it out,
/// and runs only when it is asked for: "json", "text", "report", or the npy "table" of `transform`.
class JETFLOW_API Run {
 public:
  /// Checks the pipeline, and reads no data. Zero threads stands for all cores.
  Run(const std::string& pipeline, const Settings& settings, const std::vector<std::string>& plugins, int threads,
      std::string command);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run();

  std::vector<std::string> views() const;

  /// What the stages other than the views have printed, and their notes. The data are needed only until it returns.
  std::pair<std::string, Notes> execute(std::vector<input::LentData> data);

  /// A view's content and notes. Call it after `execute`, once for each view, and from one thread at a time.
  std::pair<std::string, Notes> render(const std::string& view);

  /// These two may be called from any thread, while another executes or renders.
  void stop();
  std::pair<double, std::string> progress() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace jetflow::embedded
