#include "coordinator/jobs/gaps/gap_job.hpp"

#include <fmt/format.h>

#include "common/sieve/primality.hpp"
#include "common/tasks/packed_numbers.hpp"

namespace primeherd {
namespace {

/// It ends the details of a job that counts gaps by their last prime.
constexpr std::string_view kByLargestTag = " by=largest";

/// What the lane's prefix and a task's summary hold.
struct Totals {
  explicit Totals(const std::string& text = "") {
    if (!text.empty()) WordReader{text}(gaps, largest.size, largest.start);
  }
  [[nodiscard]] std::string text() const { return to_words(gaps, largest.size, largest.start); }

  u128 gaps = 0;
  /// The first of that size. Its size is 0 if there is no gap.
  Gap largest;
};

/// From a built-in checkpoint at the end, or just before it.
std::optional<u128> built_in_primes_below(u128 end) {
  if (end <= 2) return 0;
  const Checkpoints built_in = Checkpoints::built_in();
  if (const auto before = built_in.find(end - 1)) return before->pi;
  if (const auto at = built_in.find(end)) return at->pi - (sieve::is_prime(end) ? 1 : 0);
  return std::nullopt;
}

std::optional<std::string> why_miscounted(const GapQuestion& asked, const Job& job, u128 primes) {
  const u128 gaps = Totals(job.lanes[0].prefix).gaps;
  if (gaps + asked.primes_without_gap() == primes) return std::nullopt;
  return fmt::format("it has {} gaps, but the range has {} primes", to_string(gaps), to_string(primes));
}

}  // namespace

GapJob::GapJob(const std::string& details, const JobServices* services) : services_(services) {
  const bool by_largest = details.ends_with(kByLargestTag);
  WordReader words(
      std::string_view(details).substr(0, details.size() - (by_largest ? kByLargestTag.size() : 0)));
  asked_ = GapQuestion(words);
  asked_.by_largest = by_largest;
  unsigned unused = 0;  // it said how far a search for a fault had come, which the tasks now tell
  words(audit_, unused);
  require_form(words.at_end() && static_cast<unsigned>(audit_) <= static_cast<unsigned>(Audit::skipped),
               "an option has an unknown value");
  lanes_.push_back({"", "", asked_.work()});
}

Gap GapJob::largest_in(const std::string& prefix) { return Totals(prefix).largest; }

std::string GapJob::details() const {
  WordWriter words;
  asked_.write(words);
  return words(audit_, 0).text() + std::string(asked_.by_largest ? kByLargestTag : "");
}

std::string GapJob::summarize(LaneIndex /*lane*/, Interval /*interval*/, const Output& output) const {
  const GapSurvey& survey = gaps_of(output).survey;
  Totals totals;
  totals.gaps = survey.primes();
  if (!survey.rows.empty()) totals.largest = survey.rows.back().first;
  return totals.text();
}

// Neighbouring tasks need no check that they meet: the primes at their ends were proved on receipt.
std::string GapJob::fold(const std::string& prefix, const Task& task) const {
  Totals totals(prefix);
  const Totals own(task.summary);
  totals.gaps += own.gaps;
  if (own.largest.size > totals.largest.size) totals.largest = own.largest;
  return totals.text();
}

std::vector<u128> GapJob::unknown_ends() const {
  std::vector<u128> ends{asked_.range.begin, asked_.range.end};
  std::erase_if(ends, [](u128 end) { return built_in_primes_below(end).has_value(); });
  return ends;
}

GapJob::Audit GapJob::decide_audit(const AuditCounts& counts, const Job& job) const {
  if (job.verify == Verify::none) return Audit::skipped;
  Seconds cost{0};
  for (const u128 end : unknown_ends()) cost += counts.cost(end);
  return cost <= counts.budget(lanes_[0].work) ? Audit::wanted : Audit::skipped;
}

JobKind::Step GapJob::advance(JobControl& control, const Job& job) {
  AuditCounts counts(control, services_->audit, job);
  if (audit_ == Audit::undecided) audit_ = decide_audit(counts, job);
  std::optional<u128> primes;
  if (audit_ == Audit::wanted || unknown_ends().empty()) {
    const auto primes_below = [&counts](u128 end) {
      const auto built_in = built_in_primes_below(end);
      return built_in ? built_in : counts.primes_below(end);
    };
    // The ends depend on no result, so they are counted while the workers sieve.
    const auto before = primes_below(asked_.range.begin);
    const auto after = primes_below(asked_.range.end);
    if (!before || !after) return Step::waiting;
    primes = *after - *before;
  }
  if (!job.lanes[0].is_settled() || control.is_redoing()) return Step::waiting;

  const auto why = primes ? why_miscounted(asked_, job, *primes) : std::nullopt;
  if (!why) return Step::finished;
  bool doubts_a_value = false;
  for (const u128 end : unknown_ends()) doubts_a_value |= counts.doubt(end, *why);
  if (!doubts_a_value) search_or_fail(control, job, *why);
  return Step::busy;
}

// Each is stored as its distance from the one before, and its size.
double GapJob::bytes_to_store() const {
  const double gaps =
      asked_.least_size && !asked_.only_records ? expected_gaps(asked_.range, *asked_.least_size) : 0;
  if (gaps < 1) return 0;
  constexpr std::uint32_t kLeastOfTwoBytes = 128;
  const double long_gaps = expected_gaps(asked_.range, std::max(*asked_.least_size, kLeastOfTwoBytes));
  return gaps * (mean_packed_bytes(static_cast<double>(asked_.range.width()) / gaps) + 1) + long_gaps;
}

std::optional<std::string> GapJob::why_inconsistent(const Job& job) const {
  const auto before = built_in_primes_below(asked_.range.begin);
  const auto after = built_in_primes_below(asked_.range.end);
  return before && after ? why_miscounted(asked_, job, *after - *before) : std::nullopt;
}

JobReport GapJob::report(const CheckpointRecords* /*records*/, const Job& job) const {
  JobReport report{
      .question = question(), .checks = checks_of(job, {1}), .integers = lanes_[0].work.interval};
  report.has_lines = true;
  const auto points = static_cast<std::uint32_t>(unknown_ends().size());
  if (!job.is_over() && audit_ == Audit::wanted && job.lanes[0].is_settled()) report.audits_pending = points;
  if (job.state != Job::State::done) return report;

  const Totals totals(job.lanes[0].prefix);
  if (totals.gaps > 1) {
    report.notes.push_back(fmt::format("The largest of the {} gaps is {}, after {}.", to_string(totals.gaps),
                                       totals.largest.size, to_string(totals.largest.start)));
  }
  Checks& checks = report.checks;
  report.summary = "Checked: " + authorship_in_words(checks) + "; the gaps' lengths add up";
  if (audit_ == Audit::wanted || points == 0) {
    // The audit vouches for the number of gaps and not for their sizes, so it adds nothing to `verified`.
    checks.audited = 1;
    checks.points = points;
    checks.checkpoints = (asked_.range.begin <= 2 ? 1 : 2) - points;
    report.summary += ", and their number agrees with π at both ends";
  }
  report.summary += checks.unreplicated == 0
                        ? "."
                        : ", but without --verify full their sizes from strangers are only sampled.";
  return report;
}

}  // namespace primeherd
