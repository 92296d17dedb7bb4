#include "coordinator/ledger/reader.hpp"

#include <random>

#include "common/tasks/combinatorial/term_task.hpp"
#include "coordinator/checkpoints/checkpoints.hpp"
#include "coordinator/jobs/combinatorial/count_job.hpp"
#include "coordinator/ledger/spot_check.hpp"
#include "tests/ledger/forgery.hpp"
#include "tests/support/catch.hpp"

namespace primeherd::testing {
namespace {

using Kind = SieveQuestion::Kind;

VerifiedLedger verified(std::string_view text) {
  LedgerReader reader;
  reader.feed(text);
  return reader.finish();
}

/// Empty if it verifies.
std::string cause_of_refusal(std::string_view text) try {
  verified(text);
  return "";
} catch (const BadLedger& error) {
  return error.what();
}

void check_refused(const std::string& text, const std::string& cause) {
  const std::string given = cause_of_refusal(text);
  CAPTURE(given, cause);
  CHECK(given.find(cause) != std::string::npos);
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

/// Four tasks, none of which ends at a built-in checkpoint. π(5000) = 669 and π(9000) = 1117.
Forgery four_tasks() { return {{Kind::count, 5001, 9000}, 1000}; }

Checkpoint built_in(u128 x) { return Checkpoints::built_in().find(x).value(); }

TEST_CASE("an honest ledger verifies, however its bytes arrive") {
  const std::string text = four_tasks().text();
  for (const std::size_t piece : {std::size_t{1}, std::size_t{7}, text.size()}) {
    std::vector<u128> ends;
    LedgerReader reader([&ends](const SignedTask& task) { ends.push_back(task.work.interval.end); });
    for (std::size_t at = 0; at < text.size(); at += piece)
      reader.feed(std::string_view(text).substr(at, piece));
    CHECK(reader.finish().number() == u128{1117 - 669});
    CHECK(ends == std::vector<u128>{6001, 7001, 8001, 9001});
  }
}

TEST_CASE("no byte of a ledger can be changed, dropped or added") {
  const std::string text = Forgery({Kind::pi, 0, 120}, 10, built_in(100)).text();
  REQUIRE(cause_of_refusal(text).empty());
  const std::size_t seal = text.rfind("{\"seal\"");
  std::mt19937 random(1);
  std::vector<std::string> passed;
  const auto attempt = [&passed](const std::string& changed) {
    if (cause_of_refusal(changed).empty()) passed.push_back(changed);
  };
  for (std::size_t at = 0; at < text.size(); ++at) {
    // The hash covers the body, whatever the new value. Only its own spelling covers the seal.
    for (const unsigned mask : {1U, 0x20U, 1 + static_cast<unsigned>(random() % 255)})
      attempt(std::string(text).replace(at, 1, 1, static_cast<char>(text[at] ^ mask)));
    attempt(std::string(text).erase(at, 1));
    attempt(std::string(text).insert(at + 1, " "));
    attempt(text.substr(0, at));
  }
  CHECK(passed.empty());

  const Hash body = hash_of(text.substr(0, seal));
  const PublicKey key = verified(text).statement.ledger_key;
  std::size_t spellings = 0;
  for (std::size_t at = seal; at < text.size(); ++at) {
    for (unsigned mask = 1; mask < 256; ++mask) {
      const std::string line = text.substr(seal).replace(at - seal, 1, 1, static_cast<char>(text[at] ^ mask));
      try {
        if (!is_seal_line(line)) continue;
        check_seal_line(line, body, key);
        ++spellings;
      } catch (const BadLedger&) {
      }
    }
  }
  CHECK(spellings == 0);
}

// Over 400,000 verifications.
TEST_CASE("no byte of a ledger can take any other value", "[.slow]") {
  const std::string text = Forgery({Kind::pi, 0, 120}, 20, built_in(100)).text();
  std::size_t passed = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    for (unsigned mask = 1; mask < 256; ++mask)
      passed +=
          cause_of_refusal(std::string(text).replace(at, 1, 1, static_cast<char>(text[at] ^ mask))).empty();
  }
  CHECK(passed == 0);
}

TEST_CASE("damage to the file is named") {
  const Forgery forgery = four_tasks();
  const std::string text = forgery.text();
  check_refused("", "it is empty");
  check_refused("x\tpi\n", "it is no ledger");
  check_refused(forgery.body(), "line 7: it is cut short");
  check_refused(text + "\n", "more after the coordinator's signature");
  check_refused(replaced(text, "\n", "\r\n"), "CR LF");
  check_refused(replaced(text, "\"job\":1", "\"job\":2"), "has changed since it was signed");
  check_refused(replaced(text, "\"version\":1", "\"version\":3,\"novelty\":[]"), "from a newer primeherd");
  check_refused(forgery.body() + std::string(kMaxLedgerLineBytes + 1, ' '), "longer than any line");
  check_refused(forgery.body() + seal_line(hash_of(forgery.body()), SigningKey(Secret{9})), "does not fit");
}

TEST_CASE("the coordinator's signature does not make bad results good") {
  Forgery forgery = four_tasks();
  std::vector<Forgery::Entry>& entries = forgery.entries;
  std::string cause;
  SECTION("a gap") {
    entries.erase(entries.begin() + 1);
    cause = "line 4: no result covers [6001, 7000]";
  }
  SECTION("the first task is dropped") {
    entries.erase(entries.begin());
    cause = "no result covers [5001, 6000]";
  }
  SECTION("the last task is dropped") {
    entries.pop_back();
    cause = "no result covers [8001, 9000]";
  }
  SECTION("an overlap") {
    entries[1] = forgery.honest({6000, 7001});
    cause = "overlaps";
  }
  SECTION("a task too many") {
    entries.push_back(forgery.honest({9001, 9100}));
    cause = "outside the range";
  }
  SECTION("classes that do not add up") {
    entries[2].claim = with_counts(entries[2].claim, [](Counts& counts) { ++counts.tally.lambda; });
    cause = "is impossible";
  }
  SECTION("another coordinator's result") {
    entries[2].claim.coordinator[0] ^= 1;
    cause = "another coordinator";
  }
  SECTION("another engine's result") {
    entries[2].claim.assignment.work.kind = std::make_shared<SieveTask>(std::nullopt, Engine::paper);
    cause = "another kind of question";
  }
  forgery.add_up();
  check_refused(forgery.text(), cause);
}

TEST_CASE("the coordinator cannot speak for a machine") {
  const Forgery forgery = four_tasks();
  const std::string body = forgery.body();
  const std::size_t start = body.find("{\"machine\":{");
  const std::string machine = body.substr(start, body.find('\n', start) + 1 - start);
  const std::string key = parse_line(machine).machine().key();
  check_refused(forgery.sealed(replaced(body, key, to_hex(as_text(forgery.ledger_key.public_key())))),
                "line 3: a result's signature is wrong");
  check_refused(forgery.sealed(replaced(body, machine, "")), "not listed");
  check_refused(forgery.sealed(body + machine), "a machine is listed twice");
  check_refused(forgery.sealed(body + forgery.header()), "second header");
}

TEST_CASE("the header must say what the results say") {
  Forgery forgery = four_tasks();
  SieveStatement& statement = forgery.statement;
  std::string cause = "the sum is wrong";
  SECTION("primes") { ++statement.primes; }
  SECTION("Λ") { --statement.lambda; }
  SECTION("twins") { ++statement.twins; }
  SECTION("question") {
    ++statement.question.last;
    cause = "not that of the question";
  }
  SECTION("audit") {
    statement.audited = {0, 9001};
    cause = "audit lies outside";
  }
  check_refused(forgery.text(), cause);
}

TEST_CASE("repeats must agree, and count only between volunteers") {
  Forgery forgery = four_tasks();
  forgery.entries[3].machine = 4;
  forgery.entries[2].machine = 0;
  forgery.repeat(2, 0);
  forgery.repeat(1, 2);
  forgery.repeat(0, 3);
  const VerifiedLedger ledger = verified(forgery.text());
  CHECK(ledger.tasks == 4);
  CHECK(ledger.results == 7);
  CHECK(ledger.report.checks.replicated == 0.5);
  CHECK(ledger.report.checks.trusted == 0.25);
  CHECK(ledger.report.checks.unreplicated == 0.25);
  CHECK(ledger.report.checks.verified == 0.75);
  forgery.statement.audited = {6001, 7001};
  CHECK(verified(forgery.text()).report.checks.verified == 1);

  SECTION("a copy is no repeat") {
    forgery.entries[5] = forgery.entries[4];
    check_refused(forgery.text(), "is listed twice");
  }
  SECTION("only the twins differ") {
    forgery.entries[1].claim =
        with_counts(forgery.entries[1].claim, [](Counts& counts) { --counts.tally.twins; });
    check_refused(forgery.text(), "[5001, 6000] disagrees with its repeat");
  }
}

TEST_CASE("a base that is built in must match, and any other is only a claim") {
  Checkpoint base = built_in(10'000);
  const auto from = [&base](u128 limit) { return Forgery({Kind::pi, 0, limit}, 500, base); };
  CHECK_FALSE(verified(from(11'000).text()).report.rests_on_claim);
  CHECK_FALSE(verified(from(9000).text()).report.rests_on_claim);
  CHECK(verified(from(9000).text()).number() == u128{1117});

  Forgery shifted = from(11'000);
  ++*shifted.statement.pi_before;
  check_refused(shifted.text(), "contradict its base");
  shifted.statement.base.reset();
  check_refused(shifted.text(), "contradict π(");
  shifted.statement.pi_before.reset();
  check_refused(shifted.text(), "how many primes lie below");

  ++base.pi;
  check_refused(from(11'000).text(), "contradicts π(");
  base = {9000, 1118, Checkpoint::Origin::built_in, Checkpoint::Standing::confirmed};
  check_refused(from(9900).text(), "is not built in");
  base.origin = Checkpoint::Origin::computed;
  CHECK(verified(from(9900).text()).report.rests_on_claim);
  check_refused(from(11'000).text(), "contradict π(");
}

TEST_CASE("a count between two built-in checkpoints is compared with them") {
  Forgery forgery({Kind::count, 0, 10'000}, 4000);
  CHECK(verified(forgery.text()).number() == u128{1229});
  lose_a_prime(forgery.entries[1].claim);
  forgery.add_up();
  check_refused(forgery.text(), "contradict π(");
}

TEST_CASE("the ledger of a count must cover every term, and add up to its answer") {
  Forgery forgery(Order{.kind = CountJob::kName,
                        .details = CountJob::for_answer(2'000'000'000, kReferenceMemory, true, Seconds{0})});
  REQUIRE(verified(forgery.text()).number() == u128{98'222'287});
  REQUIRE(verified(forgery.text()).report.checks.is_double_checked);
  std::vector<Forgery::Entry>& entries = forgery.entries;
  const auto change_sums = [&entries](const std::function<void(combinatorial::Sums&)>& change) {
    combinatorial::Sums sums = sums_of(*entries[0].claim.output);
    change(sums);
    entries[0].claim.output = std::make_shared<TermOutput>(sums);
  };
  std::string cause;
  SECTION("another answer") {
    forgery.asked->answer = to_string(from_decimal(*forgery.asked->answer).value() + 1);
    cause = "the header gives 98222288, and the results 98222287";
  }
  SECTION("another question") {
    forgery.asked->question = "pi 3e9";
    cause = "not that of its details";
  }
  SECTION("an unknown kind") {
    forgery.asked->kind = GENERATE("novelty", "sieve");
    cause = "line 1";
  }
  SECTION("a whole term is missing") {
    entries.erase(entries.begin() + 2, entries.begin() + 4);
    cause = "no result covers A+C below y of π(2e9)";
  }
  SECTION("the last lane is missing") {
    entries.resize(entries.size() - 2);
    cause = "no result covers [";
  }
  SECTION("a result in another term's lane") {
    entries[1].lane = 1;
    cause = "another kind of question";
  }
  SECTION("slices that do not add up") {
    change_sums([](combinatorial::Sums& sums) { ++sums.total; });
    cause = "is impossible";
  }
  SECTION("neighbours that disagree") {
    change_sums([](combinatorial::Sums& sums) { ++sums.state_at_end; });
    cause = "disagree where they meet";
  }
  SECTION("two runs that disagree") {
    change_sums([](combinatorial::Sums& sums) {
      ++sums.total;
      ++sums.slices[0];
    });
    forgery.asked->answer = to_string(from_decimal(*forgery.asked->answer).value() + 1);
    cause = "the two runs give 98222288 and 98222287";
  }
  check_refused(forgery.text(), cause);
}

TEST_CASE("a spot check takes every task equally often") {
  Forgery forgery = four_tasks();
  lose_a_prime(forgery.entries[GENERATE(0, 1, 2, 3)].claim);
  std::mt19937_64 random(1);
  Kernels kernels({});
  int caught = 0;
  for (int round = 0; round < 200; ++round) {
    SpotCheck spot_check(2, std::ref(random));
    for (const auto& entry : forgery.entries)
      spot_check.offer(entry.claim.assignment.work, *entry.claim.output);
    try {
      spot_check.recompute(kernels, [](std::size_t) {});
    } catch (const BadLedger&) {
      ++caught;
    }
  }
  CHECK(std::abs(caught - 100) < 25);
}

}  // namespace
}  // namespace primeherd::testing
