#include "coordinator/jobs/sieve/table_writer.hpp"

#include <fmt/format.h>

#include <numeric>
#include <span>

#include "coordinator/checkpoints/checkpoints.hpp"
#include "coordinator/jobs/row_writer.hpp"

namespace primeherd {
namespace {

std::vector<std::string> names_of_columns(unsigned modulus) {
  std::vector<std::string> names{"x", "pi", "primes", "alpha", "beta", "twins"};
  for (const unsigned residue : coprime_residues(modulus))
    names.push_back(fmt::format("{}mod{}", residue, modulus));
  return names;
}

/// Turns the counts of a table's tasks into its rows.
class TableWriter final : public LinePrinter {
 public:
  TableWriter(const SieveQuestion& question, std::optional<u128> pi_at_first, const TextSink& sink)
      : question_(question),
        grid_{question.first + 1, question.step, std::lcm(6U, std::max(question.modulus, 1U))},
        pi_at_first_(pi_at_first),
        sink_(sink),
        writer_(RowWriter::Layout::table, names_of_columns(question.modulus), question.format, sink),
        classes_{class_column(1, 0), class_column(6, 1), class_column(6, 5)},
        sums_(grid_.columns()) {
    for (const unsigned residue : coprime_residues(question.modulus))
      classes_.push_back(class_column(question.modulus, residue));
  }

  void add(Interval interval, const Output& output) override {
    if (question_.format == TableFormat::bfile) return;
    const Counts& counts = counts_of(output);
    question_.at_powers ? add_tally(interval, counts.tally) : add_cells(interval, counts.cells);
    writer_.flush();
  }

  void finish() override {
    if (question_.format == TableFormat::bfile) return write_b_file(question_, sink_);
    if (!has_rows_) write_row(question_.last);
    writer_.finish();
  }

 private:
  /// A column that counts the primes of one residue class.
  struct ClassColumn {
    unsigned modulus = 1;
    unsigned residue = 0;
    /// Which of a row's cells belong to it.
    std::vector<std::size_t> cells;
  };

  [[nodiscard]] ClassColumn class_column(unsigned modulus, unsigned residue) const {
    ClassColumn column{modulus, residue};
    const std::vector<unsigned> residues = coprime_residues(grid_.modulus);
    for (std::size_t cell = 0; cell < residues.size(); ++cell) {
      if (residues[cell] % modulus == residue) column.cells.push_back(cell);
    }
    return column;
  }

  /// A table at powers has no cells, since each of its rows ends with a task.
  void add_tally(Interval interval, const Tally& tally) {
    const std::vector<unsigned> residues = coprime_residues(grid_.modulus);
    for (std::size_t cell = 0; cell < residues.size(); ++cell) {
      sums_[cell] += primes_in_class(interval, tally, grid_.modulus, residues[cell]) -
                     small_primes_in(interval, grid_.modulus, residues[cell]);
    }
    sums_.back() += tally.twins;
    if (interval.end == furthest_end(question_, interval.begin)) write_row(interval.end - 1);
  }

  void add_cells(Interval interval, std::span<const std::uint64_t> cells) {
    u128 row_end = grid_.origin + grid_.row_of(interval.begin) * grid_.step;
    for (; !cells.empty(); cells = cells.subspan(sums_.size())) {
      for (std::size_t cell = 0; cell < sums_.size(); ++cell) sums_[cell] += cells[cell];
      row_end = std::min(row_end + grid_.step, question_.last + 1);
      if (row_end <= interval.end) write_row(row_end - 1);
    }
  }

  void write_row(u128 x) {
    constexpr std::size_t kClassesBeforeTwins = 3;
    const Interval so_far{grid_.origin, x + 1};
    // The cells leave out the primes 2, 3 and 5.
    const auto count = [&](const ClassColumn& column) {
      u128 primes = so_far.begin <= 5 ? small_primes_in(so_far, column.modulus, column.residue) : 0;
      for (const std::size_t cell : column.cells) primes += sums_[cell];
      return primes;
    };
    writer_.large(x);
    pi_at_first_ ? writer_.large(*pi_at_first_ + count(classes_[0])) : writer_.blank();
    for (std::size_t i = 0; i < classes_.size(); ++i) {
      writer_.large(count(classes_[i]));
      if (i + 1 == kClassesBeforeTwins) writer_.large(sums_.back());
    }
    writer_.end_row();
    has_rows_ = true;
  }

  SieveQuestion question_;
  Grid grid_;
  std::optional<u128> pi_at_first_;
  TextSink sink_;
  RowWriter writer_;
  /// primes, alpha, beta, then those of --mod.
  std::vector<ClassColumn> classes_;
  /// Of each cell, over all rows so far. The last is the twins.
  std::vector<u128> sums_;
  bool has_rows_ = false;
};

}  // namespace

std::optional<Lines> rows_of(const SieveQuestion& question, std::optional<u128> pi_at_first,
                             std::optional<TableFormat> format) {
  if (question.kind != SieveQuestion::Kind::table) return std::nullopt;
  const SieveQuestion table = in_format(question, format.value_or(question.format));
  Lines rows{.start = pi_at_first, .are_rows = true};
  rows.printer = [=](const TextSink& sink) {
    return std::make_unique<TableWriter>(table, pi_at_first, sink);
  };
  if (!pi_at_first && table.format != TableFormat::bfile) {
    rows.warning = fmt::format(
        "The pi column is empty: π({0}) is not known, and would cost far more than this table. `primeherd "
        "checkpoint compute {0}` provides it.",
        to_short_string(table.first));
  }
  return rows;
}

void write_b_file(const SieveQuestion& table, const TextSink& sink,
                  const std::function<u128(u128)>& pi_beyond) {
  unsigned exponent = 0;
  for (u128 x = 1; x <= table.last; x *= table.step, ++exponent) {
    if (x <= table.first) continue;
    const auto cited = Checkpoints::built_in().find(x < 2 ? 0 : x);
    sink(std::to_string(exponent) + " " + to_string(cited ? cited->pi : pi_beyond(x)) + '\n');
  }
}

}  // namespace primeherd
