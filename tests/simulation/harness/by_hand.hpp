#pragma once
// Single steps, for scenarios that say exactly what a worker does.

#include <algorithm>

#include "coordinator/rules/provenance.hpp"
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

/// Asks for a task and reports it, wrong by that many primes.
inline Assignment do_task(World& world, const Worker& worker, int error = 0) {
  Claim claim = honest_claim(ask_for_task(world, worker).value());
  add_primes(claim.counts, claim.assignment.work, 0, error);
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
  world.act([&](Herd& herd) { add_checkpoints(herd, {&value, 1}, {.origin = origin}); });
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
    for (const auto& computation : worker.finished) integers += computation.assignment.work.interval.width();
  }
  return integers;
}

}  // namespace primeherd::simulation
