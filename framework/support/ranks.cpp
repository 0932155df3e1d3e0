#include "support/ranks.hpp"

#include <utility>

namespace jetflow {
namespace {

Ranks*& ranks_in_use() {
  static Ranks alone;
  static Ranks* ranks = &alone;
  return ranks;
}

}  // namespace

Ranks& current_ranks() { return *ranks_in_use(); }

RanksInUse::RanksInUse(Ranks& ranks) : earlier_(std::exchange(ranks_in_use(), &ranks)) {}

RanksInUse::~RanksInUse() { ranks_in_use() = earlier_; }

}  // namespace jetflow
