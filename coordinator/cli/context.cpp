#include "coordinator/cli/context.hpp"

#include <algorithm>

#include "common/command/machine_options.hpp"
#include "common/numbers/input_error.hpp"
#include "common/protocol/json.hpp"
#include "common/system/console.hpp"
#include "common/system/signals.hpp"
#include "common/system/text.hpp"
#include "coordinator/monitor/view/views.hpp"

namespace primeherd {
namespace {

std::string for_shell(const std::string& word) {
  const auto is_safe = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("/._-+").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  if (std::all_of(word.begin(), word.end(), is_safe)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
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

Context::Context(const Arguments& given)
    : arguments(given),
      sieve(sieve_options(given)),
      verify(static_cast<Verify>(given.choice("--verify", {"auto", "full", "none"}))),
      task_size(given.number("--task-size", 1).value_or(0)),
      json(given.has("--json")) {}

StateDirectory Context::directory() const {
  return copy_ ? copy_->directory() : StateDirectory(state_directory(arguments));
}

ControlClient& Context::control() {
  if (!control_) control_.emplace(directory());
  return *control_;
}

const Store& Context::store() {
  if (!store_) store_ = Store::open_to_read(directory().database());
  if (!store_) {
    control().await_writer();
    store_ = Store::open_to_read(directory().database());
  }
  if (!store_) throw std::runtime_error("an older primeherd is running on this state; restart it");
  return *store_;
}

const Store* Context::existing_store() {
  std::error_code unreachable;
  return store_ || std::filesystem::exists(directory().database(), unreachable) ? &store() : nullptr;
}

Checkpoints Context::checkpoints_if_readable() {
  try {
    if (!is_unreadable_) return checkpoints();
  } catch (const Interrupted&) {
    throw;
  } catch (const std::runtime_error& error) {
    is_unreadable_ = true;
    console::note(std::string("Not compared with the stored checkpoints: ") + error.what());
  }
  return Checkpoints(nullptr);
}

std::vector<Job> Context::unfinished_jobs_asking(const std::string& question) {
  return existing_store() == nullptr ? std::vector<Job>() : jobs_.unfinished_asking(store(), question);
}

Job Context::find_job(const std::string& text, bool even_deleted) {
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

std::string Context::with_state(const std::string& advice) const {
  if (!arguments.was_typed("--state")) return advice;
  const std::string option = " --state " + for_shell(arguments["--state"]);
  std::string text = advice;
  for (const auto& [opening, closing] : {std::pair{"`primeherd ", '`'}, std::pair{"$(primeherd ", ')'}}) {
    for (std::size_t at = text.find(opening); at != std::string::npos;
         at = text.find(opening, at + option.size())) {
      at = std::min(text.find(closing, at + 1), text.size());
      text.insert(at, option);
    }
  }
  return text;
}

void Context::print(const google::protobuf::Message& message, const std::string& text) const {
  console::print(json ? to_json(message) + '\n' : text);
}

void Context::report(const std::string& summary, view::Change change) const {
  console::note(summary);
  change.set_summary(plain_text(summary));
  print(change, "");
}

std::function<void(const Arguments&)> with_context(std::function<void(Context&)> body) {
  return [body = std::move(body)](const Arguments& arguments) {
    Context context(arguments);
    body(context);
  };
}

}  // namespace primeherd
