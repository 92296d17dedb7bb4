#include "coordinator/rules/herd.hpp"

#include <algorithm>

#include "coordinator/rules/leases.hpp"
#include "coordinator/rules/reuse.hpp"
#include "coordinator/rules/settlement.hpp"

namespace primeherd {

Herd::Herd(Records& storage, Policy numbers, std::function<std::uint64_t()> chance, Moment start)
    : records(storage), policy(std::move(numbers)), random(std::move(chance)), now(start), roster(storage) {
  for (const Job& job : records.jobs()) jobs.emplace(job.id, LiveJob{job});
  for (auto& [id, job] : jobs) {
    if (job.state == Job::State::running) running.insert(id);
    if (!job.is_over()) find_donors(*this, job);
  }
  for (const Task& task : records.open_tasks()) {
    LiveJob& job = jobs.at(task.job);
    requeue(*this, job, load_task(*this, job, task));
  }
  for (const Lease& lease : records.leases()) restore_lease(*this, lease);
  for (const Probe& probe : records.pending_probes())
    jobs.at(probe.job).wanted_probes.push_back(probe.position);
  changed = running;  // a crash may have cut their upkeep short
  machines_stored = now.steady;
}

Seconds Herd::cost(const Job& job, Interval part, std::uint64_t memory_bytes) const {
  return part.empty() ? Seconds{0} : policy.work_cost({part, job.work.grid, job.work.engine}, memory_bytes);
}

double Herd::draw() const { return static_cast<double>(random() >> 11) * 0x1p-53; }

Seconds Herd::request_interval() const {
  // About a thousand calls a second in all, until that would endanger leases.
  return std::clamp(Seconds{static_cast<double>(roster.workers().size()) / 1000}, Seconds{0.25},
                    std::max(policy.lease_time / 6, Seconds{0.25}));
}

bool Herd::is_silent(Seconds last_heard) const {
  return now.steady - last_heard > 3 * request_interval() + policy.straggler_margin;
}

void Herd::announce(std::optional<JobId> job, std::string text) {
  news.push_back({now.wall, job, std::move(text)});
  records.add(news.back());
}

void Herd::nudge_idle(std::size_t count) {
  for (auto worker = idle.begin(); worker != idle.end() && count > 0; --count) {
    nudges.push_back(*worker);
    worker = idle.erase(worker);
  }
  nudges.insert(nudges.end(), idle_house.begin(), idle_house.end());
  idle_house.clear();
}

}  // namespace primeherd
