#include <fmt/core.h>

#include "common/sieve/paper.hpp"
#include "common/system/console.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {
namespace {

/// 6c+1 has the generator c. 6c-1 has -c, for which 6n+1 is the prime with a minus sign.
void list_generators(const Context& context, const Question& question) {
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
    console::print(text);
  };
  const Interval range = work_of(question, std::nullopt).interval;
  Progress progress;
  if (context.json) console::print("[");
  if (question.engine == Engine::paper) {
    paper_list(range, sink, progress);
  } else {
    Sieve(context.sieve).list(range, sink, progress);
  }
  if (context.json) console::print("\n]\n");
}

}  // namespace

Command lambda_command() {
  const char* example = "primeherd lambda 8 16667\nprimeherd lambda 20 30 --list";
  Command command = question_command(Question::Kind::lambda, example, [](Context& context) {
    const Question question = read_question(Question::Kind::lambda, context);
    announce_if_long(context, question);
    if (context.arguments.has("--list")) return list_generators(context, question);
    print_outcome(context, run_here(context, question, std::nullopt));
  });
  command.parameters.push_back(
      {"--list", "", "Print `n 6n+1` for each surviving generator n = c or -c instead"});
  return command;
}

}  // namespace primeherd
