// The programs under ulimit, and in sessions of their own or of others.

#include <fmt/format.h>

#include "tests/faults/support/jobs.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/skip.hpp"

namespace primeherd::testing {
namespace {

/// It takes hundreds of megabytes if it may.
constexpr const char* kHungryCount = "count 1e19 1e19+1e9";
constexpr const char* kHungryAnswer = "22854258";  // from primesieve

TEST_CASE("a worker keeps within ulimit -v and -d") {
  if (kIsSanitized) return;  // a sanitizer reserves terabytes
  const std::string limit = GENERATE("--as", "--data");
  Site site;
  const auto server = site.serve();
  const std::string token = site.answer("invite attic --trusted");
  const std::string job = site.answer(fmt::format("submit {} --verify none", kHungryCount));
  site.launcher = {"prlimit", fmt::format("{}={}", limit, 250 << 20)};
  const Finished finished = site.worker(token, "attic", {"--idle-exit", "0.2"})->wait();
  site.launcher.clear();

  CAPTURE(finished.err);
  REQUIRE(finished.status == 0);
  CHECK(std::stoi(finished.err.substr(finished.err.find("thread, ") + 8)) <
        125);  // the MiB that it announces
  CHECK(site.answer("wait " + job) == kHungryAnswer);
}

TEST_CASE("a command under ulimit -v answers, or names the limit if --memory is beyond it") {
  if (kIsSanitized) return;
  Site site;
  site.launcher = {"prlimit", fmt::format("--as={}", 250 << 20)};
  CHECK(site.answer(kHungryCount) == kHungryAnswer);

  const Finished greedy = site.run("count 1e19 1e19+3e10 --memory 2G");
  CHECK_THAT(greedy.err, mentions("ulimit leaves only"));
  check_refused(greedy, 1, "lower --memory");
}

TEST_CASE("a worker at idle priority lowers a session that it leads, and no other") {
  const auto session_of = [](const std::string& process) {
    return read_file("/proc/" + process + "/autogroup", 100);
  };
  const std::optional<std::string> ours = session_of("self");
  if (!ours) return report_skip("this kernel does not group processes by session");
  const auto [leads, priority] =
      GENERATE(table<bool, std::string>({{true, "idle"}, {true, "normal"}, {false, "idle"}}));
  Site site;
  const auto server = site.serve();
  const std::string token = site.answer("invite attic --trusted");
  const std::string job = site.answer(std::string("submit ") + kEndlessJob);
  const Process worker((leads ? Words{"setsid"} : Words{}) + Words{program("primeherd-worker"), "--state",
                                                                   site.scratch / "attic", "--threads", "1",
                                                                   "--join", token, "--priority", priority});
  const auto session = [&] { return session_of(std::to_string(worker.id())).value(); };
  if (leads && priority == "idle") {
    CHECK(eventually([&] { return session().ends_with("nice 19\n"); }));
  } else {
    REQUIRE(eventually([&] { return site.job(job).fraction() > 0; }));
    CHECK((leads ? session().ends_with("nice 0\n") : session() == ours));
  }
  CHECK(session_of("self") == ours);
}

}  // namespace
}  // namespace primeherd::testing
