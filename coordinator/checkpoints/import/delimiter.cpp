#include <cmath>
#include <tuple>

#include "coordinator/checkpoints/import/cell_number.hpp"
#include "coordinator/checkpoints/import/column_names.hpp"
#include "coordinator/checkpoints/import/records.hpp"

namespace primeherd::importing {
namespace {

constexpr std::size_t kGuessedFromLines = 1000;
/// Each candidate reads the sample anew, so endless comments or blank lines must not stretch it.
constexpr std::size_t kSampleBytes = std::size_t{4} << 20;
constexpr std::size_t kSampleColumns = 64;

/// Counts of lines, the most telling first.
struct Resemblance {
  std::size_t with_likely_pair = 0;
  std::size_t with_two_numbers = 0;
  std::size_t as_wide_as_previous = 0;
  std::size_t naming_pi = 0;

  [[nodiscard]] auto rank() const {
    return std::tie(with_likely_pair, with_two_numbers, as_wide_as_previous, naming_pi);
  }
};

/// Whether the header agrees with a delimiter that trails only by a few rows, which are then at fault.
bool is_only_damaged(const Resemblance& held, const Resemblance& rival) {
  return held.naming_pi > 0 && held.with_likely_pair < rival.with_likely_pair &&
         held.with_likely_pair * 2 >= rival.with_likely_pair;
}

/// Whether one value is roughly π of another.
bool has_likely_pair(const std::vector<double>& values) {
  return std::any_of(values.begin(), values.end(), [&](double x) {
    if (x < 10) return false;
    const double least = x / std::log(x);
    return std::any_of(values.begin(), values.end(),
                       [&](double pi) { return pi >= least * 0.9 && pi <= least * 1.3; });
  });
}

/// The numbers of one line under one delimiter.
struct LineNumbers {
  std::vector<double> values;
  bool has_spaced_number = false;
  /// A cell such as `498 50`: the end of one grouped number and the start of the next.
  bool has_torn_number = false;
};

LineNumbers read_numbers(const Record& record, bool counts_damaged) {
  LineNumbers numbers;
  for (std::size_t column = 0; column < std::min(record.cells.size(), kSampleColumns); ++column) {
    const std::string_view cell = record.cells[column];
    const CellNumber number = read_cell_number(cell);
    if (number.is_number() || (counts_damaged && starts_with_digit(cell))) {
      numbers.values.push_back(static_cast<double>(number.value));
    }
    if (number.is_number() && contains(cell, " ")) numbers.has_spaced_number = true;
    if (!number.is_number() && cell.find(' ') == 3 && is_digits(cell.substr(0, 3)))
      numbers.has_torn_number = true;
  }
  return numbers;
}

bool names_pi(const Record& record) {
  const auto is_pi = [](std::string_view cell) { return pi_argument(cell).has_value(); };
  return record.cells.size() >= 2 && std::any_of(record.cells.begin(), record.cells.end(), is_pi);
}

Resemblance measure(std::string_view text, char delimiter) {
  // Two numbers around a delimiter that no number contains are a row even if they are wrong.
  const bool is_mark = is_one_of(delimiter, "\t;|");
  const bool never_in_numbers = is_mark || delimiter == kWideBlanks;
  Resemblance lines;
  TextRecords source(text.substr(0, kSampleBytes), delimiter);
  Record record;
  std::size_t previous_width = 0;
  bool has_spaced_number = false;
  for (std::size_t seen = 0; seen < kGuessedFromLines && source.next(record);) {
    if (record.is_comment) continue;
    ++seen;
    if (previous_width == 0 && names_pi(record)) ++lines.naming_pi;
    const LineNumbers numbers = read_numbers(record, is_mark);
    const bool is_prose = delimiter == kAnyBlanks && numbers.values.size() * 2 < record.cells.size() &&
                          !starts_with_digit(record.cells.front());
    if (numbers.values.size() < 2 || is_prose) continue;
    ++lines.with_two_numbers;
    if (never_in_numbers || (!numbers.has_torn_number && has_likely_pair(numbers.values)))
      ++lines.with_likely_pair;
    if (record.cells.size() == previous_width) ++lines.as_wide_as_previous;
    previous_width = record.cells.size();
    has_spaced_number = has_spaced_number || numbers.has_spaced_number;
  }
  // Gaps narrow as the numbers grow, so wide ones are relied on only where single spaces group digits.
  return delimiter == kWideBlanks && !has_spaced_number ? Resemblance{} : lines;
}

}  // namespace

char detect_delimiter(std::string_view text) {
  char best = '\t';
  Resemblance most = measure(text, best);
  // A tie goes to the earlier. Blanks come last because they lose empty cells.
  for (const char delimiter : {';', '|', ',', ':', kWideBlanks, kAnyBlanks}) {
    const Resemblance resemblance = measure(text, delimiter);
    if (resemblance.rank() > most.rank() && !is_only_damaged(most, resemblance)) {
      best = delimiter;
      most = resemblance;
    }
  }
  return best;
}

}  // namespace primeherd::importing
