#include "common/system/console.hpp"
#include "coordinator/cli/questions/commands.hpp"
#include "coordinator/cli/terminal/answer.hpp"
#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/jobs/registry/questions/questions.hpp"
#include "coordinator/runner/run.hpp"

namespace primeherd {
namespace {

std::string command_lines(const std::string& start, const std::vector<std::string>& examples) {
  std::string lines;
  for (const std::string& example : examples)
    lines.append(lines.empty() ? "" : "\n").append(start).append(example);
  return lines;
}

void answer_here(const Question& question, Context& context) {
  if (question.write_list && question.write_list(context)) return;
  question.plan(context, Computer::this_machine,
                [&context](const Plan& plan) { print_outcome(context, run(context, plan)); });
}

void queue_for_herd(const Question& question, Context& context) {
  if (context.arguments.all().size() > 1 && context.arguments.has("--name"))
    throw InputError("--name is for one job, and these are several");
  question.plan(context, Computer::herd, [&context](const Plan& plan) {
    const auto [name, priority] = read_naming(context);
    const std::string id = to_string(submit(context, plan, name, priority));
    console::print(context.json ? "{\"job\":" + id + "}\n" : id + '\n');
  });
}

}  // namespace

std::vector<Command> question_commands() {
  std::vector<Command> commands;
  for (const Question& question : questions()) {
    std::vector<Parameter> parameters = question.parameters;
    parameters.insert(parameters.end(), question.local_parameters.begin(), question.local_parameters.end());
    commands.push_back({question.name, question.summary, command_lines("primeherd ", question.examples),
                        parameters,
                        with_invocation([&question](Context& context) { answer_here(question, context); })});
  }
  return commands;
}

Command submit_command() {
  Command command{.name = "submit",
                  .summary = "Queue a question for the workers, and print the job's id",
                  .example = "primeherd wait \"$(primeherd submit pi 3e20)\"",
                  .parameters = naming_parameters()};
  for (const Question& question : questions()) {
    command.subcommands.push_back(
        {question.name, question.summary, command_lines("primeherd submit ", question.submit_examples),
         question.parameters,
         with_invocation([&question](Context& context) { queue_for_herd(question, context); })});
  }
  return command;
}

}  // namespace primeherd
