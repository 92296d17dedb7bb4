#include <fmt/format.h>

#include "common/sieve/paper.hpp"
#include "common/system/listing.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/estimates.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/long_output.hpp"
#include "coordinator/cli/questions.hpp"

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
void list_generators(const Context& context, const Question& question) {
  const Work work = work_of(question, std::nullopt);
  const Interval range = work.interval;
  Listing output(how_far);
  Sieve sieve(context.sieve);
  const Seconds computing =
      question.engine == Engine::paper ? context.planner.time_of(work) : Seconds{sieve.list_seconds(range)};
  PaceCheck pace(
      range, announce_output(computing, size_of_prime_list(range, 2, context.json ? 21 : 2, kPerGenerator)));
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
}

}  // namespace

Command lambda_command() {
  const char* example = "primeherd lambda 8 16667\nprimeherd lambda 20 30 --list";
  Command command = question_command(Question::Kind::lambda, example, [](Context& context) {
    const Question question = read_question(Question::Kind::lambda, context);
    if (context.arguments.has("--list")) return list_generators(context, question);
    announce_if_long(context, question);
    print_outcome(context, run_here(context, question, std::nullopt));
  });
  command.parameters.push_back(
      {"--list", "", "Print `n 6n+1` for each surviving generator n = c or -c instead"});
  return command;
}

}  // namespace primeherd
