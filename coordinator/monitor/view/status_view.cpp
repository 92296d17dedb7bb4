#include <algorithm>
#include <ctime>

#include "coordinator/monitor/view/checking.hpp"
#include "coordinator/monitor/view/views.hpp"
#include "coordinator/rules/findings.hpp"

namespace primeherd {
namespace {

constexpr std::size_t kEndedJobsShown = 100;
constexpr std::size_t kTasksShown = 100;
constexpr std::size_t kEventsShown = 20;
constexpr std::size_t kMapParts = 300;

/// Who is there, counted once for all jobs.
struct Attendance {
  explicit Attendance(const Herd& herd) {
    for (const auto& [id, worker] : herd.roster.workers()) {
      if (herd.is_silent(worker.last_seen) || !herd.roster.in_good_standing(id.machine)) continue;
      if (worker.self.only_job) attended_local_jobs.insert(*worker.self.only_job);
      if (const auto held = herd.held.find(id); held != herd.held.end())
        ++busy[herd.leases.at(held->second).task.job];
      if (worker.volunteer == kHouse) continue;
      ++workers;
      threads += worker.self.threads;
    }
  }

  [[nodiscard]] unsigned busy_with(JobId job) const { return busy.contains(job) ? busy.at(job) : 0; }

  unsigned workers = 0;
  unsigned threads = 0;
  std::map<JobId, unsigned> busy;
  std::set<JobId> attended_local_jobs;
};

struct Stall {
  std::string code;
  std::string why;
  std::string advice;
};

std::optional<Stall> stall_of(const LiveJob& job, const Circumstances& circumstances,
                              const Attendance& attendance) {
  const std::string id = to_string(job.id);
  if (job.state == Job::State::failed)
    return Stall{"failed", job.trouble, "see `primeherd status " + id + "`"};
  if (job.is_over()) return std::nullopt;
  if (circumstances.storage_error) {
    return Stall{"cannot-store", "nothing can be stored: " + *circumstances.storage_error,
                 "make room on that disk; the job then carries on"};
  }
  if (job.state == Job::State::paused) {
    return Stall{"paused", job.trouble.empty() ? "paused" : "paused: " + job.trouble,
                 "run `primeherd resume " + id + "`"};
  }
  if (job.local && !attendance.attended_local_jobs.contains(job.id)) {
    return Stall{"interrupted", "the command that ran it has stopped",
                 "run `primeherd " + to_string(job.question) + "` again, with the same options"};
  }
  if (!job.local && !circumstances.listen)
    return Stall{"coordinator-down", "the coordinator is down", "run `primeherd serve`"};
  if (job.settled_end == job.range().end)
    return Stall{"auditing", "being audited", "wait; all results are in"};
  const auto has_result = [](const auto& entry) { return !entry.second.results.empty(); };
  if (job.frontier == job.range().end && std::all_of(job.open.begin(), job.open.end(), has_result)) {
    return Stall{"repeating", "some tasks are being computed again, as a check",
                 "wait, or add a --trusted worker"};
  }
  if (!job.local && attendance.workers == 0) {
    return Stall{"no-workers", "no workers are connected",
                 "start one: primeherd-worker --join \"$(primeherd invite NAME)\""};
  }
  return std::nullopt;
}

void add_progress(const Herd& herd, const LiveJob& job, view::Job& shown) {
  double integers = static_cast<double>(job.counted());
  Seconds cost_left = job.is_over() ? Seconds{0} : herd.cost(job, {job.frontier, job.range().end});
  for (const auto& [begin, task] : job.open) {
    if (job.is_over()) break;  // what was in hand was dropped
    integers += task.fraction * static_cast<double>(task.interval.width());
    cost_left += (1 - task.fraction) * task.cost;
  }
  const double whole = std::max(static_cast<double>(job.range().width()), 1.0);
  shown.set_fraction(job.state == Job::State::done ? 1 : std::min(integers / whole, 0.9999));
  const auto rate =
      job.state == Job::State::running && !shown.has_stall() ? job.pace.rate(herd.now.steady) : std::nullopt;
  if (!rate) return;
  shown.set_integers_per_second(rate->integers_per_second);
  shown.set_seconds_left(cost_left.count() / rate->reference_cores);
}

void add_findings(const Herd& herd, const LiveJob& job, view::Job& shown) {
  *shown.mutable_checked() = checking_of(herd.records, job);
  const auto footing = footing_of(herd.records, job);
  if (footing && job.settled_end > 0) {
    shown.set_rests_on_claim(footing->is_claimed);
    shown.set_settled_x(to_string(job.settled_end - 1));
    shown.set_settled_pi(to_string(footing->pi + job.settled.primes));
  }
  if (job.state != Job::State::done) return;
  const auto answer =
      answer_of(job.question, job.range(), job.total, footing ? std::optional(footing->pi) : std::nullopt);
  if (answer) shown.set_answer(to_string(*answer));
}

std::string iso_time(WallTime time) {
  const std::time_t seconds = time;
  std::tm utc{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&seconds, &utc));
  return text.data();
}

std::string map_of(const Herd& herd, const LiveJob& job) {
  constexpr std::string_view kByPrecedence = "lwrs";
  const Interval range = job.range();
  std::string map(kMapParts, 's');
  const auto paint = [&](Interval stretch, char letter) {
    if (stretch.empty()) return;
    const auto first = static_cast<std::size_t>((stretch.begin - range.begin) * kMapParts / range.width());
    const auto last = static_cast<std::size_t>(((stretch.end - range.begin) * kMapParts - 1) / range.width());
    for (std::size_t part = first; part <= last; ++part) {
      if (kByPrecedence.find(letter) < kByPrecedence.find(map[part])) map[part] = letter;
    }
  };
  const auto is_active = [&herd](LeaseId id) { return herd.leases.at(id).active; };
  paint({job.frontier, range.end}, 'w');
  for (const auto& [begin, task] : job.open) {
    const bool is_leased = std::any_of(task.leases.begin(), task.leases.end(), is_active);
    paint(task.interval, is_leased ? 'l' : task.results.empty() ? 'w' : 'r');
  }
  return map;
}

void add_details(const Herd& herd, const LiveJob& job, view::Job& shown) {
  shown.set_map(map_of(herd, job));
  for (const auto& [begin, task] : job.open) {
    for (const LeaseId id : task.leases) {
      const LiveLease& lease = herd.leases.at(id);
      if (!lease.active || shown.in_flight_size() == kTasksShown) continue;
      view::TaskInFlight& entry = *shown.add_in_flight();
      entry.set_first(to_string(begin));
      entry.set_last(to_string(task.interval.end - 1));
      entry.set_volunteer(herd.roster[lease.volunteer].name);
      entry.set_host(herd.roster[lease.worker.machine].host);
      entry.set_fraction(lease.fraction);
      entry.set_seconds((herd.now.steady - lease.granted.value_or(lease.held_since)).count());
      entry.set_repeat(!task.results.empty());
    }
  }
  const std::vector<Event> events = herd.records.events(job.id, kEventsShown);
  for (auto event = events.rbegin(); event != events.rend(); ++event) {
    view::Event& entry = *shown.add_events();
    entry.set_time(iso_time(event->time));
    entry.set_job(static_cast<std::uint32_t>(event->job.value_or(JobId{})));
    entry.set_text(event->text);
  }
}

view::Job job_view(const Herd& herd, const LiveJob& job, const Circumstances& circumstances,
                   const Attendance& attendance) {
  constexpr std::array kStates{"running", "paused", "done", "cancelled", "failed"};
  view::Job shown;
  shown.set_id(static_cast<std::uint32_t>(job.id));
  shown.set_question(to_string(job.question));
  shown.set_state(kStates.at(static_cast<std::size_t>(job.state)));
  shown.set_workers(attendance.busy_with(job.id));
  shown.set_tasks_done(static_cast<double>(job.tasks_done));
  shown.set_retries(static_cast<double>(job.retries));
  if (!job.range().empty()) {
    shown.set_first(to_string(job.range().begin));
    shown.set_last(to_string(job.range().end - 1));
  }
  if (!job.is_over()) {
    for (const auto& tasks : job.waiting)
      shown.set_tasks_queued(shown.tasks_queued() + static_cast<std::uint32_t>(tasks.size()));
    shown.set_audits_pending(static_cast<std::uint32_t>(job.wanted_probes.size()));
  }
  if (const auto stall = stall_of(job, circumstances, attendance)) {
    shown.set_stall(stall->code);
    shown.set_why(stall->why);
    shown.set_advice(stall->advice);
  }
  if (job.state == Job::State::running && !job.trouble.empty()) shown.set_notice(job.trouble);
  add_progress(herd, job, shown);
  add_findings(herd, job, shown);
  return shown;
}

void add_suspended(const Roster& roster, view::Status& status) {
  for (const auto& [id, volunteer] : roster.volunteers()) {
    if (volunteer.standing == Volunteer::Standing::suspended) status.add_suspended(volunteer.name);
  }
  for (const auto& [id, machine] : roster.machines()) {
    if (machine.suspended) status.add_suspended(roster.name_of(id));
  }
}

}  // namespace

view::Checking checking_of(const Records& records, const Job& job) {
  const u128 whole = job.range().width();
  view::Checking checked;
  if (whole == 0) return checked;
  const Interval audited = audited_span(job);
  checked.set_audited_share(share_of(audited.width(), whole));
  checked.set_audit_checkpoints(audited.empty() ? 0 : job.trail.checkpoints);
  checked.set_audit_points(audited.empty() ? 0 : job.trail.points);
  checked.set_verified_share(share_of(job.counted() - unverified_width(records, job), whole));
  checked.set_replicated_share(share_of(job.replicated, whole));
  checked.set_trusted_share(share_of(job.trusted, whole));
  checked.set_unreplicated_share(share_of(job.unreplicated, whole));
  return checked;
}

view::Status status_of(const Herd& herd, const Circumstances& circumstances, std::optional<JobId> job,
                       bool detailed) {
  const Attendance attendance(herd);
  view::Status status;
  status.set_coordinator_up(circumstances.listen.has_value());
  status.set_listen(circumstances.listen.value_or(""));
  if (circumstances.storage_error) status.set_storage_error(*circumstances.storage_error);
  status.set_workers(attendance.workers);
  status.set_threads(attendance.threads);
  add_suspended(herd.roster, status);

  std::vector<const LiveJob*> jobs;
  std::size_t ended = 0;
  for (auto entry = herd.jobs.rbegin(); entry != herd.jobs.rend(); ++entry) {
    if (job ? entry->first == *job : !entry->second.is_over() || ++ended <= kEndedJobsShown)
      jobs.push_back(&entry->second);
  }
  for (auto entry = jobs.rbegin(); entry != jobs.rend(); ++entry) {
    view::Job& shown = *status.add_jobs() = job_view(herd, **entry, circumstances, attendance);
    if (job && detailed) add_details(herd, **entry, shown);
  }
  return status;
}

}  // namespace primeherd
