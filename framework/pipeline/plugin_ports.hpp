#pragma once

#include <string>

#include "pipeline/stage_context.hpp"

// The border between a plugin's stage and the rest of a run.
namespace jetflow {

/// Empty when the ports carry the same type. Otherwise the reason why one name stands for two types, and the cure.
std::string type_conflict(const PlannedStage& producer, const Port& output, const PlannedStage& consumer,
                          const Port& input);

/// The inputs in the layouts that the plugin was compiled with.
PayloadsByPort inputs_for_plugin(PayloadsByPort inputs);

/// Brings the stage's outputs to today's layouts, and checks them. The context holds what `inputs_for_plugin` made of
/// `inputs`. Throws UserError that names the plugin and the port.
void admit_outputs(const PlannedStage& stage, const PayloadsByPort& inputs, StageContext& context);

}  // namespace jetflow
