#include "data/formats/arrays/npy.hpp"

#include "variables.hpp"

void jetflow::fuzz::try_input(std::string_view input) {
  input::Reading reading;
  read_all(input::npy_variables(
      "", input, input.size(), [input] { return input::Bytes{input}; }, reading));
}
