#pragma once

#include <vector>

#include "uses/conservation/jet_algebra.hpp"

namespace jetflow::conservation {

/// What densities or multipliers are products of.
struct Vocabulary {
  /// A product has room for a load of 2: two sines or cosines, or one other function.
  static constexpr int wave_load = 1;
  static constexpr int full_load = 2;

  struct Word {
    Powers powers;
    int derivatives = 0;  ///< Those that count against the limit.
    int load = 0;
  };

  std::vector<Word> words;
  int degree = 0;       ///< The most factors in a product.
  int derivatives = 0;  ///< The most derivatives in all of them together.

  /// Adds a factor that is no coordinate, unless it is there already.
  void add_function(const Powers& powers, int load = full_load);

  /// Adds what multiplies the monomial in each of the terms, and the functions that integrating it leads to.
  void add_functions_of(JetAlgebra& algebra, const Terms& terms);
};

struct Candidates {
  std::vector<Powers> products;
  int degree = 0;       ///< Up to which the products of underived factors are complete.
  bool is_cut = false;  ///< Whether any were left out for their number.
};

/// The products, 1 included, by their price: the number of factors and derivatives. Each price is taken whole, for as
/// long as there are at most `most` products.
Candidates products_of(JetAlgebra& algebra, const Vocabulary& vocabulary, int most);

}  // namespace jetflow::conservation
