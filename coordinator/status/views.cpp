#include "coordinator/status/views.hpp"

#include <ctime>

#include "coordinator/checkpoints/value_checks.hpp"

namespace primeherd {

std::string iso_time(WallTime time) {
  const std::time_t seconds = time;
  std::tm utc{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&seconds, &utc));
  return text.data();
}

std::string state_in_words(Job::State state) {
  return std::array{"running", "paused", "done", "cancelled", "failed", "deleted"}.at(
      static_cast<std::size_t>(state));
}

view::Checking view_of(const Checks& checks) {
  view::Checking shown;
  shown.set_audited_share(checks.audited);
  shown.set_audit_checkpoints(checks.checkpoints);
  shown.set_audit_points(checks.points);
  shown.set_verified_share(checks.verified);
  shown.set_replicated_share(checks.replicated);
  shown.set_trusted_share(checks.trusted);
  shown.set_unreplicated_share(checks.unreplicated);
  if (checks.is_double_checked) shown.set_double_checked(true);
  if (checks.are_runs_apart) shown.set_runs_apart(*checks.are_runs_apart);
  return shown;
}

view::Checkpoint view_of(const Checkpoint& checkpoint) {
  constexpr std::array kOrigins{"built-in", "added", "imported", "computed", "derived"};
  view::Checkpoint shown;
  shown.set_x(to_string(checkpoint.x));
  shown.set_pi(to_string(checkpoint.pi));
  shown.set_standing(to_string(checkpoint.standing));
  shown.set_origin(kOrigins.at(static_cast<std::size_t>(checkpoint.origin)));
  shown.set_source(provenance(checkpoint));
  if (const auto checks = checks_of(checkpoint)) {
    for (const std::string& tag : tags_of(*checks)) shown.add_checks(tag);
  }
  return shown;
}

}  // namespace primeherd
