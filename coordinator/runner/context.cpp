#include "coordinator/runner/context.hpp"

#include <algorithm>

#include "common/command/machine_options.hpp"
#include "common/system/signals.hpp"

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

Context::Context(const Arguments& given, Audience& listening)
    : arguments(given),
      audience(listening),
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
    audience.note(std::string("Not compared with the stored checkpoints: ") + error.what());
  }
  return Checkpoints::built_in();
}

std::vector<Job> Context::unfinished_jobs_asking(const std::string& question) {
  return existing_store() == nullptr ? std::vector<Job>() : jobs_.unfinished_asking(store(), question);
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

}  // namespace primeherd
