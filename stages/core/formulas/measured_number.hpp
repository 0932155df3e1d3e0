#pragma once

#include <string>

namespace jetflow {

/// A value with its standard error in units of the last digit: `0.400(2)`, `0.1049(14)`, `-3.52(6)e-07`. The error has
/// two digits when the first is 1. Without an error, the value has up to ten digits.
std::string measured_number(double value, double error);

/// The same without the error: `0.400`.
std::string significant_number(double value, double error);

}  // namespace jetflow
