#include "data/selection/cloud.hpp"

#include <algorithm>

#include "core/jets/time.hpp"
#include "core/numerics/limits.hpp"
#include "data/formats/names.hpp"
#include "data/gathering/gathering.hpp"
#include "data/ranks/sharing.hpp"
#include "data/selection/condition.hpp"
#include "data/selection/grid.hpp"
#include "data/selection/name_pattern.hpp"
#include "data/selection/precision.hpp"
#include "data/selection/sheet.hpp"
#include "jetflow/declined.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// Adds the variables that stand in the file's name, and returns what they are called.
Names add_name_variables(Dataset& dataset, const std::string& path, const std::string& pattern) {
  Names names;
  for (Variable& variable : NamePattern(pattern).variables_in(path)) {
    if (std::ranges::count(dataset.variables, variable.name, &Variable::name) > 0)
      refuse("{} is both in the file and in --from-name; rename it there", excerpt(variable.name));
    names.push_back(variable.name);
    dataset.variables.push_back(std::move(variable));
  }
  return names;
}

Sheet sheet_of(const std::string& path, Dataset dataset, const Request& request, const Reading& reading) {
  const Names in_name = request.from_name ? add_name_variables(dataset, path, *request.from_name) : Names{};
  Sheet sheet{file_title(path), select_members(dataset, request, reading)};
  sheet.is_solution = std::ranges::none_of(sheet.members, [&](const Member& member) {
    return (member.role == Role::independent || member.role == Role::label) &&
           std::ranges::find_first_of(member.ingredients, in_name) != member.ingredients.end();
  });
  if (request.where) sheet.condition = compile_condition(*request.where, dataset, sheet.members);
  align_members(sheet.members, request.axes, reading);
  sheet.forget_pages();
  return sheet;
}

/// What the first file's dependent variables are called in it, so that the other files must have the same.
Names dependent_entries(const Sheet& sheet, const Request& request) {
  Names entries;
  const bool is_split = std::ranges::count(request.axes, "component") > 0;
  for (const Member& member : sheet.members) {
    if (member.role == Role::dependent && !member.is_input && !is_split)
      entries.push_back(member.name + '=' + member.source);
  }
  return entries;
}

bool is_complex(const Values& values) {
  // A spectral solver's imaginary part gathers round-off over many steps, and the mode at the grid's limit.
  constexpr double negligible = 1e-5;
  if (!values.imaginary) return false;
  const Extent real = extent_of(values.real);
  const Extent imaginary = extent_of(*values.imaginary);
  return std::max(-imaginary.lowest, imaginary.highest) > negligible * (real.highest - real.lowest);
}

Member imaginary_part(const Member& member) {
  Member part = member;
  part.name += "_im";
  Array zeros = array_of({0.0});
  zeros.shape = member.values.real.shape;
  zeros.strides.assign(zeros.shape.size(), 0);
  part.values.real = member.values.imaginary.value_or(zeros);
  return part;
}

std::size_t column_count(const Sheet& sheet) {
  return std::ranges::count_if(sheet.members, [](const Member& member) { return member.role < Role::label; });
}

/// A field that is complex in any file becomes two real ones in all.
void split_complex(std::vector<Sheet>& sheets) {
  for (const Sheet& sheet : sheets) {
    if (column_count(sheet) == column_count(sheets.front())) continue;
    refuse("{}: it has other variables than {}", sheet.file, sheets.front().file);
  }
  for (std::size_t i = column_count(sheets.front()); i-- > 0;) {
    const auto found =
        std::ranges::find_if(sheets, [&](const Sheet& sheet) { return is_complex(sheet.members[i].values); });
    if (found == sheets.end()) continue;
    if (found->members[i].role != Role::dependent) {
      refuse("{}: {} is complex, which only a dependent variable may be", found->file,
             excerpt(found->members[i].source));
    }
    for (Sheet& sheet : sheets) {
      sheet.members.insert(sheet.members.begin() + static_cast<Count>(i) + 1, imaginary_part(sheet.members[i]));
      sheet.members[i].name += "_re";
    }
  }
}

void name_variables(PointCloud& cloud, const Sheet& sheet) {
  Names all;
  for (const Member& member : sheet.members) {
    if (member.role >= Role::error) continue;
    if (std::ranges::count(all, member.name) > 0)
      refuse("two variables are called {}; rename one", excerpt(member.name));
    all.push_back(member.name);
    if (member.role == Role::independent) cloud.space.independent.push_back(member.name);
    if (member.role == Role::dependent) cloud.space.dependent.push_back(member.name);
    if (member.is_input) cloud.inputs.push_back(member.name);
    if (member.role == Role::parameter) cloud.parameters.push_back(member.name);
  }
  if (std::ssize(all) > jetflow::limits::variables) {
    refuse("{} variables are past the limit of {}", all.size(), jetflow::limits::variables);
  }
}

void name_time(PointCloud& cloud, const Request& request) {
  const Names& independent = cloud.space.independent;
  if (request.time && std::ranges::count(independent, *request.time) == 0) {
    refuse("--time {} is not among the independent variables{}{}", excerpt(*request.time),
           independent.empty() ? "" : ", which are ", listed(independent));
  }
  cloud.time = time_variable(cloud.space, request.time.value_or(""));
}

/// Moves the errors from the last columns of the points to their own place. Both parts of a complex variable get its.
void separate_errors(PointCloud& cloud, const Sheet& sheet) {
  const Names& dependent = cloud.space.dependent;
  const Index width = cloud.space.dimension() + std::ssize(cloud.parameters);
  if (cloud.points.cols() == width) return;
  cloud.errors = RowMatrix::Zero(cloud.size(), std::ssize(dependent));
  for (Index column = width; column < cloud.points.cols(); ++column) {
    const Member& member = sheet.members[column];
    const bool is_whole = std::ranges::count(dependent, member.name) > 0;
    const Names owners = is_whole ? Names{member.name} : Names{member.name + "_re", member.name + "_im"};
    for (const std::string& owner : owners) {
      const Index place = std::ranges::find(dependent, owner) - dependent.begin();
      if (place == std::ssize(dependent)) refuse("--errors cannot be given for the components of {}", member.name);
      cloud.errors.col(place) = cloud.points.col(column);
    }
    if (const double least = cloud.points.col(column).minCoeff(); least < 0)
      refuse("{} is {} in one row, but a standard error cannot be negative", excerpt(member.source), least);
  }
  cloud.points = RowMatrix(cloud.points.leftCols(width));
}

void require_usable(const PointCloud& cloud, const Request& request) {
  const Names names = cloud.space.names();
  // Any n + 1 points lie on a plane.
  const Index fewest = std::max(cloud.space.independent_count(), 1) + 2;
  if (cloud.size() < fewest) {
    refuse("too few points: {}{}, where a fit needs at least {}", counted(cloud.size(), "row"),
           request.where ? " after --where" : "", fewest);
  }
  for (Index column = 0; column < std::ssize(names); ++column) {
    const auto values = cloud.points.col(column);
    const bool varies = (values.array() != values(0)).any();
    const std::vector<double> of_cells = from_all(cell_ranks(), {varies ? missing_value : values(0)});
    if (std::ranges::count(of_cells, values(0)) < std::ssize(of_cells)) continue;
    refuse("{} is constant: it is {} in every row{}; leave it out {}", excerpt(names[column]), values(0),
           request.where ? " that meets --where" : "",
           column < cloud.space.independent_count() ? "of --independent" : "by naming the others with --dependent");
  }
}

void set_rounding(PointCloud& cloud, const std::vector<Sheet>& sheets) {
  for (Index column = 0; column < cloud.points.cols(); ++column) {
    Rounding coarsest;
    for (const Sheet& sheet : sheets) {
      const Rounding& stored = sheet.members[column].values.rounding;
      coarsest = {std::max(coarsest.absolute, stored.absolute), std::max(coarsest.relative, stored.relative)};
    }
    const bool is_coordinate = sheets.front().members[column].is_coordinate();
    cloud.rounding.push_back(refined_rounding(cloud.points, column, is_coordinate, coarsest));
  }
  const auto is_exact = [](const Rounding& rounding) { return rounding.absolute == 0 && rounding.relative == 0; };
  if (std::ranges::all_of(cloud.rounding, is_exact)) cloud.rounding.clear();
}

PointCloud cloud_from(std::vector<Sheet> sheets, const Request& request, RowUse use, Ranks& ranks,
                      const Reading& reading) {
  const std::string place = sheets.front().file + (sheets.size() > 1 ? " and the other files" : "");
  split_complex(sheets);
  PointCloud cloud;
  within(place, [&] { name_variables(cloud, sheets.front()); });
  name_time(cloud, request);
  if (!gather_rows(sheets, cloud, use, ranks, reading)) throw Declined("the leader has this rank's rows");
  within(place, [&] { require_usable(cloud, request); });
  within(place, [&] { separate_errors(cloud, sheets.front()); });
  set_rounding(cloud, sheets);
  return cloud;
}

}  // namespace

std::string file_title(const std::string& path) { return path == "-" ? "standard input" : valid_utf8(path); }

PointCloud read_cloud(const Names& paths, const Request& request, RowUse use, Ranks& ranks, Reading reading) {
  if (paths.empty()) refuse("name a data file");
  reading.wanted = request.sources();
  reading.wanted_fields = Request{.dependent = request.dependent}.sources();
  reading.resident_limit /= static_cast<double>(paths.size());
  const auto warn = reading.warn;
  Request settled = request;
  std::vector<Sheet> sheets;
  for (const std::string& path : paths) {
    const std::string title = file_title(path);
    if (paths.size() > 1) reading.warn = [&](const std::string& text) { warn(fmt::format("{}: {}", title, text)); };
    sheets.push_back(within(
        title, [&] { return sheet_of(path, open_dataset(file_bytes(path, reading), reading), settled, reading); }));
    if (settled.dependent.empty()) settled.dependent = dependent_entries(sheets.front(), request);
    reading.warn = warn;
  }
  return cloud_from(std::move(sheets), request, use, ranks, reading);
}

PointCloud cloud_of(const std::string& path, const Dataset& dataset, const Request& request, const Reading& reading) {
  Ranks alone;
  return cloud_from({sheet_of(path, dataset, request, reading)}, request, RowUse::unknown, alone, reading);
}

}  // namespace jetflow::input
