#include "tests/simulation/harness/slip.hpp"

#include <algorithm>

#include "tests/simulation/harness/oracle.hpp"
#include "tests/simulation/harness/surveys.hpp"
#include "tests/simulation/harness/truth.hpp"

namespace primeherd::simulation {
namespace {

/// Each of these compares its total with an independent value, so a wrong result cannot go unnoticed.
enum class Asked { double_check, published_count, sieve, gaps };

Order order_of(Asked asked) {
  constexpr u128 kWidth = 120'000;
  if (asked == Asked::sieve) return count_order(kOpenCountry, kWidth, 2000);
  if (asked == Asked::gaps) return gap_order({kOpenCountry, kOpenCountry + kWidth}, std::nullopt, 2000);
  return asked == Asked::double_check ? combinatorial_order(3'000'000, true) : combinatorial_order(1 << 21);
}

Setting setting_of(std::uint64_t seed) {
  Policy policy = toy_policy();
  policy.first_task = policy.usual_task = Seconds{6};  // so that a count has dozens of tasks
  // The gap between two runs is as wide as a whole sieve job here, but must not outweigh them.
  policy.cost = [cost = policy.cost](const Work& work, std::uint64_t memory) {
    return is_sieved(work) && work.interval.end > 2'800'000 ? cost(work, memory) / 100 : cost(work, memory);
  };
  return {.seed = seed, .policy = policy, .over_the_wire = false, .checks_every_step = false};
}

OutputPtr slightly_wrong(const Work& work, const Output& output) {
  if (!is_sieved(work)) return with_error(output, 1);
  Counts counts = counts_of(output);
  add_primes(counts, work, 0, 1);
  return std::make_shared<SieveOutput>(std::move(counts));
}

}  // namespace

Rework rework_of(const World& world, JobId job) {
  Rework rework;
  for (const auto& [key, entry] : world.books().entry(job).tasks) {
    std::size_t whole = 0;
    for (const Result& result : entry.results) {
      if (result.fate == Result::Fate::slice) {
        ++rework.slices;
      } else {
        ++whole;
        if (result.volunteer == kLocal) ++rework.whole_by_coordinator;
      }
    }
    ++rework.tasks;
    if (whole > 1) ++rework.repeated;
  }
  return rework;
}

void weather_slip(std::uint64_t seed) {
  const auto asked = static_cast<Asked>(seed % 4);
  const bool is_impossible = seed / 4 % 2 == 0;
  const bool is_local = seed / 8 % 2 == 0;
  World world(setting_of(seed));
  Order order = order_of(asked);
  order.local = is_local;
  const JobId job = world.submit(order);

  Worker& faulty = is_local ? world.add({.only_job = job}) : world.add({"lab", true});
  // A search goes from the left, so it would have to repeat everything to find a slip in the very last task.
  faulty.tamper = [=, slip = world.draw(0, 6)](const Work& work, const Output& output, unsigned nth) {
    if (nth != slip) return OutputPtr();
    return is_impossible ? made_impossible(output) : slightly_wrong(work, output);
  };
  for (std::uint64_t others = is_local ? 0 : world.draw(3, 5); others > 0; --others)
    world.add({world.chance(0.8) ? "lab" : "attic", true});
  world.faults = {.lost = 0.05, .repeated = 0.05, .batched = 0.3, .crash_before_reply = 0.002};
  world.on_commit = [&] { insist(world.job(job).state != Job::State::failed, "a slip has failed a job"); };
  world.finish();
  world.crash();

  insist(faulty.lies == 1, "the machine has not slipped");
  insist(is_all_right(world, job), "a slip is in a finished job");
  insist(!blames_the_innocent(world), "an honest machine is suspended for another's slip");
  const Rework rework = rework_of(world, job);
  insist(rework.repeated < rework.tasks, "a slip has had a job redone whole");
  if (is_local && is_impossible)
    insist(rework.repeated <= 1, "an impossible result has cost more than its task");
  if (!is_local)
    insist(rework.whole_by_coordinator <= 2, "the coordinator has done the herd's part of a search");
}

}  // namespace primeherd::simulation
