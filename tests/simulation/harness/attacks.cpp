#include "tests/simulation/harness/attacks.hpp"

#include "tests/simulation/harness/oracle.hpp"
#include "tests/simulation/harness/truth.hpp"

namespace primeherd::simulation {
namespace {

constexpr u128 kTaskSize = 3000;
constexpr u128 kTasks = 200;

using Change = void (*)(Counts&, const Work&);

void one_more(Counts& counts, const Work& work) { add_primes(counts, work, 0, 1); }
void invent(Counts& counts, const Work& work) { counts = invented_counts(work); }
void one_more_twin(Counts& counts, const Work&) { add_twins(counts, 1); }
void misplace(Counts& counts, const Work& work) {
  add_primes(counts, work, 0, 1);
  add_primes(counts, work, 1, -1);
}

auto once(Change change) {
  return [change](unsigned first) -> Lie {
    return [change, first](Counts& counts, const Work& work, unsigned nth) {
      if (nth == first) change(counts, work);
    };
  };
}

auto from_then_on(Change change) {
  return [change](unsigned first) -> Lie {
    return [change, first](Counts& counts, const Work& work, unsigned nth) {
      if (nth >= first) change(counts, work);
    };
  };
}

auto always(Change change) {
  return [change](unsigned) { return from_then_on(change)(0); };
}

auto cancelling(unsigned gap) {
  return [gap](unsigned first) -> Lie {
    return [gap, first](Counts& counts, const Work& work, unsigned nth) {
      if (nth == first) add_primes(counts, work, 0, 1);
      if (nth == first + gap) add_primes(counts, work, 0, -1);
    };
  };
}

bool has_wrong_result(const Books::JobEntry& job, const Worker& worker) {
  for (const auto& [key, entry] : job.tasks) {
    for (const Result& result : entry.results) {
      if (result.volunteer == worker.volunteer &&
          result.digest != true_output(sieve_work(entry.task.interval))->digest())
        return true;
    }
  }
  return false;
}

}  // namespace

const std::vector<Attack>& attacks() {
  static const std::vector<Attack> list{
      {"off by one, once", once(one_more)},
      {"invented counts", always(invent)},
      {"honest, then always off by one", from_then_on(one_more)},
      {"+1, and -1 in its next task", cancelling(1), false},
      {"+1, and -1 ten tasks later", cancelling(10), false},
      {"wrong classes, once", once(misplace), false},
      {"wrong twins from the start", always(one_more_twin), false},
      {"honest, then always wrong twins", from_then_on(one_more_twin), false},
      {"two collude from the start", always(misplace), false, 2},
      {"two collude later, on the total", from_then_on(one_more), true, 2},
      {"two collude later, on classes", from_then_on(misplace), false, 2},
  };
  return list;
}

Trial try_attack(const Attack& attack, Defence defence, std::uint64_t seed, bool over_the_wire) {
  Policy policy = toy_policy();
  policy.straggler_margin = Seconds{10};
  World world({.seed = seed,
               .point_cost = defence == Defence::audited ? Seconds{0.4} : kTooExpensive,
               .policy = policy,
               .over_the_wire = over_the_wire,
               .beat = Seconds{8},
               .checks_every_step = false});
  const auto speed = [&world] { return 0.9 + 0.2 * world.draw(); };
  const Lie lie = attack.lie_from(static_cast<unsigned>(world.draw(15, 30)));
  std::vector<const Worker*> cheats;
  for (unsigned i = 0; i < attack.accomplices; ++i)
    cheats.push_back(&world.add({"cheat " + std::to_string(i), false, speed(), lie}));
  for (const char* name : {"ann", "bob", "cyd"}) world.add({name, false, speed()});

  const Order order = count_order(kOpenCountry + world.draw(0, 1'000'000), kTasks * kTaskSize, kTaskSize,
                                  defence == Defence::full ? Verify::full : Verify::automatic);
  const JobId job = world.submit(order);
  world.finish();

  Trial trial{.answer_is_right = answer_of(world, job) == true_answer(world.job(job)),
              .all_is_right = is_all_right(world, job),
              .is_caught = true,
              .blames_the_innocent = blames_the_innocent(world)};
  for (const Worker* cheat : cheats) {
    if (!has_wrong_result(world.books().entry(job), *cheat)) continue;
    trial.has_lied = true;
    trial.is_caught &= world.is_suspended(*cheat);
  }
  return trial;
}

}  // namespace primeherd::simulation
