#include "pipeline/ordering.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Graph 1.74 includes one itself.
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/graph/topological_sort.hpp>

#include <iterator>

namespace jetflow {
namespace {

using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS>;

/// Edges lead from a node to its prerequisites.
Graph make_graph(const Prerequisites& prerequisites) {
  Graph graph(prerequisites.size());
  for (std::size_t node = 0; node < prerequisites.size(); ++node) {
    for (const std::size_t earlier : prerequisites[node]) boost::add_edge(node, earlier, graph);
  }
  return graph;
}

}  // namespace

std::vector<std::vector<std::size_t>> find_cycles(const Prerequisites& prerequisites) {
  if (prerequisites.empty()) return {};
  const Graph graph = make_graph(prerequisites);
  std::vector<std::size_t> component(prerequisites.size());
  std::vector<std::vector<std::size_t>> groups(boost::strong_components(graph, component.data()));
  for (std::size_t node = 0; node < component.size(); ++node) groups[component[node]].push_back(node);
  std::erase_if(groups, [&](const std::vector<std::size_t>& group) {
    return group.size() == 1 && !boost::edge(group.front(), group.front(), graph).second;
  });
  return groups;
}

std::vector<std::size_t> working_order(const Prerequisites& prerequisites) {
  std::vector<std::size_t> order;
  const Graph graph = make_graph(prerequisites);
  boost::topological_sort(graph, std::back_inserter(order));
  return order;
}

}  // namespace jetflow
