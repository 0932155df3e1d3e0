#pragma once

#include <exception>

namespace jetflow::exact {

struct OverBudget : std::exception {};

/// A limit on work. It counts multiplications and not seconds, so that every machine gives the same answer.
class Budget {
 public:
  explicit Budget(double operations) : left_(operations) {}

  /// Throws OverBudget once the limit is passed.
  void spend(double operations) {
    left_ -= operations;
    if (left_ < 0) throw OverBudget();
  }

 private:
  double left_;
};

}  // namespace jetflow::exact
