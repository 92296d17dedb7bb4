#include "coordinator/jobs/sieve/question.hpp"

#include <fmt/format.h>

#include <numeric>

#include "common/combinatorial/parameters.hpp"
#include "common/numbers/input_error.hpp"
#include "common/sieve/paper.hpp"
#include "coordinator/checkpoints/checkpoints.hpp"

namespace primeherd {
namespace {

constexpr u128 kMaxIndex = (kMaxNumber - 1) / 6;

bool is_b_file(const SieveQuestion& question) {
  return question.kind == SieveQuestion::Kind::table && question.format == TableFormat::bfile;
}

void validate_lambda(const SieveQuestion& question) {
  if (question.first < 1) throw InputError("C1 must be at least 1: the first pair is 5 and 7");
  if (question.last > kMaxIndex) {
    throw InputError("C2 must be at most " + to_string(kMaxIndex) + ", so that 6c+1 stays within 1e24");
  }
  if (question.engine != Engine::paper) return;
  if (question.first < kPaperMinIndex) {
    throw InputError("the paper's steps need C1 >= 8: further down they call 7, 13 and 19 composite");
  }
  if (question.last > kPaperMaxIndex) throw InputError("the paper's steps need C2 <= 1e17");
}

void validate_table(const SieveQuestion& question) {
  if (question.format == TableFormat::bfile && !question.at_powers)
    throw InputError("--format bfile needs --step x10 or x2");
  if (question.at_powers && question.step != 2 && question.step != 10)
    throw InputError("the powers for --step are x10 and x2");
  if (question.at_powers) return;
  if (question.step == 0) throw InputError("--step must be at least 1");
  if (question.last - question.first > 0 &&
      (question.last - question.first - 1) / question.step >= kMaxTableRows) {
    throw InputError("a table has at most " + to_short_string(kMaxTableRows) + " rows; use a larger --step");
  }
}

}  // namespace

u128 limit_of(const SieveQuestion& question) {
  return question.kind == SieveQuestion::Kind::pi || is_b_file(question) ? combinatorial::kMaxX : kMaxNumber;
}

void validate(const SieveQuestion& question) {
  const u128 limit = limit_of(question);
  const bool is_lambda = question.kind == SieveQuestion::Kind::lambda;
  if (question.first > question.last) {
    throw InputError(fmt::format("{} = {} is greater than {} = {}", is_lambda ? "C1" : "A",
                                 to_string(question.first), is_lambda ? "C2" : "B",
                                 to_string(question.last)));
  }
  if (question.last > limit) throw InputError("numbers go up to " + to_short_string(limit));
  if (question.modulus != 0 && kClassModulus % question.modulus != 0)
    throw InputError("--mod must divide 120");
  if (question.at_powers && question.kind != SieveQuestion::Kind::table)
    throw InputError("only a table has rows");
  if (is_lambda) validate_lambda(question);
  if (question.kind == SieveQuestion::Kind::table) validate_table(question);
}

void validate_for_sieve(const SieveQuestion& question, std::optional<u128> base) {
  validate(question);
  if (is_b_file(question)) {
    const u128 unknown = last_built_in_power(question.step) * question.step;
    if (question.last < unknown) return;
    throw InputError(fmt::format(
        "π({0}) is not built in; `submit pi {0}` counts it, and `table` without `submit` prints the b-file",
        to_short_string(unknown)));
  }
  if (base != question.last && std::max(question.last, base.value_or(0)) > kMaxNumber)
    throw InputError("the sieve goes up to 1e24");
}

Work work_of(const SieveQuestion& question, std::optional<u128> base) {
  switch (question.kind) {
    case SieveQuestion::Kind::pi: {
      const u128 known = base.value_or(0);
      return sieve_work({std::min(known, question.last) + 1, std::max(known, question.last) + 1});
    }
    case SieveQuestion::Kind::count: return sieve_work(Interval::closed(question.first, question.last));
    case SieveQuestion::Kind::lambda:
      return sieve_work(Interval::closed(6 * question.first - 1, 6 * question.last + 1), std::nullopt,
                        question.engine);
    case SieveQuestion::Kind::table: break;
  }
  if (question.format == TableFormat::bfile) return sieve_work({question.first + 1, question.first + 1});
  if (question.at_powers) return sieve_work(Interval::closed(question.first + 1, question.last));
  return sieve_work(Interval::closed(question.first + 1, question.last),
                    Grid{question.first + 1, question.step, std::lcm(6U, std::max(question.modulus, 1U))});
}

u128 furthest_end(const SieveQuestion& question, u128 begin) {
  if (!question.at_powers) return ~u128{0};
  u128 row = 1;
  while (row < begin) row *= question.step;
  return std::min(row, question.last) + 1;
}

SieveQuestion in_format(SieveQuestion table, TableFormat format) {
  if (table.format == TableFormat::bfile && format != table.format)
    throw InputError("this table was asked for as a b-file, so its other columns were not counted");
  table.format = format;
  validate(table);
  return table;
}

std::string to_string(const SieveQuestion& question) {
  const std::string ends = to_short_string(question.first) + " " + to_short_string(question.last);
  switch (question.kind) {
    case SieveQuestion::Kind::pi: return "pi " + to_short_string(question.last);
    case SieveQuestion::Kind::count: return "count " + ends;
    case SieveQuestion::Kind::lambda:
      return "lambda " + ends + (question.engine == Engine::paper ? " --engine paper" : "");
    case SieveQuestion::Kind::table: break;
  }
  return "table " + ends + (question.at_powers ? " --step x" : " --step ") + to_short_string(question.step) +
         (question.modulus == 0 ? "" : " --mod " + std::to_string(question.modulus));
}

}  // namespace primeherd
