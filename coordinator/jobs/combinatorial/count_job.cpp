#include "coordinator/jobs/combinatorial/count_job.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/tasks/combinatorial/pi_task.hpp"
#include "coordinator/checkpoints/value_checks.hpp"

namespace primeherd {
namespace {

/// Another x changes every leaf, where other parameters alone may leave many as they were.
constexpr u128 kSecondRunOffset = 1'000'000;
constexpr Seconds kLongAudit{60};
/// A tagged field at the end of the details, followed by 0 or 1.
constexpr std::string_view kRunsApartTag = " runs_apart=";

std::string details_of(CountJob::Purpose purpose, bool is_doubted, std::optional<u128> overruled,
                       const Run& first, const std::optional<Run>& second) {
  WordWriter words;
  words(purpose, is_doubted, overruled);
  first.write(words);
  if (second) second->write(words);
  return words.text();
}

}  // namespace

std::string CountJob::for_answer(u128 x, std::uint64_t memory_bytes, bool double_check,
                                 Seconds longest_uncut) {
  std::optional<Run> second;
  if (double_check) {
    const u128 offset = x <= kMaxNumber ? std::min(kSecondRunOffset, x / 16) : 0;
    second = Run(x - offset, memory_bytes, longest_uncut, combinatorial::Variant::kSecond);
  }
  return details_of(Purpose::answer, false, std::nullopt, Run(x, memory_bytes, longest_uncut), second);
}

std::string CountJob::for_audit(u128 x, std::uint64_t memory_bytes, Seconds longest_uncut) {
  const Run run(x, memory_bytes, longest_uncut);
  const bool is_long = count_cost(x, memory_bytes).value() > kLongAudit;
  return details_of(is_long ? Purpose::long_audit : Purpose::short_audit, false, std::nullopt, run,
                    std::nullopt);
}

CountJob::CountJob(const std::string& details, const JobServices* services) : SumJob(services) {
  const std::size_t tag = details.find(kRunsApartTag);
  if (tag != std::string::npos)
    WordReader(std::string_view(details).substr(tag + kRunsApartTag.size()))(are_runs_apart_);
  WordReader words(std::string_view(details).substr(0, tag));
  words(purpose_, is_doubted_, overruled_);
  require_form(purpose_ >= Purpose::answer && purpose_ <= Purpose::long_audit,
               "a count has no known purpose");
  first_ = Run(words);
  is_published_ = Checkpoints::built_in().find(x()).has_value();
  add_lanes(first_);
  if (words.at_end()) return;
  second_ = Run(words);
  require_form(second_->x() == x() || (second_->x() < x() && x() <= kMaxNumber),
               "the second run is misplaced");
  second_lane_ = add_lanes(*second_);
  if (second_->x() < x()) gap_lane_ = add_sieve_lane({second_->x() + 1, x() + 1});
}

std::string CountJob::details() const {
  const std::string words = details_of(purpose_, is_doubted_, overruled_, first_, second_);
  return are_runs_apart_ ? words + std::string(kRunsApartTag) + to_words(*are_runs_apart_) : words;
}

Staffing CountJob::staffing() const {
  if (purpose_ != Purpose::answer) {
    return {.admits_untrusted = false,
            .admits_trusted = purpose_ == Purpose::long_audit,
            .referee_time = Seconds::max()};
  }
  Staffing staffing = SumJob::staffing();
  staffing.has_checked_total = second_ || is_published_;
  if (second_) staffing.second_run = second_lane_;
  return staffing;
}

JobKind::Step CountJob::conclude(JobControl& control, const Job& job) {
  if (second_)
    are_runs_apart_ = machines_on_both_sides(control.records().authorship(job.id), second_lane_).empty();
  return Step::finished;
}

std::optional<std::string> CountJob::why_sums_wrong(const Job& job) const {
  const i128 count = total_of(job, first_, 0);
  if (auto why = why_not_pi(x(), count)) return why;
  if (!second_) return std::nullopt;
  const i128 again = total_of(job, *second_, second_lane_) + (gap_lane_ ? sum_of(job, *gap_lane_) : 0);
  if (again == count) return std::nullopt;
  return fmt::format("the two runs give {} and {}", to_signed_string(count), to_signed_string(again));
}

JobReport CountJob::report(const CheckpointRecords* records, const Job& job) const {
  JobReport report = start_report(job);
  if (job.state != Job::State::done) return report;
  report.answer = to_string(pi(job));
  report.known_so_far = {x(), pi(job)};
  report.checks.is_double_checked = second_.has_value();
  if (second_) report.checks.are_runs_apart = job.local ? false : are_runs_apart_;
  if (report.checks.are_runs_apart == false) {
    report.notes.emplace_back(
        "The same machine worked on both runs, so a mistake that it made in both would pass. Under `submit`, "
        "two trusted machines take one run each.");
  }
  report.summary += count_checks_in_words(x(), report.checks, first_.is_cut());
  add_checkpoint(records, job, report);
  return report;
}

Outcome CountJob::outcome(const CheckpointRecords* records, const Job& job, const Order& /*asked*/) const {
  const Checkpoint counted{.x = x(),
                           .pi = pi(job),
                           .origin = Checkpoint::Origin::computed,
                           .standing = Checkpoint::Standing::confirmed,
                           .source = counted_source({.is_double_checked = second_.has_value()}),
                           .solid = true};
  return {.report = report(records, job), .counted = Checkpoints::built_in().find(x()).value_or(counted)};
}

std::string count_checks_in_words(u128 x, const Checks& checks, bool is_cut) {
  std::string text = is_cut ? "; its tasks agree where they meet, and the total " : "; the total ";
  const bool is_cited = Checkpoints::built_in().find(x).has_value();
  text += is_cited ? "equals the published value" : "lies within proven bounds";
  if (checks.is_double_checked) return text + "; a second run with other parameters gave the same.";
  return text + (is_cited ? "." : ", but no second run with other parameters was made (--double-check).");
}

}  // namespace primeherd
