#include "equation/fitted/scattered_jets.hpp"

#include <random>

#include "core/numerics/parallel.hpp"
#include "data/rows/shuffle.hpp"
#include "manifold/patches/surface.hpp"

namespace jetflow {

JetLattice scattered_jets(const PointCloud& cloud, int order, Index count, std::optional<int> degree,
                          std::optional<int> points) {
  Notes notes;
  const Atlas atlas = atlas_of(shuffled_sample(cloud), {order, degree, points}, notes);
  std::vector<JetLattice> parts(atlas.patches.size());
  for_each_index(std::ssize(parts), [&](Index k) {
    const Surface surface(atlas, atlas.patches[k], block_count(count, std::ssize(parts)));
    std::mt19937_64 random(k);
    parts[k].points = surface.normals(surface.germs()).points;
    parts[k].disturbed = surface.normals(surface.germs() + surface.germ_errors(1, random).front()).points;
  });
  return joined_lattices(parts);
}

}  // namespace jetflow
