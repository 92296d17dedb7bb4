// A kind that lives wholly in tests/toy goes through the real programs, which have not a line about it.

#include "tests/monitor/browser.hpp"
#include "tests/monitor/helpers.hpp"
#include "tests/support/catch.hpp"

namespace primeherd::testing {
namespace {

struct ToySums {
  /// Of the integers below `end`, by the toy's definition.
  explicit ToySums(std::int64_t end) {
    for (std::int64_t n = 0; n < end; ++n) {
      const std::int64_t scrambled = n * 2'654'435'761 % 1'000'003;
      sum += scrambled;
      largest = std::max(largest, scrambled);
    }
  }
  [[nodiscard]] std::string answer() const { return std::to_string(largest - 2 * sum); }
  [[nodiscard]] std::string json_end() const {
    return R"(,"sum":")" + std::to_string(sum) + R"(","largest":")" + std::to_string(largest) + "\"}";
  }

  std::int64_t sum = 0;
  std::int64_t largest = 0;
};

/// For the integers up to 9999, with --step 4000.
std::string toy_table(char separator) {
  std::string table = std::string("below") + separator + "sum";
  for (const int end : {4000, 8000, 10'000})
    table += '\n' + std::to_string(end) + separator + std::to_string(ToySums(end).sum);
  return table;
}

std::string without_commas(std::string text) {
  std::erase(text, ',');
  return text;
}

}  // namespace

TEST_CASE("a new kind is a command, at once and as a job") {
  Site site;
  site.programs = PRIMEHERD_TOY_BIN "/";
  const ToySums truth(10'000);
  const std::string tasks = GENERATE("", " --task-size 1500");
  const Finished plain = site.run("toy 9999" + tasks);
  CHECK(plain.out == truth.answer() + "\n");
  CHECK(has(plain.err, "largest: " + std::to_string(truth.largest) + "\n"));
  CHECK(site.answer("toy 9999 --json" + tasks).ends_with(truth.json_end()));
  CHECK(site.answer("toy 9999 --step 4000" + tasks) == toy_table('\t'));
  CHECK(has(site.answer("jobs --json"), truth.answer()) == !tasks.empty());
  CHECK(has(site.answer("submit toy --help"), "primeherd submit toy 1e6"));
}

TEST_CASE("a new kind goes through the herd, status, a ledger and the page") {
  Site site;
  site.programs = PRIMEHERD_TOY_BIN "/";
  const ToySums truth(10'000);
  const auto server = site.serve("--http 0");
  const auto worker = site.worker(invite(site, {"attic", "--trusted"}), "attic");
  REQUIRE(site.answer("submit toy 9999 --task-size 1500") == "1");
  REQUIRE(site.answer("submit toy 9999 --step 4000 --task-size 1500") == "2");
  CHECK(site.answer("wait 1") == truth.answer());
  CHECK(site.answer("wait 2 --format csv") == toy_table(','));
  CHECK(has(site.answer("status 1"), "Answer: " + truth.answer()));

  const std::string ledger = site.run("export 1").out;
  CHECK(site.run("verify - --recompute 3", ledger).out == truth.answer() + "\n");
  CHECK(site.run("verify - --json", ledger).out.ends_with(truth.json_end() + "\n"));
  CHECK(site.run("verify -", site.run("export 2").out).out == toy_table('\t') + "\n");
  CHECK(has(Site().run("verify -", ledger).err, "does not know that kind"));

  if (!has_browser()) return;
  Browser browser(page_of(*server) + "#1");
  CHECK(eventually([&] {
    return without_commas(browser.text_of("#toy-sum .reading")) == std::to_string(truth.sum) + " below 10000";
  }));
  CHECK(browser.text_of("#plots h2") == "The sum below x job 1");
  CHECK(without_commas(browser.text_of("#ended .result")) == truth.answer());
  CHECK(browser.complaints().empty());
}

}  // namespace primeherd::testing
