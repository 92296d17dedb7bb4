#pragma once
// The sum of the tasks between two positions must be the difference of π there. audit.cpp walks along the
// known values, audit_search.cpp finds the cause of a mismatch, and audit_plan.cpp has more values computed.

#include "coordinator/jobs/combinatorial/audit_counts.hpp"
#include "coordinator/jobs/sieve/findings.hpp"

namespace primeherd {

/// One step of a sieve job's audit. It keeps nothing itself: all is in the job's state.
class Audit {
 public:
  /// The references outlive it.
  Audit(JobControl& control, const JobServices& services, const Job& job, SieveState& state)
      : control_(control),
        services_(services),
        job_(job),
        state_(state),
        findings_{services.records, job, state},
        counts_(control, services.audit, job) {}

  /// Does a bounded amount of work. `finished` means that all that is settled has been checked as far as it
  /// will be.
  JobKind::Step advance();
  /// The subjob that computed π at this position is being checked again.
  void withdraw_point(u128 position);

 private:
  using Step = JobKind::Step;

  /// A value of π at a position. With neither a point nor a checkpoint, it is the 0 below the first prime.
  struct KnownValue {
    u128 position = 0;
    u128 pi = 0;
    bool is_point = false;
    std::optional<Checkpoint> checkpoint;

    [[nodiscard]] bool is_solid() const { return !checkpoint || checkpoint->solid; }
    [[nodiscard]] bool is_independent() const { return !checkpoint || checkpoint->is_independent(); }
  };

  // The walk.
  [[nodiscard]] std::optional<KnownValue> known_at(u128 position) const;
  [[nodiscard]] std::optional<u128> next_candidate() const;
  [[nodiscard]] u128 next_bound(u128 position) const;
  [[nodiscard]] bool agrees(u128 pi, u128 primes) const;
  Step walk();
  void extend(const KnownValue& value, u128 primes);
  void confirm_claims_passed();
  void note_point(u128 position, u128 pi);

  // The search.
  Step investigate(const KnownValue& right);
  bool recompute(Interval span, Demand demand, const char* why);
  void blame_values(const KnownValue& left, const KnownValue& right);
  bool recheck_source(const KnownValue& value, const std::string& why);
  /// True once the doubted results have been audited or confirmed.
  bool clear_doubt();

  // The plan.
  [[nodiscard]] Seconds cost_of(Interval span) const { return control_.cost({span, state_.work.kind}); }
  [[nodiscard]] Seconds point_cost(u128 position) const;
  [[nodiscard]] Seconds spare_budget() const;
  [[nodiscard]] bool has_independent_value(u128 position) const;
  [[nodiscard]] std::optional<u128> bound_inside(Interval span, double part) const;
  void request_point(u128 position);
  void buy_point(std::optional<u128> position);
  void plan_points();
  void open_plan();
  void replace_lost_ends();
  void start_round_if_due();
  void close_plan();
  /// Takes the values of finished subjobs, and starts one for the next wanted position.
  void tend_subjobs();

  JobControl& control_;
  const JobServices& services_;
  const Job& job_;
  SieveState& state_;
  const SieveFindings findings_;
  AuditCounts counts_;
};

}  // namespace primeherd
