#include "coordinator/monitor/web/observer.hpp"

#include <fmt/format.h>

#include "common/protocol/json.hpp"
#include "common/system/console.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/monitor/web/metrics.hpp"
#include "coordinator/monitor/web/verified_map.hpp"
#include "coordinator/status/job_order.hpp"
#include "coordinator/status/views.hpp"

namespace primeherd {
namespace {

constexpr Seconds kFreshFor{1};
constexpr Seconds kPatience{5};
constexpr Seconds kHistoryInterval{2};
/// Listing machines takes the server time for each, so a long list is fetched less often.
constexpr Seconds kRestPerMachine{0.001};

constexpr std::size_t kUnfinishedJobsShown = 8;
constexpr std::size_t kEndedJobsShown = 4;
constexpr int kLeadersShown = 20;

double integers_per_second(const view::Status& status) {
  double sum = 0;
  for (const view::Job& job : status.jobs()) sum += job.integers_per_second();
  return sum;
}

double wall_seconds() { return Seconds(std::chrono::system_clock::now().time_since_epoch()).count(); }

}  // namespace

Observer::Observer(const StateDirectory& directory)
    : control_(directory), store_(Store::open_to_read(directory.database())) {
  if (!store_) throw std::runtime_error("cannot read " + directory.database().string());
  thread_ = std::thread([this] { run(); });
}

Observer::~Observer() {
  stop();
  thread_.join();
}

void Observer::stop() {
  const std::lock_guard lock(mutex_);
  stop_.raise();
  changed_.notify_all();
}

std::shared_ptr<const Sight> Observer::look() {
  std::unique_lock lock(mutex_);
  if (sight_ && steady_now() - sight_->taken < kFreshFor) return sight_;
  sight_.reset();
  is_wanted_ = true;
  changed_.notify_all();
  changed_.wait_for(lock, kPatience, [this] { return sight_ || stop_.raised(); });
  return sight_;
}

void Observer::run() {
  std::string last_failure;
  for (Seconds history_due = steady_now(); !stop_.raised();) {
    std::unique_lock lock(mutex_);
    const bool is_wanted =
        changed_.wait_for(lock, history_due - steady_now(), [this] { return is_wanted_ || stop_.raised(); });
    lock.unlock();
    try {
      const view::Status status = fetch_status(0, is_wanted);
      if (steady_now() >= history_due) {
        history_.add(wall_seconds(), integers_per_second(status));
        history_due = steady_now() + kHistoryInterval;
      }
      if (!is_wanted) continue;
      auto sight = std::make_shared<const Sight>(take_sight(status));
      lock.lock();
      sight_ = std::move(sight);
      is_wanted_ = false;
      changed_.notify_all();
    } catch (const std::exception& error) {
      if (stop_.raised()) return;
      if (std::exchange(last_failure, error.what()) != error.what())
        console::log_trouble("The web page cannot be brought up to date: " + last_failure);
      static_cast<void>(stop_.wait(kFreshFor));
    }
  }
}

view::Status Observer::fetch_status(std::uint32_t job, bool tries_storage) {
  control::Request request;
  request.mutable_status()->set_job(job);
  request.mutable_status()->set_detailed(true);
  request.mutable_status()->set_try_storage(tries_storage);
  return control_.call(request, stop_).status();
}

void Observer::refresh_workers() {
  if (steady_now() < workers_due_) return;
  control::Request request;
  request.mutable_workers();
  workers_ = std::move(*control_.call(request, stop_).mutable_workers());
  workers_due_ = steady_now() + kRestPerMachine * workers_.workers_size();
}

void Observer::add_job(std::uint32_t id, view::Overview& overview, Sight& sight) {
  view::Job& shown = *overview.mutable_status()->add_jobs() = fetch_status(id).jobs(0);
  shown.clear_in_flight();
  const Store::Snapshot snapshot(*store_);
  const Job job = store_->job(JobId{id}).value();
  if (shown.map().empty()) {  // its kind cannot be read
    sight.curves_json[job.id] = to_json(view::Plots());
    return;
  }
  shown.set_map(with_verification(*store_, job, shown.map()));
  const std::string version =
      fmt::format("{} {} {}", job.lanes.empty() ? "" : to_string(job.lanes[0].settled_end), job.revision,
                  shown.settled_pi());
  KeptCurves& kept = curves_[job.id];
  if (kept.version != version) kept = {version, to_json(make_job_kind(job)->plots(*store_, job))};
  sight.curves_json[job.id] = kept.json;
}

Sight Observer::take_sight(const view::Status& status) {
  Sight sight;
  if (status.has_storage_error()) sight.trouble = status.storage_error();
  refresh_workers();
  sight.metrics = metrics_text(status, workers_);

  view::Overview overview;
  *overview.mutable_status() = status;
  overview.mutable_status()->clear_jobs();
  const auto add_jobs = [&](const JobList& jobs, std::size_t limit) {
    for (std::size_t i = 0; i < std::min(jobs.size(), limit); ++i) add_job(jobs[i]->id(), overview, sight);
  };
  const JobList unfinished = unfinished_jobs(status);
  add_jobs(unfinished, kUnfinishedJobsShown);
  add_jobs(ended_jobs(status), kEndedJobsShown);
  std::erase_if(curves_, [&sight](const auto& kept) { return !sight.curves_json.contains(kept.first); });
  overview.set_unfinished_jobs(static_cast<std::uint32_t>(unfinished.size()));

  overview.set_volunteers(workers_.volunteers_size());
  for (int i = 0; i < std::min(workers_.volunteers_size(), kLeadersShown); ++i)
    *overview.add_leaders() = workers_.volunteers(i);
  history_.show_in(overview);
  sight.overview_json = to_json(overview);
  sight.taken = steady_now();
  return sight;
}

}  // namespace primeherd
