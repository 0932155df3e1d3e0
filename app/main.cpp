#include <string>
#include <vector>

#include "cli/command_line.hpp"

int main(int count, char** words) {
  const std::vector<jetflow::PipelineCommand> commands{
      {"discover", "Find the symmetries of sampled solutions, or of the equation behind them", "default", "data",
       "jetflow discover heat.csv --independent t,x"},
      {"collapse", "Find scaling exponents, critical points and the collapsed curve of a table", "collapse", "data",
       "jetflow collapse percolation.csv --independent L,p --errors dP"},
      {"equation", "Find the symmetries of a known equation", "equation", "equation",
       R"(jetflow equation "u_t - u_xx" --independent t,x --dependent u)"},
      {"conserve", "Find the conservation laws of sampled solutions, or of a known equation", "conserve", "data",
       R"(jetflow conserve --equation "u_t + u*u_x + u_xxx")"},
      {"reduce", "Write an equation in the invariants of a symmetry, with a variable or an order less", "reduce",
       "equation", R"(jetflow reduce "u_t = u_xx" --generator "2*t*d_t + x*d_x - u*d_u")"},
      {"verify", "Test whether a generator is a symmetry of the data", "verify", "data",
       R"(jetflow verify heat.csv --independent t,x --generator "2*t*d_t + x*d_x - u*d_u")"},
      {"transform", "Move data along a generator's flow, to augment a data set", "transform", "data",
       R"(jetflow transform heat.csv --independent t,x --generator "d_x" --amount 0.5 --output moved.csv)"},
      {"inspect", "List what is in a data file, and suggest a command", "inspect", "data", "jetflow inspect run.mat"},
  };
  return jetflow::run_command_line({words + 1, words + count}, commands);
}
