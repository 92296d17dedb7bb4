#pragma once

#include <deque>

#include "tests/simulation/harness/messages.hpp"

namespace primeherd::simulation {

/// Changes the right counts of a worker's nth result, from 0, or leaves them alone.
using Lie = std::function<void(Counts& counts, const Work& work, unsigned nth)>;

/// Ways to take tasks and never finish them.
enum class Hoarding { no, silently, without_progress, faking_progress, handing_back };

struct Character {
  /// Empty for a local worker.
  std::string invite;
  bool trusted = false;
  /// In reference cores.
  double speed = 1;
  Lie lie;
  Hoarding hoarding = Hoarding::no;
  /// For the worker of a local run.
  std::optional<JobId> only_job;
  /// On the world's clock.
  std::optional<Seconds> time_limit;
  /// It does nothing by itself.
  bool by_hand = false;
  /// What it adds to its nth result, if that is not of a sieve; 0 leaves it right.
  std::function<unsigned(unsigned nth)> error;
  unsigned threads = 1;
  std::uint64_t memory_bytes = kReferenceMemory;
  /// It knows only the kinds of task of format version 1.
  bool is_version_1 = false;
  /// What it says in place of its nth result, of any kind; null leaves it as it is.
  std::function<OutputPtr(const Work& work, const Output& output, unsigned nth)> tamper;
};

/// A worker process and its spool. The world calls `step` at `next_step`, and carries the messages.
struct Worker : Character {
  struct Computation {
    Assignment assignment;
    Seconds began{};
    Seconds duration{};
  };

  VolunteerId volunteer{};
  Introduction self;
  /// Only if it speaks over the wire.
  std::optional<SigningKey> key;
  bool online = true;
  Seconds next_step{};

  std::optional<Computation> current;
  std::deque<std::shared_ptr<const Report>> spool;
  /// All that it has finished, oldest first, and how many of those results were wrong.
  std::vector<Computation> finished;
  unsigned lies = 0;

  /// What it says now, if anything.
  std::optional<Request> step(Seconds now);
  void hear(const Request& request, const Reply& reply, Seconds now, const Policy& policy);
  /// A new process: the task in hand is lost, and the spool is kept.
  void restart();
  [[nodiscard]] Request reporting(const Claim& claim) const;
};

/// The claim of an honest worker. Beyond the table of primes it is invented, for jobs that nobody checks.
Claim honest_claim(const Assignment& assignment);

/// The same for a sieve task, after `change` has had its way with the counts.
Claim changed_claim(const Assignment& assignment, const std::function<void(Counts&)>& change);

}  // namespace primeherd::simulation
