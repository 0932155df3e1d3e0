#pragma once

#include "jetflow/ansatz.hpp"
#include "jetflow/evidence.hpp"
#include "jetflow/normals.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/region.hpp"
#include "registry/payloads.hpp"

// What the stages take for granted of their inputs. Each check throws UserError with the cause. These are the ones
// that the checks of other payloads build on.
namespace jetflow {

void check_space(const JetSpace& space);
void check_cloud(const PointCloud& cloud);
void check_ansatz(const Ansatz& ansatz);
void check_evidence(const Evidence& evidence);
void check_region(const Region& region, const JetSpace& space);

/// A stand-in for the patches of the normals, which checks each one that it gives.
std::shared_ptr<const NormalPatches> guard_patches(const std::shared_ptr<const Normals>& normals,
                                                   const std::string& origin);

}  // namespace jetflow
