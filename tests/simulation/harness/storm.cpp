#include "tests/simulation/harness/storm.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/numbers/input_error.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "tests/simulation/harness/oracle.hpp"
#include "tests/simulation/harness/slip.hpp"
#include "tests/simulation/harness/surveys.hpp"
#include "tests/simulation/harness/truth.hpp"
#include "tests/toy/kind/toy_kind.hpp"

namespace primeherd::simulation {
namespace {

constexpr Seconds kStormLength{150};
constexpr Seconds kLongestCalm{20'000};
/// All jobs and checkpoints of a run lie on this many marks, so that they overlap and build on each other.
constexpr unsigned kMarks = 7;
constexpr u128 kMarkSpacing = 2000;
/// The only cause for which a job may fail. It must then be resumed as if nothing had happened.
constexpr const char* kStoppedOnPurpose = "the storm has stopped it";

/// Which liars there are, and so which of the guarantees in docs/trust.md is on trial.
enum class Threat {
  /// Any --verify, any cost of points.
  none,
  /// Points are affordable. Liars overcount; they may collude or be trusted, and the referee may slip.
  audited,
  /// --verify full. Liars say anything, but each for itself.
  replicated,
  /// Lone untrusted liars overcount, with no points. An answer may be wrong only where it says that it is
  /// unverified.
  unchecked,
  /// No points. Liars, trusted or in league, overcount at the same few integers in every job. An answer may
  /// then
  /// be wrong, but not where it says that it is audited, and never again once it has been contradicted.
  stubborn,
};

constexpr std::uint64_t kThreats = 5;

class Storm {
 public:
  explicit Storm(std::uint64_t seed)
      : threat_(static_cast<Threat>(seed % kThreats)),
        has_points_(threat_ == Threat::audited || (threat_ < Threat::unchecked && seed / kThreats % 2 == 0)),
        world_(setting_for(seed, has_points_)) {
    // At 0, across the built-in 2^20, or away from any built-in checkpoint.
    origin_ = std::array<u128, 3>{0, (1U << 20) - 3 * kMarkSpacing, kOpenCountry}.at(world_.draw(0, 3));
  }

  std::uint64_t run() {
    gather_workers();
    world_.on_commit = [this] { check_findings(); };
    world_.faults = {.lost = 0.2 * world_.draw(),
                     .repeated = 0.2 * world_.draw(),
                     .late = 0.2 * world_.draw(),
                     .batched = 0.6 * world_.draw(),
                     .failed_commit = 0.03 * world_.draw(),
                     .crash_before_reply = 0.03 * world_.draw()};
    for (std::uint64_t count = world_.draw(0, 4); count > 0; --count) claim_checkpoint();
    submit_job();
    for (std::uint64_t count = world_.draw(1, threat_ == Threat::stubborn ? 8 : 4); count > 0; --count)
      world_.at(world_.draw() * kStormLength, [this] { submit_job(); });
    for (std::uint64_t count = world_.draw(4, 16); count > 0; --count)
      world_.at(world_.draw() * kStormLength, [this] { meddle(); });
    world_.run_for(kStormLength);
    calm_down();
    return world_.books().writes() ^ world_.draw(0, UINT64_MAX);
  }

  void narrate() const {
    const std::vector<Event> events = world_.books().events(std::nullopt, 1000);
    for (auto event = events.rbegin(); event != events.rend(); ++event)
      fmt::print(stderr, "  job {}: {}\n", event->job ? to_string(*event->job) : "-", event->text);
    for (const auto& [id, entry] : world_.books().entries()) {
      const Job& job = entry.job;
      fmt::print(stderr, "Job {}: {}, state {}, details {}\n", to_string(id), make_job_kind(job)->question(),
                 static_cast<int>(job.state), job.details);
      for (const auto& [key, task] : world_.core().queue.tasks(id)) narrate(task);
    }
  }

  void narrate(const OpenTask& task) const {
    fmt::print(stderr, "  {} of lane {} is open, with {} results\n", to_string(task.interval), task.lane,
               task.results.size());
    for (const LiveLease* held : world_.core().leases.on(task.key())) {
      const LiveLease& lease = *held;
      const Worker& holder =
          *std::find_if(world_.workers().begin(), world_.workers().end(), [&](const Worker& worker) {
            return worker.self.machine_key == world_.core().roster[lease.worker.machine].key;
          });
      fmt::print(stderr,
                 "    {} lease of \"{}\" (speed {:.2f}, hoarding {}), held since {:.0f} s, at {:.2f}\n",
                 lease.active ? "active" : "lapsed", holder.invite, holder.speed,
                 static_cast<int>(holder.hoarding), lease.held_since.count(), lease.fraction);
    }
  }

 private:
  static Setting setting_for(std::uint64_t seed, bool has_points) {
    Policy policy = toy_policy();
    // So that a run of a few dozen tasks meets every limit.
    policy.first_task = Seconds{8};
    policy.last_task = Seconds{4};
    policy.lease_time = Seconds{30};
    policy.straggler_margin = Seconds{8};
    policy.overdue_margin = Seconds{40};
    policy.probation = 1 + seed / 8 % 2;
    policy.backlog = seed / 16 % 2 == 0 ? 3 : 100;
    policy.slice = seed / 32 % 2 == 0 ? 2 : 256;
    return {.seed = seed,
            .point_cost = has_points ? Seconds{0.1} : kTooExpensive,
            .policy = policy,
            .audit = {.least_budget = Seconds{has_points ? 10 : 0},
                      .shortest_round = Seconds{30},
                      .closing_points = 2},
            .over_the_wire = false,
            .beat = Seconds{6}};
  }

  u128 mark() { return origin_ + world_.draw(0, kMarks) * kMarkSpacing; }

  /// Overcounts are even and a wrong checkpoint is off by an odd number, so that they never hide each other.
  Lie lie_of(std::size_t gang) {
    if (threat_ == Threat::stubborn) {
      return [at = stubborn_at_](Counts& counts, const Work& work, unsigned) {
        for (const u128 integer : at) add_primes(counts, work, 0, work.interval.contains(integer) ? 2 : 0);
      };
    }
    const double share = world_.chance(0.3) ? 1 : 0.4;
    const auto honest_for = static_cast<unsigned>(world_.draw(0, 4));
    const std::uint64_t kind = threat_ == Threat::replicated ? world_.draw(0, 4) : 0;
    return [this, gang, share, honest_for, kind](Counts& counts, const Work& work, unsigned nth) {
      if (nth < honest_for || !world_.chance(share)) return;
      add_primes(counts, work, gang, 2);
      if (kind == 1 && counts.tally.classes.back() >= 2 && !grid_of(work)) add_primes(counts, work, 31, -2);
      if (kind == 2) add_twins(counts, 1);
      if (kind == 3) ++counts.tally.lambda;
    };
  }

  /// Each such machine gives at most one, so that no task meets enough of them to stop its job.
  decltype(Character::tamper) impossible_now_and_then() {
    return [slip = world_.draw(0, 8)](const Work& /*work*/, const Output& output, unsigned nth) {
      return nth == slip ? made_impossible(output) : nullptr;
    };
  }

  void gather_workers() {
    const bool may_collude = threat_ == Threat::audited && world_.chance(0.5);
    for (u128& integer : stubborn_at_) integer = mark() + kMarkSpacing / 2;
    const std::uint64_t invites = world_.draw(1, 5);
    for (std::size_t index = 0; index < invites; ++index) {
      const bool trusted = world_.chance(0.3);
      const bool may_lie = threat_ != Threat::none && !(trusted && threat_ == Threat::unchecked);
      for (int machines = world_.chance(0.3) ? 2 : 1; machines > 0; --machines) {
        Character character{std::string(1, static_cast<char>('a' + index)), trusted,
                            0.02 * std::pow(1000, std::sqrt(world_.draw()))};
        if (may_lie && world_.chance(0.5)) character.lie = lie_of(may_collude ? 0 : index);
        // Nothing but a repeat checks the other kinds, so each of their liars is alone, and is repeated.
        if (character.lie && (!trusted || threat_ == Threat::replicated)) {
          character.error = [this, index](unsigned) {
            return world_.chance(0.4) ? 2 * static_cast<unsigned>(index + 1) : 0;
          };
        }
        if (trusted && world_.chance(0.2)) character.tamper = impossible_now_and_then();
        character.is_version_1 = world_.chance(0.15);
        if (!trusted && world_.chance(0.12)) character.hoarding = static_cast<Hoarding>(world_.draw(1, 5));
        if (world_.chance(0.1)) character.time_limit = world_.draw() * kStormLength;
        volunteers_.push_back(&world_.add(character));
      }
    }
    reliable_ = &world_.add({"reliable", world_.chance(0.3), 3});
    reliable_->online = world_.chance(0.5);
    if (world_.chance(0.5)) world_.referee().tamper = impossible_now_and_then();
    if (threat_ != Threat::audited || !world_.chance(0.3)) return;
    world_.referee().lie = [slip = world_.draw(0, 6)](Counts& counts, const Work& work, unsigned nth) {
      Counts wrong = counts;
      add_primes(wrong, work, 9, 2);
      if (nth == slip && !work.kind->why_impossible(work.interval, SieveOutput(wrong))) counts = wrong;
    };
  }

  /// The owner's command may be refused, and is lost if its commit fails.
  void command(const std::function<void(Herd&)>& action) {
    try {
      world_.act(action);
    } catch (const InputError&) {
      world_.act([](Herd&) {});
    }
  }

  void claim_checkpoint() {
    const u128 x = mark();
    const bool is_wrong = !has_wrong_claim_ && threat_ != Threat::stubborn && world_.chance(0.35);
    has_wrong_claim_ |= is_wrong;
    const OfferedValue value{x, true_pi(x) + (is_wrong ? 1 : 0)};
    const bool is_computed = !is_wrong && world_.chance(0.2);
    const Checkpoint pattern{.origin =
                                 is_computed ? Checkpoint::Origin::computed : Checkpoint::Origin::added};
    command([&](Herd& herd) { herd.provenance().add({&value, 1}, pattern); });
  }

  Order draw_sieve(u128 one, u128 other) {
    const u128 low = std::min(one, other);
    const u128 high = std::max(one, other);
    const std::uint64_t kind = world_.draw(0, 8);
    if (kind == 0 || (kind == 2 && threat_ == Threat::stubborn))
      return sieve_order({SieveQuestion::Kind::table, low, high, world_.draw(500, 4000), 12}, std::nullopt);
    if (kind == 1) return sieve_order({SieveQuestion::Kind::lambda, low / 6 + 1, high / 6 + 1}, std::nullopt);
    const auto base = world_.herd().checkpoints().at_or_above(one);
    if (kind >= 4 && base && base->x < origin_ + kMarks * kMarkSpacing)
      return sieve_order({SieveQuestion::Kind::pi, 0, other}, base->x);
    return sieve_order({SieveQuestion::Kind::count, low + 1, std::max(high, low + 1)}, std::nullopt);
  }

  Order draw_survey(Interval range) {
    if (world_.chance(0.5)) return gap_order(range, world_.chance(0.5) ? std::optional(20U) : std::nullopt);
    TupletQuery query{parse_patterns("triplets"), static_cast<CountBy>(world_.draw(0, 2))};
    query.lists = world_.chance(0.3);
    if (!query.lists && world_.chance(0.5)) query.rows = {range.begin, world_.draw(500, 4000)};
    return tuplet_order(query, range);
  }

  Order draw_question() {
    const u128 one = mark();
    const u128 other = world_.chance(0.8) ? mark() : mark() + world_.draw(0, kMarkSpacing);
    // A job that adds up sieved parts has no audit, so it is no match for liars who are trusted or in league.
    const bool is_lone = threat_ != Threat::audited && threat_ != Threat::stubborn;
    switch (world_.draw(0, 14)) {
      case 12:
      case 13: return draw_survey(Interval::closed(std::min(one, other), std::max(one, other)));
      case 0:
      case 1: return toy_order({one, one + world_.draw(0, 3 * kMarkSpacing)});
      case 2: return combinatorial_order(other, threat_ != Threat::stubborn && world_.chance(0.2));
      case 3:
        if (is_lone) return nth_order(true_pi(other) + 1);
        [[fallthrough]];
      default: return draw_sieve(one, other);
    }
  }

  Order draw_order() {
    Order order = draw_question();
    order.key = std::to_string(world_.draw(0, UINT64_MAX));
    order.local = world_.chance(0.1);
    order.priority = static_cast<std::uint32_t>(world_.draw(1, 4));
    if (world_.chance(0.5) && (order.kind == kSieveKind || order.kind == kToyKind || is_survey(order)))
      order.task_size = world_.draw(900, 3000);
    if (is_survey(order)) order.verify = Verify::full;  // nothing less promises that they are right
    if (threat_ == Threat::none) order.verify = static_cast<Verify>(world_.draw(0, 3));
    if (threat_ == Threat::replicated || (threat_ == Threat::stubborn && world_.chance(0.3)))
      order.verify = Verify::full;
    return order;
  }

  void submit_job() {
    const Order order = draw_order();
    command([&order](Herd& herd) { herd.scheduler().submit(order); });
    attend_local_jobs();
  }

  void attend_local_jobs() {
    for (const auto& [id, job] : world_.core().jobs.loaded()) {
      if (job.local && !job.parent && attended_.insert(id).second)
        world_.add({.speed = 2, .only_job = id, .tamper = impossible_now_and_then()});
    }
  }

  void meddle() {
    Worker& worker = *volunteers_.at(world_.draw(0, volunteers_.size()));
    const auto job = static_cast<JobId>(world_.draw(1, 4));
    switch (world_.draw(0, 21)) {
      case 0: return command([job](Herd& herd) { herd.scheduler().pause(job); });
      case 1: return command([job](Herd& herd) { herd.scheduler().resume(job); });
      case 2: return command([job](Herd& herd) { herd.scheduler().cancel(job); });
      case 3: return command([&](Herd& herd) { herd.scheduler().ban(worker.invite, true); });
      case 4: return command([&](Herd& herd) { herd.scheduler().ban(worker.invite, false); });
      case 5:
      case 6: return command([&](Herd& herd) { herd.scheduler().unban(worker.invite); });
      case 7: return claim_checkpoint();
      case 8: return command([x = mark()](Herd& herd) { herd.provenance().remove(x); });
      case 9: return world_.back_up();
      case 10: return world_.crash();
      case 11: return world_.referee().restart();
      case 12: world_.call(worker, {Request::Kind::leave}); [[fallthrough]];
      case 13: return worker.restart();
      case 15:
      case 16: return command([job](Herd& herd) { herd.scheduler().remove(job); });
      case 17:
      case 18: return command([job](Herd& herd) { herd.scheduler().fail(job, kStoppedOnPurpose); });
      case 14: return world_.freeze(Seconds{40});
      default: worker.online = !worker.online;  // asleep, with its task in hand
    }
  }

  void calm_down() {
    world_.faults = {};
    world_.freeze(Seconds{0});
    world_.crash();
    reliable_->online = true;
    for (const JobId id : world_.books().failed_jobs())
      world_.act([id](Herd& herd) { herd.scheduler().resume(id); });
    attend_local_jobs();
    world_.act([](Herd& herd) {
      for (const auto& [id, job] : herd.state().jobs.loaded()) {
        if (job.state == Job::State::paused) herd.scheduler().resume(id);
      }
    });
    world_.finish(kLongestCalm);
    checked_.clear();
    world_.crash();  // so that the last look is at what the store really holds
    check_findings();
    for (const Checkpoint& checkpoint : world_.books().checkpoints_from(0, 100)) check(checkpoint);
  }

  void check(const Checkpoint& checkpoint) const {
    const bool is_true = checkpoint.pi == true_pi(checkpoint.x);
    insist(checkpoint.is_usable() || checkpoint.is_claim(), "the job behind a disproved value still stands");
    if (threat_ == Threat::stubborn && !checkpoint.is_independent()) return;
    insist(is_true || checkpoint.standing != Checkpoint::Standing::confirmed,
           "a wrong checkpoint is confirmed");
    insist(is_true || has_wrong_claim_, "a wrong checkpoint was derived");
    // Without points, two claims that contradict each other both fall.
    insist(!is_true || checkpoint.is_usable() || (has_wrong_claim_ && !has_points_),
           "a right checkpoint is disputed");
  }

  void check_audit(const SieveView& sieve) const {
    const Interval audited = sieve.findings.audited_span();
    insist(threat_ != Threat::audited || audited.width() == sieve.state.range().width(),
           "a job escapes its audit");
    if (audited.empty() || has_wrong_claim_) return;
    const u128 primes =
        sieve.findings.total_at(audited.end)->primes - sieve.findings.total_at(audited.begin)->primes;
    insist(primes == true_pi(audited.end - 1) - true_pi(std::max<u128>(audited.begin, 1) - 1),
           "a wrong total is called audited");
  }

  void check_sieved(const Job& job) const {
    const SieveView sieve(world_, job.id);
    check_audit(sieve);
    if (threat_ == Threat::stubborn)
      return insist(!sieve.state.was_doubted || is_all_right(world_, job.id), "a disproved count is back");
    const Interval audited = sieve.findings.audited_span();
    const auto kind = make_job_kind(job);
    for (const auto& [key, entry] : world_.books().entry(job.id).tasks) {
      const bool is_excused = threat_ == Threat::unchecked && !audited.contains(key.begin) &&
                              entry.task.assurance == Assurance::unreplicated;
      insist(is_excused || is_right(entry, *kind), "a finished job holds a wrong count");
    }
    if (threat_ == Threat::unchecked && sieve.findings.unverified_width() > 0) return;
    const auto start = sieve.findings.start_value();
    if (start && start->is_claimed && has_wrong_claim_) return;
    const u128 below = std::max<u128>(sieve.state.range().begin, 1) - 1;
    insist(!start || start->pi == true_pi(below), "π at the beginning of a job is wrong");
    const auto answer = answer_of(world_, job.id);
    insist(!answer || *answer == true_answer(job), "an answer is wrong");
    if (sieve.state.question.kind == SieveQuestion::Kind::pi && !answer)
      insist(!world_.herd().checkpoints().usable_at(sieve.state.base.value()),
             "a job has a base but no answer");
  }

  void check_done(const Job& job) const {
    if (job.kind == kSieveKind) return check_sieved(job);
    insist(is_all_right(world_, job.id), "a finished job holds a wrong sum");
    const std::optional<u128> expected = is_survey(job) ? true_survey_answer(job) : true_answer(job);
    insist(answer_of(world_, job.id) == expected, "an answer is wrong");
  }

  /// An answer can be printed as soon as its job is done, so it must be right then.
  void check_findings() {
    insist(!blames_the_innocent(world_), "an honest volunteer is suspended");
    for (const auto& [id, entry] : world_.books().entries()) {
      const Job& job = entry.job;
      insist(job.state != Job::State::failed || job.parent || job.trouble == kStoppedOnPurpose,
             "a job has failed");
      if (job.state != Job::State::done) {
        checked_.erase(id);
      } else if (checked_.insert(id).second) {
        check_done(job);
        for (const Checkpoint& checkpoint : world_.books().checkpoints_of(id)) check(checkpoint);
      }
    }
  }

  const Threat threat_;
  const bool has_points_;
  World world_;
  u128 origin_ = 0;
  std::vector<Worker*> volunteers_;
  /// Honest, never banned, and present once it is calm.
  Worker* reliable_ = nullptr;
  std::array<u128, 2> stubborn_at_{};
  bool has_wrong_claim_ = false;
  std::set<JobId> attended_;
  std::set<JobId> checked_;
};

}  // namespace

std::uint64_t weather_storm(std::uint64_t seed, bool narrated) {
  if (seed % 32 == 0) weather_slip(seed / 32);
  Storm storm(seed);
  try {
    return storm.run();
  } catch (const std::exception&) {
    if (narrated) storm.narrate();
    throw;
  }
}

}  // namespace primeherd::simulation
