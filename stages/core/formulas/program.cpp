#include "core/formulas/program.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "core/formulas/operations.hpp"
#include "core/formulas/vector_math.hpp"

namespace jetflow {
namespace {

/// Whole powers up to this one become products, which are many times faster than `pow`.
constexpr double highest_unrolled_power = 32;

/// Lists the distinct subexpressions, each after its operands. Operands are positions in that list.
class StepList {
 public:
  int add(const Expression& expression) {
    if (const auto known = by_identity_.find(expression.identity()); known != by_identity_.end()) return known->second;
    const int position = translate(expression);
    by_identity_.emplace(expression.identity(), position);
    return position;
  }

  std::vector<Program::Step> steps;

 private:
  int translate(const Expression& expression) {
    const std::vector<Expression>& operands = expression.operands();
    Program::Step step{expression.operation(), expression.number()};
    step.value = expression.constant().value_or(0);
    if (!operands.empty()) step.left = add(operands[0]);
    if (step.operation == Operation::power) {
      const double exponent = operands[1].constant().value_or(0);
      const bool is_small = exponent != 0 && std::abs(exponent) <= highest_unrolled_power;
      if (is_small && exponent == std::round(exponent)) return whole_power(step.left, static_cast<int>(exponent));
    }
    if (operands.size() == 2) step.right = add(operands[1]);
    return intern(step);
  }

  int whole_power(int base, int exponent) {
    if (exponent == 1) return base;
    if (exponent < 0) return intern({Operation::divide, 0, intern({.value = 1}), whole_power(base, -exponent)});
    const int half = whole_power(base, exponent / 2);
    const int square = intern({Operation::multiply, 0, half, half});
    return exponent % 2 == 0 ? square : intern({Operation::multiply, 0, square, base});
  }

  int intern(Program::Step step) {
    const bool commutes = step.operation == Operation::add || step.operation == Operation::multiply;
    if (commutes && step.left > step.right) std::swap(step.left, step.right);
    const Key key{step.operation, step.number, step.left, step.right, std::bit_cast<std::uint64_t>(step.value)};
    const auto [entry, is_new] = by_content_.emplace(key, static_cast<int>(steps.size()));
    if (is_new) steps.push_back(step);
    return entry->second;
  }

  using Key = std::tuple<Operation, int, int, int, std::uint64_t>;
  std::map<Key, int> by_content_;
  std::unordered_map<const void*, int> by_identity_;
};

/// Turns positions into registers, each of which is used again once its last reader has run. Returns their number.
int assign_registers(std::vector<Program::Step>& steps, std::vector<int>& results) {
  std::vector<int> readers(steps.size());
  for (const Program::Step& step : steps) {
    if (step.left >= 0) ++readers[step.left];
    if (step.right >= 0) ++readers[step.right];
  }
  for (const int result : results) ++readers[result];

  int registers = 0;
  std::vector<int> unused;
  for (Program::Step& step : steps) {
    if (unused.empty()) unused.push_back(registers++);
    step.target = unused.back();
    unused.pop_back();
    for (int* operand : {&step.left, &step.right}) {
      if (*operand < 0) continue;
      if (--readers[*operand] == 0) unused.push_back(steps[*operand].target);
      *operand = steps[*operand].target;
    }
  }
  for (int& result : results) result = steps[result].target;
  return registers;
}

void copy_numbers(const double* from, std::ptrdiff_t from_stride, std::ptrdiff_t count, double* to,
                  std::ptrdiff_t to_stride) {
  if (from_stride == 1 && to_stride == 1) {
    std::copy_n(from, count, to);
  } else {
    for (std::ptrdiff_t i = 0; i < count; ++i) to[i * to_stride] = from[i * from_stride];
  }
}

void run_step(const Program::Step& step, Strided<const double> points, std::ptrdiff_t count, bool is_fast,
              double* registers) {
  double* const out = registers + step.target * math_batch;
  const double* const a = registers + std::max(step.left, 0) * math_batch;
  const double* const b = registers + std::max(step.right, 0) * math_batch;
  if (step.operation == Operation::constant) {
    std::fill_n(out, count, step.value);
  } else if (step.operation == Operation::variable) {
    copy_numbers(points.data + step.number * points.column_stride, points.row_stride, count, out, 1);
  } else if (step.operation == Operation::negate) {
    std::transform(a, a + count, out, [](double x) { return -x; });
  } else if (step.operation == Operation::call) {
    const ElementaryFunction& function = elementary_functions()[step.number];
    if (!is_fast || !vector_function(function.name, a, out)) std::transform(a, a + count, out, function.value);
  } else if (is_fast && step.operation == Operation::power) {
    vector_power(a, b, out);
  } else if (count < math_batch || !vector_arithmetic(step.operation, a, b, out)) {
    with_arithmetic(step.operation, [&](auto apply) { std::transform(a, a + count, b, out, apply); });
  }
}

}  // namespace

Program::Program(std::span<const Expression> expressions, Functions functions) : functions_(functions) {
  StepList list;
  for (const Expression& expression : expressions) results_.push_back(list.add(expression));
  steps_ = std::move(list.steps);
  registers_ = assign_registers(steps_, results_);
}

void Program::evaluate(Strided<const double> points, std::ptrdiff_t count, Strided<double> values,
                       std::vector<double>& scratch) const {
  scratch.resize(std::max<std::size_t>(scratch.size(), registers_ * math_batch));
  for (std::ptrdiff_t first = 0; first < count; first += math_batch) {
    const std::ptrdiff_t batch = std::min(math_batch, count - first);
    const Strided<const double> rows{points.data + first * points.row_stride, points.row_stride, points.column_stride};
    // Vector functions work on whole registers, and the rest of a short batch holds stale numbers.
    const bool is_fast = functions_ == Functions::fast && batch == math_batch;
    for (const Step& step : steps_) run_step(step, rows, batch, is_fast, scratch.data());
    for (std::ptrdiff_t j = 0; j < size(); ++j) {
      const double* const result = scratch.data() + results_[j] * math_batch;
      double* const column = values.data + first * values.row_stride + j * values.column_stride;
      copy_numbers(result, 1, batch, column, values.row_stride);
    }
  }
}

}  // namespace jetflow
