#pragma once

#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/monitor/screen/status_text.hpp"

namespace primeherd {

/// What `status` looks at: the whole herd, or one job. It never creates a state.
class StatusSource {
 public:
  /// Throws InputError if the JOB argument names no job.
  explicit StatusSource(Invocation& context);

  /// Nothing while the directory holds no state. Throws Interrupted once `stop` is raised.
  std::optional<view::Status> fetch(const Flag& stop,
                                    ControlClient::OnSilence on_silence = ControlClient::OnSilence::wait);
  /// Stops standing in for a coordinator that is down, until the next `fetch`.
  void let_go() { control_.reset(); }

  [[nodiscard]] screen::Lines text(const std::optional<view::Status>& status, screen::Room room) const;
  /// Whether it is one job, and that has ended.
  [[nodiscard]] bool is_final(const std::optional<view::Status>& status) const;

 private:
  const Invocation& context_;
  const StateDirectory directory_;
  const std::optional<JobId> job_;
  std::optional<ControlClient> control_;
};

/// For the commands that only look. Throws if the directory may not be looked into.
bool has_state(const StateDirectory& directory);
screen::Lines no_state_text(const StateDirectory& directory, std::size_t width);

}  // namespace primeherd
