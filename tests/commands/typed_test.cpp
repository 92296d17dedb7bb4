// Patterns and numbers as people write them, on the command line.

#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

TEST_CASE("patterns and numbers are taken as they are typed") {
  const Site site;
  // The values are from PARI/GP and the OEIS.
  for (const auto& [words, expected] :
       std::vector<std::pair<Words, std::string>>{{{"tuplets", "[0,2,6]", "1e6"}, "1393"},
                                                  {{"tuplets", "{0, 2, 6, 8, 12, 18, 20}", "1e6"}, "2"},
                                                  {{"tuplets", "n+{0,2,6}", "1e6"}, "1393"},
                                                  {{"tuplets", "p, p+2, p+6", "1e6"}, "1393"},
                                                  {{"tuplets", "0 2 6 8", "1e6"}, "166"},
                                                  {{"tuplets", "Twins", "1e6"}, "8169"},
                                                  {{"tuplets", "twin", "1e6"}, "8169"},
                                                  {{"tuplets", "sexy", "647"}, "58"},
                                                  {{"pi", "23#"}, "12283531"},
                                                  {{"pi", "13!"}, "289620751"},
                                                  {{"pi", "1<<32"}, "203280221"}}) {
    CAPTURE(words);
    CHECK(site.start(words)->wait().out == expected + "\n");
  }
  check_refused_in_one_line(site.run("tuplets 1,3,7,9 1e6"), "write 0,2,6,8 ");
  check_refused_in_one_line(site.run("tuplets 2,4,2 1e6"), "write 0,2,6,8 ");
}

TEST_CASE("septuplets and octuplets are counted as in the OEIS, at once and as a job") {
  const std::string tasks = GENERATE("", " --task-size 3e9");
  const Site site;
  // The partial sums of A350827 and A350828, and the first terms of A065706.
  CHECK(site.answer("tuplets septuplets 1 1e10 --step x10 --format bfile" + tasks) ==
        "1 0\n2 1\n3 1\n4 2\n5 3\n6 7\n7 12\n8 33\n9 103\n10 473");
  CHECK(site.answer("tuplets octuplets 1 1e10 --step x10 --format bfile" + tasks) ==
        "1 0\n2 2\n3 2\n4 3\n5 4\n6 7\n7 10\n8 19\n9 47\n10 183");
  CHECK(site.answer("tuplets octuplets 1e5 --list" + tasks) ==
        "11 13 17 19 23 29 31 37\n17 19 23 29 31 37 41 43\n1277 1279 1283 1289 1291 1297 1301 1303\n"
        "88793 88799 88801 88807 88811 88813 88817 88819");
}

}  // namespace
}  // namespace primeherd::testing
