#pragma once

#include <string>

#include "core/formulas/generator_text.hpp"
#include "jetflow/symmetries.hpp"
#include "output/report/scatter.hpp"

namespace jetflow {

/// The generator with the terms that its text shows.
VectorField shown_field(const Generator& generator, const Ansatz& ansatz);

/// The data in the two variables that `field` moves most, with arrows along its flow. With no field, the data alone.
std::string flow_picture(const DataSample& sample, const VectorField& field);

}  // namespace jetflow
