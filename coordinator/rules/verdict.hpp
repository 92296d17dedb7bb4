#pragma once
// Which results settle a task, as pure functions.

#include <span>

#include "coordinator/rules/herd.hpp"

namespace primeherd {

struct Verdict {
  /// `open` if more results are needed.
  Assurance assurance = Assurance::open;
  /// If settled: a right result. Any with another digest is wrong.
  const Result* winner = nullptr;
  /// The results disagree, so only the house can settle it.
  bool disputed = false;
  /// The house has tried several times and agrees with nobody, itself included.
  bool hopeless = false;
};

Verdict judge(Demand demand, std::span<const Result> results);

Need need_of(const OpenTask& task);

/// Whether a result from this volunteer would bring the task closer to being settled.
bool is_eligible(const OpenTask& task, const Volunteer& volunteer);

/// A trusted machine checks its next result, be that a task's first or a repeat.
bool is_newcomer(const Volunteer& volunteer);

/// The chance that a volunteer's next result is repeated.
double repeat_share(const Policy& policy, const Volunteer& volunteer);

/// Decided when a task's first result or a newcomer's is in, from a uniform draw in [0, 1).
Demand demand_for(const Policy& policy, Verify verify, const Volunteer& author, double draw);

}  // namespace primeherd
