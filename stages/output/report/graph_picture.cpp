#include "output/report/graph_picture.hpp"

#include <fmt/core.h>

#include <cmath>

#include "support/text.hpp"

namespace jetflow {

std::string graph_picture(const Provenance& provenance) {
  constexpr double row_height = 22;
  constexpr double spine = 130;
  const auto height_of = [&](std::size_t row) { return row_height * (static_cast<double>(row) + 0.5); };
  std::string arcs;
  std::string stages;
  for (std::size_t row = 0; row < provenance.stages.size(); ++row) {
    const Provenance::Node& stage = provenance.stages[row];
    for (const std::size_t producer : stage.producers) {
      // Longer arcs swing wider, and so stay apart, but none leaves the picture.
      const double swing = 1.3 * spine * (1 - std::exp(-static_cast<double>(row - producer - 1) / 8));
      arcs += fmt::format("M{0} {1}C{2:.0f} {1} {2:.0f} {3} {0} {3}", spine, height_of(producer), spine - swing,
                          height_of(row));
    }
    stages += fmt::format(R"(<circle cx="{}" cy="{}" r="4.5" fill="#0072b2"/>)", spine, height_of(row));
    stages += fmt::format(R"(<text x="{}" y="{}">{} <tspan fill="#57606a">{}</tspan></text>)", spine + 14,
                          height_of(row) + 4.5, markup_text(stage.name),
                          stage.type == stage.name ? "" : "(" + markup_text(stage.type) + ")");
  }
  return fmt::format(
      R"(<svg viewBox="0 0 480 {0}" width="480" height="{0}" role="img" font-size="13"><title>The pipeline</title>)"
      R"(<path d="{1}" fill="none" stroke="#8c959f"/>{2}</svg>)",
      row_height * static_cast<double>(provenance.stages.size()), arcs, stages);
}

}  // namespace jetflow
