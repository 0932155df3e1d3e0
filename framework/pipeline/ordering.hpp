#pragma once

#include <cstddef>
#include <vector>

namespace jetflow {

/// For each node, the nodes that must come before it.
using Prerequisites = std::vector<std::vector<std::size_t>>;

/// Each group of nodes that wait for one another, ascending.
std::vector<std::vector<std::size_t>> find_cycles(const Prerequisites& prerequisites);

/// The nodes of a graph without cycles, each after its prerequisites and otherwise in their own order.
std::vector<std::size_t> working_order(const Prerequisites& prerequisites);

}  // namespace jetflow
