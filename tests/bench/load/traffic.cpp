// A coordinator under a crowd of workers.

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <csignal>

#include "tests/bench/load/crowd.hpp"
#include "tests/bench/load/measure.hpp"
#include "tests/bench/load/rows.hpp"

namespace primeherd::load {
namespace {

/// The coordinator's own choice of sizes. Made-up counts would not survive an audit.
constexpr const char* kAdaptiveJob = "count 1e18 1e24 --verify none";
/// With every check on, at a height where a combinatorial count costs too much for an audit.
constexpr const char* kFixedJob = "count 2e23 2e23+1e12 --task-size 2e5";
constexpr Seconds kStartUp{0.5};

struct Run {
  CrowdReport report;
  /// The coordinator's.
  Seconds cpu_time{};
  double peak_mebibytes = 0;
  double stored_bytes_per_task = 0;
  std::vector<Seconds> flushes;
};

/// No reply can be quicker than the disk, which other programs may be keeping busy.
std::vector<Seconds> time_flushes_until(Seconds end, const std::string& path) {
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR));
  std::vector<Seconds> times;
  for (Seconds start = steady_now(); start < end; start = steady_now()) {
    if (pwrite(file.get(), "x", 1, 0) != 1 || fsync(file.get()) != 0) throw_errno("cannot write " + path);
    times.push_back(steady_now() - start);
    sleep_until(std::min(start + Seconds{0.1}, end));
  }
  return times;
}

Run run(const std::string& job, std::size_t workers, Seconds task_time, Seconds settling, Seconds duration) {
  Site site;
  const auto server = site.serve();
  const Token token = parse_token(site.answer("invite crowd --trusted --address " + site.address()));
  const std::string id = site.answer("submit " + job);
  const Seconds start = steady_now() + kStartUp;
  const Crowd crowd{token, workers, task_time, start, start + settling, start + settling + duration};
  Run result;
  result.report = run_crowd(crowd, [&] {
    sleep_until(crowd.settled);
    const Seconds before = cpu_time_of(server->id());
    result.flushes = time_flushes_until(crowd.end, site.scratch / "flushed");
    result.cpu_time = cpu_time_of(server->id()) - before;
    result.peak_mebibytes = peak_mebibytes_of(server->id());
  });

  server->signal(SIGKILL);
  server->wait();
  const view::Job stored = site.job(id);
  if (stored.tasks_done() < static_cast<double>(result.report.accepted))
    throw std::runtime_error("results were acknowledged but not stored");
  if (stored.state() != "running") throw std::runtime_error("the job ran out; try a shorter --duration");
  result.stored_bytes_per_task =
      static_cast<double>(std::filesystem::file_size(site.state() + "/primeherd.db")) / stored.tasks_done();
  return result;
}

}  // namespace

void measure_throughput(Seconds duration) {
  constexpr std::size_t kWorkers = 500;
  for (const char* job : {kAdaptiveJob, kFixedJob}) {
    const Run result = run(job, kWorkers, Seconds{0}, Seconds{1}, duration);
    const auto accepted = static_cast<double>(result.report.accepted);
    print_row(fmt::format("Results committed and acknowledged, from {} workers, for `{}`", kWorkers, job),
              "≥ 5,000 a CPU second",
              fmt::format("{:.0f} a CPU second; {:.0f} a second by the clock; {:.0f} bytes stored a task",
                          accepted / result.cpu_time.count(), accepted / duration.count(),
                          result.stored_bytes_per_task));
  }
}

void measure_latency(std::size_t workers, Seconds duration) {
  // A handshake costs each end about a millisecond, and here both ends share one machine.
  const Seconds settling{1 + static_cast<double>(workers) / 300};
  const Run result = run(kAdaptiveJob, workers, Seconds{30}, settling, duration);
  const CrowdReport& report = result.report;
  print_row(
      fmt::format("{} connected workers at 30 s tasks, for `{}`", workers, kAdaptiveJob),
      "p99 reply < 100 ms; < 1 GiB",
      fmt::format("p99 {} (median {}, worst {}, of {} replies and {} results); {:.0f} MiB; {:.0f}% of a "
                  "core; p99 {} to connect; a bare flush of the disk meanwhile took {} (worst {})",
                  in_milliseconds(quantile(report.waits, 0.99)), in_milliseconds(quantile(report.waits, 0.5)),
                  in_milliseconds(quantile(report.waits, 1)), report.waits.size(), report.accepted,
                  result.peak_mebibytes, 100 * result.cpu_time / duration,
                  in_milliseconds(quantile(report.first_waits, 0.99)),
                  in_milliseconds(quantile(result.flushes, 0.5)),
                  in_milliseconds(quantile(result.flushes, 1))));
}

}  // namespace primeherd::load
