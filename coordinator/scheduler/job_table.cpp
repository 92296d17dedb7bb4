#include "coordinator/scheduler/job_table.hpp"

#include "common/numbers/input_error.hpp"
#include "common/tasks/encoding.hpp"

namespace primeherd {

namespace {

/// Stands in for the kind of a job that cannot be read, and keeps its row as it is.
class UnreadableKind final : public JobKind {
 public:
  explicit UnreadableKind(const Job& job)
      : name_(job.kind), details_(job.details), lanes_(job.lanes.size()) {}

  [[nodiscard]] std::string question() const override { return name_; }
  [[nodiscard]] std::string details() const override { return details_; }
  [[nodiscard]] const std::vector<LanePlan>& lanes() const override { return lanes_; }
  [[nodiscard]] std::string summarize(LaneIndex /*lane*/, Interval /*interval*/,
                                      const Output& /*output*/) const override {
    refuse();
  }
  [[nodiscard]] std::string fold(const std::string& /*prefix*/, const Task& /*task*/) const override {
    refuse();
  }
  Step advance(JobControl& /*control*/, const Job& /*job*/) override { refuse(); }

 private:
  [[noreturn]] static void refuse() { throw Malformed("this version cannot read the job"); }

  std::string name_;
  std::string details_;
  std::vector<LanePlan> lanes_;
};

}  // namespace

JobTable::JobTable(Records& records, JobKindFactory make_kind)
    : records_(records), make_kind_(std::move(make_kind)) {
  for (const JobId id : records.unfinished_jobs()) at(id);
  changed_ = running_;  // a crash may have cut their upkeep short
}

LiveJob JobTable::read(JobId id) const {
  const auto row = records_.job(id);
  if (!row) throw InputError("there is no job " + to_string(id) + "; `primeherd jobs` lists them");
  LiveJob job{*row};
  try {
    job.meaning = make_kind_(job);
    require_form(job.meaning->lanes().size() == job.lanes.size(), "it has the wrong number of lanes");
  } catch (const std::exception& error) {
    job.why_unreadable = std::string("it cannot be read: ") + error.what();
    if (!job.is_over()) throw JobFault(job.parent.value_or(id), *job.why_unreadable);
    job.meaning = std::make_unique<UnreadableKind>(job);
  }
  return job;
}

const std::set<JobId>& JobTable::failed() {
  if (!failed_) {
    const std::vector<JobId> stored = records_.failed_jobs();
    failed_.emplace(stored.begin(), stored.end());
  }
  return *failed_;
}

LiveJob& JobTable::at(JobId id) {
  if (const auto found = jobs_.find(id); found != jobs_.end()) return found->second;
  LiveJob& job = jobs_.emplace(id, read(id)).first->second;
  if (job.state == Job::State::running) running_.insert(id);
  passing_.insert(id);
  return job;
}

LiveJob& JobTable::change(JobId id) {
  LiveJob& job = at(id);
  changed_.insert(id);
  return job;
}

const LiveJob* JobTable::find(JobId id) const {
  const auto found = jobs_.find(id);
  return found == jobs_.end() ? nullptr : &found->second;
}

LiveJob& JobTable::add(const Order& order, std::unique_ptr<JobKind> meaning) {
  const auto last =
      records_.last_job_below(order.parent ? JobId{UINT32_MAX} : kFirstSubjob).value_or(JobId{});
  const auto next = JobId{static_cast<std::uint32_t>(last) + 1};
  const JobId id = order.parent ? std::max(next, kFirstSubjob) : next;
  LiveJob& job = jobs_[id] = LiveJob{{order, id}, std::move(meaning)};
  add_lanes(job);
  set_state(job, Job::State::running);
  return job;
}

void JobTable::set_state(LiveJob& job, Job::State state) {
  if (job.state == Job::State::failed || state == Job::State::failed) failed_.reset();
  job.state = state;
  job.trouble.clear();
  if (state == Job::State::running) {
    running_.insert(job.id);
  } else {
    running_.erase(job.id);
  }
  changed_.insert(job.id);
  passing_.insert(job.id);
  store(job);  // at once, since jobs are looked up by their stored state
}

bool JobTable::add_lanes(LiveJob& job) {
  const std::vector<LanePlan>& plans = job.meaning->lanes();
  const std::size_t known = job.lanes.size();
  for (std::size_t lane = known; lane < plans.size(); ++lane) {
    const Interval range = plans[lane].work.interval;
    job.lanes.push_back({range, range.begin, range.begin});
  }
  return job.lanes.size() > known;
}

void JobTable::store(LiveJob& job) {
  job.details = on_behalf_of(job, [&job] { return job.meaning->details(); });
  records_.put(job);
}

void JobTable::end_batch() {
  for (const JobId id : changed_) store(jobs_.at(id));
  std::erase_if(passing_, [this](JobId id) {
    if (changed_.contains(id)) return false;
    if (jobs_.at(id).is_over()) jobs_.erase(id);
    return true;
  });
}

void JobTable::check_invariants() const {
  for (const auto& [id, job] : jobs_) {
    check_invariant(running_.contains(id) == (job.state == Job::State::running), "running jobs are listed");
    check_invariant(job.lanes.size() == job.meaning->lanes().size(), "a job has the lanes of its kind");
    for (const Lane& lane : job.lanes) {
      check_invariant(lane.range.begin <= lane.settled_end && lane.settled_end <= lane.frontier &&
                          lane.frontier <= lane.range.end,
                      "a lane's marks are in order");
    }
  }
}

}  // namespace primeherd
