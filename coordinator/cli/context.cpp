#include "coordinator/cli/context.hpp"

#include "common/command/machine_options.hpp"
#include "common/numbers/input_error.hpp"
#include "common/protocol/json.hpp"
#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/monitor/view/views.hpp"

namespace primeherd {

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

Job Context::named_job() {
  const std::string& text = arguments["JOB"];
  const auto number = from_decimal(text);
  const Store* records = existing_store();
  if (number && *number < static_cast<u128>(kFirstSubjob) && records != nullptr) {
    if (const auto job = records->job(static_cast<JobId>(*number))) return *job;
  }
  throw InputError("there is no job \"" + text + "\" in " + directory().root().string() +
                   "; `primeherd status` lists them");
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
