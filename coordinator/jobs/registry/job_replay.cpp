#include "coordinator/jobs/registry/job_replay.hpp"

#include "common/tasks/encoding.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/jobs/sieve/state.hpp"

namespace primeherd {

JobReplay::JobReplay(const Order& order)
    : kind_(make_job_kind(order)), job_{order, JobId{}, Job::State::done} {
  require_form(order.kind != kSieveKind, "a sieve job needs its stored audit");
  for (const Work& lane : lanes())
    job_.lanes.push_back({lane.interval, lane.interval.end, lane.interval.begin});
}

std::vector<Work> JobReplay::lanes() const {
  std::vector<Work> all;
  for (const LanePlan& lane : kind_->lanes()) all.push_back(lane.work);
  return all;
}

void JobReplay::add(LaneIndex index, Interval interval, const Output& output, Assurance assurance) {
  Lane& lane = job_.lanes.at(index);
  check_invariant(interval.begin == lane.settled_end, "tasks are replayed in order");
  lane.prefix = kind_->fold(lane.prefix, {.lane = index,
                                          .interval = interval,
                                          .assurance = assurance,
                                          .summary = kind_->summarize(index, interval, output)});
  lane.settled_end = interval.end;
  lane.width_resting_on(assurance) += interval.width();
}

}  // namespace primeherd
