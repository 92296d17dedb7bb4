// v1/ holds what the programs of format version 1 left on the disk. Every later version must still read it,
// so the files are never made again. Their keys guard nothing. They come from these commands:
//
//   invite attic --trusted --address 127.0.0.1:6161     the token
//   checkpoint add 2e7 1270607
//   submit pi 3e7 --from 2e7 --task-size 4e6 --verify full         job 1, and its ledger
//   submit table 0 1000 --step 250 --mod 4 --format csv --task-size 400    job 2
//   submit count 11e9 14e9-1 --task-size 1e9                       job 3
//
// The coordinator was killed while the worker had the second task of job 3, which stayed in its spool.

#include <fmt/format.h>

#include <csignal>

#include "common/protocol/codec.hpp"
#include "common/system/memory_budget.hpp"
#include "coordinator/jobs/sieve/state.hpp"
#include "coordinator/store/database.hpp"
#include "coordinator/store/identity.hpp"
#include "coordinator/store/store.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/site.hpp"
#include "worker/home.hpp"

namespace primeherd::testing {
namespace {

const Path kSamples = Path(PRIMEHERD_SAMPLES) / "v1";
constexpr const char* kSigner = "6935e362de0b668e17b2418e841307eb";
constexpr const char* kMachine = "6ab179c58cb4098094604db41236e249";

std::string sample(const std::string& name) { return read_file(kSamples / name, 1 << 20).value(); }

/// With a copy of the samples as its state.
struct OldSite : Site {
  OldSite() { std::filesystem::copy(kSamples, state(), std::filesystem::copy_options::recursive); }

  [[nodiscard]] Path database() const { return state() + "/primeherd.db"; }
  [[nodiscard]] Home home() const {
    Home opened(state() + "/worker");
    opened.open_spool(fingerprint(transport_key_of(opened.remembered_token().value().invite)));
    return opened;
  }
};

/// The statements that made its tables and indexes.
std::string layout_of(const Path& file) {
  return open_to_write(file)
      ->execAndGet("SELECT group_concat(sql, ';') FROM (SELECT sql FROM sqlite_schema ORDER BY name)")
      .getString();
}

TEST_CASE("a version 1 database, once migrated, has the layout of a new one") {
  const OldSite site;
  CHECK(format_version(*connect(site.database(), SQLite::OPEN_READONLY)) == 1);
  CHECK(layout_of(site.database()) == layout_of(site.scratch / "new.db"));
}

TEST_CASE("every row of a version 1 database is read") {
  const OldSite site;
  const auto store = Store::open_to_write(site.database());
  CHECK(store->volunteers().back().name == "attic");
  CHECK(store->volunteers().back().trusted);
  std::vector<std::size_t> results;
  for (const JobId id : {JobId{1}, JobId{2}, JobId{3}}) {
    Tally total;
    results.push_back(0);
    for (auto task = store->task_from({id}); task; task = store->task_from({id, 0, task->interval.end})) {
      const std::vector<Result> reported = store->results(task->key());
      for (const Result& result : reported) {
        const Machine machine = store->machines().at(static_cast<std::size_t>(result.machine) - 1);
        CHECK(is_signed_by(machine.key, result.evidence.bytes, result.evidence.signature));
        CHECK(result.digest == task->digest);
      }
      results.back() += reported.size();
      if (task->is_settled()) total += counts_of(*reported.at(0).output).tally;
    }
    CHECK(total == SieveState(store->job(id).value().details).total);
  }
  CHECK(results == std::vector<std::size_t>{6, 6, 1});
  CHECK(store->open_tasks_from({JobId{3}}, 9).size() == 1);
  CHECK(store->leases().size() == 1);
  CHECK(store->point_from(JobId{1}, 30'000'001).value().pi == u128{1'857'859});
  CHECK(store->events(std::nullopt, 100).back().text == "Queued pi 3e7");
}

/// Gives job 3 a long history, in version 1's own tables, and kills the migration of that part of the way.
void check_killed_migration(unsigned tasks) {
  const OldSite site;
  const auto query = [&site](const std::string& text) {
    return connect(site.database(), SQLite::OPEN_READWRITE)->execAndGet(text).getString();
  };
  connect(site.database(), SQLite::OPEN_READWRITE)
      ->exec(fmt::format(R"sql(
      CREATE TEMP TABLE copies AS WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers LIMIT {})
        SELECT n, printf('%025d', 20000000000 + n) AS place FROM numbers;
      INSERT INTO tasks SELECT job, place, 20000000001 + n, demand, assurance, digest, n, alphas, 2 * n, alphas_before, 0
        FROM tasks, copies WHERE job = 3 AND assurance != 0;
      INSERT INTO results SELECT job, place, n, volunteer, machine, trusted, fate, signature, signed_bytes
        FROM results, copies WHERE job = 3;)sql",
                         tasks));
  const std::string results =
      "SELECT count(*) || ' ' || total(lease) || ' ' || sum(length(signed_bytes)) FROM results";
  const std::string results_before = query(results);
  const std::string tasks_before =
      query("SELECT count(*) || ' ' || sum(primes) || ' ' || sum(primes_before) FROM tasks");

  const auto migrating = site.start("status");
  REQUIRE(eventually([&] {
    std::error_code missing;
    const std::uintmax_t logged = std::filesystem::file_size(site.database().string() + "-wal", missing);
    return !missing && logged > 10 * tasks;
  }));
  migrating->signal(SIGKILL);
  REQUIRE(migrating->wait().status == 128 + SIGKILL);
  CHECK(query("PRAGMA user_version") == "1");

  const Finished migrated = site.run("wait 1");
  CHECK(migrated.out == "1857859\n");
  // The least --memory allows this much outside the kernel.
  if constexpr (!kIsSanitized) CHECK(migrated.peak_memory_bytes <= kMemoryOutsideKernel);
  CHECK(query("PRAGMA integrity_check") == "ok");
  CHECK(query(results) == results_before);
  CHECK(query("SELECT count(*) || ' ' || sum(CAST(summary AS INTEGER)) || ' ' || sum(CAST(prefix_before AS "
              "INTEGER)) FROM tasks") == tasks_before);
}

TEST_CASE("a large version 1 database migrates whole, even if it is killed on the way") {
  check_killed_migration(200'000);
}

TEST_CASE("the same with a million tasks", "[.long]") { check_killed_migration(1'000'000); }

TEST_CASE("a version 1 job whose checkpoint was found wrong is checked again") {
  const OldSite site;
  connect(site.database(), SQLite::OPEN_READWRITE)->exec("UPDATE checkpoints SET standing = 2 WHERE job = 1");
  CHECK(Store::open_to_write(site.database())
            ->job(JobId{1})
            .value()
            .trouble.ends_with("its earlier answer is withdrawn"));
  CHECK(site.answer("wait 1") == "1857859");
  CHECK(site.answer("checkpoint list").find("disputed") == std::string::npos);
}

TEST_CASE("a version 1 state gives the same answers, checkpoints, token and ledger") {
  const OldSite site;
  CHECK(site.answer("wait 1") == "1857859");
  CHECK(site.answer("wait 2") ==
        "x,pi,primes,alpha,beta,twins,1mod4,3mod4\n"
        "250,53,53,25,26,17,24,28\n"
        "500,95,95,45,48,24,44,50\n"
        "750,132,132,63,67,30,62,69\n"
        "1000,168,168,80,86,35,80,87");
  const std::string checkpoints = site.answer("checkpoint export");
  CHECK(checkpoints.find("\n20000000\t1270607") != std::string::npos);
  CHECK(checkpoints.find("\n30000000\t1857859") != std::string::npos);
  CHECK(site.run("invite attic --trusted --address 127.0.0.1:6161").out == sample("worker/token"));
  CHECK(site.run(std::string("verify - --signer ") + kSigner, site.run("export 1").out).out == "1857859\n");
}

TEST_CASE("a version 1 ledger verifies") {
  const Finished finished =
      Site().run(std::string("verify - --recompute 9 --signer ") + kSigner, sample("job-1.ledger"));
  CHECK(finished.out == "1857859\n");
  CHECK(finished.err.find("100% replicated") != std::string::npos);
}

TEST_CASE("a version 1 worker's token, key and spool are read") {
  const OldSite site;
  const Home home = site.home();
  const auto store = Store::open_to_write(site.database());
  const Identity identity(store->seed());
  CHECK(home.remembered_token() ==
        Token{{"127.0.0.1", 6161}, identity.transport_key(), identity.invite_secret("attic")});
  CHECK(fingerprint(home.key().public_key()) == kMachine);
  const std::vector<Spooled> spool = home.read_spool();
  REQUIRE(spool.size() == 1);
  CHECK(spool[0].lease == store->leases().at(0).id);
  CHECK(decode_claim(spool[0].claim.bytes).assignment.work.interval.begin == 12'000'000'000);
}

TEST_CASE("a token with a right checksum and a bad address is refused without quoting it") {
  Token token = parse_token(sample("worker/token"));
  token.address.host = "\033[2J secret";
  CHECK_THROWS_WITH(parse_token(to_string(token)), "the token holds no usable address; ask for another");
}

TEST_CASE("the unfinished job of version 1 finishes, with the result from the spool") {
  OldSite site;
  const Spooled spooled = site.home().read_spool().at(0);
  Token token = site.home().remembered_token().value();
  const auto server = site.serve();
  token.address = parse_address(site.address());
  const auto worker = site.worker(to_string(token), "state");
  CHECK(site.answer("wait 3") == "129051719");
  const std::vector<Result> results =
      Store::open_to_read(site.database())->results({JobId{3}, 0, 12'000'000'000});
  CHECK(results.at(0).evidence.bytes == spooled.claim.bytes);
  CHECK(site.home().read_spool().empty());
}

}  // namespace
}  // namespace primeherd::testing
