#pragma once

#include <vector>

#include "symmetry/algebra/measured_field.hpp"

namespace jetflow {

/// Subtracts fields from each other for as long as that leaves fewer terms, or as many but earlier ones.
void sparsify(std::vector<MeasuredField>& fields);

/// The rows of the coefficients that are not zero.
std::vector<Index> support(const MeasuredField& field);

/// Those of them that are known well enough to divide by.
std::vector<Index> firm_support(const MeasuredField& field);

}  // namespace jetflow
