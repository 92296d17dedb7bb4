#include "coordinator/jobs/combinatorial/nth_job.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace primeherd {
namespace {

/// Listing this many primes takes some ten milliseconds at any height, which the coordinator's loop can
/// spare.
constexpr u128 kMostListed = 1000;
/// Each hop leaves about the square root of the distance, so with right counts a handful is enough.
constexpr std::size_t kMostHops = 64;
constexpr const char* kStartIsGone = "the checkpoint that it started from has been removed or found wrong";
constexpr SieveOptions kListing{1, kMinSieveMemory};

std::string details_of(u128 rank, bool is_doubted, std::optional<u128> prime, const std::optional<Run>& count,
                       KnownPi start, const std::vector<u128>& hops) {
  WordWriter words;
  words(rank, is_doubted, prime, count.has_value());
  if (count) {
    count->write(words);
  } else {
    words(start.x, start.pi);
  }
  for (const u128 hop : hops) words(hop);
  return words.text();
}

}  // namespace

std::string NthJob::from_checkpoint(u128 rank, const Checkpoint& start) {
  return details_of(rank, false, std::nullopt, std::nullopt, {start.x, start.pi}, {});
}

std::string NthJob::from_count(u128 rank, std::uint64_t memory_bytes, Seconds longest_uncut) {
  return details_of(rank, false, std::nullopt, Run(estimate_nth({}, rank), memory_bytes, longest_uncut), {},
                    {});
}

NthJob::NthJob(const std::string& details, const JobServices* services) : SumJob(services) {
  WordReader words(details);
  bool has_count = false;
  words(rank_, is_doubted_, prime_, has_count);
  if (has_count) {
    add_lanes(count_.emplace(words));
    start_.x = count_->x();
  } else {
    words(start_.x, start_.pi);
  }
  require_form(rank_ > 0 && std::max({rank_, start_.x, start_.pi}) <= kMaxNumber, "a number is out of range");
  first_hop_lane_ = static_cast<LaneIndex>(lanes().size());
  for (u128 hop = 0; !words.at_end(); add_hop(hop)) {
    words(hop);
    require_form(hop <= kMaxNumber && hops_.size() < kMostHops, "a hop is out of range");
  }
}

std::string NthJob::details() const { return details_of(rank_, is_doubted_, prime_, count_, start_, hops_); }

void NthJob::add_hop(u128 to) {
  const u128 from = hops_.empty() ? start_.x : hops_.back();
  add_sieve_lane({std::min(from, to) + 1, std::max(from, to) + 1});
  hops_.push_back(to);
}

std::pair<u128, i128> NthJob::reached(const Job& job) const {
  u128 x = start_.x;
  i128 pi = count_ ? total_of(job, *count_, 0) : static_cast<i128>(start_.pi);
  for (LaneIndex hop = 0; hop < hops_.size(); ++hop) {
    pi += (hops_[hop] > x ? 1 : -1) * sum_of(job, first_hop_lane_ + hop);
    x = hops_[hop];
  }
  return {x, pi};
}

std::optional<std::string> NthJob::why_sums_wrong(const Job& job) const {
  if (auto why = why_not_pi(start_.x, count_ ? total_of(job, *count_, 0) : static_cast<i128>(start_.pi)))
    return why;
  const auto [x, pi] = reached(job);
  if (auto why = why_not_pi(x, pi)) return why;
  const KnownPi at{x, static_cast<u128>(pi)};
  if (prime_ && (at.primes_to(rank_) > kMostListed || walk_to_nth(at, rank_, kListing) != prime_))
    return "the counts do not lead to " + to_string(*prime_);
  return std::nullopt;
}

JobKind::Step NthJob::conclude(JobControl& control, const Job& job) {
  if (!count_) {
    const auto start = services_->checkpoints().usable_at(start_.x);
    if (!start) {
      control.fail(job.id, kStartIsGone);
      return Step::waiting;
    }
    start_.pi = start->pi;
  }
  const auto [x, pi] = reached(job);
  const KnownPi at{x, static_cast<u128>(pi)};
  if (at.primes_to(rank_) <= kMostListed) {
    prime_ = walk_to_nth(at, rank_, kListing);
    if (prime_) return Step::finished;
  } else if (const u128 next = estimate_nth(at, rank_); next != x && hops_.size() < kMostHops) {
    add_hop(next);
    return Step::waiting;
  }
  control.fail(job.id, "the counts lead to no such prime, so the value that it started from must be wrong");
  return Step::waiting;
}

std::optional<std::string> NthJob::why_unresumable() const {
  if (count_) return std::nullopt;
  const auto start = services_->checkpoints().usable_at(start_.x);
  if (start && start->pi == start_.pi) return std::nullopt;
  return kStartIsGone;
}

void NthJob::withdrawn(JobControl& control, const Job& job) {
  prime_.reset();
  SumJob::withdrawn(control, job);
}

JobReport NthJob::report(const CheckpointRecords* records, const Job& job) const {
  JobReport report = start_report(job);
  if (job.lanes.empty()) report.summary += "computed once by the coordinator";
  report.summary += "; its values of π lie within proven bounds, but no other method has confirmed them.";
  if (!count_) {
    report.checkpoint = Checkpoints(records).usable_at(start_.x);
    if (records == nullptr && !report.checkpoint) report.checkpoint = Checkpoint{start_.x, start_.pi};
    if (!report.checkpoint || report.checkpoint->pi != start_.pi) {
      report.why_no_answer =
          fmt::format("the checkpoint under {} has been removed or found wrong; ask again", report.question);
      return report;
    }
    report.rests_on_claim = report.checkpoint->standing == Checkpoint::Standing::claimed;
    if (records != nullptr || !report.rests_on_claim) report.add_checks_of_start(Checkpoints(records));
  }
  if (job.state != Job::State::done) return report;
  if (prime_) report.answer = to_string(*prime_);
  add_checkpoint(records, job, report);
  if (!prime_) report.why_no_answer = "it names no prime";
  return report;
}

}  // namespace primeherd
