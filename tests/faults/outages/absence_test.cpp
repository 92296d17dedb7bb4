// Workers that seem to be gone and are not: asleep, slow, cut off, or in another month.

#include <glob.h>

#include <csignal>
#include <set>

#include "tests/faults/support/enclosure.hpp"
#include "tests/faults/support/jobs.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/puppet.hpp"
#include "tests/support/skip.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

std::optional<std::string> faketime_library() {
  glob_t found{};
  glob("/usr/{lib/*,lib,lib64,local/lib}/faketime/libfaketimeMT.so.1", GLOB_BRACE, nullptr, &found);
  auto path = found.gl_pathc > 0 ? std::optional<std::string>(found.gl_pathv[0]) : std::nullopt;
  globfree(&found);
  return path;
}

std::size_t dates_logged_by(const Process& process) {
  std::set<std::string> dates;
  for (const std::string& line : split(process.err(), '\n')) dates.insert(line.substr(0, line.find(' ')));
  return dates.size();
}

/// A script after which the packets that arrive and match are lost, and no others.
std::string losing(const std::string& match) {
  return "nft 'flush ruleset; add table inet cable; add chain inet cable in { type filter hook input "
         "priority 0; };"
         "add rule inet cable in " +
         match + " counter drop'";
}

constexpr const char* kMending = "nft flush ruleset";
constexpr const char* kFindingLosses = "nft list ruleset | grep -q 'counter packets [1-9]'";

}  // namespace

TEST_CASE("a laptop sleeps past its lease, and is not blamed") {
  constexpr Count kCount{1, kAboutASecond};
  Site site;
  const auto server = site.serve("--lease-time 1");
  const auto laptop = site.worker(site.answer("invite laptop --trusted"), "laptop");
  const std::string job = submit_unchecked(site, kCount);
  REQUIRE(is_under_way(site, job));
  laptop->signal(SIGSTOP);
  REQUIRE(eventually([&] { return site.job(job).in_flight().empty(); }));
  REQUIRE(site.job(job).tasks_done() == 0);

  SECTION("its late result is used if it is still needed") {
    laptop->signal(SIGCONT);
    CHECK(site.answer("wait " + job) == kCount.answer());
    CHECK(computed_by(*laptop).size() == 1);
    CHECK(site.job(job).retries() == 0);
  }
  SECTION("if it is not, the laptop goes on with other work") {
    const auto other = site.worker(site.answer("invite attic --trusted"), "attic", {"--idle-exit", "0"});
    REQUIRE(other->wait().status == 0);
    laptop->signal(SIGCONT);
    constexpr Count kNext{3, kInstant};
    CHECK(site.answer("wait " + submit_unchecked(site, kNext)) == kNext.answer());
    CHECK(site.job(job).answer() == kCount.answer());
    CHECK(site.job(job).tasks_done() == 1);
  }
  CHECK(site.status().suspended().empty());
}

TEST_CASE("a task far longer than a lease stays with its worker while it makes progress") {
  constexpr double kLeaseSeconds = 1.5 * kSlowdown;
  Site site;
  const auto server = site.serve("--lease-time " + std::to_string(kLeaseSeconds));
  const std::string token = site.answer("invite attic --trusted");
  const auto worker = site.worker(token, "attic");
  const std::string job = site.answer(std::string("submit ") + kEndlessJob);
  REQUIRE(is_under_way(site, job));
  const std::string first = site.job(job).in_flight(0).first();

  REQUIRE(eventually([&] {
    const view::Job shown = site.job(job);
    REQUIRE(shown.in_flight_size() == 1);
    return shown.in_flight(0).seconds() > 4 * kLeaseSeconds;
  }));
  // A task whose lease has ended is handed out before any new one.
  Puppet rival(parse_token(token));
  CHECK(to_string(rival.ask().value().work.interval.begin) != first);
  CHECK(site.job(job).retries() == 0);
}

TEST_CASE("the wall clock jumps a month forward and back") {
  const auto library = faketime_library();
  if (!library || kIsSanitized) {
    report_skip(library ? "libfaketime cannot be loaded before a sanitizer" : "there is no libfaketime");
    return;
  }
  constexpr Count kCount{40, 5 * kBrief};
  Site site;
  const std::string offset_file = site.scratch.write("offset", "+0\n");
  site.environment = {"LD_PRELOAD=" + *library, "FAKETIME_TIMESTAMP_FILE=" + offset_file,
                      "FAKETIME_NO_CACHE=1", "FAKETIME_DONT_FAKE_MONOTONIC=1",
                      "FAKETIME_FORCE_MONOTONIC_FIX=0"};
  const auto server = site.serve();
  const std::string token = site.answer("invite attic --trusted");
  const auto worker = site.worker(token, "attic", {"--time-limit", "1d", "--idle-exit", "1h"});
  site.environment.clear();
  const std::string job = submit_unchecked(site, kCount);
  Puppet bystander(parse_token(token));  // holds a lease through all the jumps, and does nothing to renew it
  const Claim held = bystander.compute(bystander.ask().value());

  for (const char* offset : {"+30d\n", "-30d\n", "+0\n"}) {
    write_file_durably(offset_file, offset);
    REQUIRE(computes_more(*worker, 6));
    site.answer("pause " + job);  // for a line in the coordinator's log
    site.answer("resume " + job);
  }
  CHECK(bystander.report(held).receipt().outcome() == wire::Receipt::ACCEPTED);

  CHECK(site.answer("wait " + job) == kCount.answer());
  CHECK(site.job(job).retries() == 0);
  CHECK(dates_logged_by(*server) >= 3);
  CHECK(dates_logged_by(*worker) >= 3);
  CHECK_THAT(worker->err(), !mentions("retrying"));
}

TEST_CASE("a worker takes work again after a cut cable, and through 20% packet loss", "[.long]") {
  const Enclosure here;
  if (const auto obstacle =
          here.obstacle() ? here.obstacle() : here.attempt(losing("iifname near") + "; " + kMending)) {
    report_skip(*obstacle);
    return;
  }
  const Enclosure there(&here);
  if (const auto obstacle =
          here.attempt("ip link add name near type veth peer name far netns " + there.id())) {
    report_skip(*obstacle);
    return;
  }
  here.run("ip address add 192.0.2.1/24 dev near; ip link set near up");
  there.run("ip address add 192.0.2.2/24 dev far; ip link set far up");
  const auto at_both_ends = [&](const std::string& script) {
    here.run(script);
    there.run(script);
  };

  constexpr Count kCount{200, kBrief};
  Site site;
  site.launcher = here.launcher();
  const auto server = site.start("serve --listen 192.0.2.1 --lease-time 5");
  require_says(*server, "Listening on");
  const std::string token = site.answer("invite attic --trusted");
  const std::string job = submit_unchecked(site, kCount);
  site.launcher = there.launcher();
  const auto worker = site.worker(token, "attic");
  site.launcher.clear();
  REQUIRE(computes_more(*worker, 3));

  at_both_ends(losing("meta l4proto tcp"));
  REQUIRE(
      eventually([&] { return site.job(job).stall() == "no-workers" && site.job(job).in_flight().empty(); }));
  require_says(*worker, "no answer from 192.0.2.1");
  require_says(*worker, "nobody listening");  // a new connection fails too
  at_both_ends(losing("meta l4proto tcp numgen random mod 100 < 20"));
  REQUIRE(computes_more(*worker, 40));
  at_both_ends(kFindingLosses);
  at_both_ends(kMending);

  CHECK(site.answer("wait " + job) == kCount.answer());
  CHECK(computed_by(*worker).size() == kCount.tasks);
}

TEST_CASE("a worker finds the one address of a host that does not swallow its packets", "[.long]") {
  Site site;
  const std::string hosts =
      site.scratch.write("hosts", "127.0.0.2 herd\n127.0.0.3 herd\n127.0.0.4 herd\n127.0.0.8 herd\n");
  const std::string set_up =
      "mount --bind " + hosts + " /etc/hosts; " + losing("ip daddr 127.0.0.2-127.0.0.4");
  const Enclosure machine;
  if (const auto obstacle = machine.obstacle() ? machine.obstacle() : machine.attempt(set_up)) {
    report_skip(*obstacle);
    return;
  }
  site.launcher = machine.launcher();
  site.environment = {"RESOLV_MULTI=on"};
  const auto server = site.start("serve --listen 127.0.0.8");
  require_says(*server, "Listening on");

  const auto worker = site.worker(site.answer("invite attic --address herd"), "attic");
  require_says(*worker, "Connected");
  machine.run(kFindingLosses);
}
