#include "data/formats/tables/table.hpp"

#include "variables.hpp"

void jetflow::fuzz::try_input(std::string_view input) {
  input::Reading reading{.wanted = {"t", "θ"}};
  read_all(input::read_table({input}, reading).variables);
}
