#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/formulas/expression.hpp"

namespace jetflow {

/// A table in memory, with one point a row.
template <class Number>
struct Strided {
  Number* data = nullptr;
  std::ptrdiff_t row_stride = 0;
  std::ptrdiff_t column_stride = 1;
};

/// Expressions compiled for evaluation at many points. What they have in common is computed once, and each step is a
/// loop over a batch of points. Any number of threads may use one program, each with its own scratch.
class Program {
 public:
  struct Step {
    Operation operation = Operation::constant;
    int number = 0;  ///< Of the variable or function.
    int left = -1;   ///< Registers; −1 where there is no operand.
    int right = -1;
    int target = 0;
    double value = 0;
  };

  /// `fast` functions and powers lose up to a few digits (see vector_math.hpp), and take a fraction of the time.
  enum class Functions : std::uint8_t { exact, fast };

  Program() = default;
  explicit Program(std::span<const Expression> expressions, Functions functions = Functions::exact);

  /// The number of expressions.
  std::ptrdiff_t size() const { return std::ssize(results_); }

  /// Column j of `values` becomes expression j, with variable i taken from column i of `points`. Outside an
  /// expression's domain its value is NaN. Only the first call with a given `scratch` allocates.
  void evaluate(Strided<const double> points, std::ptrdiff_t count, Strided<double> values,
                std::vector<double>& scratch) const;

 private:
  std::vector<Step> steps_;
  std::vector<int> results_;  ///< The register of each expression.
  int registers_ = 0;
  Functions functions_ = Functions::exact;
};

}  // namespace jetflow
