#pragma once

#include <vector>

#include "jetflow/context.hpp"
#include "jetflow/symmetries.hpp"
#include "support/json.hpp"

// What all results have in common as JSON.
namespace jetflow {

inline constexpr int result_format = 1;

template <class Item, class Convert>
Json json_list(const std::vector<Item>& items, const Convert& convert) {
  Json list = Json::array();
  for (const Item& item : items) list.push_back(convert(item));
  return list;
}

Json term_json(const Term& term);
Json relation_json(const Relation& relation);
Json facts_json(const std::vector<Fact>& facts);

}  // namespace jetflow
