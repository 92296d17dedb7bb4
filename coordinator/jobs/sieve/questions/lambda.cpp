#include <fmt/format.h>

#include "common/sieve/paper.hpp"
#include "common/system/listing.hpp"
#include "coordinator/jobs/sieve/questions/options.hpp"
#include "coordinator/jobs/sieve/questions/questions.hpp"
#include "coordinator/jobs/sieve/questions/sieving.hpp"
#include "coordinator/runner/long_output.hpp"

namespace primeherd {
namespace {

constexpr Seconds kPerGenerator{150e-9};

std::string how_far(std::string_view last_line) {
  const std::string index = first_number_in(last_line);
  if (index.empty()) return last_line == "]" ? "The list is whole." : "Stopped before the first generator.";
  const bool is_negative = last_line.find('-') != std::string_view::npos;
  return fmt::format("Stopped after the generator {}{}: the list is incomplete.", is_negative ? "-" : "",
                     index);
}

/// 6c+1 has the generator c. 6c-1 has -c, for which 6n+1 is the prime with a minus sign.
bool list_generators(const Context& context) {
  if (!context.arguments.has("--list")) return false;
  const SieveQuestion question = read_question(SieveQuestion::Kind::lambda, context);
  const Work work = work_of(question, std::nullopt);
  const Interval range = work.interval;
  Listing output(how_far);
  Sieve sieve(context.sieve);
  const Seconds computing =
      question.engine == Engine::paper ? context.planner.time_of(work) : Seconds{sieve.list_seconds(range)};
  PaceCheck pace(context.audience, range,
                 announce_output(context, computing,
                                 size_of_prime_list(range, 2, context.json ? 21 : 2, kPerGenerator)));
  bool is_first = true;
  const PrimeSink sink = [&](u128 base, std::span<const std::uint32_t> offsets) {
    std::string text;
    for (const std::uint32_t offset : offsets) {
      const u128 prime = base + offset;
      const char* sign = prime % 6 == 1 ? "" : "-";
      const std::string index = sign + to_string((prime + 1) / 6);
      const std::string value = sign + to_string(prime);
      text += context.json
                  ? fmt::format(R"({}{{"n":"{}","value":"{}"}})", is_first ? "\n" : ",\n", index, value)
                  : fmt::format("{} {}\n", index, value);
      is_first = false;
    }
    output.write(text);
    pace.reached(base);
  };
  Progress progress;
  if (context.json) output.write("[");
  if (question.engine == Engine::paper) {
    paper_list(range, sink, progress);
  } else {
    sieve.list(range, sink, progress);
  }
  if (context.json) output.write("\n]\n");
  return true;
}

}  // namespace

Question lambda_question() {
  return {
      .name = "lambda",
      .summary = "Λ: the composites among 6c-1 and 6c+1 for C1 <= c <= C2",
      .examples = {"lambda 8 16667", "lambda 20 30 --list"},
      .submit_examples = {"lambda 1 1e11"},
      .parameters = {{"C1", "", "The first index", Parameter::required},
                     {"C2", "", "The last index", Parameter::required},
                     {"--engine", "sieve|paper", "paper runs the paper's trial steps, which need C1 >= 8"}},
      .plan = range_planner(SieveQuestion::Kind::lambda),
      .local_parameters = {{"--list", "", "Print `n 6n+1` for each surviving generator n = c or -c instead"}},
      .write_list = list_generators};
}

}  // namespace primeherd
