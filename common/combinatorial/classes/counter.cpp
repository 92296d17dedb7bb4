#include "common/combinatorial/classes/counter.hpp"

#include <numeric>

#include "common/combinatorial/classes/leaf_adder.hpp"
#include "common/combinatorial/classes/tables.hpp"
#include "common/combinatorial/classes/terms.hpp"
#include "common/numbers/input_error.hpp"

namespace primeherd::combinatorial::classes {
namespace {

/// The primes from 7 on of an interval that ends by kLeastFormulaX.
Totals count_one_by_one(Interval interval) {
  Totals counts;
  for (const u32 prime : sieve::primes_between(0, static_cast<u32>(interval.end))) {
    if (prime > 5 && interval.contains(prime)) ++counts[class_of(prime)];
  }
  return counts;
}

u64 least_for_count(const Parameters& parameters) {
  u64 bytes = 0;
  for (const Term term : kTerms) bytes = std::max(bytes, classes::least_memory_bytes(parameters, term));
  return bytes;
}

/// What F(n) needs beyond π(n). A smaller count takes less than the one at the highest n, give or take the
/// rounding of its buffers.
u64 more_for_start(u64 n) {
  constexpr u64 kRounding = u64{4} << 20;
  if (n < Sizes{}.least_counted_pi) return kSegmentBytes;
  const u64 needed = least_for_count(choose_parameters(n, UINT64_MAX / 2)) + kRounding;
  return needed - std::min(needed, pi_bytes(n));
}

WorkingMemory more_memory(const Parameters& parameters, Term term) {
  if (parameters.x < kLeastFormulaX) return {};
  const u64 points = points_at_once({}) * (sizeof(Counts) + 2 * sizeof(u64));
  // With the sums of the chunks that wait to be merged.
  const u64 adder = LeafAdder::footprint() + kResultsPerThread * (kMaxSlices + 1) * 2 * sizeof(Totals);
  const u64 small_classes = sizeof(u32) * sieve::most_primes_up_to(parameters.x_star);
  switch (term) {
    case Term::kPhi0: return {FirstPhi::footprint()};
    case Term::kSigma: return {points, 0, more_for_start(isqrt(parameters.x))};
    case Term::kLowAC: return {points + small_classes, adder, more_for_start(parameters.y)};
    case Term::kHighAC: return {small_classes, adder, more_for_start(isqrt(parameters.x))};
    case Term::kB: return {0, adder, more_for_start(static_cast<u64>(extent(parameters, term).end))};
    case Term::kD: return more_memory_for_d(parameters);
  }
  return {};
}

ClassSums sum(Workspace& workspace, Term term, const std::vector<Range>& slices, Meter& meter) {
  constexpr std::array kSums{classes::sum_phi0,    classes::sum_sigma, classes::sum_low_ac,
                             classes::sum_high_ac, classes::sum_b,     classes::sum_d};
  const Probe none;
  workspace.begin(term, meter, none, more_memory(workspace.parameters(), term));
  ClassSums sums = kSums[static_cast<std::size_t>(term)](workspace, slices);
  sums.total = std::accumulate(sums.slices.begin(), sums.slices.end(), Totals{});
  return sums;
}

Totals sum_all(Workspace& workspace, Meter& meter) {
  std::array<Totals, kTerms.size()> totals;
  for (const Term term : kTerms) {
    totals[static_cast<std::size_t>(term)] =
        sum(workspace, term, {Range::of(extent(workspace.parameters(), term))}, meter).total;
  }
  return combine(totals);
}

}  // namespace

std::uint64_t least_memory_bytes(const Parameters& parameters, Term term) {
  return combinatorial::least_memory_bytes(parameters, term, more_memory(parameters, term));
}

Totals combine(const std::array<Totals, kTerms.size()>& totals) {
  Totals counts;
  for (Class of = 0; of < kClassCount; ++of) {
    TermTotals own{};
    for (std::size_t term = 0; term < kTerms.size(); ++term) own[term] = totals[term][of];
    counts[of] = combinatorial::combine(own);
  }
  return counts;
}

Counts primes_up_to(Workspace& workspace, u64 n) {
  if (n < workspace.sizes().least_counted_pi) return n == 0 ? Counts{} : primes_at(workspace, {n}).front();
  const Team team = workspace.team();
  Workspace smaller(choose_parameters(n, workspace.spare_bytes()),
                    {team.threads, workspace.spare_bytes(), workspace.sizes()});
  Counts counts;
  return counts += sum_all(smaller, team.meter);
}

std::vector<Counts> primes_at(Workspace& workspace, const std::vector<u64>& points) {
  std::vector<Counts> values(points.size());
  Counts passed;
  workspace.sieve_through(
      points, 0, [&](u64 n) { passed = primes_up_to(workspace, n); },
      [&](const PrimeSegment& segment, std::span<const u32> indices) {
        const ClassRanks ranks(segment.bitmap, segment.range.end);
        for (const u32 i : indices) (values[i] = passed) += ranks.up_to(points[i]);
        passed += ranks.up_to(segment.range.end - 1);
      });
  return values;
}

std::optional<ClassSums> compute(const Task& task, const Options& options, Progress& progress) try {
  if (const std::optional<std::string> reason = why_invalid(task)) throw InputError(*reason);
  require_memory(classes::least_memory_bytes(task.parameters, task.term), options.memory_bytes,
                 task.parameters.x);
  if (progress.stop) return std::nullopt;
  const std::vector<Interval> parts = slices(task.interval);
  if (task.parameters.x < kLeastFormulaX) {
    ClassSums sums{count_one_by_one(task.interval), std::vector<Totals>(parts.size())};
    std::ranges::transform(parts, sums.slices.begin(), count_one_by_one);
    progress.fraction = 1;
    return sums;
  }
  Workspace workspace(task.parameters, options);
  Meter meter(progress, workspace.costs().task_seconds(task.term, task.interval, options.memory_bytes));
  ClassSums sums = sum(workspace, task.term, ranges_of(parts), meter);
  meter.finish();
  return sums;
} catch (const sieve::Stopped&) {
  return std::nullopt;
}

std::optional<Totals> count(u128 x, const Options& options, Progress& progress, Variant variant) try {
  // The tables of a count by class are those of a plain one, so the same y suits the budget.
  const Parameters parameters = choose_parameters(
      x, std::max(options.memory_bytes, combinatorial::least_memory_bytes(std::min(x, kMaxX))), variant);
  require_memory(least_for_count(parameters), options.memory_bytes, x);
  if (progress.stop) return std::nullopt;
  if (x < kLeastFormulaX) {
    progress.fraction = 1;
    return count_one_by_one(Interval::closed(0, x));
  }
  Workspace workspace(parameters, options);
  Meter meter(progress, workspace.costs().total_seconds(options.memory_bytes));
  const Totals counts = sum_all(workspace, meter);
  meter.finish();
  return counts;
} catch (const sieve::Stopped&) {
  return std::nullopt;
}

}  // namespace primeherd::combinatorial::classes
