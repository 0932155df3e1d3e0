#pragma once

#include <string>
#include <vector>

#include "symmetry/nullspace/criterion.hpp"

// Where a symmetry fails. A sum over all regions can hide a break in a small one, and one odd region can hide a
// symmetry of all the others.
namespace jetflow {

/// The regions in which some of the `fields`, one a column, fail.
std::vector<Region> failing_regions(const Conditions& conditions, const Matrix& fields, double significance);

/// Whether there are some `regions`, and they hold few of the rows.
bool are_exceptions(const std::vector<Region>& regions, const Conditions& conditions);

/// Says which few regions keep the data from having more than `count` generators. Empty when there are none such.
std::string exception_to_symmetry(const Conditions& conditions, Index count, const Criterion& criterion);

}  // namespace jetflow
