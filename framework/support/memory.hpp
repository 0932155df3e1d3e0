#pragma once

#include <string>

namespace jetflow {

/// The bytes that this process may still allocate: the least that the machine, its control group and its
/// address-space limit leave.
double available_memory();

/// "1.5 GB".
std::string bytes_text(double bytes);

}  // namespace jetflow
