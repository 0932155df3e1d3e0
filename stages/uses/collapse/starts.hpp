#pragma once

#include <vector>

#include "uses/collapse/form.hpp"

namespace jetflow::scaling {

/// One form, with different values of its parameters to start from.
using Starts = std::vector<Form>;

/// Every form without an extension that the signs and the values in the table allow.
std::vector<Starts> plain_forms(const Table& table);

/// The fitted `parent` with an offset, and with an origin for each pivot.
std::vector<Starts> extended_forms(const Table& table, const Form& parent);

}  // namespace jetflow::scaling
