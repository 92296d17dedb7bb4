#pragma once

#include "common/protocol/codec.hpp"
#include "coordinator/ledger/format.hpp"

namespace primeherd::testing {

/// A ledger made by someone who holds every key. It starts out honest; a test changes it before `text`.
struct Forgery {
  struct Entry {
    /// Machine 0 is the coordinator's, 1 and 2 share an invite, 3 has another, and 4 a trusted one.
    std::uint32_t machine = 1;
    Claim claim;
  };

  /// Cuts the range into tasks of that width.
  Forgery(const Question& question, u128 width, const std::optional<Checkpoint>& base = std::nullopt) {
    statement = {JobId{1}, question, work_of(question, base ? std::optional(base->x) : std::nullopt)};
    statement.transport_key = transport_key_of(Secret{1});
    statement.ledger_key = ledger_key.public_key();
    const Interval range = statement.work.interval;
    for (u128 begin = range.begin; begin < range.end; begin += width)
      entries.push_back(honest({begin, std::min(begin + width, range.end)}));
    add_up();
    statement.base = base;
    if (base) statement.pi_before = base->pi - (base->x + 1 == range.begin ? 0 : statement.primes);
  }

  Entry honest(Interval interval, std::uint32_t machine = 1) {
    const Work work{interval, statement.work.grid, statement.work.engine};
    Sieve sieve(SieveOptions{});
    Progress progress;
    return {
        machine,
        {statement.transport_key, {statement.job, LeaseId{++leases}, work}, *compute(work, sieve, progress)}};
  }

  /// Has that machine compute the task at that place in `entries` too.
  void repeat(std::size_t place, std::uint32_t machine) {
    entries.insert(entries.begin() + static_cast<std::ptrdiff_t>(place) + 1,
                   honest(entries[place].claim.assignment.work.interval, machine));
  }

  /// Makes the header's sums those of the entries, which must hold no repeats.
  void add_up() {
    statement.primes = statement.lambda = statement.twins = 0;
    for (const auto& [machine, claim] : entries) {
      statement.primes += primes_in(claim.assignment.work.interval, claim.counts.tally);
      statement.lambda += claim.counts.tally.lambda;
      statement.twins += claim.counts.tally.twins;
    }
  }

  /// All but the seal.
  [[nodiscard]] std::string body() const {
    constexpr std::array kVolunteers{0U, 1U, 1U, 2U, 3U};
    std::string text = header_line(statement);
    std::array<bool, kVolunteers.size()> is_listed{};
    for (const auto& [machine, claim] : entries) {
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
  Statement statement;
  std::vector<Entry> entries;
  std::uint64_t leases = 0;
};

/// One prime fewer, in a way that no check but sieving can see.
inline void lose_a_prime(Claim& claim) {
  --claim.counts.tally.classes[1];
  ++claim.counts.tally.lambda;
}

}  // namespace primeherd::testing
