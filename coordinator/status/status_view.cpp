#include <algorithm>

#include "common/system/text.hpp"
#include "coordinator/status/job_map.hpp"
#include "coordinator/status/stalls.hpp"

namespace primeherd {
namespace {

constexpr std::size_t kEndedJobsShown = 100;
constexpr std::size_t kTasksShown = 100;
constexpr std::size_t kEventsShown = 20;
/// The most that is shown for anything that is not done.
constexpr double kAlmostDone = 0.9999;

void add_report(const JobReport& report, view::Job& shown) {
  shown.set_question(report.question);
  *shown.mutable_checked() = view_of(report.checks);
  shown.set_audits_pending(static_cast<std::uint32_t>(report.audits_pending));
  if (!report.integers.empty()) {
    shown.set_first(to_string(report.integers.begin));
    shown.set_last(to_string(report.integers.end - 1));
  }
  shown.set_rests_on_claim(report.is_known_from_claim || report.rests_on_claim);
  if (report.known_so_far) {
    shown.set_settled_x(to_string(report.known_so_far->first));
    shown.set_settled_pi(to_string(report.known_so_far->second));
  }
  if (report.answer) shown.set_answer(*report.answer);
}

void add_lanes(const LiveJob& job, const std::vector<LaneProgress>& progress, const Attendance& attendance,
               view::Job& shown) {
  for (LaneIndex index = 0; index < job.lanes.size(); ++index) {
    const unsigned workers = attendance.busy_with(job.id, index);
    shown.set_workers(shown.workers() + workers);
    const LanePlan& plan = job.meaning->lanes()[index];
    if (plan.name.empty()) continue;
    view::Lane& lane = *shown.add_lanes();
    lane.set_name(plan.name);
    lane.set_title(plan.title);
    lane.set_fraction(job.lanes[index].is_settled() ? 1 : std::min(progress[index].fraction, kAlmostDone));
    lane.set_share(progress[index].share);
    lane.set_workers(workers);
  }
}

void add_pace(const Core& core, const LiveJob& job, Seconds cost_left, const std::optional<Stall>& stall,
              view::Job& shown) {
  if (job.state != Job::State::running || (stall && !stall->time_left)) return;
  if (stall) shown.set_seconds_left(stall->time_left->count());
  const auto rate = job.pace.rate(core.now.steady);
  if (!rate) return;
  // The positions of other lanes are no integers that were sieved.
  if (!shown.first().empty()) shown.set_integers_per_second(rate->width_per_second);
  if (!stall) shown.set_seconds_left(cost_left.count() / rate->reference_cores);
}

void add_times(const Core& core, const LiveJob& job, view::Job& shown) {
  if (job.created != 0) shown.set_created(iso_time(job.created));
  if (job.ended != 0) shown.set_ended(iso_time(job.ended));
  shown.set_run_seconds(job.run_time.count());
  const WallTime still = core.now.wall - job.last_moved;
  if (shown.has_stall() && !job.is_over() && job.last_moved != 0 && still > 1 && shown.workers() == 0)
    shown.set_stalled_seconds(static_cast<double>(still));
}

void add_details(const Core& core, const LiveJob& job, view::Job& shown) {
  for (const auto& [key, task] : core.queue.tasks(job.id)) {
    for (const LiveLease* lease : core.leases.on(key)) {
      if (!lease->active || shown.in_flight_size() == kTasksShown) continue;
      view::TaskInFlight& entry = *shown.add_in_flight();
      entry.set_first(to_string(key.begin));
      entry.set_last(to_string(task.interval.end - 1));
      entry.set_volunteer(core.roster[lease->volunteer].name);
      entry.set_host(core.roster[lease->worker.machine].host);
      entry.set_fraction(lease->fraction);
      entry.set_seconds((core.now.steady - lease->granted.value_or(lease->held_since)).count());
      entry.set_repeat(!task.results.empty());
      if (shown.lanes_size() > 0) entry.set_lane(job.meaning->lanes()[key.lane].title);
    }
  }
  const std::vector<Event> events = core.records.events(job.id, kEventsShown);
  for (auto event = events.rbegin(); event != events.rend(); ++event) {
    view::Event& entry = *shown.add_events();
    entry.set_time(iso_time(event->time));
    entry.set_job(static_cast<std::uint32_t>(event->job.value_or(JobId{})));
    entry.set_text(event->text);
  }
}

/// What can be said without the job's kind.
view::Job row_view(const Core& core, const LiveJob& job) {
  view::Job shown;
  shown.set_id(static_cast<std::uint32_t>(job.id));
  shown.set_kind(job.kind);
  if (!job.name.empty()) shown.set_name(job.name);
  shown.set_priority(job.priority);
  shown.set_state(state_in_words(job.state));
  shown.set_tasks_done(static_cast<double>(job.tasks_done));
  shown.set_retries(static_cast<double>(job.retries));
  shown.set_tasks_queued(static_cast<std::uint32_t>(core.queue.waiting_count(job.id)));
  if (job.state == Job::State::running && !job.trouble.empty()) shown.set_notice(job.trouble);
  return shown;
}

view::Job broken_view(const Core& core, const LiveJob& job, const std::string& why) {
  view::Job shown = row_view(core, job);
  shown.set_question(plain_text(job.kind));
  *shown.mutable_checked() = view_of(Checks());
  if (job.state != Job::State::failed) {
    shown.set_notice(plain_text(why));
    return shown;
  }
  shown.set_stall("failed");
  shown.set_why(job.trouble);
  shown.set_advice("resume it with a version of primeherd that can read it, or run `primeherd delete " +
                   to_string(job.id) + "`");
  return shown;
}

view::Job job_view(const Herd& herd, const LiveJob& job, const Circumstances& circumstances,
                   const Attendance& attendance, bool detailed) {
  const Core& core = herd.state();
  view::Job shown = row_view(core, job);
  if (job.state == Job::State::deleted) return shown;
  if (job.why_unreadable) return broken_view(core, job, *job.why_unreadable);
  add_report(dynamic_cast<const AnsweringKind&>(*job.meaning).report(&herd.records(), job), shown);

  const std::vector<LaneProgress> progress = progress_of(core, job);
  shown.set_fraction(job.state == Job::State::done ? 1 : std::min(fraction_of(progress), kAlmostDone));
  add_lanes(job, progress, attendance, shown);
  Seconds cost_left{0};
  for (const LaneProgress& lane : progress) cost_left += lane.cost_left;
  const auto stall = stall_of(core, job, cost_left, circumstances, attendance);
  if (stall) {
    shown.set_stall(stall->code);
    shown.set_why(stall->why);
    shown.set_advice(stall->advice);
  }
  add_pace(core, job, cost_left, stall, shown);
  add_times(core, job, shown);
  if (!detailed) return shown;
  shown.set_map(map_of(core, job, progress));
  add_details(core, job, shown);
  return shown;
}

/// In ascending order, without subjobs.
std::set<JobId> jobs_to_list(const Core& core) {
  const std::vector<JobId> ended = core.records.ended_jobs(kEndedJobsShown);
  std::set<JobId> ids(ended.begin(), ended.end());
  for (const auto& [id, job] : core.jobs.loaded()) {
    if (!job.parent && !job.is_over()) ids.insert(id);
  }
  return ids;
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

view::Status status_of(const Herd& herd, const Circumstances& circumstances, std::optional<JobId> job,
                       bool detailed) {
  const Core& core = herd.state();
  const Attendance attendance(core);
  view::Status status;
  status.set_coordinator_up(circumstances.listen.has_value());
  status.set_listen(circumstances.listen.value_or(""));
  if (circumstances.storage_error) status.set_storage_error(*circumstances.storage_error);
  status.set_workers(attendance.workers);
  status.set_threads(attendance.threads);
  status.set_reference_cores(speed_of_volunteers(core, nullptr));
  add_suspended(core.roster, status);

  for (const JobId id : job ? std::set{*job} : jobs_to_list(core)) {
    const auto add = [&](const LiveJob& live) {
      view::Job& shown = *status.add_jobs();
      try {
        shown = on_behalf_of(
            live, [&] { return job_view(herd, live, circumstances, attendance, job && detailed); });
      } catch (const JobFault& fault) {  // looking has changed nothing, so the job need not be stopped
        shown = broken_view(core, live, fault.what());
      }
    };
    if (const LiveJob* loaded = core.jobs.find(id)) {
      add(*loaded);
    } else {
      add(core.jobs.read(id));
    }
  }
  return status;
}

}  // namespace primeherd
