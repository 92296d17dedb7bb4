// How long the owner's commands take.

#include <fcntl.h>
#include <fmt/core.h>

#include <csignal>

#include "common/protocol/codec.hpp"
#include "coordinator/server/state_directory.hpp"
#include "coordinator/store/identity.hpp"
#include "coordinator/store/store.hpp"
#include "tests/bench/load/measure.hpp"
#include "tests/bench/load/rows.hpp"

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

  const Interval first{job.range().begin, job.range().begin + kTaskWidth};
  const Counts counts = invented_counts(first);
  const Hash digest = digest_of(counts);
  const u128 primes = primes_in(first, counts.tally);
  const Claim claim{
      Identity(store->seed()).transport_key(), {job.id, LeaseId{random_number()}, {first}}, counts};
  Result result{
      .volunteer = volunteer, .trusted = true, .evidence = sign_claim(claim, SigningKey(random_secret()))};
  for (; job.tasks_done < tasks; ++job.tasks_done) {
    const Task task{job.id,
                    {job.settled_end, job.settled_end + kTaskWidth},
                    Demand::one_result,
                    Assurance::trusted,
                    digest,
                    primes,
                    primes / 2,
                    job.settled};
    result.task = task.key();
    result.lease = LeaseId{random_number()};
    result.machine = machines[job.tasks_done % kMachines];
    store->put(task);
    store->add(result);
    job.settled_end += kTaskWidth;
    job.trusted += kTaskWidth;
    job.settled.primes += task.primes;
    job.settled.alphas += task.alphas;
    job.total += counts.tally;
    if (job.tasks_done % 20'000 == 0) store->commit();
  }

  job.frontier = job.settled_end;
  for (const MachineId machine : machines) {
    const Task task{job.id, {job.frontier, job.frontier + kTaskWidth}};
    store->put(task);
    store->put(Lease{LeaseId{random_number()}, task.key(), {machine, 1}});
    job.frontier += kTaskWidth;
  }
  store->put(job);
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

}  // namespace primeherd::load
