#include "data/formats/arrays/netcdf.hpp"

#include "data/formats/arrays/conventions.hpp"
#include "variables.hpp"

void jetflow::fuzz::try_input(std::string_view input) {
  if (!input::is_classic_netcdf(input)) return;
  input::Reading reading;
  std::vector<input::Variable> variables = input::netcdf_variables({input});
  input::apply_conventions(variables, reading);
  read_all(variables);
}
