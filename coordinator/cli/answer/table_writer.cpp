#include "coordinator/cli/answer/table_writer.hpp"

#include <charconv>
#include <numeric>

#include "common/system/console.hpp"
#include "common/system/listing.hpp"
#include "coordinator/checkpoints/checkpoints.hpp"

namespace primeherd {
namespace {

constexpr std::size_t kFlushBytes = 1 << 16;
constexpr std::size_t kFixedClassColumns = 3;

}  // namespace

void explain_missing_pi(const Question& question) {
  if (question.format == TableFormat::bfile) return;
  const std::string first = to_short_string(question.first);
  console::warn("The pi column is empty: π(" + first +
                ") is not known, and would cost far more than this table. " +
                "`primeherd checkpoint compute " + first + "` provides it.");
}

std::string how_far_table_got(std::string_view last_line) {
  if (last_line == "]") return "The table is whole.";
  const bool is_header = last_line.starts_with('x');
  const std::string x = is_header ? "" : first_number_in(last_line);
  return x.empty() ? "Stopped before the first row." : "Stopped after the row for x = " + x + ".";
}

void write_b_file(const Question& table, const TextSink& sink, const std::function<u128(u128)>& pi_beyond) {
  unsigned exponent = 0;
  for (u128 x = 1; x <= table.last; x *= table.step, ++exponent) {
    if (x <= table.first) continue;
    const auto cited = Checkpoints(nullptr).find(x < 2 ? 0 : x);
    sink(std::to_string(exponent) + " " + to_string(cited ? cited->pi : pi_beyond(x)) + '\n');
  }
}

TableWriter::TableWriter(const Question& question, std::optional<u128> pi_at_first, TextSink sink)
    : question_(question),
      grid_{question.first + 1, question.step, std::lcm(6U, std::max(question.modulus, 1U))},
      pi_at_first_(pi_at_first),
      sink_(std::move(sink)),
      classes_{class_column(1, 0), class_column(6, 1), class_column(6, 5)},
      sums_(grid_.columns()),
      position_(grid_.origin) {
  std::vector<std::string> names{"x", "pi", "primes", "alpha", "beta", "twins"};
  for (const unsigned residue : coprime_residues(question.modulus)) {
    classes_.push_back(class_column(question.modulus, residue));
    names.push_back(std::to_string(residue) + "mod" + std::to_string(question.modulus));
  }
  const bool is_json = question.format == TableFormat::json;
  for (const std::string& name : names) {
    const std::string separator = leads_.empty() ? "" : question.format == TableFormat::tsv ? "\t" : ",";
    leads_.push_back(is_json ? std::string(leads_.empty() ? "{\"" : ",\"").append(name).append("\":")
                             : separator);
    header_.append(separator).append(name);
  }
  header_ = is_json ? "[" : header_ + '\n';
}

TableWriter::ClassColumn TableWriter::class_column(unsigned modulus, unsigned residue) const {
  ClassColumn column{modulus, residue};
  const std::vector<unsigned> residues = coprime_residues(grid_.modulus);
  for (std::size_t cell = 0; cell < residues.size(); ++cell) {
    if (residues[cell] % modulus == residue) column.cells.push_back(cell);
  }
  return column;
}

void TableWriter::add_tally(Interval interval, const Tally& tally) {
  const std::vector<unsigned> residues = coprime_residues(grid_.modulus);
  for (std::size_t cell = 0; cell < residues.size(); ++cell) {
    sums_[cell] += primes_in_class(interval, tally, grid_.modulus, residues[cell]) -
                   small_primes_in(interval, grid_.modulus, residues[cell]);
  }
  sums_.back() += tally.twins;
  if (interval.end == furthest_end(question_, interval.begin)) write_row(interval.end - 1);
}

void TableWriter::add_cells(Interval interval, std::span<const std::uint64_t> cells) {
  u128 row_end = grid_.origin + grid_.row_of(interval.begin) * grid_.step;
  for (; !cells.empty(); cells = cells.subspan(sums_.size())) {
    for (std::size_t cell = 0; cell < sums_.size(); ++cell) sums_[cell] += cells[cell];
    row_end = std::min(row_end + grid_.step, question_.last + 1);
    if (row_end <= interval.end) write_row(row_end - 1);
    if (text_.size() >= kFlushBytes) flush();
  }
}

void TableWriter::add(Interval interval, const Counts& counts) {
  if (question_.format != TableFormat::bfile) {
    write_header();
    question_.at_powers ? add_tally(interval, counts.tally) : add_cells(interval, counts.cells);
  }
  position_ = interval.end;
  flush();
}

void TableWriter::finish() {
  if (question_.format == TableFormat::bfile) return write_b_file(question_, sink_);
  write_header();
  if (!has_rows_) write_row(question_.last);
  if (question_.format == TableFormat::json) text_ += "\n]\n";
  flush();
}

void TableWriter::write_header() { text_ += std::exchange(header_, ""); }

void TableWriter::write_row(u128 x) {
  const Interval so_far{grid_.origin, x + 1};
  const auto count = [&](const ClassColumn& column) {
    u128 primes = so_far.begin <= 5 ? small_primes_in(so_far, column.modulus, column.residue) : 0;
    for (const std::size_t cell : column.cells) primes += sums_[cell];
    return primes;
  };
  const bool is_json = question_.format == TableFormat::json;
  if (is_json) text_ += has_rows_ ? ",\n" : "\n";
  has_rows_ = true;

  std::size_t column = 0;
  write_cell(column++, x);
  write_cell(column++, pi_at_first_ ? std::optional(*pi_at_first_ + count(classes_[0])) : std::nullopt);
  for (std::size_t i = 0; i < classes_.size(); ++i) {
    write_cell(column++, count(classes_[i]));
    if (i + 1 == kFixedClassColumns) write_cell(column++, sums_.back());
  }
  text_ += is_json ? '}' : '\n';
}

void TableWriter::write_cell(std::size_t column, std::optional<u128> value) {
  const bool is_json = question_.format == TableFormat::json;
  text_ += leads_[column];
  if (!value) {
    if (is_json) text_ += "null";
    return;
  }
  if (is_json) text_ += '"';
  if (*value >> 64 == 0) {  // several times quicker, and nearly always so
    std::array<char, 20> digits{};
    text_.append(digits.data(),
                 std::to_chars(digits.begin(), digits.end(), static_cast<std::uint64_t>(*value)).ptr);
  } else {
    text_ += to_string(*value);
  }
  if (is_json) text_ += '"';
}

void TableWriter::flush() {
  if (!text_.empty()) sink_(text_);
  text_.clear();
}

}  // namespace primeherd
