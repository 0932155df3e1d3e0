#include "equation/dictionary/usual_terms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "core/numerics/counting.hpp"
#include "core/numerics/limits.hpp"
#include "jetflow/stage.hpp"
#include "manifold/grids/line_operator.hpp"

namespace jetflow {
namespace {

// Prior odds, as −2·log: each factor or derivative makes a term e times less likely.
constexpr double factor_price = 2;
constexpr double function_price = 9;
constexpr double parameter_price = 4;
constexpr double coordinate_price = 10;  // Of an independent variable as a factor.
constexpr double constant_price = 6;     // Of a fitted constant, beside that of its function.

/// Monomials go up to the degree at which there are so many.
constexpr int most_monomials = 100;

/// A factor of a term, as text.
struct Factor {
  std::string text;
  double price = 0;
  double low = 0;  ///< Its range, where it is a variable.
  double high = 0;

  Factor operator*(const Factor& other) const {
    if (text == "1" || other.text == "1") return {text == "1" ? other.text : text, price + other.price};
    return {text + "*" + other.text, price + other.price};
  }
};

using Factors = std::vector<Factor>;

Factors monomials(const Factors& variables, int lowest, int highest) {
  const auto count = static_cast<int>(variables.size());
  while (highest > 2 && monomial_count(count, highest) > most_monomials) --highest;
  Factors all;
  for (const MultiIndex& index : multi_indices(count, lowest, highest)) {
    Factor product{"1"};
    for (auto factor = index.begin(); factor != index.end();) {
      const auto exponent = std::ranges::count(index, *factor);
      const Factor& base = variables[*factor];
      product = product * Factor{exponent > 1 ? fmt::format("{}^{}", base.text, exponent) : base.text,
                                 static_cast<double>(exponent) * base.price};
      factor += exponent;
    }
    all.push_back(std::move(product));
  }
  return all;
}

Factors operator+(Factors a, const Factors& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Factors operator*(const Factors& a, const Factors& b) {
  Factors products;
  for (const Factor& left : a) {
    for (const Factor& right : b) products.push_back(left * right);
  }
  return products;
}

Factor applied(std::string_view pattern, const Factor& argument, double price = function_price) {
  return {fmt::format(fmt::runtime(pattern), argument.text, Dictionary::constant), price};
}

/// Functions of one variable that have no constant to fit.
Factors elementary(const Factor& variable) {
  Factors all{applied("sin({})", variable), applied("cos({})", variable)};
  if (variable.low < 0 && variable.high > 0) all.push_back(applied("abs({0})*{0}", variable));
  if (variable.low > -20) all.push_back(applied("exp(-{})", variable));
  if (variable.high < 20) all.push_back(applied("exp({})", variable));
  if (variable.low <= 0) return all;
  return all + Factors{applied("log({})", variable), applied("{}^(-1)", variable), applied("sqrt({})", variable)};
}

/// Neighbouring variables as the components of vectors in a plane or in space, and the differences of those vectors.
std::vector<Factors> vectors_of(const Factors& variables) {
  std::vector<Factors> vectors;
  for (const std::size_t size : {2, 3}) {
    for (std::size_t first = 0; variables.size() % size == 0 && first < variables.size(); first += size) {
      vectors.emplace_back(variables.begin() + static_cast<Index>(first),
                           variables.begin() + static_cast<Index>(first + size));
      for (std::size_t other = 0; other < first; other += size) {
        Factors& difference = vectors.emplace_back();
        for (std::size_t k = 0; k < size; ++k) {
          difference.push_back({fmt::format("({} - {})", variables[other + k].text, variables[first + k].text)});
        }
      }
    }
  }
  return vectors;
}

class TermWriter {
 public:
  TermWriter(const SampledJets& solutions, std::optional<int> degree)
      : solutions_(&solutions), names_(formula_names(column_names(solutions))), degree_(degree) {
    const int axes = solutions.space.independent_count();
    for (int axis = 0; axis < axes; ++axis) {
      coordinates_.push_back(ranged(axis, coordinate_price, [&](const Grid& grid) { return grid.axes[axis]; }));
    }
    for (int variable = 0; variable < solutions.space.dependent_count(); ++variable) {
      values_.push_back(
          ranged(axes + variable, factor_price, [&](const Grid& grid) { return grid.values.col(variable); }));
    }
    for (int k = 0; k < std::ssize(solutions.parameters); ++k) {
      parameters_.push_back({names_[solutions.space.dimension() + k], parameter_price});
    }
  }

  Dictionary dictionary(const Factors& offered) {
    if (coordinates_.size() == 1) {
      for (int order = 0; order < solutions_->space.order; ++order) write_series(order, offered);
    } else {
      write_fields(offered);
    }
    for (const auto& [term, price] : prices_) dictionary_.terms.push_back({term.first, term.second, price});
    std::ranges::stable_sort(dictionary_.terms, {}, &Dictionary::Term::price);
    return std::move(dictionary_);
  }

 private:
  template <class Values>
  Factor ranged(int column, double price, const Values& values_on) const {
    Factor factor{names_[column], price, std::numeric_limits<double>::max(), std::numeric_limits<double>::lowest()};
    for (const Grid& grid : solutions_->grids) {
      factor.low = std::min(factor.low, values_on(grid).minCoeff());
      factor.high = std::max(factor.high, values_on(grid).maxCoeff());
    }
    return factor;
  }

  int at_most(int degree) const { return std::min(degree, degree_.value_or(degree)); }

  /// Derivatives of the dependent variables, as factors.
  Factors derivatives(int lowest, int highest) const {
    Factors all;
    for (const Derivative& derivative : solutions_->space.derivatives()) {
      const auto order = std::ssize(derivative.by);
      if (order < lowest || order > highest) continue;
      const double price = factor_price * static_cast<double>(1 + order);
      all.push_back({names_[solutions_->space.column(derivative)], price, -1, 1});
    }
    return all;
  }

  void add(const Factors& functions, const MultiIndex& by = {}, double surcharge = 0) {
    for (const Factor& function : functions) {
      const double price = function.price + surcharge + factor_price * static_cast<double>(by.size());
      double& known = prices_.try_emplace({function.text, by}, price).first->second;
      known = std::min(known, price);
    }
  }

  void add_family(const Factor& function, std::vector<double> starts, const MultiIndex& by = {}) {
    const double price = function.price + constant_price + factor_price * static_cast<double>(by.size());
    dictionary_.families.push_back({{function.text, by, price}, std::move(starts)});
  }

  /// Powers and exponentials of any rate.
  void add_rates(const Factor& variable, const MultiIndex& by = {}) {
    const double rate = 1 / (variable.high - variable.low);
    add_family(applied("exp({1}*{0})", variable), {-8 * rate, -2 * rate, 2 * rate, 8 * rate}, by);
    if (variable.low > 0) {
      add_family(applied("{0}^{1}", variable), {-1.5, 0.4, 1.5, 2.5, 4.5}, by);
    } else {
      add_family(applied("{0}*abs({0})^{1}", variable), {-0.5, 0.5, 1.5, 3.5}, by);
    }
  }

  /// Saturation, resonance, a kink, clipping, and a period.
  void add_shapes(const Factor& variable) {
    const double range = variable.high - variable.low;
    std::vector<double> poles;
    std::vector<double> widths;
    for (const double share : {0.02, 0.1, 0.5}) {
      poles.insert(poles.end(), {share * range - variable.low, -share * range - variable.high});
      widths.push_back(std::pow(2 * share * range, 2));
    }
    for (const Factor& carrier : monomials(values_, 0, 1)) {
      if (carrier.text != variable.text) add_family(carrier * applied("({0} + {1})^(-1)", variable), poles);
    }
    add_family(applied("({0}^2 + {1})^(-1)", variable), widths);
    add_family(applied("abs({0} - {1})", variable),
               {variable.low + 0.25 * range, variable.low + 0.5 * range, variable.low + 0.75 * range});
    const double reach = std::max(-variable.low, variable.high);
    add_family(applied("tanh({1}*{0})", variable), {1 / reach, 3 / reach, 9 / reach});
    if (variable.low < 0 && variable.high > 0) {
      add_family(applied("(abs({0} + {1}) - abs({0} - {1}))", variable), {0.15 * reach, 0.4 * reach, 0.7 * reach});
    }
    add_family(applied("sin({1}*{0})", variable), {2 / range, 4 / range, 7 / range, 11 / range});
  }

  /// Central forces and drag.
  void add_radial(const Factors& variables, bool fits_exponent) {
    for (const Factors& vector : vectors_of(variables)) {
      std::vector<std::string> squares;
      for (const Factor& component : vector) squares.push_back(component.text + "^2");
      const Factor square{fmt::format("({})", fmt::join(squares, " + "))};
      for (const Factor& component : vector) {
        const Factors along{{component.text, factor_price}};
        add(along * Factors{applied("{}^(-1.5)", square), applied("{}^(-1)", square), applied("{}^(-0.5)", square),
                            applied("{}^0.5", square)});
        if (fits_exponent) add_family(along[0] * applied("{0}^{1}", square), {-2.5, -1.25, -0.25, 0.75});
      }
    }
  }

  /// Terms of an ordinary differential equation, with derivatives up to `order`.
  void write_series(int order, const Factors& offered) {
    const Factors newest = order == 0 ? values_ : derivatives(order, order);
    const Factors state = values_ + derivatives(1, order);
    const Factors linear = monomials(state, 0, 1);
    const int degree = degree_.value_or(state.size() < 3 ? 11 / static_cast<int>(state.size() + 1) + 2 : 4);
    add(monomials(state, 0, degree));
    add(monomials(parameters_, 1, 2) * monomials(state, 0, at_most(3)));
    add(offered * monomials(state, 0, at_most(3) - 1));
    add(monomials(coordinates_, 1, 2) * linear);
    if (coordinates_[0].low >= 0)
      add(Factors{applied("{}^(-1)", coordinates_[0], coordinate_price + factor_price)} * linear);
    if (order > 1 || degree_ == 1) return;

    for (const Factor& variable : values_) add(elementary(variable) * linear);
    for (const Factor& velocity : derivatives(1, order)) add({applied("abs({0})*{0}", velocity)});
    add_radial(newest, order == 0);
    for (const Factor& carrier : order == 0 ? linear : newest) {
      dictionary_.carriers.push_back({carrier.text, {}, carrier.price + coordinate_price});
    }
    if (order > 0) return;
    for (auto variable = values_.begin(); variable != values_.end(); ++variable) {
      const Factors turns{applied("sin({})", *variable), applied("cos({})", *variable)};
      add({applied("sin({0})*cos({0})", *variable, function_price + factor_price)});
      for (auto other = values_.begin(); other != variable; ++other) {
        const Factor difference{other->text + " - " + variable->text};
        add({applied("sin({})", difference), applied("cos({})", difference)}, {}, factor_price);
        add(turns * Factors{applied("sin({})", *other, factor_price), applied("cos({})", *other, factor_price)});
      }
      for (const Factor& other : values_) {
        if (other.low > 0 && other.text != variable->text) add(turns * Factors{applied("{}^(-1)", other)});
      }
      if (variable->high == variable->low) continue;
      add_rates(*variable);
      add_shapes(*variable);
    }
  }

  /// First and second derivatives along one axis, times what may vary from place to place.
  void add_varying_coefficients(const Factors& coefficients) {
    const bool is_scalar = values_.size() == 1;
    for (const Derivative& derivative : solutions_->space.with_order(2).derivatives()) {
      if (derivative.by.empty() || derivative.by.front() != derivative.by.back()) continue;
      const Factor factor{names_[solutions_->space.column(derivative)],
                          factor_price * static_cast<double>(1 + derivative.by.size())};
      Factors carriers = monomials(values_, 1, at_most(3) - 1) + coefficients;
      // uᵏ·u_x is there already, as a derivative.
      if (derivative.by.size() == 1) {
        const std::string& own = values_[derivative.dependent].text;
        std::erase_if(carriers, [&](const Factor& carrier) {
          return carrier.text == own || (is_scalar && carrier.text == own + "^2");
        });
      }
      for (const Factor& coordinate : coordinates_) {
        carriers.push_back(applied("{}^2", coordinate, coordinate_price + factor_price));
        if (coordinate.low > 0) carriers.push_back(applied("{}^(-1)", coordinate, coordinate_price + factor_price));
      }
      add(carriers * Factors{factor});
    }
  }

  /// Terms of a partial differential equation. They are written as derivatives where that is possible.
  void write_fields(const Factors& offered) {
    const auto axes = static_cast<int>(coordinates_.size());
    const bool is_scalar = values_.size() == 1;
    const Factors slopes = derivatives(1, 1);
    const Factors coefficients = monomials(parameters_, 1, 2) + coordinates_ + offered;
    add(monomials(values_, 0, degree_.value_or(is_scalar ? 5 : 3)) + coefficients * monomials(values_, 0, 1));
    for (const MultiIndex& by : multi_indices(axes, 1, solutions_->space.order)) {
      const bool is_pure = by.front() == by.back();
      add(values_, by, is_pure ? 0 : factor_price);
      if (!is_pure) continue;
      // (u²)_x is twice u·u_x, and is no less likely than u_xx.
      add(monomials(values_, 2, at_most(by.size() <= 2 && is_scalar ? 4 : 2)), by);
    }
    if (degree_ == 1) return;
    add_varying_coefficients(coefficients);
    add(monomials(slopes, 2, 2), {}, -factor_price);
    if (is_scalar) add(values_ * monomials(slopes, 2, 2));
    // Central differences add this to u·u_x.
    for (int axis = 0; is_scalar && axis < axes; ++axis)
      add(monomials({slopes[axis]}, 2, 2), {axis}, -2 * factor_price);
    for (const Factor& variable : values_) add(elementary(variable));
    for (const Factor& carrier : monomials(values_, 0, 1)) {
      dictionary_.carriers.push_back({carrier.text, {}, carrier.price + coordinate_price});
    }
    if (!is_scalar || values_[0].high == values_[0].low) return;
    add_rates(values_[0]);
    for (int axis = 0; axes == 2 && axis < axes; ++axis) add_rates(values_[0], {axis, axis});
  }

  const SampledJets* solutions_;
  std::vector<std::string> names_;
  std::optional<int> degree_;
  Factors coordinates_;
  Factors values_;
  Factors parameters_;
  std::map<std::pair<std::string, MultiIndex>, double> prices_;
  Dictionary dictionary_;
};

void require_defined(const std::string& function, const SampledJets& solutions) {
  const std::vector<std::string> names = column_names(solutions);
  const Grid& grid = solutions.grids.front();
  const Index count = std::min<Index>(grid.values.rows(), 1000);
  const Eigen::VectorXi nodes = Eigen::VectorXi::LinSpaced(count, 0, static_cast<int>(grid.values.rows()) - 1);
  RowMatrix points = RowMatrix::Ones(count, std::ssize(names));
  for (Index axis = 0; axis < std::ssize(grid.axes); ++axis)
    points.col(axis) = coordinate_field(grid.axes, axis)(nodes);
  points.middleCols(std::ssize(grid.axes), grid.values.cols()) = grid.values(nodes, Eigen::all);
  points.rightCols(grid.parameters.size()).rowwise() = grid.parameters.transpose();
  const Index defined =
      evaluate(Program(std::vector{parse_expression(function, names)}), points).array().isFinite().count();
  if (10 * defined >= 9 * count) return;
  throw UserError(fmt::format("the function \"{}\" is undefined or overflows at {}% of the points", function,
                              100 - 100 * defined / count));
}

}  // namespace

std::vector<std::string> column_names(const SampledJets& solutions) {
  std::vector<std::string> names = solutions.space.names();
  names.insert(names.end(), solutions.parameters.begin(), solutions.parameters.end());
  return names;
}

std::vector<std::string> formula_names(const std::vector<std::string>& names) {
  std::vector<std::string> written;
  written.reserve(names.size());
  for (int column = 0; column < std::ssize(names); ++column) written.push_back(monomial_text({column}, names));
  return written;
}

Dictionary usual_terms(const SampledJets& solutions, std::optional<int> degree,
                       const std::vector<std::string>& offered) {
  Factors functions;
  for (const std::string& function : offered) {
    require_defined(function, solutions);
    // An ansatz lends its functions, and of those the monomials are here already.
    if (as_monomial(parse_expression(function, column_names(solutions)))) continue;
    functions.push_back({"(" + function + ")", factor_price});
  }
  return TermWriter(solutions, degree).dictionary(functions);
}

namespace {

class UsualTerms final : public Stage {
  Input<SampledJets> jets{this, "jets", "Gives the variables and their ranges"};
  Output<Dictionary> dictionary{this, "dictionary"};
  Option<std::optional<int>> degree{this, "degree",
                                    "Most factors in a term; chosen by the number of variables when absent",
                                    between(1, limits::ansatz_degree)};
  Option<Names> functions{this, "functions", "Further factors of the terms, such as tanh(u) or 1/x", Names{}};

  void run(Context& context) const override {
    context.put(dictionary, usual_terms(context.get(jets), *degree, *functions));
  }
};

JETFLOW_STAGE(UsualTerms, "usual_terms",
              "Lists the terms that a law may be made of, each with the price of its prior odds.");

}  // namespace
}  // namespace jetflow
