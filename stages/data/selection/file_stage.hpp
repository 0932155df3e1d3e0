#pragma once

#include <optional>
#include <string>

#include "data/formats/reading.hpp"
#include "jetflow/stage.hpp"

namespace jetflow::input {

/// The options of every stage that opens data files. A file that is not ambiguous needs only the first.
class FileStage : public Stage {
 public:
  void check() const override;

 protected:
  Reading reading_for(Context& context) const;

  /// The options that were given, as flags for a POSIX shell. Each follows a space.
  std::string given_flags() const;

  Option<InputFiles> data{this, "data",
                          "Tables, workbooks, or npy, npz, MATLAB, HDF5 or NetCDF files; - is standard input"};
  Option<Names> columns{this, "columns", "Names for the columns of a table or matrix that has none", Names{}};
  Option<std::optional<std::string>> delimiter{this, "delimiter",
                                               "One character, or tab or space; by default found from the rows"};
  Option<std::optional<std::string>> decimal{this, "decimal", "The decimal mark, where 1,234 leaves it open",
                                             one_of({"point", "comma", ".", ","})};
  Option<std::optional<std::string>> encoding{this, "encoding", "The code page of a table that is not in Unicode"};
  Option<std::optional<std::string>> date_order{this, "date-order", "How to read a date such as 01/02/2024",
                                                one_of({"dmy", "mdy", "ymd"})};
  Option<std::optional<std::string>> sheet{this, "sheet", "The sheet of a workbook, where several hold a table"};
  Option<int> skip{this, "skip", "Lines to pass over at the top of a table", 0, at_least(0)};
  Option<std::optional<double>> point_memory{this, "point-memory",
                                             "The MB that the points may take; by default half of what is available",
                                             between(0.001, 1e9)};
};

}  // namespace jetflow::input
