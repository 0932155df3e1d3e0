#pragma once

#include <functional>

#include "uses/collapse/estimate.hpp"

// Standard errors of whatever is computed from a fitted form, to first order.
namespace jetflow::scaling {

/// `quantity` takes the form and a law's level.
double error_of(const Estimate& result, const std::function<double(const Form&, double level)>& quantity);

/// The same for a distance, which is zero at the fitted form.
double error_of_distance(const Estimate& result, const std::function<double(const Form&)>& distance);

/// The generators as `fields_of` gives them, but for variables with mean 0 and deviation 1 over the table.
Matrix standardized_fields(const Table& table, const Form& form);

/// The root of the sum of the squared sines between each of `fields` and the span of `others`.
double sine_to_span(const Matrix& fields, const Matrix& others);

}  // namespace jetflow::scaling
