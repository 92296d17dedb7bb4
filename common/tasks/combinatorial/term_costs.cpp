#include "common/tasks/combinatorial/term_costs.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/tasks/task_sizes.hpp"

namespace primeherd {

TermCosts::TermCosts(const combinatorial::Parameters& parameters, combinatorial::Term term)
    : model_(parameters),
      term_(term),
      extent_(combinatorial::extent(parameters, term)),
      least_bytes_(combinatorial::least_memory_bytes(parameters, term)),
      ample_bytes_(combinatorial::memory_bytes(parameters, term, 1)) {}

/// Down to two binary digits, so that many machines share an answer.
std::uint64_t TermCosts::rounded(std::uint64_t memory_bytes) const {
  if (memory_bytes >= ample_bytes_) return ample_bytes_;
  const std::uint64_t power = std::bit_floor(memory_bytes);
  return std::max(least_bytes_, memory_bytes & (power | power / 2));
}

double TermCosts::of_one_task(Interval interval, std::uint64_t budget) const {
  constexpr std::size_t kMostKept = 1024;
  const std::lock_guard guard(mutex_);
  auto& overheads = kept_[budget].overheads;
  if (overheads.size() == kMostKept) overheads.clear();
  const auto [overhead, is_new] = overheads.try_emplace({interval.begin, interval.end});
  if (is_new) overhead->second = model_.overhead(term_, interval, budget).total();
  return overhead->second;
}

TermCosts::ForBudget::Part TermCosts::part(std::size_t index, std::uint64_t budget) const {
  const std::lock_guard guard(mutex_);
  ForBudget::Part& part = kept_[budget].parts.at(index);
  if (part.work > 0) return part;
  const double middle = work_seconds(extent_) * (static_cast<double>(index) + 0.5) / kParts;
  const u128 begin = model_.cut(term_, extent_.begin, middle) - 1;
  const Interval task{begin, model_.task_end(term_, begin, budget, kUsualTaskSeconds)};
  part.work = work_seconds(task);
  part.share = model_.overhead(term_, task, budget).total() / part.work;
  return part;
}

double TermCosts::overhead_seconds(Interval interval, std::uint64_t memory_bytes) const {
  if (interval.empty()) return 0;
  const std::uint64_t budget = rounded(memory_bytes);
  const double work = work_seconds(interval);
  if (work <= 4 * kUsualTaskSeconds) return of_one_task(interval, budget);

  const double each = work_seconds(extent_) / kParts;
  const double from = work_seconds({extent_.begin, interval.begin});
  double overhead = 0;
  double tasks = 0;
  for (auto index = static_cast<std::size_t>(from / each); index < kParts; ++index) {
    const double begin = static_cast<double>(index) * each;
    const double within = std::min(begin + each, from + work) - std::max(begin, from);
    if (within <= 0) break;
    const ForBudget::Part usual = part(index, budget);
    overhead += within * usual.share;
    tasks += within / usual.work;
  }
  // The parts are coarse, so what seems to be a few tasks may well be one.
  return tasks > 100 ? overhead : std::max(tasks > 4 ? overhead : 0, of_one_task(interval, budget));
}

double TermCosts::avoidable_seconds(Interval interval, std::uint64_t memory_bytes) const {
  constexpr std::uint64_t kLargeMachineBytes = std::uint64_t{8} << 30;
  const double overhead = overhead_seconds(interval, memory_bytes);
  if (term_ != combinatorial::Term::kD || overhead < 1) return overhead;
  const auto eighth = static_cast<int>(8 * std::log2(static_cast<double>(interval.begin + interval.end) / 2));
  const std::lock_guard guard(mutex_);
  const auto [share, is_new] = unavoidable_.try_emplace(eighth);
  if (is_new) {
    const auto begin = std::min(static_cast<u128>(std::exp2(eighth / 8.0)), extent_.end / 2);
    const Interval wide{begin, begin + begin / 2};
    share->second = model_.overhead(term_, wide, kLargeMachineBytes).total() / work_seconds(wide);
  }
  return std::max(0.0, overhead - share->second * work_seconds(interval));
}

u128 TermCosts::usual_width(u128 begin, std::uint64_t memory_bytes) const {
  const std::uint64_t budget = rounded(memory_bytes);
  const std::lock_guard guard(mutex_);
  Interval& usual = kept_[budget].usual;
  if (usual.empty() || usual.begin != begin) usual = {begin, model_.efficient_end(term_, begin, budget)};
  // If even the whole rest is not too long, no first task should be a mere part of it.
  return usual.width() * (usual.end == extent_.end ? kLeastPart / kUsualPart : 1);
}

}  // namespace primeherd
