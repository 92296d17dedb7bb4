#include "common/combinatorial/cost.hpp"

#include "common/combinatorial/densities.hpp"
#include "common/combinatorial/easy_leaves.hpp"
#include "common/combinatorial/phi.hpp"
#include "common/combinatorial/rates.hpp"
#include "common/combinatorial/rough_block.hpp"
#include "common/combinatorial/stages.hpp"
#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial {
namespace {

constexpr double kAnyTask = 1e-4;

double sieving_seconds(Range range) {
  return real(range.width()) * PrimeSegments::seconds_per_number((real(range.begin) + real(range.end)) / 2);
}

Overhead easy_overhead(const Parameters& parameters, const EasyLeaves& leaves, bool low, u64 block_bytes) {
  if (leaves.points.empty()) return {};
  const double listing = real(leaves.factors.width()) * seconds::kListing;
  Overhead overhead{pi_seconds(real(leaves.points.begin)), sieving_seconds(leaves.factors) + listing};
  if (low) overhead.start += sieving_seconds(leaves.points);
  const u64 span = prime_block_span(block_bytes);
  if (leaves.factors.width() <= span) return overhead;

  const auto pass_seconds = [&](u64 factor) {
    const Range points = leaves.points_of(parameters, {factor, factor + span});
    return sieving_seconds(points) + (low ? pi_seconds(real(points.begin)) : 0);
  };
  const double passes =
      pass_seconds(leaves.factors.begin) +
      integrate(real(leaves.factors.begin + span / 2), real(leaves.factors.end), 8,
                [&](double factor) { return pass_seconds(static_cast<u64>(factor)) / real(span); });
  overhead.passes = std::max(0.0, passes - sieving_seconds(leaves.points));
  return overhead;
}

Overhead hard_overhead(const Parameters& parameters, Range window, u64 block_bytes) {
  const double begin = real(window.begin);
  Overhead overhead{
      phi_seconds(begin, std::min(real(parameters.x_star), std::sqrt(real(parameters.x) / (begin + 1))))};
  for (Range rest = window; !rest.empty();) {
    const Stage stage = plan_stage(parameters, rest, block_bytes);
    // A narrow stage stands for its like, of which there may be millions.
    const u64 end = std::min(rest.end, std::max(stage.end, rest.begin + rest.begin / 4));
    const double stages = real(end - rest.begin) / real(stage.end - rest.begin) *
                          (end > stage.end ? std::pow(real(rest.begin) / real(end), 0.75) : 1);
    overhead.tables += stages * stage.table_seconds;
    overhead.passes += stages * stage.pass_seconds;
    rest.begin = end;
  }
  return overhead;
}

}  // namespace

double pi_seconds(double n) {
  if (n < real(Sizes{}.least_counted_pi)) return 1e-4 + n * PrimeSegments::seconds_per_number(n);
  return 1e-3 + 0.7 * std::pow(n / 1e16, 0.62);
}

CostModel::CostModel(const Parameters& parameters) : parameters_(parameters) {
  for (const Term term : kTerms) {
    const Range whole = Range::of(extent(parameters, term));
    std::vector<Knot>& knots = knots_[static_cast<std::size_t>(term)];
    knots.push_back({whole.begin, 0});
    if (parameters.x < kLeastFormulaX) {
      if (!whole.empty()) knots.push_back({whole.end, 1e-5});
      continue;
    }
    // Knots are spaced evenly in the logarithm, from where the leaves begin. A short count needs few.
    const double least_leaf = std::cbrt(real(parameters.x / parameters.z));
    const double first = term == Term::kD       ? least_leaf * least_leaf
                         : term == Term::kLowAC ? least_leaf
                         : term == Term::kSigma ? real(parameters.x_star)
                         : term == Term::kPhi0  ? real(whole.end) / 16
                                                : real(whole.begin);
    const int most_steps = parameters.x < power(10, 14) ? 6 : parameters.x < power(10, 17) ? 32 : 96;
    const int steps = term == Term::kPhi0                        ? 1
                      : term == Term::kSigma || term == Term::kB ? most_steps / 6
                                                                 : most_steps;
    for (int step = 0; step <= steps; ++step) {
      const double at =
          std::max(first, 1.0) * std::pow(real(whole.end) / std::max(first, 1.0), real(step) / steps);
      const u64 end = step == steps ? whole.end : std::min(whole.end, static_cast<u64>(at));
      const Knot last = knots.back();
      if (end <= last.at) continue;
      // No rate is 0, so that every time has one cut.
      const double rate =
          std::max(1e-12, seconds_per_unit(parameters, term, (real(last.at) + real(end)) / 2));
      knots.push_back({end, last.seconds + rate * real(end - last.at)});
    }
  }
}

double CostModel::seconds_before(Term term, u128 at) const {
  const std::vector<Knot>& knots = knots_[static_cast<std::size_t>(term)];
  const auto next =
      std::partition_point(knots.begin(), knots.end(), [&](const Knot& knot) { return knot.at <= at; });
  if (next == knots.begin()) return 0;
  const Knot& last = *(next - 1);
  if (next == knots.end()) return last.seconds;
  return std::min(next->seconds, last.seconds + (next->seconds - last.seconds) *
                                                    (real(at - last.at) / real(next->at - last.at)));
}

double CostModel::seconds(Term term, Interval interval) const {
  return interval.empty() ? 0 : seconds_before(term, interval.end) - seconds_before(term, interval.begin);
}

u128 CostModel::cut(Term term, u128 begin, double seconds) const {
  const std::vector<Knot>& knots = knots_[static_cast<std::size_t>(term)];
  const double target = seconds_before(term, begin) + std::max(0.0, seconds);
  const auto next = std::partition_point(knots.begin(), knots.end(),
                                         [&](const Knot& knot) { return knot.seconds <= target; });
  if (next == knots.end()) return knots.back().at;
  const Knot& last = *(next - 1);
  const double share = (target - last.seconds) / (next->seconds - last.seconds);
  const u128 at = last.at + static_cast<u64>(share * real(next->at - last.at));
  return std::min<u128>(std::max(at, begin + 1), knots.back().at);
}

Overhead CostModel::overhead(Term term, Interval interval, std::uint64_t memory_bytes) const {
  if (interval.empty()) return {};
  const Range range = Range::of(interval);
  const auto block_bytes = [&] { return share_memory(parameters_, term, memory_bytes, 1).block_bytes; };
  // The overhead of a count of a few milliseconds would take a good part of that time to forecast.
  if (parameters_.x < power(10, 12)) return {kAnyTask / 4};
  Overhead overhead;
  switch (term) {
    case Term::kPhi0: break;
    case Term::kSigma:
      overhead.start = pi_seconds(real(parameters_.y)) +
                       (range.begin == 0 ? pi_seconds(std::sqrt(real(parameters_.x))) : 0);
      break;
    case Term::kLowAC:
      overhead = easy_overhead(parameters_, EasyLeaves::low(parameters_, range), true, block_bytes());
      break;
    case Term::kHighAC:
      overhead = easy_overhead(parameters_, EasyLeaves::high(parameters_, range), false, block_bytes());
      break;
    case Term::kB: overhead.start = pi_seconds(real(range.begin)); break;
    case Term::kD:
      overhead =
          hard_overhead(parameters_, range, std::min(block_bytes(), RoughBlock::most_bytes(parameters_)));
      break;
  }
  overhead.start += kAnyTask;
  return overhead;
}

u128 CostModel::efficient_end(Term term, u128 begin, std::uint64_t memory_bytes) const {
  constexpr double kTolerance = 0.06;
  const u128 last_end = extent(parameters_, term).end;
  const auto share_to = [&](u128 end) {
    return overhead(term, {begin, end}, memory_bytes).total() / seconds(term, {begin, end});
  };
  // Where a part of the overhead is fixed, a task of twice the time saves half of that part's share.
  double time = overhead(term, {begin, begin + 1}, memory_bytes).start / kTolerance;
  u128 end = cut(term, begin, time);
  for (double share = share_to(end); end < last_end && share > kTolerance; time *= 2) {
    const u128 further = cut(term, begin, 2 * time);
    const double further_share = share_to(further);
    // A narrow task of D factors each m for one leaf, and so does one of twice its width: only a far longer
    // one shows a saving.
    if (further_share > share - kTolerance / 2 &&
        (share < 0.5 || share_to(std::min(last_end, 2 * further)) > share / 2))
      break;
    end = further;
    share = further_share;
  }
  return end;
}

u128 CostModel::task_end(Term term, u128 begin, std::uint64_t memory_bytes, double least_seconds) const {
  const u128 end = std::max(cut(term, begin, least_seconds), efficient_end(term, begin, memory_bytes));
  // A sliver left over would pay the whole start again.
  const u128 last_end = extent(parameters_, term).end;
  return last_end - end < (end - begin) / 2 ? last_end : end;
}

double CostModel::total_seconds(std::uint64_t memory_bytes) const {
  double total = 0;
  for (const Term term : kTerms) total += task_seconds(term, extent(parameters_, term), memory_bytes);
  return total;
}

}  // namespace primeherd::combinatorial
