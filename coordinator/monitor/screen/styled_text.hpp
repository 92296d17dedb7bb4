#pragma once
// Lines with emphasis. Every piece is made plain on the way in, so only `render` emits control codes.

#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace primeherd::screen {

/// A width or a height that nothing reaches.
inline constexpr std::size_t kUnlimited = std::numeric_limits<int>::max();

enum class Style { normal, strong, faint, good, busy, warning, bad };

class Line {
 public:
  Line() = default;
  explicit Line(std::string_view text, Style style = Style::normal) { add(text, style); }

  Line& add(std::string_view text, Style style = Style::normal);
  Line& add(const Line& other);
  [[nodiscard]] std::size_t columns() const;
  /// Ends in an ellipsis if anything was cut.
  [[nodiscard]] Line clipped(std::size_t width) const;
  [[nodiscard]] std::string render(bool in_colour) const;

 private:
  struct Span {
    std::string text;
    Style style;
  };

  std::vector<Span> spans_;
};

using Lines = std::vector<Line>;

Lines& operator+=(Lines& lines, const Lines& more);

/// The text after `lead`, broken at blanks. Further lines are indented as far as the lead reaches.
Lines wrapped(const Line& lead, std::string_view text, Style style, std::size_t width);

struct Column {
  /// Names give way when the table is too wide.
  enum Kind { word, name, number };

  std::string heading;
  Kind kind = word;
};

/// The headings, then the rows, aligned. A row has a cell for each column.
Lines table(const std::vector<Column>& columns, std::vector<Lines> rows, std::size_t width);

/// Each line with its line end.
std::string render(const Lines& lines, bool in_colour);

/// The width of the terminal on standard output; unlimited for a pipe or a file.
std::size_t output_width();

/// For standard output: in colour only where that is welcome.
std::string render(const Lines& lines);

}  // namespace primeherd::screen
