#pragma once

#include <functional>
#include <span>

#include "coordinator/jobs/sieve/question.hpp"

namespace primeherd {

using TextSink = std::function<void(std::string_view)>;

/// Says on standard error why the `pi` column is empty.
void explain_missing_pi(const Question& question);

/// How far a table got that was stopped after that line, for a `Listing`.
std::string how_far_table_got(std::string_view last_line);

/// A line `n π(step^n)` for each power in the table's range, as the OEIS wants them. `pi_beyond` is asked for
/// those that are not built in.
void write_b_file(const Question& table, const TextSink& sink,
                  const std::function<u128(u128)>& pi_beyond = nullptr);

/// Turns the counts of a table's tasks, given in order, into its rows.
class TableWriter {
 public:
  /// Without π(A) the `pi` column stays empty. Nothing is written before the first `add`.
  TableWriter(const Question& question, std::optional<u128> pi_at_first, TextSink sink);

  /// The interval begins at `position()`. Writes each row that it completes.
  void add(Interval interval, const Counts& counts);
  /// Once `position()` is at the end of the range.
  void finish();

  [[nodiscard]] u128 position() const { return position_; }

 private:
  /// A column that counts the primes of one residue class.
  struct ClassColumn {
    unsigned modulus = 1;
    unsigned residue = 0;
    /// Which of a row's cells belong to it.
    std::vector<std::size_t> cells;
  };

  ClassColumn class_column(unsigned modulus, unsigned residue) const;
  void add_cells(Interval interval, std::span<const std::uint64_t> cells);
  void add_tally(Interval interval, const Tally& tally);
  void write_header();
  void write_row(u128 x);
  void write_cell(std::size_t column, std::optional<u128> value);
  void flush();

  Question question_;
  Grid grid_;
  std::optional<u128> pi_at_first_;
  TextSink sink_;
  /// primes, alpha, beta, then those of --mod.
  std::vector<ClassColumn> classes_;
  /// What goes before each column's value.
  std::vector<std::string> leads_;
  std::string header_;
  /// Of each cell, over all rows so far.
  std::vector<u128> sums_;
  u128 position_;
  bool has_rows_ = false;
  std::string text_;
};

}  // namespace primeherd
