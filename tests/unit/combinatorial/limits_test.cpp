// The promises about refusals, forecasts, stopping and memory.
#include <malloc.h>

#include <fstream>
#include <thread>

#include "common/combinatorial/classes/counter.hpp"
#include "common/combinatorial/cost.hpp"
#include "common/combinatorial/workspace.hpp"
#include "common/numbers/input_error.hpp"
#include "tests/unit/combinatorial/reference.hpp"

namespace primeherd::test {
namespace {

using namespace combinatorial;

constexpr u64 kAmpleMemory = u64{1} << 50;

u128 random_x(Random& random) {
  const u128 root = log_uniform(random, 1, 1'000'000'000'000'000);
  return root * root - uniform(random, 0, static_cast<u64>(root));
}

}  // namespace

TEST_CASE("chosen parameters are valid and fit their budget") {
  Random random(7);
  for (int round = 0; round < 400; ++round) {
    const u128 x = round == 0 ? kMaxX : random_x(random);
    const u64 least = least_memory_bytes(x);
    const u64 budget = round % 2 == 0 ? least : log_uniform(random, least, kAmpleMemory);
    CAPTURE(x, budget);
    const Parameters first = choose_parameters(x, budget);
    const Parameters second = choose_parameters(x, budget, Variant::kSecond);
    for (const Parameters& parameters : {first, second}) {
      REQUIRE_FALSE(why_invalid(parameters));
      REQUIRE(least_memory_bytes(parameters) <= budget);
    }
    if (x > power(10, 9)) {
      REQUIRE((first.y != second.y && first.z != second.z && first.x_star != second.x_star &&
               first.k != second.k));
    }
    REQUIRE_THROWS_AS(choose_parameters(x, least - 1), InputError);
  }
  CHECK_THROWS_AS(choose_parameters(kMaxX + 1, kAmpleMemory), InputError);
}

TEST_CASE("the memory set aside for a smaller count is enough for it") {
  for (u64 n = 10'000'000; n < u64{1} << 62; n += n / 8) {
    CAPTURE(n);
    REQUIRE(least_memory_bytes(u128{n}) <= pi_bytes(n));
  }
  for (unsigned exponent = 7; exponent <= 18; ++exponent) {
    CAPTURE(exponent);
    CHECK(least_memory_bytes(power(10, exponent)) <= pi_bytes(static_cast<u64>(power(10, exponent))));
  }
  CHECK(least_memory_bytes(u128{1} << 62) <= pi_bytes(u64{1} << 62));
}

TEST_CASE("invalid tasks and small budgets are refused") {
  const u128 x = power(10, 12);
  const Task valid{{x, 100'000, 200'000, 1000, 8}, Term::kB, {1'000'000, 2'000'000}};
  REQUIRE_FALSE(why_invalid(valid));
  std::vector<Task> tasks;
  for (const Parameters& parameters : std::vector<Parameters>{{kMaxX + 1, 100'000, 200'000, 1000, 8},
                                                              {999, 11, 11, 8, 3},
                                                              {x, 0, 0, 0, 0},
                                                              {x, 10'000, 200'000, 10'000, 8},
                                                              {x, 100'000, 99'999, 1000, 8},
                                                              {x, 100'000, 1'000'000, 1000, 8},
                                                              {x, 100'000, 200'000, 999, 8},
                                                              {x, 100'000, 200'000, 3163, 8},
                                                              {x, 100'000, 200'000, 1000, 2},
                                                              {x, 100'000, 200'000, 1000, 9}}) {
    tasks.push_back({parameters, valid.term, valid.interval});
  }
  tasks.push_back({valid.parameters, std::bit_cast<Term>(u8{6}), valid.interval});
  tasks.push_back({valid.parameters, valid.term, {2'000'000, 2'000'000}});
  tasks.push_back({valid.parameters, valid.term, {999'999, 2'000'000}});
  tasks.push_back({valid.parameters, valid.term, {1'000'000, extent(valid.parameters, valid.term).end + 1}});
  Progress progress;
  for (const Task& task : tasks) {
    CAPTURE(&task - tasks.data());
    CHECK_THROWS_AS(Counter({}).compute(task, progress), InputError);
  }
  Counter cramped({.memory_bytes = least_memory_bytes(valid.parameters, valid.term) - 1});
  CHECK_THROWS_AS(cramped.compute(valid, progress), InputError);
}

TEST_CASE("impossible sums are refused") {
  const Parameters parameters = parameters_with_y(power(10, 12), 100'000);
  for (const Term term : kTerms) {
    const Task task{parameters, term, extent(parameters, term)};
    INFO(describe(task));
    const Sums right = compute(task);
    const auto refused = [&](const std::function<void(Sums&)>& spoil) {
      Sums sums = right;
      spoil(sums);
      return why_impossible(task, sums).has_value();
    };
    CHECK(refused([](Sums& sums) { ++sums.total; }));
    CHECK(refused([](Sums& sums) { sums.slices.push_back(0); }));
    for (const i128 error : {i128{1} << 60, -(i128{1} << 60), i128{1} << 126}) {
      CHECK(refused([&](Sums& sums) {
        sums.slices.back() += error;
        sums.total += error;
      }));
    }
    // D's states are digests, which may have any value.
    CHECK(refused([](Sums& sums) { sums.state_at_end += 1'000'000; }) == (term != Term::kD));
  }

  constexpr i128 kPi1e21 = i128{2'112'726'948'601'873'192} * 10 + 8;
  constexpr i128 kPi1e29 = i128{152'069'810'971'427} * 10'000'000'000'000 + 2'166'094'258'063;
  for (const auto& [x, count] : {std::pair{power(10, 21), kPi1e21}, std::pair{power(10, 29), kPi1e29}}) {
    CHECK_FALSE(why_impossible(x, count));
    for (const i128 wrong : {count + count / 1000, count - count / 1000, -count})
      CHECK(why_impossible(x, wrong));
  }
}

TEST_CASE("forecast times add up, and a cut takes the time asked for") {
  Random random(8);
  for (const unsigned exponent : {4U, 12U, 18U, 24U, 30U}) {
    const Parameters parameters = choose_parameters(power(10, exponent), kAmpleMemory);
    const CostModel costs(parameters);
    for (const Term term : kTerms) {
      INFO(describe({parameters, term}));
      const Interval whole = extent(parameters, term);
      const double all = costs.seconds(term, whole);
      REQUIRE((all > 0 && all < costs.total_seconds(kAmpleMemory)));
      double sum = 0;
      for (const Interval part : random_cut(random, whole, 8)) {
        sum += costs.seconds(term, part);
        const u128 end = costs.cut(term, part.begin, all / 10);
        REQUIRE((end > part.begin && end <= whole.end));
        REQUIRE(costs.seconds(term, {part.begin, end - 1}) <= all / 10 * 1.001);
        if (end < whole.end) REQUIRE(costs.seconds(term, {part.begin, end + 1}) >= all / 10 * 0.999);
      }
      REQUIRE(std::abs(sum - all) <= all * 1e-9);
    }
  }
}

TEST_CASE("an estimate includes the tables, and the passes of a small budget") {
  const Parameters parameters = choose_parameters(power(10, 25), kAmpleMemory);
  const CostModel costs(parameters);
  CHECK(costs.total_seconds(u64{256} << 20) > 1.03 * costs.total_seconds(u64{9} << 30));
  // Among the densest leaves of D, a task of a minute factors nearly every m.
  const u128 begin = costs.cut(Term::kD, 0, costs.seconds(Term::kD, extent(parameters, Term::kD)) / 10);
  const Overhead overhead = costs.overhead(Term::kD, {begin, costs.cut(Term::kD, begin, 60)}, kAmpleMemory);
  CHECK(overhead.tables > 1e-10 * static_cast<double>(parameters.z));
}

TEST_CASE("a smaller budget gets a smaller y only where that is quicker") {
  for (const unsigned exponent : {20U, 24U, 28U, 30U}) {
    const u128 x = power(10, exponent);
    const u64 budget = least_memory_bytes(x) + (u64{20} << 20);
    const Parameters chosen = choose_parameters(x, budget);
    const double seconds = CostModel(chosen).total_seconds(budget);
    for (const double factor : {0.25, 0.5, 2.0, 4.0}) {
      const Parameters other = parameters_near(x, factor * static_cast<double>(chosen.y));
      CAPTURE(exponent, factor);
      CHECK((least_memory_bytes(other) > budget || CostModel(other).total_seconds(budget) > 0.95 * seconds));
    }
  }
}

TEST_CASE("the progress of a task keeps near its forecast", "[native]") {
  const Parameters parameters = choose_parameters(power(10, 22), kAmpleMemory);
  Workspace workspace(parameters, {});
  const CostModel& costs = workspace.costs();
  for (const Term term : {Term::kHighAC, Term::kB, Term::kD}) {
    const Interval whole = extent(parameters, term);
    for (const double share : {0.4, 0.6, 0.9}) {
      const u128 begin = costs.cut(term, whole.begin, share * costs.seconds(term, whole));
      const Interval task{begin, costs.cut(term, begin, 0.05)};
      const double seconds = costs.task_seconds(term, task, Options{}.memory_bytes);
      // Against ten times the forecast, so that the fraction is still in proportion to the work reported.
      Progress progress;
      Meter meter(progress, 10 * seconds);
      workspace.compute(term, {Range::of(task)}, meter);
      CAPTURE(name(term), share);
      CHECK(progress.fraction > 0.05);
      CHECK(progress.fraction < 0.15);
    }
  }
}

TEST_CASE("a long task shows progress and stops, and its counter is then as good as new", "[native]") {
  const Parameters parameters = parameters_with_y(power(10, 21), 60'000'000);
  const Term term = GENERATE(Term::kLowAC, Term::kHighAC, Term::kB, Term::kD);
  const Task task{parameters, term, extent(parameters, term)};
  INFO(describe(task));
  Counter counter({.threads = 2});
  Progress progress;
  {
    const std::jthread watcher([&](const std::stop_token& finished) {
      while (progress.fraction == 0 && !finished.stop_requested()) std::this_thread::yield();
      progress.stop = true;
    });
    CHECK_FALSE(counter.compute(task, progress));
  }
  CHECK((progress.fraction > 0 && progress.fraction < 1));

  const u128 begin = std::max<u128>(task.interval.begin, term == Term::kD ? 1'000'000'000 : 9'000'000);
  const Task narrow{parameters, term, {begin, begin + 1000}};
  CHECK(compute(counter, narrow) == compute(narrow));
}

// Sanitizers keep memory of their own.
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
namespace {

u64 peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  u64 kibibytes = 0;
  REQUIRE(status >> kibibytes);
  return kibibytes << 10;
}

void check_memory(const std::vector<Task>& tasks, Options options, bool by_class = false) {
  CAPTURE(options.threads, options.memory_bytes);
  malloc_trim(0);  // or what earlier tests freed would be used again unseen
  REQUIRE((std::ofstream("/proc/self/clear_refs") << "5" << std::flush));  // resets the peak
  const u64 before = peak_resident_bytes();
  Counter counter(options);
  for (const Task& task : tasks) {
    INFO(describe(task));
    Progress progress;
    if (by_class) classes::compute(task, options, progress);
    if (!by_class) compute(counter, task);
    CHECK(peak_resident_bytes() <= before + options.memory_bytes);
  }
}

}  // namespace

TEST_CASE("the peak of resident memory stays within the forecast and the budget", "[native]") {
  const Parameters parameters = parameters_with_y(power(10, 20), 70'000'000);
  const CostModel costs(parameters);
  std::vector<Task> tasks;
  for (const Term term : kTerms) {
    const Interval whole = extent(parameters, term);
    const u128 begin = costs.cut(term, whole.begin, costs.seconds(term, whole) / 2);
    const Task task{parameters, term, {begin, costs.cut(term, begin, 0.05)}};
    check_memory({task}, {4, memory_bytes(parameters, term, 4)});
    check_memory({task}, {4, least_memory_bytes(parameters, term)});
    check_memory({task}, {4, classes::least_memory_bytes(parameters, term)}, true);
    tasks.push_back(task);
  }
  // Too little for all the threads; and just enough for B to run on the main sieve.
  check_memory(tasks, {8, memory_bytes(parameters, Term::kD, 2)});
  const u128 top = extent(parameters, Term::kB).end;
  for (const u64 mebibytes : {48, 80})
    check_memory({{parameters, Term::kB, {top / 20, top / 20 + 2'000'000'000}}}, {4, mebibytes << 20});
}
#endif

}  // namespace primeherd::test
