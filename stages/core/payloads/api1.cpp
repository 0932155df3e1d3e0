#include "core/payloads/api1.hpp"

#include <algorithm>
#include <utility>

#include "jetflow/frames.hpp"
#include "jetflow/normals.hpp"
#include "jetflow/stencils.hpp"
#include "jetflow/symmetries.hpp"
#include "registry/payloads.hpp"

// Public structs grow at the end only, so one function copies the members of version 1 in either direction.
namespace jetflow {
namespace {

static_assert(sizeof(JetSpace) == sizeof(api1::JetSpace), "plugins call its member functions, so it cannot grow");

template <class List, class From, class Copy>
List copy_each(const From& items, const Copy& copy) {
  List list;
  for (const auto& item : items) copy(list.emplace_back(), item);
  return list;
}

template <class To, class From>
To copy_cloud(const From& from) {
  return {{from.space.independent, from.space.dependent, from.space.order},
          from.parameters,
          from.points,
          from.runs,
          from.run_names,
          from.dimension,
          copy_each<decltype(To::rounding)>(from.rounding,
                                            [](auto& to, const auto& old) {
                                              to = {old.absolute, old.relative};
                                            }),
          from.samples};
}

template <class To, class From>
To copy_ansatz(const From& from) {
  return {from.variables, from.functions, from.centre, from.scale};
}

/// Leaves the newer members of `to` as they are.
template <class To, class From>
To copy_evidence(const From& from, To to = {}) {
  to.question = static_cast<decltype(to.question)>(from.question);
  to.space = {from.space.independent, from.space.dependent, from.space.order};
  to.samples = from.samples;
  to.relations = copy_each<decltype(to.relations)>(from.relations, [](auto& relation, const auto& old) {
    const auto copy_term = [](auto& term, const auto& other) {
      term = {other.function, other.coefficient, other.error};
    };
    relation = {old.text, copy_each<decltype(relation.terms)>(old.terms, copy_term), old.residual, old.competing};
  });
  to.doubts = from.doubts;
  return to;
}

template <class To, class From>
To copy_normals(const From& from, decltype(To::evidence) evidence) {
  To to{copy_evidence(from.evidence, std::move(evidence)), from.size, from.codimension, from.replicas};
  if (!from.block) return to;
  to.block = [block = from.block](Index first, Index count, int estimate) {
    auto made = block(first, count, estimate);
    return typename decltype(To::block)::result_type{std::move(made.points), std::move(made.vectors)};
  };
  return to;
}

/// Leaves the newer members of `to` as they are.
template <class To, class From>
To copy_symmetries(const From& from, To symmetries = {}) {
  const auto copy_term = [](auto& to, const auto& old) { to = {old.direction, old.function, old.coefficient}; };
  const auto copy_generator = [&](auto& to, const auto& old) {
    to = {old.text,
          old.error,
          copy_each<decltype(to.terms)>(old.terms, copy_term),
          copy_each<decltype(to.tidy_terms)>(old.tidy_terms, copy_term),
          old.kind,
          old.marks};
  };
  const auto copy_bracket = [](auto& to, const auto& old) {
    to = {old.left, old.right, old.coefficients, old.text, old.residual, old.closes};
  };
  symmetries.evidence = copy_evidence(from.evidence, symmetries.evidence);
  symmetries.ansatz = copy_ansatz<decltype(To::ansatz)>(from.ansatz);
  symmetries.verdict = static_cast<decltype(To::verdict)>(from.verdict);
  symmetries.generators = copy_each<decltype(To::generators)>(from.generators, copy_generator);
  symmetries.brackets = copy_each<decltype(To::brackets)>(from.brackets, copy_bracket);
  symmetries.remarks = from.remarks;
  symmetries.singular_values = from.singular_values;
  symmetries.error_floor = from.error_floor;
  return symmetries;
}

/// The newer members are copied as a plugin's source would copy them, for the carry-over to put right.
PointCloud upgrade_cloud(const api1::PointCloud& old, const PointCloud* input) {
  auto cloud = copy_cloud<PointCloud>(old);
  if (!input) return cloud;
  cloud.time = input->time;
  cloud.inputs = input->inputs;
  cloud.errors = input->errors;
  return cloud;
}

Normals upgrade_normals(const api1::Normals& old, const Normals* input) {
  return copy_normals<Normals>(old, input ? input->evidence : Evidence{});
}

/// What is known of a generator, or of all of them together, is kept only if the plugin left them as they were.
Symmetries upgrade_symmetries(const api1::Symmetries& old, const Symmetries* input) {
  const Symmetries none;
  const Symmetries& before = input ? *input : none;
  const std::vector<Generator>& earlier = before.generators;
  const bool has_same_answer =
      old.verdict == static_cast<std::uint8_t>(before.verdict) &&
      std::ranges::equal(old.generators, earlier, {}, &api1::Generator::text, &Generator::text);
  Symmetries symmetries = copy_symmetries(old, has_same_answer ? before : Symmetries{.evidence = before.evidence});
  for (Generator& generator : symmetries.generators) {
    const auto same = std::ranges::find(earlier, generator.text, &Generator::text);
    if (same != earlier.end()) {
      const Generator seen = std::exchange(generator, *same);
      generator.error = seen.error;
      generator.terms = seen.terms;
      generator.kind = seen.kind;
      generator.marks = seen.marks;
      continue;
    }
    for (TidyTerm& tidy : generator.tidy_terms) {
      for (const Term& term : generator.terms) {
        if (term.direction == tidy.direction && term.function == tidy.function) tidy.value = term.coefficient;
      }
    }
  }
  return symmetries;
}

const PayloadConversion cloud_conversion(copy_cloud<api1::PointCloud, PointCloud>, upgrade_cloud);
const PayloadConversion stencils_conversion(
    +[](const Stencils& from) {
      return api1::Stencils{from.rows, from.starts};
    },
    +[](const api1::Stencils& old, const Stencils* /*input*/) {
      return Stencils{old.rows, old.starts};
    });
const PayloadConversion frames_conversion(
    +[](const Frames& from) {
      return api1::Frames{from.dimension, from.tangents};
    },
    +[](const api1::Frames& old, const Frames* /*input*/) {
      return Frames{old.dimension, old.tangents};
    });
const PayloadConversion ansatz_conversion(
    copy_ansatz<api1::Ansatz, Ansatz>,
    +[](const api1::Ansatz& old, const Ansatz* /*input*/) { return copy_ansatz<Ansatz>(old); });
const PayloadConversion normals_conversion(
    +[](const Normals& from) { return copy_normals<api1::Normals>(from, {}); }, upgrade_normals);
const PayloadConversion symmetries_conversion(
    +[](const Symmetries& from) { return copy_symmetries<api1::Symmetries>(from); }, upgrade_symmetries);

}  // namespace
}  // namespace jetflow
