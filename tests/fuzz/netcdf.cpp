#include "data/formats/arrays/netcdf.hpp"

#include "variables.hpp"

void jetflow::fuzz::try_input(std::string_view input) {
  if (input::is_classic_netcdf(input)) read_all(input::netcdf_variables({input}));
}
