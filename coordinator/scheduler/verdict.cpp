#include "coordinator/scheduler/verdict.hpp"

#include <algorithm>
#include <cmath>

namespace primeherd {
namespace {

bool is_local(const Result& result) { return result.volunteer == kLocal; }
bool is_trusted(const Result& result) { return result.trusted; }

/// Machines under one invite never vouch for each other. The coordinator's may for itself: it has nobody
/// else.
bool confirm_each_other(const Result& one, const Result& other) {
  return &one != &other && one.digest == other.digest && (one.volunteer != other.volunteer || is_local(one));
}

}  // namespace

Verdict judge(Demand demand, std::span<const Result> results) {
  if (results.empty()) return {};
  const auto differs = [&](const Result& result) { return result.digest != results[0].digest; };
  const bool disputed = std::any_of(results.begin(), results.end(), differs);
  if (disputed) demand = Demand::referee;

  for (const Result& result : results) {
    if (demand == Demand::referee && !is_local(result)) continue;
    if (demand == Demand::trusted_second && !result.trusted) continue;
    const auto agrees = [&](const Result& other) { return confirm_each_other(result, other); };
    if (std::any_of(results.begin(), results.end(), agrees))
      return {Assurance::replicated, &result, disputed};
  }
  const bool trusted = std::any_of(results.begin(), results.end(), is_trusted);
  const auto is_elsewhere = [&](const Result& result) { return result.machine != results[0].machine; };
  const bool has_other_machine = trusted && std::any_of(results.begin(), results.end(), is_elsewhere);
  if (demand == Demand::one_result || (demand == Demand::other_machine && has_other_machine))
    return {trusted ? Assurance::trusted : Assurance::unreplicated, results.data()};
  const std::ptrdiff_t tries = std::count_if(results.begin(), results.end(), is_local);
  return {.disputed = disputed, .hopeless = tries > 0 && tries % kMostLocalTries == 0};
}

Need need_of(const OpenTask& task) {
  if (task.results.empty()) return Need::first;
  if (task.demand == Demand::referee || task.slice) return Need::referee;
  const bool lacks_trust = std::none_of(task.results.begin(), task.results.end(), is_trusted);
  return task.demand == Demand::trusted_second && lacks_trust ? Need::trusted : Need::second;
}

bool is_eligible(const OpenTask& task, const Volunteer& volunteer, std::optional<MachineId> machine) {
  const Need need = need_of(task);
  if (volunteer.id == kLocal) return true;
  if (need == Need::referee || (need == Need::trusted && !volunteer.trusted)) return false;
  const bool goes_by_machine = machine && volunteer.trusted && task.demand == Demand::other_machine;
  const auto is_own = [&](const Result& result) {
    return goes_by_machine ? result.machine == *machine : result.volunteer == volunteer.id;
  };
  return std::none_of(task.results.begin(), task.results.end(), is_own);
}

bool is_newcomer(const Volunteer& volunteer) { return !volunteer.trusted && volunteer.accepted == 0; }

double repeat_share(const Policy& policy, const Volunteer& volunteer) {
  if (volunteer.trusted) return 0;
  if (volunteer.confirmed < policy.probation) return 1;
  const double youth = static_cast<double>(policy.probation) / static_cast<double>(volunteer.accepted + 1);
  return std::clamp(std::pow(youth, 1.5), policy.least_repeats, 1.0);
}

Demand demand_for(const Policy& policy, Verify verify, const Volunteer& author, double draw) {
  if (verify == Verify::none) return Demand::one_result;
  const double share = repeat_share(policy, author);
  if (is_newcomer(author) || draw < share * policy.trusted_repeats) return Demand::trusted_second;
  return verify == Verify::full || draw < share ? Demand::second : Demand::one_result;
}

Seconds cost_ceiling(const Policy& policy, const Volunteer& volunteer) {
  return std::max(policy.unconfirmed_task, policy.growth * volunteer.largest_confirmed);
}

}  // namespace primeherd
