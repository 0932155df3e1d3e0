#include "core/formulas/operations.hpp"

#include <algorithm>
#include <array>
#include <numbers>

namespace jetflow {
namespace {

using Argument = const Expression&;

double sign_of(double x) { return x == 0 || std::isnan(x) ? x : std::copysign(1.0, x); }

constexpr auto function_table = std::to_array<ElementaryFunction>({
    {"sin", [](double x) { return std::sin(x); }, [](Argument x) { return call("cos", x); }},
    {"cos", [](double x) { return std::cos(x); }, [](Argument x) { return -call("sin", x); }},
    {"tan", [](double x) { return std::tan(x); }, [](Argument x) { return power(call("cos", x), -2); }},
    {"cot", [](double x) { return 1 / std::tan(x); }, [](Argument x) { return -power(call("sin", x), -2); }},
    {"asin", [](double x) { return std::asin(x); }, [](Argument x) { return 1 / call("sqrt", 1 - x * x); }},
    {"acos", [](double x) { return std::acos(x); }, [](Argument x) { return -1 / call("sqrt", 1 - x * x); }},
    {"atan", [](double x) { return std::atan(x); }, [](Argument x) { return 1 / (1 + x * x); }},
    {"sinh", [](double x) { return std::sinh(x); }, [](Argument x) { return call("cosh", x); }},
    {"cosh", [](double x) { return std::cosh(x); }, [](Argument x) { return call("sinh", x); }},
    {"tanh", [](double x) { return std::tanh(x); }, [](Argument x) { return power(call("sech", x), 2); }},
    {"sech", [](double x) { return 1 / std::cosh(x); }, [](Argument x) { return -call("sech", x) * call("tanh", x); }},
    {"asinh", [](double x) { return std::asinh(x); }, [](Argument x) { return 1 / call("sqrt", x * x + 1); }},
    {"acosh", [](double x) { return std::acosh(x); }, [](Argument x) { return 1 / call("sqrt", x * x - 1); }},
    {"atanh", [](double x) { return std::atanh(x); }, [](Argument x) { return 1 / (1 - x * x); }},
    {"exp", [](double x) { return std::exp(x); }, [](Argument x) { return call("exp", x); }},
    {"log", [](double x) { return std::log(x); }, [](Argument x) { return 1 / x; }},
    {"sqrt", [](double x) { return std::sqrt(x); }, [](Argument x) { return 0.5 / call("sqrt", x); }},
    {"erf", [](double x) { return std::erf(x); },
     [](Argument x) { return 2 * std::numbers::inv_sqrtpi * call("exp", -x * x); }},
    {"abs", [](double x) { return std::abs(x); }, [](Argument x) { return call("sign", x); }},
    {"sign", sign_of, [](Argument) { return Expression(0); }},
});

}  // namespace

std::span<const ElementaryFunction> elementary_functions() { return function_table; }

Expression call(std::string_view name, const Expression& argument) {
  const auto is_named = [&](const ElementaryFunction& function) { return function.name == name; };
  return Expression::call(static_cast<int>(std::ranges::find_if(function_table, is_named) - function_table.begin()),
                          argument);
}

}  // namespace jetflow
