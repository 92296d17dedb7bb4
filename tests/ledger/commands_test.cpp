#include "common/tasks/combinatorial/term_task.hpp"
#include "coordinator/jobs/combinatorial/count_job.hpp"
#include "tests/ledger/forgery.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

/// On a site that has no state, and must get none.
Finished verify_elsewhere(const std::string& ledger, const std::string& options = "") {
  const Site elsewhere;
  Finished finished = elsewhere.run("verify - " + options, ledger);
  CHECK_FALSE(std::filesystem::exists(elsewhere.state()));
  return finished;
}

std::string finished_job(const Site& site, const std::string& question) {
  std::string id = site.answer("submit " + question);
  site.answer("wait " + id);
  return id;
}

TEST_CASE("verify prints what the question printed") {
  Site site;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic --address " + site.address()), "attic");
  for (const std::string question :
       {"pi 3e6 --from 0", "pi 9e6 --from 1e7", "pi 1e6", "count 1e12 1e12+1e6", "count 1e12 1e12+3e6",
        "lambda 8 2000 --engine paper", "table 0 1e6 --step 7e4 --mod 10 --format csv",
        "table 10 10 --step 1", "pi 3e12 --method combinatorial", "pi 2e10 --double-check", "nth 5e6",
        "nth 1e11"}) {
    CAPTURE(question);
    const std::string id = finished_job(site, question + " --task-size 3e5");
    const std::string ledger = site.run("export " + id).out;
    const Finished plain = verify_elsewhere(ledger, "--recompute 2");
    CAPTURE(plain.err);
    CHECK(plain.status == 0);
    CHECK(plain.out == site.run("wait " + id).out);
    // The checkpoint that a count leaves is in the state, and not in its ledger.
    if (site.job(id).kind() == "sieve")
      CHECK(verify_elsewhere(ledger, "--json").out == site.run("wait --json " + id).out);
  }

  const Finished first = verify_elsewhere(site.run("export 1").out);
  CHECK(first.out == "216816\n");
  CHECK(mentions(first.err, "% replicated"));
  CHECK(mentions(first.err, "matches the value that is built in"));
  const std::string signer = first.err.substr(first.err.find("signed by ") + 10, 32);
  CHECK(mentions(server->err(), "Ledgers are signed by " + signer));
  CHECK(verify_elsewhere(site.run("export 1").out, "--signer " + signer).status == 0);
  CHECK(verify_elsewhere(site.run("export 1").out, "--signer " + std::string(32, '0')).status == 1);

  site.answer("checkpoint add 2e7 1270607");
  const std::string claimed = finished_job(site, "pi 2.1e7 --from 2e7");
  CHECK(mentions(verify_elsewhere(site.run("export " + claimed).out).err, "is only claimed"));
}

TEST_CASE("export needs a finished job, and replaces only a ledger") {
  Site site;
  CHECK(site.run("export 1").status == 2);
  const auto server = site.serve();
  site.answer("submit count 0 1e6");
  const Finished early = site.run("export 1");
  CHECK(early.status == 2);
  CHECK(early.out.empty());
  CHECK(mentions(early.err, "not done yet"));

  const auto worker = site.worker(site.answer("invite attic --trusted --address " + site.address()), "attic");
  site.answer("wait 1");
  const std::string file = site.scratch / "kept.ledger";
  for (int time = 0; time < 2; ++time) CHECK(site.answer("export 1 --output " + file).empty());
  CHECK(read_file(file, 1 << 20) == site.run("export 1").out);
  CHECK(site.answer("verify " + file) == "78498");

  const std::string notes = site.scratch.write("notes", "precious");
  CHECK(site.run("export 1 --output " + notes).status == 2);
  CHECK(read_file(notes, 100) == "precious");
  CHECK(site.run("export 1 --output " + site.scratch / "missing/x").status == 1);
  CHECK(site.run("verify " + site.scratch / "missing").status == 2);
  CHECK(site.run("verify " + notes).status == 1);
}

TEST_CASE("only --recompute finds a plausible wrong count") {
  Forgery forgery({SieveQuestion::Kind::count, 5001, 9000}, 1000);
  lose_a_prime(forgery.entries[2].claim);
  forgery.add_up();
  CHECK(verify_elsewhere(forgery.text()).out == "447\n");
  const Finished caught = verify_elsewhere(forgery.text(), "--recompute 1e9");
  CHECK(caught.status == 1);
  CHECK(caught.out.empty());
  CHECK(mentions(caught.err, "[7001, 8000] is wrong: sieving it again gives 107 primes, not 106"));
}

TEST_CASE("only --recompute finds a plausible wrong sum of a term") {
  Forgery forgery(Order{.kind = CountJob::kName,
                        .details = CountJob::for_answer(2'000'000'000, kReferenceMemory, false, Seconds{0})});
  CHECK(verify_elsewhere(forgery.text(), "--recompute 99").out == "98222287\n");
  combinatorial::Sums sums = sums_of(*forgery.entries[1].claim.output);
  ++sums.total;
  ++sums.slices[0];
  forgery.entries[1].claim.output = std::make_shared<TermOutput>(sums);
  forgery.asked->answer = to_string(from_decimal(*forgery.asked->answer).value() + 1);
  CHECK(verify_elsewhere(forgery.text()).out == "98222288\n");
  check_refused(verify_elsewhere(forgery.text(), "--recompute 99"), 1,
                "is wrong: computing it again gives another");
}

TEST_CASE("no row of a table is printed unless all of it verifies") {
  const Forgery forgery({SieveQuestion::Kind::table, 5000, 45'000, 1}, 10'000);
  CHECK(split(verify_elsewhere(forgery.text()).out, '\n').size() == 40'001);
  const Finished cut = verify_elsewhere(forgery.body());
  CHECK(cut.status == 1);
  CHECK(cut.out.empty());
  CHECK(mentions(cut.err, "cut short"));
}

}  // namespace
}  // namespace primeherd::testing
