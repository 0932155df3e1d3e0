#include "pipeline/dot.hpp"

#include <fmt/core.h>

namespace jetflow {
namespace {

/// Boost's writer leaves backslashes as they are, so a name could end its own quotes.
std::string dot_escaped(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '"' || c == '\\') escaped += '\\';
    escaped += c;
  }
  return escaped;
}

}  // namespace

std::string dot_text(const Plan& plan) {
  std::string text = "digraph pipeline {\n  node [shape=box, style=rounded];\n";
  for (const PlannedStage& stage : plan.stages) {
    text += fmt::format("  \"{0}\" [label=\"{0}\\n({1})\"];\n", dot_escaped(stage.name), dot_escaped(stage.type));
    for (const Link& link : stage.links) {
      text += fmt::format("  \"{}\" -> \"{}\" [label=\"{}\"];\n", dot_escaped(plan.stages[link.producer].name),
                          dot_escaped(stage.name), dot_escaped(link.output->payload));
    }
  }
  return text + "}\n";
}

}  // namespace jetflow
