#include <malloc.h>

#include <string>
#include <vector>

#include "cli/command_line.hpp"

namespace {

/// Stages free and allocate large arrays all the time, and each page that goes back to the system costs a fault when it
/// is wanted again. glibc raises its thresholds to these values by itself, but only step by step.
void keep_freed_memory() {
#ifdef __GLIBC__
  constexpr int largest_from_heap = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, largest_from_heap);
  mallopt(M_TRIM_THRESHOLD, 2 * largest_from_heap);
#endif
}

}  // namespace

int main(int count, char** words) {
  keep_freed_memory();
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
