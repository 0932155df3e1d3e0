#include "output/formats/reduction_format.hpp"
#include "output/formats/result_writer.hpp"

namespace jetflow {
namespace {

class WriteReduction final : public ResultWriter {
  Input<Reduction> reduction{this, "reduction"};

  void run(Context& context) const override {
    write(context, context.get(reduction), reduction_as_text, reduction_as_json, reduction_as_latex,
          reduction_as_sympy);
  }
};

JETFLOW_STAGE(WriteReduction, "write_reduction", "Writes a reduction as text, JSON, LaTeX or SymPy.");

}  // namespace
}  // namespace jetflow
