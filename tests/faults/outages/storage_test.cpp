// Full disks, databases that must not be used, and backups.

#include <sqlite3.h>
#include <sys/resource.h>

#include <csignal>
#include <fstream>

#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/store/store.hpp"
#include "tests/faults/support/enclosure.hpp"
#include "tests/faults/support/jobs.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/puppet.hpp"
#include "tests/support/skip.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

/// A directory that a test can run out of room in. It is a small file system of its own if that is wanted and
/// allowed. Otherwise a limit on the size of a process's files stands in, which fails with another error.
class Disk {
 public:
  Disk(Site& site, const std::string& name, bool wants_own) : directory_(site.scratch / name) {
    if (!wants_own) return;
    std::filesystem::create_directory(directory_);
    const std::string mount = "mount -t tmpfs -o size=32m tmpfs " + directory_;
    const Enclosure& machine = machine_.emplace();
    if (const auto obstacle = machine.obstacle() ? machine.obstacle() : machine.attempt(mount)) {
      report_skip("a file system that fills, since " + *obstacle);
      machine_.reset();
      return;
    }
    site.launcher = machine.launcher();
    std::erase(site.launcher, "--net");  // the test's own clients must reach the coordinator
  }

  [[nodiscard]] bool is_own() const { return machine_.has_value(); }

  /// Without a file system of its own, the writer's files may still have `allowed_bytes`, as its log needs.
  void fill(const Process& writer, rlim_t allowed_bytes) const {
    if (!machine_) return limit_files(writer, allowed_bytes);
    machine_->run("! cat /dev/zero >" + directory_ + "/filler");
  }

  void make_room(const Process& writer) const {
    if (!machine_) return limit_files(writer, RLIM_INFINITY);
    machine_->run("rm " + directory_ + "/filler");
  }

 private:
  static void limit_files(const Process& process, rlim_t bytes) {
    rlimit limit{};
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = std::min(bytes, limit.rlim_max);
    REQUIRE(prlimit(process.id(), RLIMIT_FSIZE, &limit, nullptr) == 0);
  }

  std::string directory_;
  std::optional<Enclosure> machine_;
};

void execute(const Path& file, const char* sql) {
  sqlite3* database = nullptr;
  sqlite3_open(file.c_str(), &database);
  const int outcome = sqlite3_exec(database, sql, nullptr, nullptr, nullptr);
  sqlite3_close(database);
  REQUIRE(outcome == SQLITE_OK);
}

void overwrite(const Path& file, std::streamoff offset, std::size_t bytes) {
  std::fstream(file, std::ios::in | std::ios::out | std::ios::binary).seekp(offset)
      << std::string(bytes, 'U');
}

/// The first call after a restart of the coordinator only finds the old connection broken.
void reconnect(Puppet& puppet) {
  REQUIRE(eventually([&] { return puppet.send(puppet.request().SerializeAsString()).message.has_value(); }));
}

}  // namespace

TEST_CASE("a coordinator whose disk is full acknowledges nothing, says why, and carries on") {
  constexpr Count kCount{60, kInstant};
  Site site;
  const Disk disk(site, "state", GENERATE(true, false));
  CAPTURE(disk.is_own());
  auto server = site.serve();
  const std::string token = site.answer("invite attic --trusted");
  const std::string job = submit_unchecked(site, kCount);
  Puppet puppet(parse_token(token));
  const Claim stored = puppet.compute(puppet.ask().value());
  REQUIRE(puppet.report(stored).receipt().outcome() == wire::Receipt::ACCEPTED);
  const Claim pending = puppet.compute(puppet.ask().value());

  disk.fill(*server, 16 << 10);
  const wire::Reply reply = puppet.report(pending);
  CHECK_FALSE(reply.has_receipt());
  CHECK(reply.refusal().cause() == wire::Refusal::CANNOT_STORE);
  const std::string cause = disk.is_own() ? "the disk is full" : "primeherd.db";
  require_says(*server, cause);
  CHECK(site.job(job).stall() == "cannot-store");
  CHECK(site.job(job).tasks_done() == 1);
  check_refused(site.run("submit " + kCount.question()), 1, cause);
  const auto worker = site.worker(token, "attic");
  require_says(*worker, cause);

  disk.make_room(*server);
  REQUIRE(eventually([&] { return !site.status().has_storage_error(); }));
  CHECK(puppet.report(stored).receipt().outcome() == wire::Receipt::DUPLICATE);
  CHECK(puppet.report(pending).receipt().outcome() == wire::Receipt::ACCEPTED);
  CHECK(site.answer("wait " + job) == kCount.answer());

  crash(*server);  // it is all on the disk, and not only in memory
  CHECK(site.job(job).answer() == kCount.answer());
  CHECK(site.status().jobs_size() == 1);
}

TEST_CASE("a local run whose disk fills says so, and answers when there is room") {
  constexpr Count kCount{100, kBrief};
  Site site;
  const Disk disk(site, "state", true);
  const auto run = site.start(kCount.question() + " --threads 1");
  REQUIRE(eventually([&] { return site.status().jobs_size() > 0 && site.job("1").tasks_done() > 0; }));

  disk.fill(*run, 16 << 10);
  require_says(*run, "make room");
  disk.make_room(*run);
  CHECK(run->wait().out == kCount.answer() + "\n");
}

TEST_CASE("a list that would fill the disk is held back while other jobs go on, and can be removed") {
  Site site;
  const Disk disk(site, "state", true);
  if (!disk.is_own()) return;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  CHECK_THAT(site.run("submit tuplets twins 0 1e15 --list").err,
             mentions("will store about 2.") && mentions("TB") && mentions("free"));
  REQUIRE(eventually([&] { return site.job("1").stall() == "cannot-store"; }));

  constexpr Count kCount{5, kInstant};
  CHECK(site.answer("wait " + submit_unchecked(site, kCount)) == kCount.answer());
  for (const char* command : {"pause 1", "cancel 1", "delete 1"}) site.answer(command);
  CHECK(
      site.answer("wait " + site.answer("submit tuplets twins 0 1e8 --list")).ends_with("99999587 99999589"));
}

TEST_CASE("a job on a disk that is quite full can be paused, cancelled and deleted") {
  Site site;
  const Disk disk(site, "state", true);
  if (!disk.is_own()) return;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  site.answer("submit tuplets twins 0 1e15 --list");
  REQUIRE(eventually([&] { return site.job("1").tasks_done() >= 20; }));
  crash(*worker);
  const bool is_served = GENERATE(true, false);
  CAPTURE(is_served);
  if (!is_served) {
    server->signal(SIGTERM);
    server->wait();
  }

  for (const auto& [command, state] : {std::pair{"pause 1", "paused"}, std::pair{"cancel 1", "cancelled"}}) {
    disk.fill(*server, 0);
    check_refused(site.run("submit count 0 1e12"), 1, "the disk is full");
    site.answer(command);
    CHECK(site.job("1").state() == state);
  }
  site.answer("delete 1");
  // What it has freed is enough to work with.
  REQUIRE(eventually([&] { return !site.status().has_storage_error(); }));
  CHECK(site.answer("count 0 1e6 --task-size 1e5") == "78498");
}

TEST_CASE("the size that `submit` states for a list or a table is what it stores") {
  const std::string question = GENERATE("tuplets twins 1e10 1.1e10 --list", "gaps 1e10 1.01e10 --min 20",
                                        "table 1e10 1.01e10 --step 300");
  const Site site;
  site.answer(question + " --task-size 5e7");
  const auto store = Store::open_to_read(Path(site.state()) / "primeherd.db");
  const double stated = make_job_kind(store->job(JobId{1}).value())->bytes_to_store();
  double stored = 0;
  for (auto task = store->task_from({JobId{1}}); task;
       task = store->task_from({JobId{1}, 0, task->interval.end}))
    stored += static_cast<double>(accepted_result(*store, *task).evidence.bytes.size());
  CHECK_THAT(stated, Catch::Matchers::WithinRel(stored, 0.3));
}

TEST_CASE("a job of an unknown kind stops that job only, and goes on when it can be read again") {
  constexpr Count kCount{20, kInstant};
  Site site;
  const Path database = Path(site.state()) / "primeherd.db";
  auto server = site.serve();
  const std::string token = site.answer("invite attic --trusted");
  submit_unchecked(site, kCount);
  Puppet puppet(parse_token(token));
  puppet.report(puppet.compute(puppet.ask().value()));
  REQUIRE(puppet.ask());
  crash(*server);
  execute(database, "UPDATE jobs SET kind = 'of tomorrow'");

  server = site.serve();
  require_says(*server, "Job 1: Failed: it cannot be read: this version does not know that kind of job");
  CHECK(site.job("1").state() == "failed");
  CHECK_THAT(site.answer("jobs"), mentions("of tomorrow"));
  check_refused(site.run("wait 1"), 1, "does not know that kind of job");
  check_refused(site.run("resume 1"), 2, "cannot be resumed");
  const auto worker = site.worker(token, "attic");
  CHECK(site.answer("wait " + site.answer("submit count 0 1e6 --task-size 1e5")) == "78498");

  SECTION("it is deleted") { site.answer("delete 1"); }
  SECTION("it is resumed") {
    crash(*server);
    execute(database, "UPDATE jobs SET kind = 'sieve' WHERE id = 1");
    CHECK(site.job("1").tasks_done() == 1);
    const Finished again = site.run(kCount.question() + " --verify none");
    CHECK(again.out == kCount.answer() + "\n");
    CHECK_THAT(again.err, mentions("Job 1 had failed"));
    CHECK(site.job("1").state() == "done");
  }
}

TEST_CASE("a worker whose spool is full says so, and delivers from memory") {
  Site site;
  const auto server = site.serve();
  const Disk disk(site, "attic", GENERATE(true, false));
  CAPTURE(disk.is_own());
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  require_says(*worker, "Connected");
  const auto table_from = [](const std::string& start) {  // its result is larger than the worker's log
    return "table " + start + " " + start + "+1e7 --step 1e3";
  };
  const Site alone;

  disk.fill(*worker, 8 << 10);
  CHECK(site.answer("wait " + site.answer("submit " + table_from("1e9"))) == alone.answer(table_from("1e9")));
  require_says(*worker, disk.is_own() ? "No space left on device" : "File too large");

  disk.make_room(*worker);
  const std::size_t said_before = worker->err().size();
  CHECK(site.answer("wait " + site.answer("submit " + table_from("1e10"))) ==
        alone.answer(table_from("1e10")));
  CHECK_THAT(worker->err().substr(said_before), !mentions("cannot write"));
}

TEST_CASE("a damaged, foreign or newer database is refused, and left as it is") {
  const Site site;
  const Path database = Path(site.state()) / "primeherd.db";
  site.answer(Count{20, kInstant}.question());
  execute(database, "PRAGMA wal_checkpoint(TRUNCATE)");
  std::string cause = "damaged";

  SECTION("its header is overwritten") { overwrite(database, 0, 100); }
  SECTION("pages in the middle are overwritten") { overwrite(database, 3 * 4096L, 4 * 4096UL); }
  SECTION("it is cut short") {
    std::filesystem::resize_file(database, std::filesystem::file_size(database) / 2);
  }
  SECTION("it is another program's") {
    std::filesystem::remove(database);
    execute(database, "CREATE TABLE recipes (name TEXT); INSERT INTO recipes VALUES ('soup')");
    cause = "not a primeherd database";
  }
  SECTION("it is from a newer version") {
    execute(database, "PRAGMA user_version = 9999");
    cause = "newer";
  }

  const std::string before = read_file(database, SIZE_MAX).value();
  for (const char* command : {"serve --listen 127.0.0.1:0", "status", "submit count 0 1e12", "wait 1",
                              "count 0 1e9 --task-size 1e8", "invite attic --address localhost:1"}) {
    CAPTURE(command);
    check_refused(site.run(command), 1, cause);
  }
  const Finished backup = site.run("backup " + site.scratch / "backup");
  check_refused(backup, 1, cause);
  CHECK_THAT(backup.err, mentions(database));
  CHECK_FALSE(std::filesystem::exists(site.scratch / "backup"));
  const bool is_unchanged = read_file(database, SIZE_MAX) == before;
  CHECK(is_unchanged);
}

TEST_CASE("a backup of a busy run finishes right, while workers hold newer leases") {
  constexpr Count kCount{200, kBrief};
  Site site;
  auto server = site.serve("--lease-time 2");
  const std::string token = site.answer("invite attic --trusted");
  const auto first = site.worker(token, "first");
  const auto second = site.worker(token, "second");
  const std::string job = submit_unchecked(site, kCount);
  const std::string backup = site.scratch / "backup";
  REQUIRE(computes_more(*first, 5));
  site.answer("backup " + backup);
  REQUIRE(computes_more(*second, 5));
  Puppet puppet(parse_token(token));
  const Assignment newer = puppet.ask().value();
  check_refused(site.run("restore " + backup), 1, "running");

  crash(*server);
  const double done_at_crash = site.job(job).tasks_done();
  check_refused(site.run("restore " + backup), 2, "exists");
  std::filesystem::remove(site.state() + "/primeherd.db");  // its log stays behind, and must not be played
  site.answer("restore " + backup);
  CHECK(site.job(job).tasks_done() >= 4);
  CHECK(site.job(job).tasks_done() < done_at_crash);

  server = site.serve("--lease-time 2");
  reconnect(puppet);
  CHECK(puppet.report(puppet.compute(newer)).receipt().outcome() == wire::Receipt::UNNEEDED);
  CHECK(site.answer("wait " + job) == kCount.answer());
  CHECK(site.job(job).tasks_done() == kCount.tasks);
  CHECK(site.status().suspended().empty());
}
