#include <jetflow/conditions.hpp>
#include <jetflow/nullspace.hpp>
#include <jetflow/plugin.hpp>

#include <Eigen/SVD>

using namespace jetflow;

namespace {

class Threshold final : public Stage {
  Input<Conditions> conditions{this, "conditions"};
  Output<Nullspace> nullspace{this, "nullspace"};
  Option<double> below{this, "below", "Singular values under this share of the largest are zero", 1e-6, between(0, 1)};

  void run(Context& context) const override {
    const Conditions& given = context.get(conditions);
    const Eigen::JacobiSVD<Matrix, Eigen::NoQRPreconditioner> svd(given.factor, Eigen::ComputeFullV);
    const Vector values = svd.singularValues() / svd.singularValues()[0];
    const Index count = (values.array() < *below).count();

    Nullspace result{.evidence = given.evidence, .ansatz = given.ansatz, .unknowns = given.unknowns};
    result.verdict = count > 0 ? Verdict::clear : Verdict::none;
    if (!given.evidence.doubts.empty()) result.verdict = Verdict::ambiguous;
    result.basis = svd.matrixV().rightCols(count);
    result.singular_values.assign(values.begin(), values.end());
    // To first order, an error of the threshold's size turns the basis towards direction i by below / values[i].
    for (Index i = 0; i < values.size() - count; ++i) {
      result.deviations.emplace_back(svd.matrixV().col(i).replicate(1, count) * (*below / values[i]));
    }
    context.put(nullspace, std::move(result));
  }
};

JETFLOW_STAGE(Threshold, "threshold", "Takes the singular vectors below a fixed threshold as the generators.");

}  // namespace

JETFLOW_PLUGIN();
