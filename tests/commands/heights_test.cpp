// Values of π beyond the sieve's range, from 1e24 to 1e30.

#include <span>

#include "common/numbers/interval.hpp"
#include "common/numbers/logarithmic_integral.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

const std::string kPiOf1e27 = "16352460426841680446427399";

/// No value that anyone knows, but one that passes for π(x).
std::string plausible_pi(u128 x) { return to_string(static_cast<u128>(li(static_cast<long double>(x))) + 7); }

TEST_CASE("every built-in value lies within Schoenfeld's bound") {
  const Words rows = split(Site().answer("checkpoint export"), '\n');
  for (const std::string& row : std::span(rows).subspan(1)) {
    const Words cells = split(row, '\t');
    const PiBounds bounds = pi_bounds(from_decimal(cells[0]).value());
    CAPTURE(row);
    CHECK(Interval::closed(bounds.least, bounds.most).contains(from_decimal(cells[1]).value()));
  }
  CHECK(rows.back() == to_string(power(10, 29)) + "\t1520698109714272166094258063");
}

TEST_CASE("a published value beyond the sieve is given with its credit, also as a job with a ledger") {
  const Site site;
  const Finished local = site.run("pi 1e27");
  CHECK(local.out == kPiOf1e27 + "\n");
  CHECK(mentions(local.err, "OEIS A006880"));
  CHECK(mentions(site.run("pi 2^92 --anchor never").err, "OEIS A007053"));
  CHECK(site.answer("wait " + site.answer("submit pi 1e27")) == kPiOf1e27);
  CHECK(site.job("1").answer() == kPiOf1e27);
  CHECK(site.run("verify -", site.run("export 1").out).out == local.out);
}

TEST_CASE("nothing is sieved beyond 1e24, however near a checkpoint is") {
  const Site site;
  for (const std::string start : {"pi ", "submit pi "}) {
    for (const char* question : {"1e25+9 --method sieve", "1e25-9 --from 1e25", "1e24+9 --from 1e24",
                                 "1e24 --from 2^80", "2^80+1 --anchor never"})
      check_refused_in_one_line(site.run(start + question), "the sieve goes up to 1e24");
  }
  check_refused_in_one_line(site.run("table 1e25 1e25+9 --step 3"), "1e25");
  CHECK(site.job(site.answer("submit pi 1e25+9")).kind() == "combinatorial");
}

TEST_CASE("a second opinion on a built-in value is really counted") {
  const Site site;
  const std::string height = GENERATE("1e23", "1e27");
  const view::Job job = site.job(site.answer("submit pi " + height + " --method combinatorial"));
  CHECK(job.kind() == "combinatorial");
  CHECK(job.state() == "running");
  CHECK_FALSE(job.has_answer());
}

TEST_CASE("checkpoints are added, imported, exported and removed up to 1e30") {
  const Site site;
  const std::string top = plausible_pi(power(10, 30));
  site.answer("checkpoint add 1e30 " + top);
  const Finished claimed = site.run("pi 1e30");
  CHECK(claimed.out == top + "\n");
  CHECK(mentions(claimed.err, "claimed"));
  const std::string rows = "3e26 " + plausible_pi(3 * power(10, 26)) + "\n1e27 " + kPiOf1e27 + "\n7e29 " +
                           plausible_pi(7 * power(10, 29)) + "\n1e30+1 1\n";
  CHECK(mentions(site.run("checkpoint import -", rows).err,
                 "Added 2 checkpoints as claimed; 1 known already; 1 skipped as beyond 1e30"));

  const Site copy;
  const std::string exported = site.answer("checkpoint export");
  CHECK(copy.run("checkpoint import -", exported).status == 0);
  CHECK(copy.answer("checkpoint export") == exported);
  CHECK(exported.ends_with("\t" + top));

  check_refused_in_one_line(site.run("checkpoint add 1e27 " + kPiOf1e27 + "+1"), "contradicts");
  check_refused_in_one_line(site.run("checkpoint add 1e30-6 " + top + "+1"), "contradicts");
  check_refused_in_one_line(site.run("checkpoint add 2e29 " + top), "Riemann hypothesis");
  check_refused_in_one_line(site.run("checkpoint add 1e30+1 " + top), "1e30");
  site.answer("checkpoint remove 1e30");
  CHECK_FALSE(mentions(site.answer("checkpoint export"), top));
}

TEST_CASE("a b-file goes up to 1e30") {
  const Site site;
  const std::string tens = site.answer("table 1e29 --step x10 --format bfile");
  CHECK(mentions(tens, "\n27 " + kPiOf1e27 + "\n"));
  CHECK(site.answer("wait " + site.answer("submit table 1e29 --step x10 --format bfile")) == tens);
  CHECK(site.run("verify -", site.run("export 1").out).out == tens + "\n");
  CHECK(site.answer("table 2^91 2^93-1 --step x2 --format bfile") == "92 78908656317357166866404346");
  check_refused_in_one_line(site.run("submit table 1e30 --step x10 --format bfile"), "`submit pi 1e30`");

  const std::string whole = tens + "\n30 " + plausible_pi(power(10, 30));
  CHECK(site.run("checkpoint import - --base 10", whole).status == 0);
  CHECK(site.answer("table 1e30 --step x10 --format bfile") == whole);
}

}  // namespace
}  // namespace primeherd::testing
