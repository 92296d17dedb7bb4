#include "coordinator/rules/provenance.hpp"

#include <fmt/core.h>

#include "common/numbers/input_error.hpp"
#include "common/numbers/logarithmic_integral.hpp"
#include "coordinator/rules/findings.hpp"
#include "coordinator/rules/jobs.hpp"

namespace primeherd {
namespace {

using Origin = Checkpoint::Origin;
using Standing = Checkpoint::Standing;

std::size_t withdraw_descendants(Herd& herd, u128 x) {
  std::size_t count = 0;
  for (std::vector<u128> parents{x}; !parents.empty();) {
    const u128 parent = parents.back();
    parents.pop_back();
    for (const Checkpoint& child : herd.records.checkpoints_based_on(parent)) {
      herd.records.remove_checkpoint(child.x);
      herd.announce(child.job, "Withdrew " + to_string(child));
      parents.push_back(child.x);
      ++count;
    }
  }
  return count;
}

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

/// The values that are not yet known. It reads the checkpoints beside them a page at a time.
std::vector<OfferedValue> new_values(const Checkpoints& known, std::span<const OfferedValue> values) {
  constexpr std::size_t kPage = 256;
  std::vector<OfferedValue> fresh;
  std::vector<Checkpoint> page;
  auto next = page.cend();
  Checkpoint below;
  for (const OfferedValue& value : values) {
    if (page.empty() || page.back().x < value.x) {
      page = known.from(value.x, kPage);  // never empty: the last built-in one is at the end of the range
      next = page.cbegin();
      below = known.at_or_below(value.x);
    }
    for (; next->x < value.x; ++next) {
      if (next->is_usable()) below = *next;
    }
    if (next->x == value.x && next->pi == value.pi) {
      if (!next->is_usable()) refuse(value, "was found to be wrong");
      continue;
    }
    const Checkpoint above = next->is_usable() ? *next : known.at_or_above(value.x).value();
    if (!compatible(value, above)) refuse(value, "contradicts the known checkpoint " + to_string(above));
    if (!compatible(below, value)) refuse(value, "contradicts the known checkpoint " + to_string(below));
    fresh.push_back(value);
  }
  return fresh;
}

/// libprimecount outranks any claim. It takes the place of one that it agrees with too, so that audits rely
/// on the value, and it is not computed again.
std::size_t add_computed(Herd& herd, const OfferedValue& value) {
  const auto known = herd.checkpoints().usable_at(value.x);
  const bool agrees = known && known->pi == value.pi;
  if (known && known->is_solid()) {
    if (agrees) return 0;
    throw InputError(fmt::format("libprimecount gave {}, against {}; test this machine's memory",
                                 to_string(value.pi), to_string(*known)));
  }
  if (agrees) {
    confirm_checkpoint(herd, *known);
  } else if (known) {
    overrule_checkpoint(herd, *known, std::nullopt, value.pi);
  }
  herd.records.put(Checkpoint{value.x, value.pi, Origin::computed, Standing::confirmed});
  return agrees ? 0 : 1;
}

}  // namespace

std::size_t add_checkpoints(Herd& herd, std::span<const OfferedValue> values, const Checkpoint& pattern) {
  if (!values.empty() && values.back().x > kMaxNumber) throw InputError("numbers go up to 1e24");
  if (values.size() == 1) {  // the reader of a table has done this for its rows
    const PiBounds bounds = pi_bounds(values[0].x);
    if (values[0].pi < bounds.least || values[0].pi > bounds.most) {
      refuse(values[0], fmt::format("is impossible: proven bounds put it between {} and {}",
                                    to_string(bounds.least), to_string(bounds.most)));
    }
    if (pattern.origin == Origin::computed) return add_computed(herd, values[0]);
  }
  Checkpoint checkpoint = pattern;
  checkpoint.standing = Standing::claimed;
  if (pattern.base) {
    const auto base = herd.checkpoints().usable_at(*pattern.base);
    if (!base)
      throw InputError("the checkpoint at " + to_short_string(*pattern.base) + " has been withdrawn");
    checkpoint.standing = base->standing;
  }
  const std::vector<OfferedValue> fresh = new_values(herd.checkpoints(), values);
  for (const OfferedValue& value : fresh) {
    checkpoint.x = value.x;
    checkpoint.pi = value.pi;
    herd.records.put(checkpoint);
  }
  return fresh.size();
}

std::size_t remove_checkpoint(Herd& herd, u128 x) {
  const auto checkpoint = herd.checkpoints().find(x);
  if (!checkpoint) throw InputError("there is no checkpoint at " + to_short_string(x));
  if (checkpoint->origin == Origin::built_in) {
    throw InputError("π(" + to_short_string(x) + ") is built in; `pi H --from 0` does without it");
  }
  herd.records.remove_checkpoint(x);
  return 1 + withdraw_descendants(herd, x);
}

void confirm_checkpoint(Herd& herd, Checkpoint checkpoint) {
  if (checkpoint.standing != Standing::claimed) return;
  checkpoint.standing = Standing::confirmed;
  herd.records.put(checkpoint);
  for (const Checkpoint& child : herd.records.checkpoints_based_on(checkpoint.x))
    confirm_checkpoint(herd, child);
}

void dispute_checkpoint(Herd& herd, Checkpoint checkpoint, std::optional<JobId> job, const std::string& why) {
  herd.announce(job, "The checkpoint " + to_string(checkpoint) + " is wrong: " + why);
  checkpoint.standing = Standing::disputed;
  herd.records.put(checkpoint);
  withdraw_descendants(herd, checkpoint.x);
}

void overrule_checkpoint(Herd& herd, const Checkpoint& checkpoint, std::optional<JobId> job, u128 pi) {
  dispute_checkpoint(herd, checkpoint, job, "libprimecount gives " + to_string(pi));
  if (!checkpoint.job) return;
  LiveJob& author = herd.jobs.at(*checkpoint.job);
  if (author.verify == Verify::none) return;
  herd.records.put(Probe{author.id, checkpoint.x + 1, pi});
  author.trail = {.next = author.range().begin};
  reopen_job(herd, author, "Reopened, because libprimecount contradicts its answer");
}

void derive_checkpoints(Herd& herd, const Job& job) {
  const auto footing = footing_of(herd.records, job);
  if (!footing || unverified_width(herd.records, job) > 0) return;
  const Interval range = job.range();
  for (const auto& [position, pi] :
       {std::pair{range.begin, footing->pi}, std::pair{range.end, footing->pi + job.settled.primes}}) {
    if (position <= 2 || herd.checkpoints().find(position - 1)) continue;
    herd.records.put(Checkpoint{position - 1, pi, Origin::derived,
                                footing->is_claimed ? Standing::claimed : Standing::confirmed, "", job.id,
                                footing->base ? std::optional(footing->base->x) : std::nullopt});
    // Jobs that started from it lost their own checkpoints when it was withdrawn.
    for (const auto& [id, heir] : herd.jobs) {
      if (heir.state == Job::State::done && heir.base == position - 1) derive_checkpoints(herd, heir);
    }
  }
}

void withdraw_checkpoints_of(Herd& herd, const Job& job) {
  for (const Checkpoint& checkpoint : herd.records.checkpoints_derived_by(job.id)) {
    herd.records.remove_checkpoint(checkpoint.x);
    herd.announce(job.id, "Withdrew " + to_string(checkpoint));
    withdraw_descendants(herd, checkpoint.x);
  }
}

}  // namespace primeherd
