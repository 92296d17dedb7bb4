#include "coordinator/jobs/sieve/questions/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coordinator/jobs/sieve/questions/counting.hpp"
#include "coordinator/jobs/sieve/state.hpp"
#include "coordinator/runner/run.hpp"
#include "coordinator/runner/stored_values.hpp"

namespace primeherd {
namespace {

/// Each stop costs a start of the sieve.
constexpr std::size_t kMostStops = 128;

bool is_built_in(const Checkpoint& checkpoint) { return checkpoint.origin == Checkpoint::Origin::built_in; }

/// Ascending, from `first` to `last`. Built-in ones crowd towards 0, so unless there is a stored one to
/// compare them with, only those at the ends are taken.
std::vector<Checkpoint> checkpoints_between(const Checkpoints& known, u128 first, u128 last) {
  std::vector<Checkpoint> found = known.from(first, kMostStops);
  std::erase_if(found, [last](const Checkpoint& one) { return one.x >= last || !one.is_usable(); });
  if (const auto at_end = known.usable_at(last)) found.push_back(*at_end);
  if (std::all_of(found.begin(), found.end(), is_built_in))
    std::erase_if(found, [=](const Checkpoint& one) { return one.x != first && one.x != last; });
  return found;
}

[[noreturn]] void blame_machine(const std::string& other) {
  throw std::runtime_error("the count contradicts " + other + "; test this machine's memory");
}

}  // namespace

SieveComparison::SieveComparison(Context& context, Interval range, const std::optional<Checkpoint>& base)
    : context_(context), range_(range) {
  if (range.empty() || context.verify == Verify::none) return;
  // No prime lies below 2, so a range that begins there begins at π(0).
  const u128 first = range.begin <= 2 ? 0 : range.begin - 1;
  ahead_ = checkpoints_between(context.checkpoints_if_readable(), first, range.end - 1);
  std::reverse(ahead_.begin(), ahead_.end());
  for (; !ahead_.empty() && (ahead_.back().x < range.begin || ahead_.back().x == 0); ahead_.pop_back())
    last_ = {ahead_.back(), 0};
  if (!last_ && base && base->x == first) last_ = {*base, 0, false};
}

u128 SieveComparison::next_stop() const { return ahead_.empty() ? range_.end : ahead_.back().x + 1; }

void SieveComparison::add(Interval part, u128 primes) {
  primes_ += primes;
  if (ahead_.empty() || part.end != next_stop()) return;
  const Point reached{ahead_.back(), primes_};
  ahead_.pop_back();
  const bool agrees = !last_ || last_->known.pi + reached.primes == reached.known.pi + last_->primes;
  last_ = agrees ? reached : settle(*last_, reached);
}

JobId SieveComparison::audit(const Point& left, const Point& right) {
  const u128 x = right.known.x;
  const auto sieve_twice = [this](const SieveQuestion& question, std::optional<u128> base) {
    Order order = sieve_order(question, base);
    order.verify = Verify::full;  // it may reuse the very results that are wrong
    return run(context_, {.order = order, .queue = Plan::Queue::always, .is_announced = true});
  };
  Outcome outcome;
  if (left.is_stored) {
    outcome =
        sieve_twice({.kind = SieveQuestion::Kind::count, .first = left.known.x + 1, .last = x}, std::nullopt);
  } else if (left.known.base) {  // no job knows that value, so it starts where the value came from
    outcome = sieve_twice({.kind = SieveQuestion::Kind::pi, .last = x}, left.known.base);
  } else {
    outcome = run(context_, count_plan(context_, x, Plan::Queue::always));
  }
  const u128 expected = right.primes - left.primes + (left.is_stored ? 0 : left.known.pi);
  if (outcome.number() != expected) blame_machine("job " + to_string(outcome.job.value()));
  return outcome.job.value();
}

std::optional<SieveComparison::Point> SieveComparison::settle(const Point& left, const Point& right) {
  if (is_built_in(left.known) && is_built_in(right.known)) blame_machine(to_string(right.known));
  const JobId job = audit(left, right);
  std::optional<Point> standing;
  for (const Point* point : {&left, &right}) {
    if (!point->is_stored || still_stands(context_, point->known)) {
      standing = *point;
    } else {
      context_.audience.warn(
          fmt::format("The checkpoint {} is wrong, as job {} has found, and is no longer used.",
                      to_string(point->known), to_string(job)));
    }
  }
  return standing;
}

}  // namespace primeherd
