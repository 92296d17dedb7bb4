#include <primesieve.hpp>
#include <random>

#include "tests/commands/peer_pi.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/puppet.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

Words rows_of(const Site& site, const std::string& arguments) {
  return split(site.answer("table " + arguments), '\n');
}

/// The whole table with --mod 8, from libprimesieve's list.
std::string reference_table(std::uint64_t first, std::uint64_t last, std::uint64_t step) {
  std::vector<std::uint64_t> primes;
  primesieve::generate_primes(first + 1, last + 2, &primes);
  const std::uint64_t before = primesieve::count_primes(0, first);
  std::array<std::uint64_t, 24> by_residue{};
  std::uint64_t twins = 0;
  std::size_t count = 0;
  std::string text = "x\tpi\tprimes\talpha\tbeta\ttwins\t1mod8\t3mod8\t5mod8\t7mod8";
  for (std::uint64_t x = first; x < last;) {
    x = std::min(x + step, last);
    for (; count < primes.size() && primes[count] <= x; ++count) {
      ++by_residue[primes[count] % 24];
      if (count + 1 < primes.size() && primes[count + 1] == primes[count] + 2) ++twins;
    }
    const auto in_class = [&by_residue](unsigned modulus, unsigned residue) {
      std::uint64_t sum = 0;
      for (; residue < 24; residue += modulus) sum += by_residue[residue];
      return sum;
    };
    text.append("\n").append(std::to_string(x));
    for (const std::uint64_t cell : {before + count, std::uint64_t{count}, in_class(6, 1), in_class(6, 5),
                                     twins, in_class(8, 1), in_class(8, 3), in_class(8, 5), in_class(8, 7)}) {
      text.append("\t").append(std::to_string(cell));
    }
  }
  return text;
}

TEST_CASE("a table's last row has the known totals") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"0 30 --step 7", "30\t10\t10\t3\t5\t5\t4\t5"},
      {"0 600 --step 100", "600\t109\t109\t50\t57\t27\t51\t57"},
      {"0 1e9 --step 3e8", "1000000000\t50847534\t50847534\t25422713\t25424819\t3424506\t25423491\t25424042"},
      {"0 1e10 --step 1e9",
       "10000000000\t455052511\t455052511\t227523123\t227529386\t27412679\t227523275\t227529235"},
      {"1e15 1e15+1e9 --step 1e24",
       "1000001000000000\t29844599369090\t28946421\t14474194\t14472227\t1105560\t14473702\t14472719"},
      {"7 7 --step 1", "7\t4\t0\t0\t0\t0\t0\t0"}};
  for (const auto& known : cases) CHECK(rows_of(Site(), known.first + " --mod 4").back() == known.second);
}

TEST_CASE("every cell is right at any task size, twins across tasks and rows included") {
  for (const std::uint64_t first : {0, 1, 2, 3, 4, 5, 100}) {
    for (const std::uint64_t step : {1, 7}) {
      const std::string question =
          "table " + std::to_string(first) + " 200 --mod 8 --step " + std::to_string(step);
      INFO(question);
      CHECK(Site().answer(question) == reference_table(first, 200, step));
      if (first % 3 == 0)
        CHECK(Site().answer(question + " --task-size 6") == reference_table(first, 200, step));
    }
  }
  // More rows than one result can carry.
  const std::string dense = reference_table(12'345, 300'000, 3);
  CHECK((Site().answer("table 12345 3e5 --step 3 --mod 8") == dense));
  CHECK((Site().answer("table 12345 3e5 --step 3 --mod 8 --task-size 1e6") == dense));
  CHECK((Site().answer("table 12345 3e5 --step 3 --mod 8 --task-size 29999 --verify full") == dense));
}

TEST_CASE("the pi column agrees with libprimecount at random rows") {
  std::mt19937_64 random(4);
  primecount::set_num_threads(1);
  for (const char* range : {"123456789012 123456789012+5e4 --step 1", "1e12-1e6 1e12+1e6 --step 7",
                            "987654321 987654321+2e9 --step 999983 --task-size 3e8"}) {
    const Words rows = rows_of(Site(), range);
    for (int sample = 0; sample < 8; ++sample) {
      const Words cells = split(rows[1 + random() % (rows.size() - 1)], '\t');
      CHECK(cells[1] == peer_pi(cells[0]));
    }
  }
}

TEST_CASE("tables come as TSV, CSV or JSON") {
  const Site site;
  CHECK(site.answer("table 0 20 --step 10 --format csv") ==
        "x,pi,primes,alpha,beta,twins\n10,4,4,1,1,2\n20,8,8,3,3,4");
  const std::string json = R"([
{"x":"10","pi":"4","primes":"4","alpha":"1","beta":"1","twins":"2","1mod3":"1","2mod3":"2"},
{"x":"12","pi":"5","primes":"5","alpha":"1","beta":"2","twins":"3","1mod3":"1","2mod3":"3"}
])";
  CHECK(site.answer("table 0 12 --step 10 --mod 3 --format json") == json);
  CHECK(site.answer("table 0 12 --step 10 --mod 3 --json") == json);
}

TEST_CASE("where π(A) is out of reach, the column is empty and standard error says why") {
  for (const char* way : {"", " --task-size 300"}) {
    const Finished finished = Site().run(std::string("table 3e22 3e22+1000 --step 1000") + way);
    CHECK(split(split(finished.out, '\n').at(1), '\t').at(1).empty());
    CHECK(mentions(finished.err, "π(3e22) is not known"));
  }
}

TEST_CASE("count --json has the table's statistics") {
  view::Answer answer;
  parse_json(Site().answer("count 0 600 --json --mod 4"), answer);
  CHECK(Words{answer.primes(), answer.alpha(), answer.beta(), answer.twins()} ==
        Words{"109", "50", "57", "27"});
  REQUIRE(answer.classes_size() == 2);
  CHECK(answer.classes(0).primes() == "51");
  CHECK(answer.classes(1).primes() == "57");
  CHECK(answer.checked().trusted_share() == 1);
}

TEST_CASE("wait prints a submitted table as its rows become final") {
  Site site;
  const auto server = site.serve();
  const auto worker = site.worker(site.answer("invite attic --trusted"), "worker");
  const std::string small = site.answer("submit table 100 200 --step 7 --mod 8 --task-size 10");
  CHECK(site.answer("wait " + small) == reference_table(100, 200, 7));

  const auto waiter =
      site.start("wait " + site.answer("submit table 0 1e15 --step 1e8 --task-size 1e8 --format csv"));
  REQUIRE(eventually([&] { return waiter->out().find("\n1000000000,50847534,") != std::string::npos; }));
  CHECK_FALSE(waiter->has_ended());
}

TEST_CASE("rows that are out are retracted if their task is corrected, and stand if it is only repeated") {
  const std::string table = "table 1e22 1e22+3e4 --step 1e4";
  const bool lies = GENERATE(true, false);
  Site site;
  const auto server = site.serve();
  Puppet lab(parse_token(site.answer("invite lab --trusted")));
  site.answer("submit " + table + " --task-size 1e4");
  const Claim honest = lab.compute(lab.ask().value());
  const auto miscount = [](Counts& counts) {
    add_a_prime(counts);
    ++counts.cells[0];
  };
  lab.report(lies ? with_counts(honest, miscount) : honest);
  const auto waiter = site.start("wait 1");
  REQUIRE(eventually([&] { return mentions(waiter->out(), "\n10000000000000000010000\t"); }));

  site.answer("ban lab --redo");
  const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
  const Finished finished = waiter->wait();
  CHECK(finished.status == (lies ? 1 : 0));
  CHECK(mentions(finished.err, "some rows above were found to be wrong") == lies);
  CHECK((lies ? site.run("wait 1").out : finished.out) == Site().run(table).out);
}

}  // namespace
}  // namespace primeherd::testing
