#pragma once

#include <complex>
#include <optional>
#include <string>
#include <string_view>

#include "jetflow/rounding.hpp"

namespace jetflow::input {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// The number in a cell as C would print it, but with `decimal` as its mark. It may be NaN or infinite.
std::optional<double> plain_number(std::string_view cell, char decimal);

/// The plain spelling, with a point, of a number as Fortran or a spreadsheet writes it: 1.0D-3, −1 234,5 or 12%.
std::optional<std::string> respelled_number(std::string_view cell, char decimal);

/// A complex number as Python, MATLAB or Julia print it: (1+2j), 1 - 2i, 1.0 + 2.0im.
std::optional<std::complex<double>> complex_number(std::string_view cell);

/// Whether the cell is a number under either decimal mark.
bool may_be_number(std::string_view cell);

/// The decimal mark that a cell proves: ',' for 0,123 or 1.234,5, but none for 1,234.
std::optional<char> proven_decimal(std::string_view cell);

/// Whether the cell is one of the usual ways to say that there is no value.
bool is_missing(std::string_view cell);

/// Tells from the digits of a column's numbers how they were rounded for print.
class PrintedDigits {
 public:
  void add(std::string_view plain_spelling);
  void add(const PrintedDigits& other);
  Rounding rounding() const;

 private:
  /// The most digits in any number, and how many numbers have them.
  struct Most {
    int digits = 0;
    long long count = 0;

    void add(const Most& other);
  };

  Most significant_;
  Most decimals_;
};

}  // namespace jetflow::input
