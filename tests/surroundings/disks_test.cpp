// A state on a disk that is full, read-only or far away, and the SQLite library that reads it.

#include <SQLiteCpp/Database.h>

#include <csignal>

#include "tests/faults/support/enclosure.hpp"
#include "tests/faults/support/jobs.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/skip.hpp"
#include "tests/surroundings/pipe.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

constexpr const char* kCount = "count 0 1e6 --task-size 1e5";

Words other_system(const std::string& setting) {
  return {"LD_PRELOAD=" PRIMEHERD_SHIM, "ASAN_OPTIONS=verify_asan_link_order=0", setting};
}

}  // namespace

TEST_CASE("a state on a full or read-only disk can be shown, exported, backed up and restored") {
  const bool is_full = GENERATE(true, false);
  const bool has_crashed = GENERATE(false, true);
  CAPTURE(is_full, has_crashed);
  Site site;
  std::filesystem::create_directory(site.state());
  const Enclosure machine;
  const std::string mount = "mount -t tmpfs -o size=8m tmpfs " + site.state();
  if (const auto obstacle = machine.obstacle() ? machine.obstacle() : machine.attempt(mount))
    return report_skip(*obstacle);
  const std::string temporary = site.scratch / "temporary";
  std::filesystem::create_directory(temporary);
  site.launcher = machine.launcher();
  site.environment = {"TMPDIR=" + temporary};

  auto server = site.serve();
  site.answer(kCount);
  const std::string ledger = site.answer("export 1");
  const std::string checkpoints = site.answer("checkpoint export");
  if (has_crashed) {
    crash(*server);  // the job is in the log alone
    machine.run("test -s " + site.state() + "/primeherd.db-wal; rm " + site.state() + "/primeherd.db-shm");
  } else {
    server->signal(SIGTERM);
    REQUIRE(server->wait().status == 0);
  }
  machine.run(is_full ? "! cat /dev/zero >" + site.state() + "/filler"
                      : "mount -o remount,bind,ro " + site.state());

  const std::string cause = is_full ? "the disk is full" : "the disk is read-only";
  const Finished status = site.run("status");
  CHECK(status.status == 0);
  CHECK_THAT(status.err, mentions(cause));
  CHECK(site.job("1").answer() == "78498");
  CHECK(site.run("workers").status == 0);
  CHECK(site.answer("export 1") == ledger);
  CHECK(site.answer("checkpoint export") == checkpoints);
  CHECK(std::filesystem::is_empty(temporary));
  check_refused(site.run("submit count 0 1e12"), 1, cause);

  site.answer("backup " + site.scratch / "backup");
  for (const std::string& source : {site.scratch / "backup", site.state() + "/primeherd.db"}) {
    const std::string elsewhere = " --state " + site.scratch / ("from-" + Path(source).filename().string());
    site.answer("restore " + source + elsewhere);
    CHECK(site.answer("export 1" + elsewhere) == ledger);
  }
}

TEST_CASE("a state on a network file system works, with one warning that says where to put it") {
  Site site;
  CHECK_THAT(site.run(kCount).err, !mentions("network"));

  const auto [number, name] = GENERATE(std::pair("0x6969", "(NFS)"), std::pair("0x0BD00BD0", "(Lustre)"),
                                       std::pair("0xFF534D42", "(SMB)"));
  site.environment = other_system(std::string("SHIM_FILE_SYSTEM=") + number);
  const Finished run = site.run("count 0 1e7 --task-size 1e6 --quiet");
  CHECK(run.out == "664579\n");
  CHECK_THAT(run.err, mentions("network file system") && mentions(name) && mentions("--state /var/tmp/"));
  CHECK(split(run.err, '\n').size() == 1);
  CHECK_THAT(site.serve()->err(), mentions(name));
}

TEST_CASE("an SQLite library that is too old is named, and the database is not called damaged") {
  Site site;
  site.answer(kCount);
  site.environment = other_system("SHIM_SQLITE=3034001");
  for (const std::string& command : Words{"status", "export 1", kCount, "backup " + site.scratch / "backup"})
    check_refused(site.run(command), 1, "needs 3.37 or newer");
}

TEST_CASE("an export that nobody reads does not keep the database's log from shrinking") {
  const Site site;
  site.answer("table 0 1e7 --step 1e2 --task-size 1e6");
  const std::string ledger = site.answer("export 1") + '\n';
  REQUIRE(ledger.size() > 1 << 17);
  const StalledPipe pipe(site);
  const auto exporter =
      GENERATE(true, false) ? pipe.start(site, "export 1") : site.start("export 1 --output " + pipe.path());
  REQUIRE(eventually([&] { return pipe.is_nearly_full(); }));

  site.answer(kCount);
  SQLite::Database database(site.state() + "/primeherd.db", SQLite::OPEN_READWRITE);
  const bool is_held_up = database.execAndGet("PRAGMA wal_checkpoint(TRUNCATE)").getInt() != 0;
  CHECK_FALSE(is_held_up);
  const bool is_whole = pipe.drain() == ledger;
  CHECK(is_whole);
  CHECK(exporter->wait().status == 0);
}
