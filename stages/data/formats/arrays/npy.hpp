#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "data/formats/dataset.hpp"

namespace jetflow::input {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

/// The most bytes that come before the data.
inline constexpr std::size_t longest_npy_header = 1 << 20;

/// The array in an npy file of `size` bytes, under the given name, or its fields if it has some. `opening` holds at
/// least the header, and `whole` gives all the bytes once they are needed.
std::vector<Variable> npy_variables(const std::string& name, std::string_view opening, std::size_t size,
                                    const std::function<Bytes()>& whole, Reading& reading);

/// A NumPy array in memory, which is not empty and outlives the result. `first` is the element at index zero.
Variable strided_variable(std::string name, const std::string& type_text, const char* first, const Shape& shape,
                          const Shape& strides, Reading& reading);

}  // namespace jetflow::input
