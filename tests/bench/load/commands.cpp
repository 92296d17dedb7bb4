// How long the owner's commands take.

#include <fcntl.h>
#include <fmt/format.h>

#include <csignal>

#include "common/protocol/codec.hpp"
#include "common/system/text.hpp"
#include "coordinator/jobs/registry/herd.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/jobs/sieve/state.hpp"
#include "coordinator/server/state_directory.hpp"
#include "coordinator/store/identity.hpp"
#include "coordinator/store/store.hpp"
#include "tests/bench/load/measure.hpp"
#include "tests/bench/load/rows.hpp"
#include "tests/support/puppet.hpp"

namespace primeherd::load {
namespace {

constexpr int kTimings = 9;
constexpr u128 kTaskWidth = power(10, 11);
constexpr std::uint32_t kMachines = 10'000;
/// With the index and the log.
constexpr std::uint64_t kMostBytesPerTask = 700;

std::string summary(const std::vector<Seconds>& times) {
  return fmt::format("{} (worst {})", in_milliseconds(quantile(times, 0.5)),
                     in_milliseconds(quantile(times, 1)));
}

std::string timings(const Site& site, const std::string& line) {
  std::vector<Seconds> times(kTimings);
  for (Seconds& time : times) time = time_command(site, line);
  return summary(times);
}

/// Writes the rows of a long run straight into the store: job 1 gets that many finished tasks, and after
/// them an open one for each machine. All results have the same signed bytes, which no timing reads.
void grow_history(const Path& database, std::uint64_t tasks) {
  const auto store = Store::open_to_write(database);
  Job job = store->job(JobId{1}).value();
  const VolunteerId volunteer = store->volunteers().at(0).id;
  const auto first_machine = static_cast<std::uint32_t>(store->machines().size() + 1);
  std::vector<MachineId> machines;
  for (const Lease& lease : store->leases()) store->remove(lease);
  for (std::uint32_t id = first_machine; id < first_machine + kMachines; ++id) {
    store->put(Machine{machines.emplace_back(MachineId{id}), volunteer, random_secret()});
  }

  SieveState state(job.details);
  Lane& lane = job.lanes.at(0);
  const auto kind = make_job_kind(job);
  const Work first = sieve_work({lane.range.begin, lane.range.begin + kTaskWidth});
  const auto output = std::make_shared<SieveOutput>(invented_counts(first.interval));
  const Claim claim{
      Identity(store->seed()).transport_key(), {job.id, LeaseId{random_number()}, first}, output};
  Result result{
      .volunteer = volunteer, .trusted = true, .evidence = sign_claim(claim, SigningKey(random_secret()))};
  Task task{job.id,
            0,
            {},
            Demand::one_result,
            Assurance::trusted,
            output->digest(),
            kind->summarize(0, first.interval, *output)};
  for (; job.tasks_done < tasks; ++job.tasks_done) {
    task.interval = {lane.settled_end, lane.settled_end + kTaskWidth};
    task.before = std::exchange(lane.prefix, kind->fold(lane.prefix, task));
    result.task = task.key();
    result.lease = LeaseId{random_number()};
    result.machine = machines[job.tasks_done % kMachines];
    store->put(task);
    store->add(result);
    lane.settled_end += kTaskWidth;
    lane.trusted += kTaskWidth;
    state.total += output->counts.tally;
    if (job.tasks_done % 20'000 == 0) store->commit();
  }

  lane.frontier = lane.settled_end;
  for (const MachineId machine : machines) {
    const Task open{job.id, 0, {lane.frontier, lane.frontier + kTaskWidth}};
    store->put(open);
    store->put(Lease{LeaseId{random_number()}, open.key(), {machine, 1}});
    lane.frontier += kTaskWidth;
  }
  job.details = state.text();
  store->put(job);
  store->commit();
}

/// Writes that many finished jobs of one task each, side by side from `begin`, through the real scheduler.
void finish_small_jobs(const Path& database, u128 begin, unsigned jobs) {
  const auto store = Store::open_to_write(database);
  Herd herd(*store, Policy{}, AuditPolicy{}, random_number, {});
  Scheduler& scheduler = herd.scheduler();
  const SigningKey key(random_secret());
  const Presence& worker = *std::get<const Presence*>(
      scheduler.admit(store->volunteers().at(0).id, {.machine_key = key.public_key(), .kinds = {"sieve"}}));
  for (unsigned i = 0; i < jobs; ++i, begin += kTaskWidth) {
    Order order = sieve_order({SieveQuestion::Kind::count, begin, begin + kTaskWidth - 1}, std::nullopt);
    order.key = std::to_string(i);
    order.task_size = kTaskWidth;
    scheduler.submit(order);
    const Assignment task = scheduler.ask(worker).value();
    const Claim claim{{}, task, std::make_shared<SieveOutput>(invented_counts(task.work.interval))};
    scheduler.report(worker, claim, sign_claim(claim, key));
    scheduler.conclude();
  }
  store->commit();
}

void drop_from_cache(const Path& file) {
  const Descriptor opened(open(file.c_str(), O_RDONLY | O_CLOEXEC));
  if (!opened || posix_fadvise(opened.get(), 0, 0, POSIX_FADV_DONTNEED) != 0)
    throw std::runtime_error("cannot drop " + file.string() + " from the cache");
}

void time_history(Site& site, const Path& database, std::uint64_t tasks) {
  std::unique_ptr<Process> server;
  std::vector<Seconds> restarts(kTimings);
  for (Seconds& time : restarts) {
    server.reset();  // by SIGKILL
    drop_from_cache(database);
    const Seconds start = steady_now();
    server = site.serve();  // returns once it has answered `status`
    time = steady_now() - start;
  }
  if (site.job("1").tasks_done() != static_cast<double>(tasks)) throw std::runtime_error("tasks are missing");
  const std::string served = timings(site, "status");
  const std::string detailed = timings(site, "status 1");
  server.reset();
  const double scale = std::max(static_cast<double>(tasks) / 1e6, 1.0);
  const std::string state = fmt::format("{} finished and {} leased tasks", to_short_string(tasks), kMachines);
  print_row("`status`, with " + state, fmt::format("< {:.0f} ms", 200 * scale),
            fmt::format("{}; of the one job {}; with no coordinator {}", served, detailed,
                        timings(site, "status")));
  print_row("Restart after `kill -9` with a cold cache, with " + state, fmt::format("< {:.0f} s", 2 * scale),
            fmt::format("{}; the database has {} MiB", summary(restarts),
                        std::filesystem::file_size(database) >> 20));
}

}  // namespace

void measure_submit() {
  Site site;
  const std::string alone = timings(site, "submit count 0 1e24");
  const auto server = site.serve();
  print_row("`submit count 0 1e24`", "< 100 ms",
            timings(site, "submit count 0 1e24") + "; with no coordinator " + alone);
}

void measure_history(std::uint64_t most_tasks) {
  Site site;
  if (std::filesystem::space(site.scratch.path()).available / kMostBytesPerTask < most_tasks)
    throw std::runtime_error("the disk has no room for that many --tasks; TMPDIR chooses the place");
  site.answer("invite crowd --trusted");
  site.answer("submit count 1e18 1e24 --verify none");
  const Path database = StateDirectory(site.state()).database();
  for (std::uint64_t tasks = std::min<std::uint64_t>(1'000'000, most_tasks); tasks <= most_tasks;
       tasks *= 10) {
    grow_history(database, tasks);
    time_history(site, database, tasks);
  }
}

void measure_redo(std::uint64_t tasks) {
  Site site;
  site.answer("invite crowd --trusted");
  site.answer("submit count 1e18 1e24 --verify none");
  grow_history(StateDirectory(site.state()).database(), tasks);
  const auto server = site.serve();
  testing::Puppet bystander(parse_token(site.answer("invite bystander --address " + site.address())));
  bystander.ask();
  const Seconds start = steady_now();
  const auto ban = site.start("ban crowd --redo");
  std::vector<Seconds> waits;
  while (!ban->has_ended()) {
    const Seconds asked = steady_now();
    bystander.ask();
    waits.push_back(steady_now() - asked);
    sleep_until(asked + Seconds{0.02});
  }
  if (site.job("1").tasks_done() != 0) throw std::runtime_error("some tasks were not reopened");
  print_row(fmt::format("Replies to a worker during `ban --redo` of {} tasks", to_short_string(tasks)),
            "< 100 ms",
            fmt::format("p99 {} (median {}, worst {}); the redo took {}",
                        in_milliseconds(quantile(waits, 0.99)), in_milliseconds(quantile(waits, 0.5)),
                        in_milliseconds(quantile(waits, 1)), format_duration(steady_now() - start)));
}

void measure_reuse() {
  constexpr unsigned kJobs = 10'000;
  // So high that no audit can afford to find the counts invented.
  constexpr u128 kBegin = 3 * power(10, 23);
  Site site;
  site.answer("invite crowd --trusted");
  const Path database = StateDirectory(site.state()).database();
  finish_small_jobs(database, kBegin, kJobs);
  const std::uintmax_t bytes_before = std::filesystem::file_size(database);
  const Seconds time = time_command(
      site, fmt::format("count {} {}", to_string(kBegin), to_string(kBegin + kJobs * kTaskWidth - 1)));
  print_row(fmt::format("A `count` that unites {} finished jobs", kJobs), "seconds",
            fmt::format("{}; {} bytes more stored for each task", format_duration(time),
                        (std::filesystem::file_size(database) - bytes_before) / kJobs));
}

}  // namespace primeherd::load
