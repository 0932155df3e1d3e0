// Excel's workbooks since 2007 (Office Open XML): a zip archive with a part for each sheet, and some that they share.
#include <algorithm>
#include <charconv>
#include <filesystem>
#include <map>
#include <memory>

#include "data/formats/modules/modules.hpp"
#include "data/formats/modules/workbook_dates.hpp"
#include "data/formats/modules/workbook_xml.hpp"

namespace jetflow::input {
namespace {

constexpr std::size_t most_sheet_rows = 1 << 20;

template <class Number>
std::optional<Number> spelled_number(std::string_view text) {
  Number number{};
  const char* const last = std::to_address(text.end());
  const auto [end, problem] = std::from_chars(std::to_address(text.begin()), last, number);
  return problem == std::errc() && end == last ? std::optional(number) : std::nullopt;
}

class Package {
 public:
  /// A part's way to another.
  struct Relation {
    std::string kind;  ///< "worksheet", "styles".
    std::string part;
  };

  explicit Package(const std::vector<ZipEntry>& entries) {
    for (const ZipEntry& entry : entries) parts_[entry.name] = entry;
  }

  void visit(const std::string& part, const XmlVisitor& visitor) const {
    const auto found = parts_.find(part);
    if (found == parts_.end()) refuse("the workbook is damaged, or no workbook: a part is missing");
    visit_xml(found->second.unpack(found->second.size).view, visitor);
  }

  /// By their ids. Those of the package itself are those of the part "".
  std::map<std::string, Relation> relations_of(const std::filesystem::path& part) const {
    std::map<std::string, Relation> relations;
    const auto add = [&](std::string_view name, const XmlAttributes& attributes) {
      if (name != "Relationship") return;
      const std::string_view type = attributes["Type"];
      relations[std::string(attributes["Id"])] = {
          std::string(type.substr(type.find_last_of('/') + 1)),
          (part.parent_path() / attributes["Target"]).lexically_normal().relative_path()};
    };
    visit(part.parent_path() / "_rels" / (part.filename().string() + ".rels"), {.open = add});
    return relations;
  }

 private:
  std::map<std::string, ZipEntry> parts_;
};

/// Gathers the runs of a rich text, without the phonetic hints among them.
class RichText {
 public:
  void open(std::string_view name) { is_hint_ = is_hint_ || name == "rPh"; }

  void close(std::string_view name, const std::string& text) {
    is_hint_ = is_hint_ && name != "rPh";
    if (name == "t" && !is_hint_) text_ += text;
  }

  std::string take() { return std::exchange(text_, {}); }

 private:
  std::string text_;
  bool is_hint_ = false;
};

/// What the sheets share.
struct Book {
  Package package;
  Names texts;
  std::vector<CellStyle> styles;
  bool counts_from_1904 = false;
};

Names shared_texts(const Package& package, const std::string& part) {
  Names texts;
  RichText rich;
  package.visit(part, {[&](std::string_view name, const XmlAttributes&) { rich.open(name); },
                       [&](std::string_view name, const std::string& text) {
                         rich.close(name, text);
                         if (name == "si") texts.push_back(rich.take());
                       }});
  return texts;
}

std::vector<CellStyle> cell_styles(const Package& package, const std::string& part) {
  std::map<int, CellStyle> custom;
  std::vector<CellStyle> styles;
  bool is_for_cells = false;
  const auto add = [&](std::string_view name, const XmlAttributes& attributes) {
    const int format = spelled_number<int>(attributes["numFmtId"]).value_or(0);
    if (name == "numFmt") custom.emplace(format, style_of_format(attributes["formatCode"]));
    if (name == "xf" && is_for_cells)
      styles.push_back(custom.contains(format) ? custom[format] : style_of_format(format));
    is_for_cells = is_for_cells || name == "cellXfs";
  };
  package.visit(part, {add, [&](std::string_view name, const std::string&) {
                         is_for_cells = is_for_cells && name != "cellXfs";
                       }});
  return styles;
}

/// Writes a sheet as a table with tabs.
class SheetWriter {
 public:
  SheetWriter(const Book& book, std::size_t packed_size, const Reading& reading)
      : book_(book), packed_size_(packed_size), reading_(reading) {}

  void open(std::string_view name, const XmlAttributes& attributes) {
    rich_.open(name);
    if (name == "row") {
      const std::size_t row = spelled_number<std::size_t>(attributes["r"]).value_or(rows_.size() + 1);
      if (row <= rows_.size() || row > most_sheet_rows) refuse("the workbook is damaged: row {} is out of place", row);
      rows_.resize(row);
      column_ = 0;
    } else if (name == "c") {
      column_ = column_at(attributes["r"]);
      type_ = attributes["t"];
      style_ = spelled_number<std::size_t>(attributes["s"]).value_or(0);
      value_.clear();
    }
  }

  void close(std::string_view name, const std::string& text) {
    rich_.close(name, text);
    if (name == "v") value_ = text;
    if (name != "c" || rows_.empty()) return;
    const std::string cell = cell_text();
    if (cell.empty()) return;
    Row& row = rows_.back();
    if (column_ <= row.width || column_ > limits::columns) {
      refuse("row {} has a cell out of order, or past the limit of {} columns", rows_.size(), limits::columns);
    }
    grow(column_ - row.width + cell.size());
    row.text.append(column_ - std::max<std::size_t>(row.width, 1), '\t').append(cell);
    row.width = column_;
    width_ = std::max(width_, column_);
  }

  /// Rows lack their last empty cells, but the rows of a table must be equally long.
  std::string table() {
    grow(width_ * std::ranges::count_if(rows_, [](const Row& row) { return row.width > 0; }));
    std::string text;
    for (const Row& row : rows_) text.append(row.text).append(row.width > 0 ? width_ - row.width : 0, '\t') += '\n';
    return text;
  }

 private:
  struct Row {
    std::string text;
    std::size_t width = 0;
  };

  /// A shared text may be used any number of times, so the table can be far larger than its part.
  void grow(std::size_t bytes) {
    size_ += bytes;
    if (size_ < 2 * checked_size_) return;
    checked_size_ = size_;
    require_unpacking(static_cast<double>(size_), packed_size_, reading_);
  }

  /// "C7" is in column 3. Without a reference a cell follows the last.
  std::size_t column_at(std::string_view reference) const {
    std::size_t column = 0;
    for (const char letter : reference.substr(0, 3)) {
      if (letter >= 'A' && letter <= 'Z') column = 26 * column + (letter - 'A' + 1);
    }
    return column > 0 ? column : column_ + 1;
  }

  static std::string in_quotes(std::string_view text) {
    std::string cell;
    for (const char c : text) cell.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' || c == '\t' ? ' ' : c);
    return cell.empty() ? cell : '"' + cell + '"';
  }

  std::string cell_text() {
    if (type_ == "inlineStr") return in_quotes(rich_.take());
    if (value_.empty()) return {};
    if (type_ == "e") return "#N/A";
    if (type_ == "b") return value_ == "0" ? "FALSE" : "TRUE";
    if (type_ == "s") {
      const std::size_t position = spelled_number<std::size_t>(value_).value_or(book_.texts.size());
      if (position >= book_.texts.size()) refuse("the workbook is damaged: row {} has an unknown text", rows_.size());
      return in_quotes(book_.texts[position]);
    }
    const std::optional<double> number = type_.empty() || type_ == "n" ? spelled_number<double>(value_) : std::nullopt;
    if (!number) return in_quotes(value_);
    const CellStyle style = style_ < book_.styles.size() ? book_.styles[style_] : CellStyle::number;
    const std::string time = style == CellStyle::number ? "" : time_text(*number, style, book_.counts_from_1904);
    // Excel saves 0.07 as 7.0000000000000007E-2. The shortest spelling shows the digits that were typed.
    return time.empty() ? fmt::format("{}", *number) : time;
  }

  const Book& book_;
  std::size_t packed_size_;
  const Reading& reading_;
  std::vector<Row> rows_;
  std::size_t width_ = 0;
  std::size_t size_ = 0;
  std::size_t checked_size_ = 0;

  std::size_t column_ = 0;  ///< Of the present cell, from 1.
  std::string type_;
  std::size_t style_ = 0;
  std::string value_;
  RichText rich_;
};

std::string main_part(const Package& package) {
  for (const auto& [id, relation] : package.relations_of("")) {
    if (relation.kind != "officeDocument") continue;
    if (relation.part.ends_with(".bin"))
      refuse("this is a binary workbook; save it as .xlsx, or save the sheet as CSV");
    return relation.part;
  }
  refuse("this archive is no workbook; unpack it and name the files to read");
}

}  // namespace

void jetflow_list_sheets(const std::vector<ZipEntry>& parts, const Reading& reading, std::vector<Worksheet>& sheets) {
  const auto book = std::make_shared<Book>(Book{Package(parts)});
  const std::string index = main_part(book->package);
  const std::map<std::string, Package::Relation> relations = book->package.relations_of(index);
  for (const auto& [id, relation] : relations) {
    if (relation.kind == "sharedStrings") book->texts = shared_texts(book->package, relation.part);
    if (relation.kind == "styles") book->styles = cell_styles(book->package, relation.part);
  }
  const auto add = [&](std::string_view name, const XmlAttributes& attributes) {
    if (name == "workbookPr")
      book->counts_from_1904 = attributes["date1904"] == "1" || attributes["date1904"] == "true";
    const auto relation = relations.find(std::string(attributes["id"]));
    if (name != "sheet" || relation == relations.end() || relation->second.kind != "worksheet") return;
    const auto text = [book, part = relation->second.part, size = parts.front().archive_size, &reading] {
      SheetWriter writer(*book, size, reading);
      book->package.visit(
          part, {std::bind_front(&SheetWriter::open, &writer), std::bind_front(&SheetWriter::close, &writer)});
      return writer.table();
    };
    const std::string_view state = attributes["state"];
    sheets.push_back({std::string(attributes["name"]), !state.empty() && state != "visible", text});
  };
  book->package.visit(index, {.open = add});
}

}  // namespace jetflow::input
