// Misbehaving workers, which speak the real protocol.

#include "tests/simulation/ends_right.hpp"
#include "tests/simulation/harness/attacks.hpp"
#include "tests/simulation/harness/by_hand.hpp"
#include "tests/support/catch.hpp"

using namespace primeherd;
using namespace primeherd::simulation;

namespace {

const Attack& attack_named(const std::string& name) {
  const auto found =
      std::find_if(attacks().begin(), attacks().end(), [&](const Attack& one) { return one.name == name; });
  REQUIRE(found != attacks().end());
  return *found;
}

void check_foiled(const Attack& attack, Defence defence, std::uint64_t seed) {
  INFO(attack.name << ", seed " << seed);
  const Trial trial = try_attack(attack, defence, seed, true);
  CHECK(trial.has_lied);
  CHECK(trial.is_caught);
  CHECK(trial.answer_is_right);
  CHECK(trial.all_is_right);
  CHECK_FALSE(trial.blames_the_innocent);
}

}  // namespace

TEST_CASE("the audit catches every cheat who changes the total") {
  for (const Attack& attack : attacks()) {
    if (!attack.changes_total) continue;
    for (const std::uint64_t seed : {1, 2}) check_foiled(attack, Defence::audited, seed);
  }
}

TEST_CASE("--verify full catches every lone liar, with no audit") {
  for (const Attack& attack : attacks()) {
    if (attack.accomplices == 1) check_foiled(attack, Defence::full, 1);
  }
}

TEST_CASE("probation catches those who cheat from the start, alone or together") {
  for (const char* name : {"invented counts", "wrong twins from the start", "two collude from the start"})
    check_foiled(attack_named(name), Defence::too_expensive_to_audit, 1);
}

TEST_CASE("inner points of the audit catch errors that cancel") {
  check_foiled(attack_named("+1, and -1 ten tasks later"), Defence::audited, 1);
}

TEST_CASE("a result that cannot be right is refused at receipt, and its author is suspended") {
  World world;
  const Worker& liar = add_by_hand(world, "liar");
  const JobId job = world.submit(table_order(kOpenCountry, kOpenCountry + 200'000, 50'000, 200'000));
  Claim claim = honest_claim(ask_for_task(world, liar).value());
  Counts counts = counts_of(*claim.output);
  const Work& work = claim.assignment.work;

  const std::map<std::string, std::function<void()>> flaws{
      {"its classes do not add up to its Λ", [&] { ++counts.tally.lambda; }},
      {"a class has more primes than is possible", [&] { add_primes(counts, work, 0, 1500); }},
      {"it has more twins than its classes allow", [&] { add_twins(counts, 10'000); }},
      {"its count is outside Schoenfeld's bound",
       [&] {
         for (std::size_t i = 0; i < kClassCount; ++i) add_primes(counts, work, i, 100);
       }},
      {"it has the wrong number of rows", [&] { counts.cells.pop_back(); }},
      {"a row has more primes than integers", [&] { counts.cells[0] = 50'001; }},
      {"its rows do not add up to its classes", [&] { ++counts.cells[0]; }},
      {"its rows do not add up to its twins", [&] { ++counts.cells.back(); }}};
  const auto& [reason, spoil] = *std::next(flaws.begin(), GENERATE(range(0, 8)));
  spoil();
  claim.output = std::make_shared<SieveOutput>(counts);

  const Receipt receipt = hand_in(world, liar, claim);
  CHECK(receipt.outcome == Receipt::Outcome::rejected);
  CHECK(receipt.reason == reason);
  CHECK(world.call(liar, {Request::Kind::ask}).refusal.value().cause == Refusal::Cause::revoked);
  world.add({"honest", true, 100});
  world.finish();
  CHECK(is_all_right(world, job));
}

TEST_CASE("a result that is not for its sender's lease is refused, and nobody is blamed") {
  World world;
  const Worker& ann = add_by_hand(world, "ann");
  const Worker& bob = add_by_hand(world, "bob");
  const JobId job = world.submit(count_order(kOpenCountry, 9000, 3000));
  Claim claim = honest_claim(ask_for_task(world, ann).value());

  SECTION("another machine's lease") {
    CHECK(hand_in(world, bob, claim).reason == "the lease is another machine's");
  }
  SECTION("another machine's signature") {
    CHECK(world.call(ann, bob.reporting(claim)).receipt.value().reason == "its signature is wrong");
  }
  SECTION("other bounds") {
    --claim.assignment.work.interval.end;
    CHECK(hand_in(world, ann, honest_claim(claim.assignment)).reason == "it has other bounds than its lease");
  }
  SECTION("another job") {
    claim.assignment.job = JobId{2};
    CHECK(hand_in(world, ann, claim).reason == "it names another job than its lease");
  }
  SECTION("another coordinator") {
    claim.coordinator = PublicKey{8};
    CHECK(hand_in(world, ann, claim).reason == "it names another coordinator");
  }
  SECTION("a lease that was never granted") {
    claim.assignment.lease = LeaseId{1};
    CHECK(hand_in(world, ann, claim).outcome == Receipt::Outcome::unneeded);
  }
  CHECK(world.books().results({job, 0, kOpenCountry}).empty());
  CHECK_FALSE(blames_the_innocent(world));
}

TEST_CASE("a replayed result counts once, and never for another task or machine") {
  World world;
  Worker& ann = add_by_hand(world, "ann");
  Worker& thief = add_by_hand(world, "thief");
  const JobId job = world.submit(count_order(kOpenCountry, 9000, 3000));
  const Claim first = honest_claim(do_task(world, ann));

  CHECK(hand_in(world, ann, first).outcome == Receipt::Outcome::duplicate);
  world.crash();
  CHECK(hand_in(world, ann, first).outcome == Receipt::Outcome::duplicate);
  CHECK(world.call(thief, ann.reporting(first)).receipt.value().outcome == Receipt::Outcome::rejected);
  CHECK(hand_in(world, thief, first).outcome == Receipt::Outcome::rejected);
  CHECK(world.books().results({job, 0, kOpenCountry}).size() == 1);

  Claim relabelled = first;
  relabelled.assignment = ask_for_task(world, thief).value();
  CHECK(hand_in(world, thief, relabelled).outcome == Receipt::Outcome::accepted);
  ++thief.lies;
  world.add({"honest"});
  check_ends_right(world, job);
  CHECK(world.is_suspended(thief));
}

TEST_CASE("a hoarder cannot stall a job") {
  const auto manner = GENERATE(Hoarding::silently, Hoarding::without_progress, Hoarding::faking_progress,
                               Hoarding::handing_back);
  const int connections = GENERATE(1, 40);
  CAPTURE(manner, connections);
  World world;
  const JobId job = world.submit(count_order(kOpenCountry, 90'000, 3000));
  for (int i = 0; i < connections; ++i) world.add({.invite = "hoarder", .hoarding = manner});
  world.run_for(Seconds{5});
  CHECK(world.core().leases.active_count(job) <= Policy{}.first_leases);
  world.add({"honest"});
  check_ends_right(world, job, Seconds{1300});  // alone, it would need 900 s
}

TEST_CASE("a hoarder cannot keep a repeat from the referee by handing it back and asking again") {
  World world;
  const Worker& hoarder = add_by_hand(world, "hoarder");
  const JobId job = world.submit(count_order(kOpenCountry, 3000, 3000, Verify::full));
  const Worker& trusted = add_by_hand(world, "attic", true);
  do_task(world, trusted);
  for (int round = 0; round < 100 && !world.job(job).is_over(); ++round) {
    ask_for_task(world, hoarder);
    world.run_for(Seconds{2});
    world.call(hoarder, {Request::Kind::leave});
  }
  CHECK(is_all_right(world, job));
}

TEST_CASE("a wrong result under a trusted invite suspends that machine alone") {
  World world;
  const Worker& faulty = world.add({"lab", true, 1, lie_at(kOpenCountry)});
  const JobId job = world.submit(count_order(kOpenCountry, 90'000, 3000));
  world.run_for(Seconds{5});
  const Worker& sound = world.add({"lab", true});
  check_ends_right(world, job);
  CHECK(world.is_suspended(faulty));
  CHECK_FALSE(world.is_suspended(sound));
  for (const auto& [id, machine] : world.core().roster.machines()) {
    const bool has_work_left =
        !world.books().results_to_redo({faulty.volunteer, id, INT64_MAX}, {}, 1).empty();
    CHECK(has_work_left == (machine.key == sound.self.machine_key));
  }
}

TEST_CASE("a wrong result under any other invite suspends all its machines, until it is unbanned") {
  World world;
  const Worker& liar = add_by_hand(world, "club");
  const Worker& neighbour = add_by_hand(world, "club");
  world.submit(count_order(kOpenCountry, 90'000, 3000));
  const Assignment held = ask_for_task(world, neighbour).value();
  do_task(world, liar, 1);
  world.run_for(Seconds{30});
  CHECK(world.call(neighbour, neighbour.reporting(honest_claim(held))).refusal);
  world.act([](Herd& herd) { herd.scheduler().unban("club"); });
  CHECK(ask_for_task(world, neighbour));
  CHECK(world.core().roster[liar.volunteer].accepted == 0);
}

TEST_CASE("a ban takes effect on a live connection, and redoes work only if asked to") {
  World world;
  const Worker& lab = add_by_hand(world, "lab", true);
  const JobId job = world.submit(count_order(kOpenCountry, 9000, 3000));
  do_task(world, lab);
  const Assignment held = ask_for_task(world, lab).value();
  const bool redo = GENERATE(false, true);
  world.act([redo](Herd& herd) { herd.scheduler().ban("lab", redo); });
  CHECK(world.call(lab, {.kind = Request::Kind::heartbeat, .lease = held.lease}).refusal);
  CHECK(world.core().leases.active_count(job) == 0);
  CHECK(world.job(job).tasks_done == (redo ? 0 : 1));
}

TEST_CASE("a local worker's wrong result is found and replaced") {
  World world({.referee_speed = 0});
  Order order = count_order(kOpenCountry, 90'000, 3000);
  order.local = true;
  const JobId job = world.submit(order);
  const Lie slip = [](Counts& counts, const Work& work, unsigned nth) {
    if (nth == 9) add_primes(counts, work, 0, 1);
  };
  const Worker& local = world.add({.lie = slip, .only_job = job});
  check_ends_right(world, job);
  CHECK(local.lies == 1);
  CHECK(integers_counted(world) == (30 + 2) * 3000);
  CHECK(was_announced(world, "test this machine's memory"));
}

TEST_CASE("a herd of one finishes, and machines of one invite never vouch for each other") {
  World world;
  for (int machines = GENERATE(1, 3); machines > 0; --machines) world.add({"solo"});
  const JobId job = world.submit(count_order(kOpenCountry, 60'000, 3000, Verify::full));
  check_ends_right(world, job);
  CHECK(world.lane(job).replicated == 60'000);
  CHECK(world.referee().finished.size() - points_counted(world) == 20);
}

TEST_CASE("a newcomer's first result goes before a trusted machine, even if it is a repeat") {
  World world({.referee_speed = 0});
  const Worker& ann = add_by_hand(world, "ann");
  const Worker& bob = add_by_hand(world, "bob");
  const JobId job = world.submit(count_order(kOpenCountry, 90'000, 3000, Verify::full));
  while (world.core().queue.waiting(job, Need::second).empty()) do_task(world, ann);
  const Assignment repeat = do_task(world, bob);
  const OpenTask& task = *world.core().queue.find({job, 0, repeat.work.interval.begin});
  CHECK(task.results.size() == 2);
  CHECK(task.demand == Demand::trusted_second);
}

TEST_CASE("a disagreement is settled by the referee, never by a vote") {
  World world({.point_cost = kTooExpensive, .referee_speed = 0});
  const Worker& ann = add_by_hand(world, "ann");
  Worker& lab = add_by_hand(world, "lab", true);
  const JobId job = world.submit(count_order(kOpenCountry, 3000, 3000));
  do_task(world, ann);
  do_task(world, lab, 1);
  ++lab.lies;
  CHECK_FALSE(ask_for_task(world, add_by_hand(world, "bob")));
  CHECK_FALSE(ask_for_task(world, add_by_hand(world, "attic", true)));
  do_task(world, world.referee());
  check_ends_right(world, job);
  CHECK(world.is_suspended(lab));
}

TEST_CASE("checking 10,000 tasks of 20 honest volunteers costs at most 7% more") {
  constexpr u128 kWidth = 10'000 * 200;
  constexpr Seconds kPointCost{12};  // enough to use up the budget for audits
  World world({.point_cost = kPointCost,
               .audit = {.closing_time = Seconds{1e6}},
               .over_the_wire = false,
               .checks_every_step = false});
  for (int i = 0; i < 20; ++i) world.add({"volunteer " + std::to_string(i), false, 0.5 + world.draw()});
  const JobId job = world.submit(count_order(kOpenCountry, kWidth, 200));
  check_ends_right(world, job);

  const Seconds compute = world.core().cost(sieve_work(world.lane(job).range));
  const double repeats = static_cast<double>(integers_counted(world) - kWidth) / kWidth;
  const double audits = points_counted(world) * kPointCost / compute;
  CHECK(repeats > 0.02);
  CHECK(audits > 0.012);
  CHECK(audits <= 0.02);
  CHECK(repeats + audits <= 0.07);
}
