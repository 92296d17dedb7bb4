#include "coordinator/cli/answer/outcome.hpp"

#include <fmt/format.h>

#include "common/system/console.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/monitor/view/views.hpp"

namespace primeherd {
namespace {

void add_statistics(const SieveAnswer& sieved, view::Answer& answer) {
  const auto in_class = [&sieved](unsigned modulus, unsigned residue) {
    return to_string(primes_in_class(sieved.range, sieved.total, modulus, residue));
  };
  answer.set_primes(to_string(primes_in(sieved.range, sieved.total)));
  answer.set_alpha(in_class(6, 1));
  answer.set_beta(in_class(6, 5));
  answer.set_twins(to_string(sieved.total.twins));
  answer.set_lambda(to_string(sieved.total.lambda));
  const unsigned modulus = sieved.question.modulus == 0 ? kClassModulus : sieved.question.modulus;
  answer.set_modulus(modulus);
  for (const unsigned residue : coprime_residues(modulus)) {
    view::ResidueClass& entry = *answer.add_classes();
    entry.set_residue(residue);
    entry.set_primes(in_class(modulus, residue));
  }
}

}  // namespace

u128 Outcome::value() const {
  if (!report.answer) throw std::runtime_error(report.why_no_answer);
  return *report.answer;
}

Outcome outcome_of(const CheckpointRecords& records, const Job& job) {
  Outcome outcome{report_of(records, job), std::nullopt, job.id};
  if (job.kind != kSieveKind) return outcome;
  const SieveState state(job.details);
  outcome.sieved = SieveFindings{records, job, state}.answer();
  constexpr std::size_t kMostLookedAt = 10'000;
  const u128 lowest = std::max<u128>(state.range().begin, 1) - 1;
  for (const Checkpoint& checkpoint : records.checkpoints_from(lowest, kMostLookedAt)) {
    if (checkpoint.is_usable() || checkpoint.x >= state.range().end) continue;
    outcome.report.warnings.push_back("The checkpoint " + to_string(checkpoint) +
                                      " is wrong, and was not used.");
  }
  return outcome;
}

void explain(const Outcome& outcome) {
  const JobReport& report = outcome.report;
  for (const std::string& note : report.notes) console::note(note);
  for (const std::string& warning : report.warnings) console::warn(warning);
  if (report.rests_on_claim && report.checkpoint) {
    console::warn(
        fmt::format("This rests on the checkpoint {}. `primeherd checkpoint compute {}` would test it.",
                    to_string(*report.checkpoint), to_short_string(report.checkpoint->x)));
  }
  console::note(report.summary);
}

view::Answer view_of(const Outcome& outcome) {
  const JobReport& report = outcome.report;
  view::Answer answer;
  answer.set_question(report.question);
  answer.set_answer(to_string(outcome.value()));
  if (outcome.job) answer.set_job(static_cast<std::uint32_t>(*outcome.job));
  if (report.checkpoint) *answer.mutable_checkpoint() = view_of(*report.checkpoint);
  answer.set_rests_on_claim(report.rests_on_claim);
  *answer.mutable_checked() = view_of(report.checks);
  answer.set_summary(report.summary);
  for (const PatternCount& found : report.patterns) {
    view::Pattern& pattern = *answer.add_patterns();
    pattern.set_offsets(found.offsets);
    pattern.set_count(to_string(found.count));
    pattern.set_predicted(found.predicted);
    pattern.set_checksum(fmt::format("{:016x}", found.checksum));
  }
  if (outcome.sieved && outcome.sieved->question.kind != Question::Kind::pi)
    add_statistics(*outcome.sieved, answer);
  return answer;
}

}  // namespace primeherd
