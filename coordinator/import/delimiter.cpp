#include "coordinator/import/delimiter.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "coordinator/import/ascii.hpp"
#include "coordinator/import/cell_number.hpp"
#include "coordinator/import/column_names.hpp"
#include "coordinator/import/text_records.hpp"

namespace primeherd::importing {
namespace {

constexpr std::size_t kSampleLines = 1000;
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

Resemblance measure(std::string_view text, char delimiter) {
  // Two numbers around such a delimiter are a row even if they are wrong, and are refused as that.
  const bool never_in_numbers = is_one_of(delimiter, "\t;|");
  Resemblance lines;
  TextRecords source(text, delimiter);
  Record record;
  std::vector<double> values;
  std::size_t previous_width = 0;
  for (std::size_t seen = 0; seen < kSampleLines && source.next(record);) {
    if (record.is_comment) continue;
    ++seen;
    values.clear();
    bool names_pi = false;
    for (std::size_t column = 0; column < std::min(record.cells.size(), kSampleColumns); ++column) {
      const CellNumber number = read_cell_number(record.cells[column]);
      if (number.is_number() || (never_in_numbers && starts_with_digit(record.cells[column]))) {
        values.push_back(static_cast<double>(number.value));
      }
      if (!number.is_number() && previous_width == 0 && pi_argument(record.cells[column])) names_pi = true;
    }
    if (names_pi && record.cells.size() >= 2) ++lines.naming_pi;
    const bool is_prose = delimiter == kAnyBlanks && values.size() * 2 < record.cells.size() &&
                          !starts_with_digit(record.cells.front());
    if (values.size() < 2 || is_prose) continue;
    ++lines.with_two_numbers;
    if (never_in_numbers || has_likely_pair(values)) ++lines.with_likely_pair;
    if (record.cells.size() == previous_width) ++lines.as_wide_as_previous;
    previous_width = record.cells.size();
  }
  return lines;
}

}  // namespace

char detect_delimiter(std::string_view text) {
  char best = '\t';
  Resemblance most = measure(text, best);
  // A tie goes to the earlier. Blanks come last because they lose empty cells.
  for (const char delimiter : {';', '|', ',', ':', kAnyBlanks, kWideBlanks}) {
    const Resemblance resemblance = measure(text, delimiter);
    if (resemblance.rank() > most.rank() && !is_only_damaged(most, resemblance)) {
      best = delimiter;
      most = resemblance;
    }
  }
  return best;
}

}  // namespace primeherd::importing
