#include "tests/bench/forecast/sampling.hpp"

#include <ctime>
#include <utility>

#include "common/combinatorial/easy_leaves.hpp"
#include "common/tasks/task_sizes.hpp"

namespace primeherd::bench {

using namespace combinatorial;

namespace {

constexpr auto kStart = static_cast<std::size_t>(Phase::kStart);
constexpr auto kTables = static_cast<std::size_t>(Phase::kTables);
constexpr auto kLeaves = static_cast<std::size_t>(Phase::kLeaves);

/// A lane of more tasks than about this is not walked from its beginning.
constexpr double kMostWalkedTasks = 300;

}  // namespace

double core_seconds() { return real(std::clock()) / CLOCKS_PER_SEC; }

Sampler::Sampler(const Parameters& parameters, std::uint64_t memory_bytes, double sample_seconds)
    : parameters_(parameters),
      memory_bytes_(memory_bytes),
      sample_seconds_(sample_seconds),
      workspace_(parameters, {.threads = 1, .memory_bytes = memory_bytes}) {}

Interval Sampler::task_from(Term term, u128 begin) const {
  return {begin, model_.task_end(term, begin, memory_bytes_, kUsualTaskSeconds)};
}

Interval Sampler::task_around(Term term, u128 at) const {
  const Interval whole = extent(parameters_, term);
  if (model_.seconds(term, whole) > kMostWalkedTasks * kUsualTaskSeconds) return task_from(term, at);
  Interval task = task_from(term, whole.begin);
  while (task.end <= at) task = task_from(term, task.end);
  return task;
}

double Sampler::modelled(Term term, Interval task) const {
  return model_.task_seconds(term, task, memory_bytes_);
}

/// The part of the task from `at` that has a sample's time of leaves. Where D's leaves are dense it is
/// shorter, since a narrow task factors twenty numbers for each. In A and C it is at least a span, in which
/// each p is visited once however few its leaves are.
Interval Sampler::sample_within(Term term, Interval task, u128 at) const {
  const auto part = [&](double seconds) {
    return Interval{at, std::min(task.end, model_.cut(term, at, seconds))};
  };
  Interval sample = part(sample_seconds_);
  if (term == Term::kD && model_.overhead(term, sample, memory_bytes_).tables > 8 * sample_seconds_)
    sample = part(sample_seconds_ / 4);
  if (term == Term::kHighAC) {
    const u128 span_end = at + workspace_.span_segments(static_cast<u64>(at)) * kSegmentSpan;
    sample.end = std::max(sample.end, std::min(span_end, part(8 * sample_seconds_).end));
  }
  return sample;
}

Sampler::Times Sampler::time(Term term, const std::vector<Interval>& slices, Probe probe) {
  Times times{};
  Phase phase = Phase::kStart;
  double since = core_seconds();
  probe.on_phase = [&](Phase next) {
    const double now = core_seconds();
    times.at(static_cast<std::size_t>(std::exchange(phase, next))) += now - std::exchange(since, now);
  };
  Progress unwatched;
  Meter meter(unwatched, 1);
  last_sum_ = workspace_.compute(term, ranges_of(slices), meter, probe).total;
  probe.on_phase(Phase::kStart);
  return times;
}

/// The real over the modelled time of a task's start, at the highest point where a sample can afford one.
double Sampler::start_ratio(Term term) {
  const Interval whole = extent(parameters_, term);
  const auto start_at = [&](u128 at) { return model_.overhead(term, {at, at + 1}, memory_bytes_).start; };
  u128 at = whole.end - 1;
  while (at / 2 > whole.begin && start_at(at) > sample_seconds_) at /= 2;
  return time(term, {{at, at + 1}})[kStart] / start_at(at);
}

/// Even one p of A and C below y may sieve for an hour. So this times all of the task's p at a few points,
/// which are spread evenly in the logarithm, from the share `phase` of the first step on.
double Sampler::time_low_leaves(Interval task, double phase) {
  constexpr int kWindows = 8;
  const EasyLeaves leaves = EasyLeaves::low(parameters_, Range::of(task));
  if (leaves.points.empty()) return 0;
  const double step = std::log(real(leaves.points.end) / real(leaves.points.begin)) / kWindows;
  const double whole = modelled(Term::kLowAC, task);
  double seconds = 0;
  for (int i = 0; i < kWindows; ++i) {
    const double point = real(leaves.points.begin) * std::exp((i + phase) * step);
    // Whole spans, as a task has them, unless the leaves are so close that all are looked up by segments.
    const bool is_dense = 2000 * point * point < real(parameters_.x / task.end) * kSegmentSpan;
    const u64 unit = (is_dense ? 1 : workspace_.span_segments(static_cast<u64>(point))) * kSegmentSpan;
    const u64 width = round_up(static_cast<u64>(point * step * sample_seconds_ / whole) + 1, unit);
    const u64 begin = static_cast<u64>(std::max(point - real(width) / 2, 0.0)) / kWordSpan * kWordSpan;
    const Range window = leaves.points & Range{begin, begin + width};
    const Times times = time(Term::kLowAC, {task}, {.skips_start = true, .low_points = window});
    seconds += times[kLeaves] / real(window.width()) * point * step;
  }
  return seconds;
}

TermForecast Sampler::forecast(Term term, unsigned samples) {
  const Interval whole = extent(parameters_, term);
  const double work = model_.seconds(term, whole);
  const bool is_short = modelled(term, whole) <= 2 * sample_seconds_;
  if (is_short) samples = 1;
  const double slowness = is_short || term == Term::kLowAC ? 0 : start_ratio(term);

  // Each sample gives its task's time for each second of modelled work.
  TermForecast forecast;
  std::vector<double> estimates;
  for (unsigned i = 0; i < samples; ++i) {
    const double share = (i + 0.5) / samples;
    const u128 at = model_.cut(term, whole.begin, work * share) - 1;
    const Interval task = task_around(term, at);
    const Overhead overhead = model_.overhead(term, task, memory_bytes_);
    const double task_work = model_.seconds(term, task);
    double seconds = 0;
    double saveable = 0;
    if (modelled(term, task) <= 2 * sample_seconds_) {
      const Times times = time(term, slices(task));
      seconds = times[kStart] + times[kTables] + times[kLeaves];
      saveable = seconds * overhead.total() / modelled(term, task);
    } else if (term == Term::kLowAC) {
      // The windows of successive samples fall at different places.
      const double leaves = time_low_leaves(task, std::fmod(0.5 + i * 0.618, 1.0));
      seconds = leaves * modelled(term, task) / (task_work + overhead.start);
      saveable = seconds * overhead.total() / modelled(term, task);
    } else {
      const Interval sample = sample_within(term, task, at);
      const Overhead own = model_.overhead(term, sample, memory_bytes_);
      const Times times = time(term, {sample}, {.skips_start = true});
      const double leaves_ratio = times[kLeaves] / (model_.seconds(term, sample) + own.passes);
      const double tables_ratio =
          own.tables > sample_seconds_ / 100 ? times[kTables] / own.tables : leaves_ratio;
      saveable = slowness * overhead.start + tables_ratio * overhead.tables + leaves_ratio * overhead.passes;
      seconds = saveable + leaves_ratio * task_work;
    }
    const double tasks = work / samples / task_work;
    forecast.tasks += tasks;
    forecast.modelled += tasks * modelled(term, task);
    forecast.seconds += tasks * seconds;
    forecast.overhead += tasks * saveable;
    estimates.push_back(tasks * seconds);
  }

  // With one sample from each stratum, the differences of neighbours stand for the spread within them.
  double squares = 0;
  for (std::size_t i = 1; i < estimates.size(); ++i) squares += std::pow(estimates[i] - estimates[i - 1], 2);
  if (samples > 1) forecast.error = std::sqrt(squares * samples / (2.0 * (samples - 1)));
  return forecast;
}

i128 Sampler::compute(Term term) {
  i128 sum = 0;
  for (Interval rest = extent(parameters_, term); !rest.empty();) {
    const Interval task = task_from(term, rest.begin);
    time(term, slices(task));
    sum += last_sum_;
    rest.begin = task.end;
  }
  return sum;
}

}  // namespace primeherd::bench
