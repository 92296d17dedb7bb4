#include "coordinator/cli/herd/status_source.hpp"

#include "coordinator/status/job_order.hpp"

namespace primeherd {

StatusSource::StatusSource(Invocation& context)
    : context_(context),
      directory_(context.directory()),
      job_(context.arguments.has("JOB") ? std::optional(context.named_job().id) : std::nullopt) {}

std::optional<view::Status> StatusSource::fetch(const Flag& stop, ControlClient::OnSilence on_silence) {
  if (!has_state(directory_)) {
    let_go();
    return std::nullopt;
  }
  if (!control_) control_.emplace(directory_);
  control::Request request;
  request.mutable_status()->set_job(static_cast<std::uint32_t>(job_.value_or(JobId{})));
  request.mutable_status()->set_detailed(true);
  view::Status status = control_->call(request, stop, on_silence).status();
  for (view::Job& job : *status.mutable_jobs()) {
    if (job.has_advice()) job.set_advice(context_.with_state(job.advice()));
  }
  return status;
}

screen::Lines StatusSource::text(const std::optional<view::Status>& status, screen::Room room) const {
  if (!status) return no_state_text(directory_, room.columns);
  return (job_ ? screen::job_text : screen::overview_text)(*status, room, std::time(nullptr));
}

bool StatusSource::is_final(const std::optional<view::Status>& status) const {
  return job_ && status && has_ended(status->jobs(0));
}

bool has_state(const StateDirectory& directory) {
  std::error_code error;
  const bool exists = std::filesystem::exists(directory.database(), error);
  if (error) throw std::system_error(error, "cannot look into " + directory.root().string());
  return exists;
}

screen::Lines no_state_text(const StateDirectory& directory, std::size_t width) {
  screen::Lines lines{screen::Line("There is no state in " + directory.root().string() + ".")};
  return lines += screen::wrapped(
             {}, "The coordinator is down: `primeherd serve` starts it, and --state names another directory.",
             screen::Style::normal, width);
}

}  // namespace primeherd
