#include "equation/search/term_pool.hpp"

#include <algorithm>
#include <set>

namespace jetflow {

Subset TermPool::places_of(const TermSum& sum, const Regression& regression) {
  std::set<Index> places;
  for (const LawTerm& term : sum.terms) {
    const Index place = std::ranges::find(terms, term) - terms.begin();
    places.insert(place);
    if (place < std::ssize(terms)) continue;
    terms.push_back(term);
    columns.conservativeResize(Eigen::NoChange, place + 1);
    columns.col(place) = regression.columns({&term, 1});
  }
  return {places.begin(), places.end()};
}

TermSum TermPool::sum_of(const Subset& subset) const {
  TermSum sum;
  for (const Index place : subset) sum.terms.push_back(terms[place]);
  return sum;
}

}  // namespace jetflow
