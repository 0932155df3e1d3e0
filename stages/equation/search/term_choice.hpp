// The choice of a law's terms, with the weights held fixed.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "equation/search/shapes.hpp"
#include "equation/search/term_pool.hpp"

namespace jetflow {

struct ChoiceRules {
  double common_price = 0;  ///< Of each term, beside its own.
  double tolerance = 0;
  double significance = 0;
};

class TermChoice {
 public:
  /// `averages` are those of the `terms`, which come the cheapest first.
  TermChoice(Regression regression, const std::vector<LawTerm>& terms, const Matrix& averages,
             const ChoiceRules& rules);

  const Regression& regression() const { return regression_; }
  const TermPool& pool() const { return pool_; }

  /// Later choices leave out the terms that pass this test.
  void bar(std::function<bool(const LawTerm&)> is_barred) { is_barred_ = std::move(is_barred); }

  /// The best law, fitted. The search also starts from `law`, and tries the `shapes`.
  TermSum best(TermSum law, const ShapeStock& shapes);

  /// The best law and those that fit about as well, fitted, each with its columns.
  std::vector<std::pair<TermSum, Matrix>> rivals(const TermSum& law);

  /// By how much a further term must change the law's right side, as a root mean square, to pay its price.
  double smallest_visible_term(const TermSum& law, const Matrix& averages);

 private:
  SubsetSearch& search();
  std::pair<TermSum, Matrix> fitted(const Subset& subset) const;

  Regression regression_;
  TermPool pool_;
  Index plain_count_;
  ChoiceRules rules_;
  std::function<bool(const LawTerm&)> is_barred_;
  std::optional<SubsetSearch> search_;
  Vector prices_;  ///< Those of `search_`.
};

}  // namespace jetflow
