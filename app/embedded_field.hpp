#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/formulas/generator_text.hpp"
#include "jetflow/export.hpp"
#include "support/stopping.hpp"

namespace jetflow::embedded {

/// A generator of a result JSON, read as `transform` reads it. Points are rows, with a column for each variable.
class JETFLOW_API Field {
 public:
  Field(const std::string& generator_json, std::vector<std::string> variables);

  /// As `--generator` takes it, with every digit.
  std::string text() const;

  /// Replaces each point by the field's components there.
  void evaluate(std::span<double> points) const;

  /// Moves each point along the flow. One that does not arrive becomes NaN.
  void flow(std::span<double> points, double amount) const;

  /// Makes `flow` throw, from any thread.
  void stop() { is_stopped_ = true; }

 private:
  std::vector<std::string> variables_;
  VectorField components_;
  StopFlag is_stopped_ = false;
};

}  // namespace jetflow::embedded
