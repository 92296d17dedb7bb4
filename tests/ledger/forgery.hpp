#pragma once

#include "common/protocol/codec.hpp"
#include "coordinator/jobs/registry/job_replay.hpp"
#include "coordinator/ledger/format.hpp"
#include "tests/support/puppet.hpp"

namespace primeherd::testing {

/// A ledger made by someone who holds every key. It starts out honest; a test changes it before `text`.
struct Forgery {
  struct Entry {
    /// Machine 0 is the coordinator's, 1 and 2 share an invite, 3 has another, and 4 a trusted one.
    std::uint32_t machine = 1;
    Claim claim;
    /// Only in a ledger of version 2.
    std::optional<LaneIndex> lane;
  };

  /// Cuts the range into tasks of that width.
  Forgery(const SieveQuestion& question, u128 width, const std::optional<Checkpoint>& base = std::nullopt) {
    statement = {question, work_of(question, base ? std::optional(base->x) : std::nullopt)};
    const Interval range = statement.work.interval;
    for (u128 begin = range.begin; begin < range.end; begin += width)
      entries.push_back(honest({begin, std::min(begin + width, range.end)}));
    add_up();
    statement.base = base;
    if (base) statement.pi_before = base->pi - (base->x + 1 == range.begin ? 0 : statement.primes);
  }

  /// For a job of any other kind. Each lane is cut into two tasks, if it can be.
  explicit Forgery(const Order& order) {
    JobReplay replay(order);
    LaneIndex lane = 0;
    for (const auto& [range, kind] : replay.lanes()) {
      const u128 middle = range.begin + range.width() / 2;
      for (const Interval half : {Interval{range.begin, middle}, Interval{middle, range.end}}) {
        if (half.empty()) continue;
        entries.push_back({1, claim_for({half, kind}), lane});
        replay.add(lane, half, *entries.back().claim.output, Assurance::unreplicated);
      }
      ++lane;
    }
    const JobReport report = replay.outcome().report;
    asked = {order.kind, order.details, report.question, report.answer};
  }

  Claim claim_for(const Work& work) {
    Kernels kernels({});
    Progress progress;
    return {transport_key_of(Secret{1}),
            {JobId{1}, LeaseId{++leases}, work},
            work.kind->compute(work.interval, kernels, progress)};
  }

  Entry honest(Interval interval, std::uint32_t machine = 1) {
    return {machine, claim_for({interval, statement.work.kind})};
  }

  /// Has that machine compute the task at that place in `entries` too.
  void repeat(std::size_t place, std::uint32_t machine) {
    entries.insert(entries.begin() + static_cast<std::ptrdiff_t>(place) + 1,
                   honest(entries[place].claim.assignment.work.interval, machine));
  }

  /// Makes the header's sums those of the entries, which must hold no repeats.
  void add_up() {
    statement.primes = statement.lambda = statement.twins = 0;
    for (const auto& [machine, claim, lane] : entries) {
      statement.primes += primes_in(claim.assignment.work.interval, counts_of(*claim.output).tally);
      statement.lambda += counts_of(*claim.output).tally.lambda;
      statement.twins += counts_of(*claim.output).tally.twins;
    }
  }

  [[nodiscard]] std::string header() const {
    Statement whole{JobId{1}, transport_key_of(Secret{1}), ledger_key.public_key(), statement};
    if (asked) whole.content = *asked;
    return header_line(whole);
  }

  /// All but the seal.
  [[nodiscard]] std::string body() const {
    constexpr std::array kVolunteers{0U, 1U, 1U, 2U, 3U};
    std::string text = header();
    std::array<bool, kVolunteers.size()> is_listed{};
    for (const auto& [machine, claim, lane] : entries) {
      const SigningKey key(Secret{3, static_cast<unsigned char>(machine)});
      ledger::Line line;
      if (!std::exchange(is_listed.at(machine), true)) {
        line.mutable_machine()->set_id(machine);
        line.mutable_machine()->set_key(to_hex(as_text(key.public_key())));
        line.mutable_machine()->set_volunteer(kVolunteers.at(machine));
        line.mutable_machine()->set_trusted(machine == 0 || machine == 4);
        text += to_line(line);
      }
      const SignedClaim evidence = sign_claim(claim, key);
      if (lane) line.mutable_result()->set_lane(*lane);
      line.mutable_result()->set_machine(machine);
      line.mutable_result()->set_signed_bytes(evidence.bytes);
      line.mutable_result()->set_signature(std::string(as_text(evidence.signature)));
      text += to_line(line);
    }
    return text;
  }

  [[nodiscard]] std::string sealed(const std::string& text) const {
    return text + seal_line(hash_of(text), ledger_key);
  }
  [[nodiscard]] std::string text() const { return sealed(body()); }

  SigningKey ledger_key{Secret{2}};
  SieveStatement statement;
  /// If it is there, it takes the place of `statement`.
  std::optional<JobStatement> asked;
  std::vector<Entry> entries;
  std::uint64_t leases = 0;
};

/// One prime fewer, in a way that no check but sieving can see.
inline void lose_a_prime(Claim& claim) {
  claim = with_counts(claim, [](Counts& counts) {
    --counts.tally.classes[1];
    ++counts.tally.lambda;
  });
}

}  // namespace primeherd::testing
