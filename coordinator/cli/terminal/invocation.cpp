#include "coordinator/cli/terminal/invocation.hpp"

#include "common/command/machine_options.hpp"
#include "common/protocol/json.hpp"
#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/cli/terminal/answer.hpp"
#include "coordinator/cli/terminal/progress_report.hpp"

namespace primeherd {
namespace {

class Terminal final : public Audience {
 public:
  void note(std::string_view line) override { console::note(line); }
  void warn(std::string_view line) override { console::warn(line); }

  TextSink open_lines(const Lines& lines) override {
    return [listing = std::make_shared<Listing>(how_far_got(lines))](std::string_view text) {
      listing->write(text);
    };
  }

  std::function<void(const view::Job&)> watch(bool is_local) override {
    return [report = std::make_shared<ProgressReport>(is_local)](const view::Job& job) { report->show(job); };
  }
};

Audience& terminal() {
  static Terminal only;
  return only;
}

}  // namespace

std::vector<Parameter> shared_parameters() {
  std::vector<Parameter> parameters = machine_parameters();
  parameters.insert(parameters.end(),
                    {{"--task-size", "N", "Integers in a task that sieves (default: about 30 s of work)",
                      Parameter::setting},
                     {"--verify", "auto|full|none", "full computes every task twice; none checks nothing",
                      Parameter::setting},
                     {"--json", "", "Print JSON", Parameter::setting}});
  return parameters;
}

Invocation::Invocation(const Arguments& given) : Context(given, terminal()) {}

Job Invocation::find_job(const std::string& text, bool even_deleted) {
  std::optional<Job> job;
  if (const Store* records = existing_store()) {
    const auto number = from_decimal(text);
    const bool is_id = number && *number < static_cast<u128>(kFirstSubjob);
    if (const auto id = is_id ? std::optional(static_cast<JobId>(*number)) : records->job_with_name(text))
      job = records->job(*id);
  }
  if (!job) {
    throw InputError("there is no job \"" + text + "\" in " + directory().root().string() +
                     with_state("; `primeherd jobs` lists them"));
  }
  if (job->state == Job::State::deleted && !even_deleted) throw InputError("job " + text + " was deleted");
  return *job;
}

void Invocation::print(const google::protobuf::Message& message, const std::string& text) const {
  console::print(json ? to_json(message) + '\n' : text);
}

void Invocation::report(const std::string& summary, view::Change change) const {
  console::note(summary);
  change.set_summary(plain_text(summary));
  print(change, "");
}

std::function<void(const Arguments&)> with_invocation(std::function<void(Invocation&)> body) {
  return [body = std::move(body)](const Arguments& arguments) {
    Invocation context(arguments);
    body(context);
  };
}

std::vector<Parameter> naming_parameters() {
  return {{"--name", "NAME", "What to call the job; it is accepted wherever an id is"},
          {"--priority", "N", "Jobs share the workers in proportion to this: 1 to 1000 (default: 1)"}};
}

std::pair<std::string, std::uint32_t> read_naming(const Context& context) {
  constexpr u128 kHighestPriority = 1000;
  if (context.arguments.find("--name") == "") throw InputError("--name is empty");
  return {
      context.arguments.find("--name").value_or(""),
      static_cast<std::uint32_t>(context.arguments.number("--priority", 1, kHighestPriority).value_or(0))};
}

}  // namespace primeherd
