// What a sieve job has to show: its report, its values, its table and its plots.

#include <fmt/format.h>

#include <cmath>

#include "common/numbers/logarithmic_integral.hpp"
#include "common/system/text.hpp"
#include "coordinator/jobs/plots.hpp"
#include "coordinator/jobs/sieve/sieve_job.hpp"
#include "coordinator/jobs/sieve/table_writer.hpp"

namespace primeherd {

JobReport SieveJob::report(const CheckpointRecords* records, const Job& job) const {
  const SieveFindings findings{*records, job, state_};
  const SieveAnswer answer = findings.answer();
  const bool is_done = job.state == Job::State::done;
  JobReport report =
      is_done ? answer.report()
              : JobReport{.question = question(), .checks = answer.checks, .integers = answer.range};
  report.has_lines = state_.question.kind == SieveQuestion::Kind::table;
  report.audited = findings.audited_span();
  report.needs_referee_only_for_audits = true;
  const u128 settled_end = findings.lane().settled_end;
  if (answer.start && settled_end > 0) {
    report.known_so_far = {settled_end - 1, answer.start->pi + findings.settled().primes};
    report.is_known_from_claim = answer.start->is_claimed;
  }
  if (!job.is_over()) report.audits_pending = state_.plan.wanted.size();
  if (is_done) report.add_checks_of_start(Checkpoints(records));
  if (const auto other = is_done ? findings.contradicted() : std::nullopt)
    report.warnings.push_back("This contradicts the checkpoint " + to_string(*other) + ".");
  if (is_done && job.reused > 0) {
    report.notes.push_back(fmt::format("Reused stored results for {} of the range.",
                                       format_share(share_of(job.reused, answer.range.width()))));
  }
  return report;
}

Outcome SieveJob::outcome(const CheckpointRecords* records, const Job& job, const Order& asked) const {
  SieveAnswer answer = SieveFindings{*records, job, state_}.answer();
  answer.question = SieveState(asked.details).question;
  Outcome outcome = answer.outcome(report(records, job));

  constexpr std::size_t kMostLookedAt = 10'000;
  const u128 lowest = std::max<u128>(answer.range.begin, 1) - 1;
  for (const Checkpoint& checkpoint : records->checkpoints_from(lowest, kMostLookedAt)) {
    if (checkpoint.is_usable() || checkpoint.x >= answer.range.end) continue;
    outcome.report.warnings.push_back("The checkpoint " + to_string(checkpoint) +
                                      " is wrong, and was not used.");
  }
  return outcome;
}

// A row is final once it is trusted, replicated or audited, or as checked as it will ever be.
std::optional<Lines> SieveJob::lines(const CheckpointRecords* records, const Job& job,
                                     std::optional<TableFormat> format) const {
  if (state_.question.kind != SieveQuestion::Kind::table) return std::nullopt;
  const SieveFindings findings{*records, job, state_};
  const auto start = findings.start_value();
  auto rows = rows_of(state_.question, start ? std::optional(start->pi) : std::nullopt, format);
  if (job.state == Job::State::done) return rows;

  const bool has_no_audit =
      job.verify == Verify::none || state_.plan.stage == AuditPlan::Stage::too_expensive;
  const bool is_doubted = !state_.doubted.empty();
  rows->is_final = [=, audited = findings.audited_span()](const Task& task) {
    const bool is_audited = audited.begin <= task.interval.begin && task.interval.end <= audited.end;
    return !is_doubted && (is_audited || has_no_audit || task.assurance != Assurance::unreplicated);
  };
  return rows;
}

view::Plots SieveJob::plots(const CheckpointRecords& records, const Job& job) const {
  view::Plots plots;
  view::Plot& deviation = add_plot(plots, "deviation", "How far li(_x_) overshoots π(_x_)",
                                   "(li(_x_) − π(_x_)) · ln _x_ / √_x_ wanders about 1.", std::nullopt);
  view::Plot& race =
      add_plot(plots, "race", "The race β − α", "Primes 6_c_−1 less primes 6_c_+1, from the range’s start.",
               0, view::Plot::MAGNITUDE);
  const auto start = SieveFindings{records, job, state_}.start_value();
  for_each_prefix(records, job, [&](u128 position, const std::string& prefix) {
    if (position == 0) return;
    const u128 x = position - 1;
    const RunningTotal total(prefix);
    const Interval so_far{state_.range().begin, position};
    const u128 betas =
        total.primes - total.alphas - small_primes_in(so_far, 6, 2) - small_primes_in(so_far, 6, 3);
    const i128 lead = static_cast<i128>(betas) - static_cast<i128>(total.alphas);
    const std::string leader = lead == 0  ? "Level"
                               : lead > 0 ? "β by " + in_groups(lead)
                                          : "α by " + in_groups(-lead);
    add_point(race, x, static_cast<double>(lead), leader + " at " + in_groups(x));

    if (!start || x < 2) return;
    const auto real = static_cast<long double>(x);
    const long double excess = li(real) - static_cast<long double>(start->pi + total.primes);
    const auto scaled = static_cast<double>(excess * std::log(real) / std::sqrt(real));
    add_point(deviation, x, scaled, fmt::format("{:.4f} at {}", scaled, in_groups(x)));
  });
  if (!start && race.points_size() > 1) deviation.set_excuse("π is not known at the start of this range.");
  return plots;
}

}  // namespace primeherd
