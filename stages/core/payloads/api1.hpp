#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "jetflow/matrix.hpp"

/// The payloads as plugins of API version 1 were compiled with them. These never change.
namespace jetflow::api1 {

using Texts = std::vector<std::string>;

struct JetSpace {
  Texts independent;
  Texts dependent;
  int order = 0;
};

struct Rounding {
  double absolute = 0;
  double relative = 0;
};

struct PointCloud {
  JetSpace space;
  Texts parameters;
  RowMatrix points;
  std::vector<std::int32_t> runs;
  Texts run_names;
  std::optional<int> dimension;
  std::vector<Rounding> rounding;
  Index samples = 0;
};

struct Stencils {
  Eigen::VectorX<std::int32_t> rows;
  Eigen::VectorX<Index> starts;
};

struct Frames {
  int dimension = 0;
  RowMatrix tangents;
};

struct Ansatz {
  Texts variables;
  Texts functions;
  std::vector<double> centre;
  std::vector<double> scale;
};

struct Summand {
  std::string function;
  double coefficient = 0;
  double error = 0;
};

struct Relation {
  std::string text;
  std::vector<Summand> terms;
  double residual = 0;
  bool competing = false;
};

struct Evidence {
  std::uint8_t question = 0;
  JetSpace space;
  std::int64_t samples = 0;
  std::vector<Relation> relations;
  Texts doubts;
};

struct NormalBlock {
  RowMatrix points;
  RowMatrix vectors;
};

struct Normals {
  Evidence evidence;
  Index size = 0;
  int codimension = 0;
  int replicas = 0;
  std::function<NormalBlock(Index first, Index count, int estimate)> block;
};

struct Term {
  std::string direction;
  std::string function;
  double coefficient = 0;
};

struct TidyTerm {
  std::string direction;
  std::string function;
  std::string coefficient;
};

struct Generator {
  std::string text;
  double error = 0;
  std::vector<Term> terms;
  std::vector<TidyTerm> tidy_terms;
  std::string kind;
  Texts marks;
};

struct Bracket {
  int left = 0;
  int right = 0;
  Texts coefficients;
  std::string text;
  double residual = 0;
  bool closes = true;
};

struct Symmetries {
  Evidence evidence;
  Ansatz ansatz;
  std::uint8_t verdict = 0;
  std::vector<Generator> generators;
  std::vector<Bracket> brackets;
  Texts remarks;
  std::vector<double> singular_values;
  std::vector<double> error_floor;
};

}  // namespace jetflow::api1
