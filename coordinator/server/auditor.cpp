#include "coordinator/server/auditor.hpp"

#include <algorithm>

#include "coordinator/rules/rules.hpp"

namespace primeherd {
namespace {

/// Long probes are few at a time, for their memory. Short ones have places of their own, so that a short job
/// never waits for a long job's audit.
constexpr Seconds kLongProbe{10};
constexpr std::ptrdiff_t kMostOfEachLength = 2;
constexpr int kMostSetbacks = 3;
constexpr Seconds kPauseAfterSetback{2};

}  // namespace

void Auditor::note_setback(JobId job, Seconds now, const std::exception& error) {
  Setback& setback = setbacks_[job];
  setback = {setback.count + 1, now, error.what()};
}

void Auditor::collect(Herd& herd) {
  for (auto entry = processes_.begin(); entry != processes_.end();) {
    const JobId job = entry->first;
    const u128 position = entry->second.x() + 1;
    std::optional<u128> pi;
    try {
      pi = entry->second.result(Seconds{0});
      if (!pi) {
        ++entry;
        continue;
      }
      setbacks_.erase(job);
    } catch (const std::runtime_error& error) {
      note_setback(job, herd.now.steady, error);
    }
    entry = processes_.erase(entry);
    if (pi) probe_finished(herd, job, position, *pi);
  }
  std::erase_if(setbacks_, [&herd](const auto& entry) {
    if (entry.second.count < kMostSetbacks) return false;
    if (herd.running.contains(entry.first)) pause(herd, entry.first, entry.second.cause);
    return true;
  });
}

void Auditor::dispatch(const Herd& herd, const std::function<bool(const Job&)>& is_chosen) {
  const auto wants_probe = [&](const LiveJob& job) {
    return job.state == Job::State::running && !job.wanted_probes.empty() && is_chosen(job);
  };
  std::erase_if(processes_, [&](const auto& entry) { return !wants_probe(herd.jobs.at(entry.first)); });

  const auto is_long = [&herd](u128 x) { return herd.policy.probe_cost(x) > kLongProbe; };
  for (const JobId id : herd.running) {
    const LiveJob& job = herd.jobs.at(id);
    if (!wants_probe(job) || processes_.contains(id)) continue;
    if (setbacks_.contains(id) && herd.now.steady - setbacks_[id].time < kPauseAfterSetback) continue;
    const u128 x = job.wanted_probes.front() - 1;
    const auto is_alike = [&](const auto& entry) { return is_long(entry.second.x()) == is_long(x); };
    if (std::count_if(processes_.begin(), processes_.end(), is_alike) >= kMostOfEachLength) continue;
    try {
      // Threads would only get in each other's way on a short one.
      processes_.try_emplace(id, x, herd.policy.probe_cost(x) > Seconds{1} ? threads_ : 1);
    } catch (const std::runtime_error& error) {
      note_setback(id, herd.now.steady, error);
    }
  }
}

std::vector<int> Auditor::descriptors() const {
  std::vector<int> all;
  for (const auto& [id, process] : processes_) all.push_back(process.descriptor());
  return all;
}

}  // namespace primeherd
