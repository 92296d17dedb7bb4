#include <fmt/format.h>

#include "coordinator/checkpoints/checkpoints.hpp"
#include "coordinator/checkpoints/value_checks.hpp"
#include "coordinator/jobs/sieve/findings.hpp"
#include "coordinator/jobs/sieve/table_writer.hpp"
#include "coordinator/ledger/replays.hpp"

namespace primeherd {
namespace {

const Checkpoints kBuiltIn = Checkpoints::built_in();

void check_sum(const char* what, u128 stated, u128 found) {
  if (stated == found) return;
  throw BadLedger(fmt::format("the sum is wrong: for {} the header gives {}, and the results {}", what,
                              to_string(stated), to_string(found)));
}

void explain_start(const SieveAnswer& sieved, JobReport& report) {
  if (sieved.question.kind != SieveQuestion::Kind::pi && sieved.question.kind != SieveQuestion::Kind::table)
    return;
  if (!sieved.start)
    return report.warnings.push_back("The pi column is empty: the ledger has no checkpoint.");
  const StartValue& start = *sieved.start;
  const u128 x = start.base ? start.base->x : std::max<u128>(sieved.range.begin, 1) - 1;
  const std::string base =
      start.base ? to_string(*start.base) : "π(" + to_short_string(x) + ") = " + to_string(start.pi);
  if (start.is_claimed) {
    report.warnings.push_back(claimed_base_in_words(base, x));
  } else if (kBuiltIn.find(x)) {
    report.notes.push_back("The base " + base + " matches the value that is built in.");
  } else {
    report.notes.push_back("The base " + base +
                           " is not built in, but the counts lead from it to one that is.");
  }
  if (start.base && checks_of(*start.base))
    report.notes.push_back("The signer says that the base was " + checks_in_words(*start.base) + ".");
}

class CheckedSieveReplay final : public Replay {
 public:
  explicit CheckedSieveReplay(SieveStatement statement)
      : statement_(std::move(statement)), lane_{statement_.work.interval}, pi_before_(statement_.pi_before) {
    check_base();
    compare_with_built_in(lane_.range.begin);
  }

  [[nodiscard]] std::vector<Work> lanes() const override { return {statement_.work}; }

  [[nodiscard]] std::optional<Lines> lines(std::optional<TableFormat> format) const override {
    return rows_of(statement_.question, statement_.pi_before, format);
  }

  void add(LaneIndex /*lane*/, Interval interval, const Output& output, Assurance assurance) override {
    if (interval.end > furthest_end(statement_.question, interval.begin))
      throw BadLedger("the result for " + to_string(interval) + " runs past a row of the table");
    const Tally& tally = counts_of(output).tally;
    primes_ += primes_in(interval, tally);
    total_ += tally;
    lane_.width_resting_on(assurance) += interval.width();
    const bool is_audited =
        statement_.audited.begin <= interval.begin && interval.end <= statement_.audited.end;
    if (is_audited || assurance != Assurance::unreplicated) verified_ += interval.width();
    compare_with_built_in(interval.end);
  }

  [[nodiscard]] Outcome outcome() const override {
    check_sum("the primes", statement_.primes, primes_);
    check_sum("Λ", statement_.lambda, total_.lambda);
    check_sum("the twins", statement_.twins, total_.twins);
    Job job;
    job.lanes = {lane_};
    SieveAnswer answer{statement_.question, lane_.range, total_, std::nullopt, checks_of(job, {1})};
    // Whatever the coordinator has confirmed, we have only its word for it.
    if (statement_.pi_before) answer.start = {*statement_.pi_before, statement_.base, !meets_built_in_};
    if (!lane_.range.empty()) {
      answer.checks.audited = share_of(statement_.audited.width(), lane_.range.width());
      answer.checks.checkpoints = statement_.audit_checkpoints;
      answer.checks.points = statement_.audit_points;
      answer.checks.verified = share_of(verified_, lane_.range.width());
    }
    JobReport report = answer.report();
    if (statement_.base && statement_.base->origin == Checkpoint::Origin::built_in)
      report.add_checks_of_start(kBuiltIn);
    explain_start(answer, report);
    return answer.outcome(report);
  }

 private:
  void check_base() const {
    if (!statement_.base) return;
    const Checkpoint& base = *statement_.base;
    const auto known = kBuiltIn.find(base.x);
    if (known ? known->pi != base.pi : base.origin == Checkpoint::Origin::built_in) {
      throw BadLedger("the base checkpoint " + to_string(base) +
                      (known ? " contradicts " + to_string(*known) : " is not built in"));
    }
    const bool is_below = base.x + 1 == lane_.range.begin;
    if (base.pi != statement_.pi_before.value() + (is_below ? 0 : statement_.primes))
      throw BadLedger("the header's counts contradict its base checkpoint " + to_string(base));
  }

  /// The tasks so far cover the range up to the position.
  void compare_with_built_in(u128 position) {
    // No prime lies below 2.
    const auto known = kBuiltIn.find(position <= 2 ? 0 : position - 1);
    if (!known) return;
    const i128 implied = static_cast<i128>(known->pi) - static_cast<i128>(primes_);
    if (pi_before_.value_or(implied) != implied)
      throw BadLedger("the counts contradict " + to_string(*known));
    pi_before_ = implied;
    meets_built_in_ = true;
  }

  SieveStatement statement_;
  Lane lane_;
  Tally total_;
  u128 primes_ = 0;
  /// The integers that are replicated or trusted, or that the coordinator says it has audited.
  u128 verified_ = 0;
  /// The primes below the range, as the statement or the first built-in checkpoint has it.
  std::optional<i128> pi_before_;
  /// A built-in checkpoint, at a bound of some task, confirms that.
  bool meets_built_in_ = false;
};

}  // namespace

std::unique_ptr<Replay> replay_of(const SieveStatement& statement) {
  return std::make_unique<CheckedSieveReplay>(statement);
}

}  // namespace primeherd
