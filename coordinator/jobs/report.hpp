#pragma once
// What any kind of job has to say to people and scripts.

#include <algorithm>

#include "coordinator/checkpoints/checkpoints.hpp"

namespace primeherd {

/// Exactly 0 or 1 only if it is so.
double share_of(u128 part, u128 whole);

/// How a job's work was checked. Shares are parts of the whole, from 0 to 1.
struct Checks {
  /// Between independent values of π that the number of primes agrees with, and how many of each sort those
  /// are.
  double audited = 0;
  std::uint32_t checkpoints = 0;
  std::uint32_t points = 0;
  /// Audited, replicated or trusted.
  double verified = 0;
  /// These add up to the part that is settled.
  double replicated = 0;
  double trusted = 0;
  double unreplicated = 0;
  /// All that is trusted was computed by the machine that asked.
  bool is_local = false;
  /// A second run, with other parameters, gave the same answer.
  bool is_double_checked = false;
  /// If so: no machine's word alone stands for work in both runs. Nothing if that was not recorded.
  std::optional<bool> are_runs_apart;

  [[nodiscard]] double settled() const { return std::min(replicated + trusted + unreplicated, 1.0); }
};

/// The shares by assurance, over all lanes. Each lane counts in proportion to its weight.
Checks checks_of(const Job& job, const std::vector<double>& lane_weights);

/// "computed once on this machine", "12% computed twice and 88% once by untrusted volunteers".
std::string authorship_in_words(const Checks& checks);

/// What an audit has compared the counts with: "2 checkpoints and 1 combinatorial count".
std::string audit_basis(std::uint32_t checkpoints, std::uint32_t points);

struct JobReport {
  /// As one would type it.
  std::string question;
  /// Of a job that is done: one line of text. Nothing if its lines are all its answer, or if `why_no_answer`
  /// says why not.
  std::optional<std::string> answer;
  std::string why_no_answer;
  Checks checks;
  /// One sentence on what was checked and what was not, and one more on a checkpoint that it starts from.
  std::string summary;
  /// The value of π that the answer starts from or is stored as, and whether that is only a claim.
  std::optional<Checkpoint> checkpoint;
  bool rests_on_claim = false;
  /// What the user should know besides, a line each.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;

  /// The integers that it sieves, if that is all that it does.
  Interval integers;
  /// Those of them whose counts an audit has confirmed.
  Interval audited;
  /// The furthest x at which π is known from it so far, and the value.
  std::optional<std::pair<u128, u128>> known_so_far;
  bool is_known_from_claim = false;
  /// Values of π that it waits for.
  std::size_t audits_pending = 0;
  /// Until `serve` runs, a referee has nothing to do for it but to count those.
  bool needs_referee_only_for_audits = false;

  /// Its lines are printed in place of `answer`.
  bool has_lines = false;

  /// For an answer that starts from `checkpoint`: adds to the summary how that value was checked.
  void add_checks_of_start(const Checkpoints& known);
};

}  // namespace primeherd
