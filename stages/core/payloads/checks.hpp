#pragma once

#include "jetflow/ansatz.hpp"
#include "jetflow/evidence.hpp"
#include "jetflow/point_cloud.hpp"
#include "registry/payloads.hpp"

// What the stages take for granted of their inputs. Each check throws UserError with the cause. These are the ones
// that the checks of other payloads build on.
namespace jetflow {

void check_space(const JetSpace& space);
void check_cloud(const PointCloud& cloud);
void check_ansatz(const Ansatz& ansatz);
void check_evidence(const Evidence& evidence);

}  // namespace jetflow
