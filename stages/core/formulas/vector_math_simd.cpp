#include <cmath>
#include <limits>

#include "core/formulas/vector_math.hpp"
#include "core/numerics/instruction_sets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/formulas/vector_math_simd.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jetflow::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::ScalableTag<double>;
using Numbers = hn::Vec<Doubles>;
constexpr auto lanes = static_cast<std::ptrdiff_t>(hn::MaxLanes(Doubles()));

/// Where Highway's functions hold their accuracy.
struct Range {
  double low;
  double high;
};
constexpr Range angles{-39'000, 39'000};
constexpr Range exponents{-700, 700};
constexpr Range positives{std::numeric_limits<double>::min(), std::numeric_limits<double>::max()};
constexpr Range finites{std::numeric_limits<double>::lowest(), std::numeric_limits<double>::max()};

HWY_INLINE hn::Mask<Doubles> is_within(Numbers x, Range range) {
  const Doubles d;
  return hn::And(hn::Gt(x, hn::Set(d, range.low)), hn::Lt(x, hn::Set(d, range.high)));
}

/// `fast` for each vector that lies within `range`, and `exact` for the others.
template <class Fast, class Exact>
HWY_INLINE bool apply_within(Range range, const double* x, double* out, Fast fast, Exact exact) {
  const Doubles d;
  for (std::ptrdiff_t i = 0; i < math_batch; i += lanes) {
    if (const Numbers value = hn::LoadU(d, x + i); hn::AllTrue(d, is_within(value, range))) {
      hn::StoreU(fast(d, value), d, out + i);
    } else {
      for (std::ptrdiff_t k = i; k < i + lanes; ++k) out[k] = exact(x[k]);
    }
  }
  return true;
}

template <class Combine>
HWY_INLINE bool combine_all(const double* a, const double* b, double* out, Combine combine) {
  const Doubles d;
  for (std::ptrdiff_t i = 0; i < math_batch; i += lanes) {
    hn::StoreU(combine(hn::LoadU(d, a + i), hn::LoadU(d, b + i)), d, out + i);
  }
  return true;
}

bool batch_arithmetic(Operation operation, const double* a, const double* b, double* out) {
  switch (operation) {
    case Operation::add:
      return combine_all(a, b, out, [](Numbers x, Numbers y) HWY_ATTR { return hn::Add(x, y); });
    case Operation::subtract:
      return combine_all(a, b, out, [](Numbers x, Numbers y) HWY_ATTR { return hn::Sub(x, y); });
    case Operation::multiply:
      return combine_all(a, b, out, [](Numbers x, Numbers y) HWY_ATTR { return hn::Mul(x, y); });
    case Operation::divide:
      return combine_all(a, b, out, [](Numbers x, Numbers y) HWY_ATTR { return hn::Div(x, y); });
    default:
      return false;
  }
}

bool batch_function(std::string_view name, const double* x, double* out) {
  using Exact = double (*)(double);
  if (name == "sin") return apply_within(angles, x, out, hn::CallSin<Doubles, Numbers>, Exact{std::sin});
  if (name == "cos") return apply_within(angles, x, out, hn::CallCos<Doubles, Numbers>, Exact{std::cos});
  if (name == "tanh") return apply_within(finites, x, out, hn::CallTanh<Doubles, Numbers>, Exact{std::tanh});
  if (name == "exp") return apply_within(exponents, x, out, hn::CallExp<Doubles, Numbers>, Exact{std::exp});
  if (name == "log") return apply_within(positives, x, out, hn::CallLog<Doubles, Numbers>, Exact{std::log});
  if (name == "sqrt") return combine_all(x, x, out, [](Numbers y, Numbers) HWY_ATTR { return hn::Sqrt(y); });
  if (name == "abs") return combine_all(x, x, out, [](Numbers y, Numbers) HWY_ATTR { return hn::Abs(y); });
  return false;
}

void batch_power(const double* a, const double* b, double* out) {
  const Doubles d;
  for (std::ptrdiff_t i = 0; i < math_batch; i += lanes) {
    const Numbers base = hn::LoadU(d, a + i);
    const Numbers exponent =
        hn::Mul(hn::LoadU(d, b + i), hn::Log(d, hn::IfThenElse(is_within(base, positives), base, hn::Set(d, 1))));
    if (hn::AllTrue(d, hn::And(is_within(base, positives), is_within(exponent, exponents)))) {
      hn::StoreU(hn::Exp(d, exponent), d, out + i);
    } else {
      for (std::ptrdiff_t k = i; k < i + lanes; ++k) out[k] = std::pow(a[k], b[k]);
    }
  }
}

}  // namespace
}  // namespace jetflow::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jetflow {

HWY_EXPORT(batch_arithmetic);
HWY_EXPORT(batch_function);
HWY_EXPORT(batch_power);

bool vector_arithmetic(Operation operation, const double* a, const double* b, double* out) {
  return HWY_DYNAMIC_DISPATCH(batch_arithmetic)(operation, a, b, out);
}

bool vector_function(std::string_view name, const double* x, double* out) {
  return HWY_DYNAMIC_DISPATCH(batch_function)(name, x, out);
}

void vector_power(const double* a, const double* b, double* out) { HWY_DYNAMIC_DISPATCH(batch_power)(a, b, out); }

}  // namespace jetflow
#endif
