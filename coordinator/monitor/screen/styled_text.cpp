#include "coordinator/monitor/screen/styled_text.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "common/system/console.hpp"
#include "common/system/text.hpp"

namespace primeherd::screen {
namespace {

constexpr std::size_t kGap = 2;
constexpr std::size_t kNarrowestName = 6;
constexpr std::size_t kNarrowestParagraph = 10;

void narrow_names(const std::vector<Column>& columns, std::vector<std::size_t>& widths, std::size_t room) {
  for (auto total = std::accumulate(widths.begin(), widths.end(), kGap * (widths.size() - 1)); total > room;
       --total) {
    std::size_t* widest = nullptr;
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (columns[i].kind == Column::name && widths[i] > (widest != nullptr ? *widest : kNarrowestName))
        widest = &widths[i];
    }
    if (widest == nullptr) return;
    --*widest;
  }
}

}  // namespace

Line& Line::add(std::string_view text, Style style) {
  if (!text.empty()) spans_.push_back({plain_text(text), style});
  return *this;
}

Line& Line::add(const Line& other) {
  spans_.insert(spans_.end(), other.spans_.begin(), other.spans_.end());
  return *this;
}

std::size_t Line::columns() const {
  std::size_t total = 0;
  for (const Span& span : spans_) total += columns_of(span.text);
  return total;
}

Line Line::clipped(std::size_t width) const {
  if (columns() <= width) return *this;
  Line shorter;
  if (width == 0) return shorter;
  for (const Span& span : spans_) {
    const std::string part = clip_to_columns(span.text, width - 1 - shorter.columns());
    shorter.add(part, span.style);
    if (part != span.text) return shorter.add("…", span.style);
  }
  return shorter;
}

std::string Line::render(bool in_colour) const {
  constexpr std::array kCodes{"", "\033[1m", "\033[2m", "\033[32m", "\033[36m", "\033[33m", "\033[1;31m"};
  std::string text;
  for (const Span& span : spans_) {
    const bool is_styled = in_colour && span.style != Style::normal;
    text += is_styled ? kCodes.at(static_cast<std::size_t>(span.style)) + span.text + "\033[m" : span.text;
  }
  return text;
}

Lines& operator+=(Lines& lines, const Lines& more) {
  lines.insert(lines.end(), more.begin(), more.end());
  return lines;
}

Lines wrapped(const Line& lead, std::string_view text, Style style, std::size_t width) {
  const std::size_t indent = lead.columns();
  const std::size_t room = std::max(width, indent + kNarrowestParagraph) - indent;
  const std::string plain = plain_text(text);
  std::string_view rest = plain;
  Lines lines;
  do {
    std::size_t end = clip_to_columns(rest, room).size();
    if (const auto blank = rest.rfind(' ', end); end < rest.size() && blank != rest.npos && blank > 0)
      end = blank;
    lines.push_back(lines.empty() ? lead : Line(std::string(indent, ' ')));
    lines.back().add(rest.substr(0, end), style);
    rest = trim(rest.substr(end));
  } while (!rest.empty());
  return lines;
}

Lines table(const std::vector<Column>& columns, std::vector<Lines> rows, std::size_t width) {
  Lines& headings = *rows.emplace(rows.begin());
  for (const Column& column : columns) headings.emplace_back(column.heading, Style::faint);
  std::vector<std::size_t> widths(columns.size());
  for (const Lines& row : rows) {
    for (std::size_t i = 0; i < columns.size(); ++i) widths[i] = std::max(widths[i], row.at(i).columns());
  }
  narrow_names(columns, widths, width);

  Lines lines;
  for (const Lines& row : rows) {
    Line& line = lines.emplace_back();
    std::size_t blanks = 0;  // owed to the next cell that holds anything, so that no line ends in one
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const Line cell = row[i].clipped(widths[i]);
      const std::size_t spare = widths[i] - cell.columns();
      const bool is_number = columns[i].kind == Column::number;
      if (is_number) blanks += spare;
      if (cell.columns() > 0) line.add(std::string(std::exchange(blanks, 0), ' ')).add(cell);
      blanks += kGap + (is_number ? 0 : spare);
    }
  }
  return lines;
}

std::string render(const Lines& lines, bool in_colour) {
  std::string text;
  for (const Line& line : lines) text += line.render(in_colour) + '\n';
  return text;
}

std::size_t output_width() {
  return isatty(STDOUT_FILENO) != 0 ? console::terminal_size(STDOUT_FILENO).columns : kUnlimited;
}

std::string render(const Lines& lines) { return render(lines, console::is_interactive(STDOUT_FILENO)); }

}  // namespace primeherd::screen
