#pragma once

/// The sizes past which a problem is refused at once. docs/limits.md lists them for users.
namespace jetflow::limits {

inline constexpr int variables = 32;  ///< Independent, dependent and parameters together.
inline constexpr int order = 8;
inline constexpr int jet_dimension = 512;
inline constexpr int ansatz_degree = 12;
inline constexpr int ansatz_coefficients = 2000;
inline constexpr int fit_degree = 20;
inline constexpr int fit_terms = 1000;  ///< Of a local fit of the published method.
inline constexpr int stencil_size = 100'000;

}  // namespace jetflow::limits
