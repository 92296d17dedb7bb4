#pragma once
// Single steps, for scenarios that say exactly what a worker does.

#include <algorithm>

#include "coordinator/status/views.hpp"
#include "tests/simulation/harness/oracle.hpp"
#include "tests/simulation/harness/truth.hpp"

namespace primeherd::simulation {

inline Worker& add_by_hand(World& world, const std::string& invite, bool trusted = false) {
  return world.add({.invite = invite, .trusted = trusted, .by_hand = true});
}

inline std::optional<Assignment> ask_for_task(World& world, const Worker& worker) {
  return world.call(worker, {Request::Kind::ask}).task;
}

inline Receipt hand_in(World& world, const Worker& worker, const Claim& claim) {
  return world.call(worker, worker.reporting(claim)).receipt.value();
}

/// Asks for a task and reports it, wrong by that much.
inline Assignment do_task(World& world, const Worker& worker, int error = 0) {
  const Assignment task = ask_for_task(world, worker).value();
  Claim claim = honest_claim(task);
  if (error != 0 && is_sieved(task.work)) {
    claim = changed_claim(task, [&](Counts& counts) { add_primes(counts, task.work, 0, error); });
  } else if (error != 0) {
    claim.output = with_error(*claim.output, error);
  }
  insist(hand_in(world, worker, claim).outcome == Receipt::Outcome::accepted, "a result was not accepted");
  return claim.assignment;
}

/// One prime too many in the task that holds the integer.
inline Lie lie_at(u128 integer) {
  return [integer](Counts& counts, const Work& work, unsigned) {
    if (work.interval.contains(integer)) add_primes(counts, work, 0, 1);
  };
}

inline void add_checkpoint(World& world, u128 x, int error = 0,
                           Checkpoint::Origin origin = Checkpoint::Origin::added) {
  const OfferedValue value{x, true_pi(x) + error};
  world.act([&](Herd& herd) { herd.provenance().add({&value, 1}, {.origin = origin}); });
}

/// "claimed", "confirmed", "disputed" or "none"; with " and wrong" if it is usable but not π(x).
inline std::string standing_at(const World& world, u128 x) {
  const auto checkpoint = world.herd().checkpoints().find(x);
  if (!checkpoint) return "none";
  const bool misleads = checkpoint->is_usable() && checkpoint->pi != true_pi(x);
  return to_string(checkpoint->standing) + (misleads ? " and wrong" : "");
}

inline bool was_announced(const World& world, const std::string& words) {
  const std::vector<Event> events = world.books().events(std::nullopt, 1000);
  return std::any_of(events.begin(), events.end(),
                     [&words](const Event& event) { return event.text.find(words) != std::string::npos; });
}

/// The integers that all workers together have finished counting, repeats included.
inline u128 integers_counted(const World& world) {
  u128 integers = 0;
  for (const Worker& worker : world.workers()) {
    for (const auto& computation : worker.finished) {
      if (is_sieved(computation.assignment.work)) integers += computation.assignment.work.interval.width();
    }
  }
  return integers;
}

/// How many values of π the referee has counted for audits.
inline std::size_t points_counted(World& world) {
  const auto& finished = world.referee().finished;
  return std::count_if(finished.begin(), finished.end(),
                       [](const auto& one) { return !is_sieved(one.assignment.work); });
}

inline JobId run(World& world, const Order& order) {
  const JobId job = world.submit(order);
  world.finish();
  return job;
}

/// As `status --json JOB` shows it while `serve` runs.
inline view::Job shown(const World& world, JobId id) {
  return status_of(world.herd(), {"127.0.0.1:6161"}, id, false).jobs(0);
}

}  // namespace primeherd::simulation
