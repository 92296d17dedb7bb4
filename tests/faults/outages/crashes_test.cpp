// kill -9, of workers and of the coordinator.

#include <algorithm>
#include <array>
#include <csignal>
#include <random>
#include <set>

#include "tests/faults/support/jobs.hpp"
#include "tests/support/matchers.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

/// A worker's next task comes with the receipt for its last, so all but its latest were acknowledged.
Words acknowledged_to(const Process& worker) {
  Words intervals = computed_by(worker);
  if (!intervals.empty()) intervals.pop_back();
  return intervals;
}

void survive_a_hundred_kills(unsigned seed) {
  CAPTURE(seed);
  constexpr std::size_t kKills = 100;
  constexpr std::size_t kTasksPerKill = 5;
  constexpr Count kCount{1500, kInstant};
  std::mt19937 random(seed);
  const Flag never;

  Site site;
  auto server = site.serve("--lease-time 1");
  const std::string token = site.answer("invite attic --trusted");
  const std::string job = submit_unchecked(site, kCount);
  const auto start_worker = [&](std::size_t i) { return site.worker(token, "home" + std::to_string(i)); };
  std::array workers{start_worker(0), start_worker(1), start_worker(2)};
  std::size_t computed_by_the_dead = 0;
  const auto computed = [&] {
    std::size_t tasks = computed_by_the_dead;
    for (const auto& worker : workers) tasks += computed_by(*worker).size();
    return tasks;
  };

  for (std::size_t kill = 1; kill <= kKills; ++kill) {
    // The kills keep pace with the job. Half of them wait for it; the others also strike during start-up.
    const bool is_behind = computed() < kill * kTasksPerKill;
    const Seconds delay{static_cast<double>(random() % 30) / 1000};
    if (random() % 2 == 0) {
      REQUIRE(eventually([&] { return computed() >= kill * kTasksPerKill; }));
    } else if (is_behind) {
      static_cast<void>(never.wait(delay));
    }
    if (const std::size_t victim = random() % (2 * workers.size()); victim < workers.size()) {
      crash(*workers.at(victim));
      computed_by_the_dead += computed_by(*workers.at(victim)).size();
      workers.at(victim) = start_worker(victim);
    } else {
      crash(*server);
      server = site.start("serve --threads 1 --lease-time 1 --listen " + site.address());
    }
  }
  CHECK(computed() < kCount.tasks);  // every kill fell within the job

  CHECK(site.answer("wait " + job) == kCount.answer());
  CHECK(site.job(job).tasks_done() == kCount.tasks);
  CHECK(site.status().suspended().empty());
}

}  // namespace

TEST_CASE("a job survives the death of a worker and then of the coordinator") {
  constexpr Count kCount{200, kBrief};
  Site site;
  auto server = site.serve("--lease-time 2");
  const std::string token = site.answer("invite attic --trusted");
  const auto doomed = site.worker(token, "doomed");
  const auto survivor = site.worker(token, "survivor");
  const std::string job = submit_unchecked(site, kCount);
  const auto waiter = site.start("wait " + job);

  REQUIRE(computes_more(*doomed, 5));
  crash(*doomed);
  REQUIRE(computes_more(*survivor, 5));
  crash(*server);
  const Words acknowledged = acknowledged_to(*doomed) + acknowledged_to(*survivor);
  REQUIRE(site.job(job).state() == "running");
  CHECK(site.job(job).tasks_done() >= static_cast<double>(acknowledged.size()));

  server = site.serve("--lease-time 2");
  const auto successor = site.worker(token, "doomed");
  CHECK(waiter->wait().out == kCount.answer() + "\n");
  const Words computed = computed_by(*doomed) + computed_by(*survivor) + computed_by(*successor);
  for (const std::string& interval : acknowledged) {
    CAPTURE(interval);
    CHECK(std::count(computed.begin(), computed.end(), interval) == 1);
  }
}

TEST_CASE("a job survives 100 random kills") { survive_a_hundred_kills(1); }

TEST_CASE("a job survives 100 random kills, with more seeds", "[.long]") {
  survive_a_hundred_kills(GENERATE(range(2U, 5U)));
}

TEST_CASE("a worker killed between finishing and reporting delivers after its restart") {
  constexpr Count kCount{1, kAboutASecond};
  Site site;
  auto server = site.serve();
  const std::string token = site.answer("invite attic --trusted");
  const auto first = site.worker(token, "attic");
  const std::string job = submit_unchecked(site, kCount);
  REQUIRE(is_under_way(site, job));
  crash(*server);
  require_says(*first, "primes in");
  crash(*first);
  const std::vector<Path> spooled = spooled_in(site, "attic");
  REQUIRE(spooled.size() == 1);

  // Whatever else a crash leaves in the spool must not stand in the result's way.
  const Path spool = spooled[0].parent_path();
  const std::string bytes = read_file(spooled[0], SIZE_MAX).value();
  write_file_durably(spool / "empty.result", "");
  write_file_durably(spool / "cut.result", bytes.substr(0, bytes.size() / 2));
  write_file_durably(spool / "huge.result", "");
  std::filesystem::resize_file(spool / "huge.result", 16 << 20);
  std::filesystem::create_directory(spool / "unreadable.result");

  // Nor must a start at which it cannot be read, as when a file server is away, lose it.
  const Path away = site.scratch / "away";
  std::filesystem::create_directory(away);
  std::filesystem::remove(spooled[0]);
  std::filesystem::create_symlink(away, spooled[0]);
  const auto unlucky = site.worker(token, "attic");
  require_says(*unlucky, "nobody listening");
  crash(*unlucky);
  std::filesystem::remove(away);
  write_file_durably(away, bytes);

  server = site.serve();
  const auto second = site.worker(token, "attic", {"--idle-exit", "0"});
  const Finished finished = second->wait();
  CAPTURE(finished.err);
  REQUIRE(finished.status == 0);
  CHECK(site.job(job).answer() == kCount.answer());
  CHECK(computed_by(*second).empty());
  CHECK(std::filesystem::is_empty(spool));
}

TEST_CASE("cloned machines, and many workers on one home, all work") {
  constexpr Count kCount{100, kBrief};
  Site site;
  const auto server = site.serve();
  const std::string token = site.answer("invite attic --trusted");
  REQUIRE(site.worker(token, "original", {"--idle-exit", "0"})->wait().status == 0);
  std::filesystem::copy(site.scratch / "original", site.scratch / "clone",
                        std::filesystem::copy_options::recursive);

  std::vector<std::unique_ptr<Process>> workers;
  for (const char* home : {"original", "clone", "shared", "shared", "shared", "shared"}) {
    workers.push_back(site.worker(token, home));
  }
  for (const auto& worker : workers) require_says(*worker, "Connected");
  CHECK(site.status().workers() == workers.size());

  CHECK(site.answer("wait " + submit_unchecked(site, kCount)) == kCount.answer());
  for (const auto& worker : workers) CHECK_FALSE(computed_by(*worker).empty());
  CHECK(site.status().suspended().empty());
  std::set<std::string> keys;
  const view::Workers shown = site.workers();
  for (const view::Worker& worker : shown.workers()) keys.insert(worker.machine());
  CHECK(keys.size() == 2);  // those that started at once on an empty home agreed on one
}
