#include <cmath>

#include "common/system/console.hpp"
#include "coordinator/jobs/sieve/questions/bases.hpp"
#include "coordinator/jobs/sieve/questions/options.hpp"
#include "coordinator/jobs/sieve/questions/questions.hpp"
#include "coordinator/jobs/sieve/questions/sieving.hpp"
#include "coordinator/jobs/sieve/state.hpp"
#include "coordinator/jobs/sieve/table_writer.hpp"
#include "coordinator/runner/estimates.hpp"
#include "coordinator/runner/run.hpp"

namespace primeherd {
namespace {

/// Each cell of a long table is also signed, stored and read back.
constexpr Seconds kPerTableCell{150e-9};

double digits_of(double number) { return std::floor(std::log10(std::max(number, 1.0))) + 1; }

OutputSize size_of_table(const SieveQuestion& question) {
  const Interval range = Interval::closed(question.first + 1, question.last);
  if (range.empty() || question.at_powers) return {};
  // The middle row stands for all.
  const Interval first_half{range.begin, range.begin + range.width() / 2 + 1};
  const double primes = primes_expected_in(first_half);
  const auto classes =
      static_cast<double>(question.modulus == 0 ? 0 : coprime_residues(question.modulus).size());
  const auto x = static_cast<double>(first_half.end);
  const double digits = digits_of(x) + digits_of(primes_expected_in({0, first_half.end})) +
                        digits_of(primes) + 2 * digits_of(primes / 2) + digits_of(primes / std::log(x)) +
                        classes * digits_of(primes / std::max(classes, 1.0));
  const double cells = 6 + classes;
  const double bytes_between = question.format == TableFormat::json ? 11 : 1;
  const double rows = std::ceil(static_cast<double>(range.width()) / static_cast<double>(question.step));
  return {rows, rows * (digits + cells * bytes_between), kPerTableCell * cells};
}

void plan_table(Context& context, Computer computer, const PlanSink& take) {
  const SieveQuestion table = read_question(SieveQuestion::Kind::table, context);
  if (computer == Computer::herd) {
    // This stores π(A), and the job finds it among the checkpoints.
    if (table.format != TableFormat::bfile) base_for_table(context, table, computer);
    return take(sieve_plan(context, table));
  }
  announce_output(context, time_left_here(context, sieve_order(table, std::nullopt)), size_of_table(table));
  take(sieve_plan(context, table, base_for_table(context, table, computer)));
}

bool print_b_file(Context& context) {
  if (format_of(context) != TableFormat::bfile) return false;
  const SieveQuestion table = read_question(SieveQuestion::Kind::table, context);
  context.audience.note("Up to " + to_short_string(last_built_in_power(table.step)) +
                        " these are the published values that are built in; nothing is computed for them.");
  write_b_file(table, console::print, [&context](u128 x) {
    const Outcome counted =
        run(context, pi_plan(context, x, route_to_pi(context, x, Computer::this_machine)));
    explain(context, counted);
    return counted.number();
  });
  return true;
}

}  // namespace

Question table_question() {
  return {
      .name = "table",
      .summary = "π(x), and the primes, α, β and twins in (A, x], at regular steps or at powers",
      .examples = {"table 0 1e10 --step 1e9 --mod 4", "table 1e29 --step x10 --format bfile"},
      .submit_examples = {"table 0 1e12 --step 1e9 --format csv"},
      .parameters = range_parameters(
          {{"--step", "S", "A row at A+S, A+2S, ...; or with x10 or x2, at each power", Parameter::required},
           {"--mod", "Q", "Add a column for each class modulo Q, a divisor of 120"},
           {"--format", "tsv|csv|json|bfile", "The default is tsv; bfile gives π alone, for the OEIS"},
           anchor_parameter()},
          "Where the counts start, not included", "The last row"),
      .plan = plan_table,
      .write_list = print_b_file};
}

}  // namespace primeherd
