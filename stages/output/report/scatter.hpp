#pragma once

#include <string>
#include <vector>

#include "jetflow/jet_space.hpp"
#include "jetflow/matrix.hpp"
#include "support/svg_plot.hpp"

namespace jetflow {

/// Enough of the data to draw it, in the columns of x and u.
struct DataSample {
  RowMatrix points;
  std::vector<PlotAxis> axes;  ///< For each column.
  int independent = 0;
  bool is_coloured = true;  ///< Not for points of a known equation: they are no solution, so u would be noise.
};

DataSample sample_for_pictures(const RowMatrix& points, const JetSpace& space);

/// The two columns that a picture shows.
struct View {
  Index across = 0;
  Index up = 1;
};

/// The rows that stand for all, when the view is cut into `columns` × `rows` cells and each keeps one.
/// That is the row of highest `rank`, or with none the row nearest to the cell's middle.
std::vector<Index> one_row_a_cell(const DataSample& sample, View view, int columns, int rows, const Vector& rank = {});

/// Dots that are coloured by `values`, with a colour bar for `scale`. With no values they are all of one colour.
/// `keeps_highest` shows the highest of the values that fall on one dot.
SvgPlot scatter_plot(const DataSample& sample, View view, const Vector& values, const PlotAxis& scale,
                     bool keeps_highest);

}  // namespace jetflow
