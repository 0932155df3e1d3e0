#include "data/formats/tables/table.hpp"

#include "variables.hpp"

void jetflow::fuzz::try_input(std::string_view input) {
  input::Reading reading{.wanted = {"t", "θ"}};
  read_all(input::read_table({input}, reading).variables);
  // And as two pieces of a large file.
  const std::size_t cut = input.find('\n', input.size() / 2) + 1;
  if (cut == 0 || cut == input.size()) return;
  input::TablePieces pieces;
  read_all(pieces.read({input.substr(0, cut)}, false, reading).variables);
  read_all(pieces.read({input.substr(cut)}, true, reading).variables);
}
