#pragma once

#include <cstddef>
#include <span>

// The inner loops of filters and band matrices, in the widest vector instructions that the machine has.
namespace jetflow {

/// Σ a[i]·b[i].
double dot_product(const double* a, const double* b, std::ptrdiff_t count);

/// out[i] = Σ weights[k]·rows[k·stride + i]: a weighted sum of rows, or with stride 1 a convolution.
void weighted_sum(std::span<const double> weights, const double* rows, std::ptrdiff_t stride, std::span<double> out);

}  // namespace jetflow
