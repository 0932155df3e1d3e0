#include <jetflow/ansatz.hpp>
#include <jetflow/plugin.hpp>
#include <jetflow/point_cloud.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numbers>

namespace jetflow {
namespace {

/// "t", "2*t" or "0.5*t", with every digit of the frequency.
std::string phase_text(double frequency, const std::string& variable) {
  if (frequency == 1) return variable;
  std::array<char, 32> digits{};
  const std::to_chars_result end = std::to_chars(digits.data(), digits.data() + digits.size(), frequency);
  return std::string(digits.data(), end.ptr) + '*' + variable;
}

std::string product_text(const std::string& a, const std::string& b) {
  if (a == "1") return b;
  return b == "1" ? a : a + '*' + b;
}

/// Waves in the periodic variables, times polynomials in the others.
class FourierAnsatz final : public Stage {
  Input<PointCloud> cloud{this, "cloud", "The data, for its variables and their ranges"};
  Output<Ansatz> ansatz{this, "ansatz"};
  Option<int> harmonics{this, "harmonics", "The highest multiple of the base frequency", 1, between(0, 50)};
  Option<double> period{this, "period", "The period of the lowest wave", 2 * std::numbers::pi, between(1e-100, 1e100)};
  Option<Names> periodic{this, "periodic", "The variables of the waves; by default the independent ones", Names{}};
  Option<int> degree{this, "degree", "The polynomial degree in the other variables", 1, between(0, 12)};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    Ansatz result{.variables = data.space.with_order(0).names()};
    const Names waving = periodic->empty() ? data.space.independent : *periodic;
    Names others = result.variables;
    for (const std::string& name : waving) {
      if (std::erase(others, name) == 0)
        throw UserError("the periodic variable \"" + name + "\" is unknown, or named twice");
    }
    require_modest_size(waving.size(), others.size());

    result.functions = monomials(others);
    for (const std::string& variable : waving) result.functions = times_waves(result.functions, variable);
    for (Index column = 0; column < std::ssize(result.variables); ++column) {
      const double low = data.points.col(column).minCoeff();
      const double high = data.points.col(column).maxCoeff();
      result.centre.push_back((low + high) / 2);
      result.scale.push_back(high > low ? (high - low) / 2 : 1);
    }
    context.put(ansatz, std::move(result));
  }

  void require_modest_size(std::size_t waving, std::size_t others) const {
    constexpr int most_functions = 2000;
    double count = std::pow(2 * *harmonics + 1, waving);
    for (int k = 1; k <= *degree; ++k) count *= static_cast<double>(others + k) / k;
    if (count > most_functions) {
      throw UserError("over the limit of " + std::to_string(most_functions) +
                      " functions; lower the harmonics or degree");
    }
  }

  Names monomials(const Names& variables) const {
    Names all;
    for (const MultiIndex& index : multi_indices(static_cast<int>(variables.size()), 0, *degree)) {
      std::string monomial = "1";
      for (int variable = 0; variable < std::ssize(variables); ++variable) {
        const auto power = std::ranges::count(index, variable);
        if (power > 0)
          monomial = product_text(monomial, variables[variable] + (power > 1 ? '^' + std::to_string(power) : ""));
      }
      all.push_back(monomial);
    }
    return all;
  }

  Names times_waves(const Names& functions, const std::string& variable) const {
    Names all = functions;
    for (int harmonic = 1; harmonic <= *harmonics; ++harmonic) {
      const std::string phase = phase_text(harmonic * (2 * std::numbers::pi / *period), variable);
      for (const char* wave : {"sin(", "cos("}) {
        for (const std::string& function : functions) all.push_back(product_text(function, wave + phase + ')'));
      }
    }
    return all;
  }
};

JETFLOW_STAGE(FourierAnsatz, "fourier_ansatz",
              "An ansatz of sines and cosines in the periodic variables, times polynomials in the others.");

}  // namespace
}  // namespace jetflow

JETFLOW_PLUGIN();
