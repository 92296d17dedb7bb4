#include "coordinator/checkpoints/provenance.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/combinatorial/parameters.hpp"
#include "common/numbers/input_error.hpp"
#include "common/numbers/logarithmic_integral.hpp"
#include "common/numbers/tally.hpp"
#include "coordinator/checkpoints/value_checks.hpp"

namespace primeherd {
namespace {

using Origin = Checkpoint::Origin;
using Standing = Checkpoint::Standing;

/// Whether both could be values of π. `low.x` is at most `high.x`.
template <typename Low, typename High>
bool compatible(const Low& low, const High& high) {
  const Interval between{low.x + 1, high.x + 1};
  return low.pi <= high.pi && high.pi - low.pi <= candidates_in(between) + small_primes_in(between);
}

[[noreturn]] void refuse(const OfferedValue& value, const std::string& cause) {
  throw InputError(fmt::format("{}π({}) = {} {}", value.line == 0 ? "" : fmt::format("line {}: ", value.line),
                               to_short_string(value.x), to_string(value.pi), cause));
}

void require_within_bounds(const OfferedValue& value) {
  const PiBounds bounds = pi_bounds(value.x);
  if (bounds.least <= value.pi && value.pi <= bounds.most) return;
  // Schoenfeld's bound is proven only a little beyond the sieve's range.
  const char* cause = value.x <= kMaxNumber ? "is impossible: proven bounds put it"
                                            : "would disprove the Riemann hypothesis, which puts it";
  refuse(value, fmt::format("{} between {} and {}", cause, to_string(bounds.least), to_string(bounds.most)));
}

/// The values that are not yet known. It reads the checkpoints beside them a page at a time.
std::vector<OfferedValue> new_values(const Checkpoints& known, std::span<const OfferedValue> values) {
  constexpr std::size_t kPage = 256;
  std::vector<OfferedValue> fresh;
  std::vector<Checkpoint> page;
  bool is_last_page = false;
  auto next = page.cend();
  Checkpoint below;
  for (const OfferedValue& value : values) {
    if (!is_last_page && (page.empty() || page.back().x < value.x)) {
      page = known.from(value.x, kPage);
      is_last_page = page.size() < kPage;
      next = page.cbegin();
      below = known.at_or_below(value.x);
    }
    for (; next != page.cend() && next->x < value.x; ++next) {
      if (next->is_usable()) below = *next;
    }
    if (next != page.cend() && next->x == value.x && next->pi == value.pi) {
      if (!next->is_usable()) refuse(value, "was found to be wrong");
      continue;
    }
    std::optional<Checkpoint> above;
    if (next != page.cend()) above = next->is_usable() ? *next : known.at_or_above(value.x);
    if (above && !compatible(value, *above))
      refuse(value, "contradicts the known checkpoint " + to_string(*above));
    if (!compatible(below, value)) refuse(value, "contradicts the known checkpoint " + to_string(below));
    fresh.push_back(value);
  }
  return fresh;
}

}  // namespace

std::size_t Provenance::withdraw_descendants(u128 x) {
  std::size_t count = 0;
  for (std::vector<u128> parents{x}; !parents.empty();) {
    const u128 parent = parents.back();
    parents.pop_back();
    for (const Checkpoint& child : records_.checkpoints_based_on(parent)) {
      records_.remove_checkpoint(child.x);
      control_.announce(child.job, "Withdrew " + to_string(child));
      parents.push_back(child.x);
      ++count;
    }
  }
  return count;
}

std::size_t Provenance::withdraw(const Checkpoint& checkpoint) {
  records_.remove_checkpoint(checkpoint.x);
  control_.announce(checkpoint.job, "Withdrew " + to_string(checkpoint));
  return 1 + withdraw_descendants(checkpoint.x);
}

void Provenance::withdraw_those_of(JobId job) {
  for (const Checkpoint& checkpoint : records_.checkpoints_of(job)) withdraw(checkpoint);
}

void Provenance::record(Checkpoint found) {
  if (auto present = known().usable_at(found.x)) {
    check_invariant(present->pi == found.pi, "a value is overruled before another takes its place");
    if (found.standing == Standing::confirmed) confirm(*present);
    const auto earlier_checks = present->origin == Origin::computed ? checks_of(*present) : std::nullopt;
    if (auto checks = found.origin == Origin::computed ? checks_of(found) : std::nullopt) {
      *checks |= earlier_checks.value_or(ValueChecks{.matches_claim = present->is_claim()});
      found.source = counted_source(*checks);
    }
    // A solid count takes the place of a lesser value, so that audits rely on it and it is not computed
    // again.
    if (!found.solid || (present->solid && present->origin != Origin::derived)) {
      if (present->origin != Origin::computed || found.origin != Origin::computed) return;
      present->source = found.source;
      return records_.put(*present);
    }
  }
  records_.put(found);
  listener_.added(control_, found.x);
}

std::size_t Provenance::add_computed(const OfferedValue& value, const Checkpoint& pattern) {
  const auto present = known().usable_at(value.x);
  const bool agrees = present && present->pi == value.pi;
  if (present && !agrees && !overrule(*present, std::nullopt, value.pi)) {
    throw InputError(fmt::format("the count gave {}, against {}; test this machine's memory",
                                 to_string(value.pi), to_string(*present)));
  }
  record({value.x, value.pi, Origin::computed, Standing::confirmed, pattern.source, {}, {}, true});
  return agrees ? 0 : 1;
}

std::size_t Provenance::add(std::span<const OfferedValue> values, const Checkpoint& pattern) {
  if (!values.empty() && values.back().x > combinatorial::kMaxX)
    throw InputError("checkpoints go up to " + to_short_string(combinatorial::kMaxX));
  if (values.size() == 1) {
    require_within_bounds(values[0]);  // the reader of a table has done this for its rows
    if (pattern.origin == Origin::computed) return add_computed(values[0], pattern);
  }
  Checkpoint checkpoint = pattern;
  checkpoint.standing = Standing::claimed;
  if (pattern.base) {
    const auto base = known().usable_at(*pattern.base);
    if (!base)
      throw InputError("the checkpoint at " + to_short_string(*pattern.base) + " has been withdrawn");
    checkpoint.standing = base->standing;
  }
  const std::vector<OfferedValue> fresh = new_values(known(), values);
  for (const OfferedValue& value : fresh) {
    checkpoint.x = value.x;
    checkpoint.pi = value.pi;
    records_.put(checkpoint);
  }
  return fresh.size();
}

std::size_t Provenance::remove(u128 x) {
  const auto checkpoint = known().find(x);
  if (!checkpoint) throw InputError("there is no checkpoint at " + to_short_string(x));
  if (checkpoint->origin == Origin::built_in) {
    throw InputError("π(" + to_short_string(x) +
                     ") is built in; `pi H --method combinatorial` does without it");
  }
  records_.remove_checkpoint(x);
  return 1 + withdraw_descendants(x);
}

void Provenance::confirm(Checkpoint checkpoint) {
  if (checkpoint.standing != Standing::claimed) return;
  checkpoint.standing = Standing::confirmed;
  records_.put(checkpoint);
  for (const Checkpoint& child : records_.checkpoints_based_on(checkpoint.x)) confirm(child);
}

void Provenance::dispute(Checkpoint claim, std::optional<JobId> finder, const std::string& why) {
  control_.announce(finder, "The checkpoint " + to_string(claim) + " is wrong: " + why);
  claim.standing = Standing::disputed;
  records_.put(claim);
  withdraw_descendants(claim.x);
}

bool Provenance::recheck_sources(const Checkpoint& checkpoint, const std::string& why) {
  const std::string event = fmt::format("Reopened, because π({}) = {} is in doubt: {}",
                                        to_short_string(checkpoint.x), to_string(checkpoint.pi), why);
  bool has_doubted = false;
  for (const Checkpoint& link : known().ancestry(checkpoint)) {
    // The solid value that a sieve started from is less suspect than the sieve.
    if (link.solid && has_doubted) break;
    if (link.job) {
      const Job& job = control_.job(*link.job);
      JobKind& kind = control_.kind(job.id);
      has_doubted |= kind.doubt(control_, job, event);
      if (job.state != Job::State::deleted) continue;
      kind.withdrawn(control_, job);  // it has no work left to check
      has_doubted = true;
    } else if (link.origin == Origin::derived || link.origin == Origin::computed) {
      // It was too short for a job, and so left no work to check.
      withdraw(link);
      has_doubted = true;
    }
  }
  return has_doubted;
}

std::optional<Checkpoint> Provenance::claim_behind(const Checkpoint& checkpoint) const {
  const Checkpoint root = known().ancestry(checkpoint).back();
  return root.is_claim() ? std::optional(root) : std::nullopt;
}

bool Provenance::overrule(const Checkpoint& checkpoint, std::optional<JobId> finder, u128 pi) {
  const std::string why =
      fmt::format("a combinatorial count gives π({}) = {}", to_short_string(checkpoint.x), to_string(pi));
  if (recheck_sources(checkpoint, why)) return true;
  const auto claim = claim_behind(checkpoint);
  if (claim) dispute(*claim, finder, why);
  return claim.has_value();
}

}  // namespace primeherd
