#include <fmt/format.h>

#include "common/numbers/logarithmic_integral.hpp"
#include "coordinator/checkpoints/import/cell_number.hpp"
#include "coordinator/checkpoints/import/column_names.hpp"
#include "coordinator/checkpoints/import/layout.hpp"

namespace primeherd::importing {
namespace {

constexpr std::size_t kMaxUnnamedColumns = 64;
constexpr std::string_view kNameThem = "name the columns x and pi in a header, one word to each column";

using Indices = std::vector<std::size_t>;

/// How one choice of columns fares in the sample. Rows beyond the range count as neither.
struct Trial {
  std::size_t x = 0;
  std::size_t pi = 0;
  std::size_t fits = 0;
  std::size_t misfits = 0;
  /// Misfits at an x so small that π(x) is known exactly.
  std::size_t exact_misfits = 0;
};

template <class Predicate>
std::optional<std::size_t> only_column(const Heading& heading, Predicate has_name) {
  const auto begin = heading.names.begin();
  const auto end = heading.names.end();
  const auto first = std::find_if(begin, end, has_name);
  if (first == end) return std::nullopt;
  const auto second = std::find_if(first + 1, end, has_name);
  if (second != end) {
    refuse(heading.line,
           fmt::format("it is ambiguous whether to read column {} ({}) or {} ({}); keep only one",
                       first - begin + heading.first_column, quote(*first),
                       second - begin + heading.first_column, quote(*second)));
  }
  return first - begin;
}

std::optional<std::size_t> column_named(const Heading& heading, std::string_view name) {
  return only_column(heading, [&](std::string_view cell) { return canonical_name(cell) == name; });
}

struct NamedColumns {
  std::optional<std::size_t> x;
  std::optional<std::size_t> pi;
  std::optional<u128> base;
};

NamedColumns find_named(const Heading& heading, Alignment alignment, const ImportOptions& options) {
  NamedColumns named{.base = options.base};
  named.pi = only_column(heading, [](std::string_view name) { return pi_argument(name).has_value(); });
  const std::string argument = named.pi ? *pi_argument(heading.names[*named.pi]) : "x";
  named.x = column_named(heading, argument);
  const std::size_t caret = argument.find('^');
  if (!named.x && caret != std::string::npos) {  // π(10^n) beside n states the base
    named.x = column_named(heading, argument.substr(caret + 1));
    if (named.x && !named.base) named.base = from_decimal(argument.substr(0, caret));
  }
  if (!named.x) named.x = column_named(heading, "x");
  // The title "Values of pi(x)" can line up with three columns by chance.
  if (!named.x && alignment == Alignment::kBlanks) named.pi.reset();
  return named;
}

/// Without a column named π, the words above the rows may still show that the numbers are something else.
void check_could_hold_pi(const Heading& heading, std::size_t numeric_columns) {
  if (is_own_table_header(heading.text)) {
    refuse(heading.line,
           "the pi column of this table is missing or empty, and 'primes' does not count from 0");
  }
  if (!heading.names.empty() && numeric_columns > 2) return;  // names tell the estimates apart
  if (mentions_estimate(heading.text) && (!mentions_pi(heading.text) || numeric_columns <= 2)) {
    refuse(heading.line, fmt::format("the heading speaks of li(x) or an estimate, so these may not be values "
                                     "of pi(x); if they are, {}",
                                     kNameThem));
  }
}

Indices numeric_columns(std::span<const Record> rows) {
  std::vector<bool> is_numeric;
  for (const Record& row : rows) {
    if (row.is_comment) continue;
    is_numeric.resize(std::max(is_numeric.size(), row.cells.size()));
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      if (!is_numeric[column]) is_numeric[column] = read_cell_number(row.cells[column]).is_number();
    }
  }
  Indices columns;
  for (std::size_t column = 0; column < is_numeric.size(); ++column) {
    if (is_numeric[column]) columns.push_back(column);
  }
  return columns;
}

/// A rounded count fits too: it is to be refused as rounded, not passed over for a column of estimates.
bool fits(const CellNumber& pi, PiBounds bounds) {
  const auto within = [&](u128 value) {
    const u128 slack = pi.omits_digits || value % 1000 == 0 ? value / 100 : 0;
    return value + slack >= bounds.least && value <= bounds.most + slack;
  };
  return pi.is_whole() && (within(pi.value) || (pi.may_be_decimal && within(pi.value / 1000)));
}

std::vector<Trial> try_all(std::span<const Record> rows, const Indices& xs, const Indices& pis,
                           std::optional<u128> base, u128 limit) {
  std::vector<Trial> trials;
  for (const std::size_t x : xs) {
    for (const std::size_t pi : pis) trials.push_back({x, pi});
  }
  const auto bounds_at = [&](u128 value) -> std::optional<PiBounds> {
    const u128 x = base ? capped_power(1, *base, value) : value;
    if (x == 0 || x > limit) return std::nullopt;  // any column of zeros would fit at 0
    return pi_bounds(x);
  };
  std::vector<CellNumber> counts(pis.size());
  for (const Record& row : rows) {
    if (row.is_comment) continue;
    for (std::size_t j = 0; j < pis.size(); ++j) counts[j] = read_cell_number(row.cell(pis[j]));
    for (std::size_t i = 0; i < xs.size(); ++i) {
      const CellNumber x = read_cell_number(row.cell(xs[i]));
      const auto bounds = x.is_whole() ? bounds_at(x.value) : std::nullopt;
      const auto decimal_bounds = x.may_be_decimal ? bounds_at(x.value / 1000) : std::nullopt;
      for (std::size_t j = 0; bounds && j < pis.size(); ++j) {
        Trial& trial = trials[i * pis.size() + j];
        if (fits(counts[j], *bounds) || (decimal_bounds && fits(counts[j], *decimal_bounds))) {
          // The rows `0 0` and `1 1` of a b-file fit either way round, and so speak for neither.
          if (counts[j].value != x.value) ++trial.fits;
        } else if (counts[j].is_number()) {
          ++trial.misfits;
          if (bounds->least == bounds->most) ++trial.exact_misfits;
        }
      }
    }
  }
  std::erase_if(trials, [](const Trial& trial) { return trial.x == trial.pi; });
  return trials;
}

/// A few misfits do not rule a choice out: the true column may hold a typo where a column of li(x) fits
/// throughout. What does is failing in most rows, or repeatedly where the best choice is exactly right.
bool is_ruled_out(const Trial& other, const Trial& best) {
  return other.fits == 0 || other.fits < other.misfits || (best.misfits == 0 && other.exact_misfits >= 2);
}

Trial choose(const std::vector<Trial>& trials, const Heading& heading) {
  const auto merit = [](const Trial& trial) { return trial.fits > trial.misfits ? trial.fits : 0; };
  const Trial& best = *std::max_element(trials.begin(), trials.end(),
                                        [&](const Trial& a, const Trial& b) { return merit(a) < merit(b); });
  const std::size_t first = heading.first_column;
  for (const Trial& other : trials) {
    if (&other == &best || merit(best) == 0 || is_ruled_out(other, best)) continue;
    refuse(heading.line,
           fmt::format("it is ambiguous whether x and pi(x) are columns {} and {}, or {} and {}; {}",
                       best.x + first, best.pi + first, other.x + first, other.pi + first, kNameThem));
  }
  return best;
}

Trial find_by_bound(std::span<const Record> rows, const Heading& heading, const NamedColumns& named,
                    u128 limit) {
  Indices numeric = numeric_columns(rows);
  if (!named.pi) check_could_hold_pi(heading, numeric.size());
  if (numeric.size() > kMaxUnnamedColumns) {
    refuse(heading.line,
           fmt::format("there are over {} columns of numbers; {}", kMaxUnnamedColumns, kNameThem));
  }
  if (numeric.size() < 2) {
    if (rows.front().cells.size() < 2 && heading.names.size() < 2) {
      refuse(rows.front().line,
             fmt::format("{} is one cell, but a row needs two: x and pi(x)", quote(rows.front().cell(0))));
    }
    numeric = {0, 1};
  }

  const Indices xs = named.x ? Indices{*named.x} : numeric;
  Indices pis;
  Indices others;
  for (const std::size_t column : named.pi ? Indices{*named.pi} : numeric) {
    const bool is_other = column < heading.names.size() && names_other_quantity(heading.names[column]);
    (is_other ? others : pis).push_back(column);
  }
  const auto any_fits = [](const std::vector<Trial>& trials) {
    return std::any_of(trials.begin(), trials.end(), [](const Trial& trial) { return trial.fits > 0; });
  };
  const std::vector<Trial> trials = try_all(rows, xs, pis, named.base, limit);
  // Another quantity is to blame only if it stands where π would: as the one column beside x, or by fitting.
  for (const std::size_t other : any_fits(trials) ? Indices() : others) {
    if (other != named.x && (pis.size() < 2 || any_fits(try_all(rows, xs, {other}, named.base, limit)))) {
      refuse(heading.line,
             fmt::format("no column holds pi(x): {} is another quantity", quote(heading.names[other])));
    }
  }
  if (trials.empty()) refuse(heading.line, fmt::format("x and pi(x) are not both here; {}", kNameThem));
  return choose(trials, heading);
}

}  // namespace

Columns find_columns(std::span<const Record> sample, const Heading& heading, Alignment alignment,
                     const ImportOptions& options) {
  const NamedColumns named = find_named(heading, alignment, options);
  if (named.x && named.pi) return {*named.x, *named.pi, named.base};
  const Trial found = find_by_bound(sample.subspan(heading.first_row), heading, named, options.limit);
  const std::string_view name = found.pi < heading.names.size() ? heading.names[found.pi] : heading.text;
  return {found.x, found.pi, named.base, names_count_below(name)};
}

}  // namespace primeherd::importing
