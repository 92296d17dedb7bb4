// `serve --http`: its routes, the numbers behind the page, and the page in a browser.

#include <sys/resource.h>
#include <primesieve.hpp>

#include <csignal>

#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/jobs/sieve/state.hpp"
#include "coordinator/jobs/tuplets/tuplet_job.hpp"
#include "coordinator/monitor/web/history.hpp"
#include "coordinator/monitor/web/verified_map.hpp"
#include "coordinator/monitor/web/web_monitor.hpp"
#include "coordinator/store/store.hpp"
#include "tests/monitor/browser.hpp"
#include "tests/monitor/helpers.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/puppet.hpp"

namespace primeherd::testing {
namespace {

/// Unchecked, so that its tasks are not cut at checkpoints.
constexpr const char* kSubmitThirtyTasks = "submit pi 3e6 --from 0 --task-size 1e5 --verify none";

struct Fetched {
  int status = 0;
  std::string headers;
  std::string body;
};

Fetched fetch(const std::string& url, const Words& options = {}) {
  const Finished curl =
      Process(split("curl -q -sSi --noproxy * --max-time 100") + options + Words{url}).wait();
  if (curl.status != 0) throw std::runtime_error("curl failed: " + curl.err);
  const std::size_t gap = curl.out.find("\r\n\r\n");
  return {std::stoi(curl.out.substr(curl.out.find(' '))), curl.out.substr(0, gap), curl.out.substr(gap + 4)};
}

Finished check_metrics(const std::string& text) {
  return Process({"sh", "-c", R"(PATH=$PATH:$0 exec promtool check metrics)", PRIMEHERD_TOOLS}, {}, text)
      .wait();
}

void finish_tasks(Puppet& puppet, int count) {
  while (count-- > 0) puppet.report(puppet.compute(puppet.ask().value()));
}

/// A job whose tasks are all settled: of one width, and unreplicated where `is_unreplicated` says.
Job settled_job(Store& store, unsigned tasks, u128 width, bool (*is_unreplicated)(unsigned)) {
  const Interval range{1000, 1000 + tasks * width};
  Job job{sieve_order({SieveQuestion::Kind::count, range.begin, range.end - 1}, std::nullopt), JobId{1}};
  job.lanes = {{range, range.end, range.end}};
  for (unsigned i = 0; i < tasks; ++i) {
    store.put(Task{.job = job.id,
                   .interval = {1000 + i * width, 1000 + (i + 1) * width},
                   .assurance = is_unreplicated(i) ? Assurance::unreplicated : Assurance::replicated});
    if (is_unreplicated(i)) job.lanes[0].unreplicated += width;
  }
  return job;
}

}  // namespace

TEST_CASE("the page is on loopback unless a host is named") {
  CHECK(parse_web_address("8080") == Address{"127.0.0.1", 8080});
  CHECK(parse_web_address(":8080") == Address{"127.0.0.1", 8080});
  CHECK(parse_web_address("localhost") == Address{"localhost", 6162});
  CHECK(parse_web_address("*:80") == Address{"*", 80});
  CHECK(parse_web_address("[::1]:80") == Address{"::1", 80});
}

TEST_CASE("the history keeps its whole span and its mean in bounded memory") {
  History history;
  for (int i = 0; i < 102'400; ++i) history.add(i, i % 2 == 0 ? 10 : 30);
  view::Overview overview;
  history.show_in(overview);
  REQUIRE(overview.throughput_size() == 200);
  for (int i = 0; i < 200; ++i) {
    CHECK(overview.throughput(i).time() == i * 512 + 255.5);
    CHECK(overview.throughput(i).integers_per_second() == 20);
  }
}

TEST_CASE("the map tells verified parts from reported ones") {
  const auto store = Store::open_to_write(":memory:");
  SECTION("with tasks that span several parts") {
    Job job = settled_job(*store, 3, 4000, [](unsigned i) { return i != 1; });
    CHECK(with_verification(*store, job, "sssssssssslw") == "rrrrvvvvrrlw");
    SieveState state(job.details);
    state.trail.audited = {1000, 5000};
    job.details = state.text();
    CHECK(with_verification(*store, job, "ssssssssssss") == "vvvvvvvvrrrr");
  }
  SECTION("for any kind whose one lane is a range of integers") {
    Job job = settled_job(*store, 3, 4000, [](unsigned i) { return i == 1; });
    TupletQuestion twins;
    twins.query.patterns = parse_patterns("twins");
    twins.range = job.lanes[0].range;
    job.kind = TupletJob::kName;
    job.details = twins.details();
    CHECK(with_verification(*store, job, "ssssss") == "vvrrvv");
  }
  SECTION("with many tasks in each part") {
    const Job job = settled_job(*store, 4000, 7, [](unsigned i) { return i >= 3000; });
    CHECK(with_verification(*store, job, "ssssssss") == "vvvvvvrr");
    const int points = make_job_kind(job)->plots(*store, job).plots(1).points_size();
    CHECK((250 <= points && points <= 501));
  }
}

TEST_CASE("the routes serve a live job") {
  Site site;
  site.environment = {"PRIMEHERD_HTTP=0"};
  const auto server = site.serve();
  const std::string page = page_of(*server);
  CHECK(page.starts_with("http://127.0.0.1:"));
  site.answer(kSubmitThirtyTasks);
  Puppet puppet(parse_token(invite(site, {kMarkupName, "--trusted"})), kEscapeName);
  finish_tasks(puppet, 10);
  REQUIRE(puppet.ask());

  view::Overview overview;
  parse_json(fetch(page + "api/overview").body, overview);
  CHECK(overview.status().jobs(0).map() ==
        std::string(100, 'v') + std::string(10, 'l') + std::string(190, 'w'));
  CHECK(overview.leaders(0).name() == kMarkupName);

  view::Plots plots;
  parse_json(fetch(page + "api/curves/1").body, plots);
  REQUIRE(plots.plots(1).points_size() == 11);
  for (const view::PlotPoint& point : plots.plots(1).points()) {
    std::vector<std::uint64_t> primes;
    primesieve::generate_primes(std::stoull(point.x()), &primes);
    int race = 0;
    for (const std::uint64_t prime : primes) race += int{prime % 6 == 5} - int{prime % 6 == 1};
    CHECK(point.y() == race);
  }
  // li(1e6) = 78627.549159, and π(1e6) = 78498.
  const view::PlotPoint& last = *plots.plots(0).points().rbegin();
  CHECK(last.x() == "1000000");
  CHECK(std::abs(last.y() - 129.549159 * std::log(1e6) / 1000) < 1e-6);

  const Fetched metrics = fetch(page + "metrics");
  const Finished verdict = check_metrics(metrics.body);
  CAPTURE(metrics.body, verdict.out, verdict.err);
  CHECK(verdict.status == 0);
  CHECK(check_metrics(metrics.body + "broken{\n").status != 0);
  CHECK(has(metrics.headers, "text/plain; version=0.0.4"));
  CHECK(has(metrics.body, "\nprimeherd_job_tasks_done{job_id=\"1\"} 10\n"));
  CHECK(has(metrics.body, R"(tasks{volunteer="<img src=x onerror=\"document.title=1\">\\&lt;"} 10)"));

  CHECK(has(fetch(page).headers, "Content-Security-Policy: default-src 'none'"));
  CHECK(fetch(page, {"--head"}).body.empty());
  CHECK(fetch(page, {"--data", "x"}).status == 405);
  CHECK(fetch(page + "api/curves/2").status == 404);
  CHECK(fetch(page + "primeherd.db").status == 404);
  CHECK(!has_control_codes(server->err()));

  server->signal(SIGTERM);
  CHECK(server->wait().status == 0);
}

TEST_CASE("a port in use, or a bad address, is one clear line") {
  Site site;
  const auto server = site.serve("--http 0");
  const std::string address = split(page_of(*server), '/').at(2);
  const Finished second = Site().run("serve --listen 127.0.0.1:0 --http " + address);
  CHECK(second.status == 1);
  CHECK(second.err ==
        "primeherd: cannot serve HTTP on " + address + ": Address already in use; name another --http\n");
  CHECK(Site().run("serve --listen 127.0.0.1:0 --http 127.0.0.1:99999").status == 2);
}

TEST_CASE("/healthz tells whether the coordinator can commit") {
  Site site;
  const auto server = site.serve("--http 0");
  const std::string page = page_of(*server);
  CHECK(fetch(page + "healthz").body == "ok\n");

  rlimit usual{};
  REQUIRE(prlimit(server->id(), RLIMIT_FSIZE, nullptr, &usual) == 0);
  const rlimit full{4096, usual.rlim_max};
  REQUIRE(prlimit(server->id(), RLIMIT_FSIZE, &full, nullptr) == 0);
  REQUIRE(eventually([&] { return fetch(page + "healthz").status == 503; }));  // with nothing else to store
  CHECK(site.run("submit count 0 1e9").status == 1);
  CHECK(fetch(page + "healthz").body.starts_with("cannot commit: "));
  CHECK(has(fetch(page + "metrics").body, "\nprimeherd_can_commit 0\n"));
  CHECK(has(site.answer("status"), "Nothing can be stored"));

  REQUIRE(prlimit(server->id(), RLIMIT_FSIZE, &usual, nullptr) == 0);
  CHECK(eventually([&] { return fetch(page + "healthz").status == 200; }));
}

TEST_CASE("the page plots tuplets against their prediction, and gaps by size") {
  if (!has_browser()) return;
  Site site;
  const auto server = site.serve("--http 0");
  site.answer("tuplets twins 1e6 --task-size 1e5");
  site.answer("gaps 1e6 --task-size 1e5");
  Browser browser(page_of(*server) + "#1");
  REQUIRE(eventually([&] { return browser.text_of("#tuplets .reading") == "8,169 at 1e6"; }));
  CHECK(browser.text_of("#excess .reading") == "8,169 found, 8,247 predicted");
  CHECK(browser.count_of(".pair:not([hidden]) #tuplets .guide") == 1);

  browser.evaluate("location.hash = '#2'");
  REQUIRE(eventually([&] { return browser.text_of("#histogram .reading") == "1 gap of 114"; }));
  CHECK(browser.text_of("#largest-gap .reading") == "114 up to 1,000,000");
  CHECK(browser.evaluate("[...document.querySelectorAll('#plots .chart')].map(e => e.id)") ==
        "histogram,largest-gap");
  CHECK(browser.complaints().empty());
}

TEST_CASE("the page follows a live job in Chromium") {
  if (!has_browser()) return;
  Site site;
  auto server = site.serve("--http 0");
  const std::string page = page_of(*server);
  site.answer(kSubmitThirtyTasks);
  Puppet puppet(parse_token(invite(site, {kMarkupName, "--trusted"})), kEscapeName);
  finish_tasks(puppet, 10);

  Browser browser(page);
  const auto comes_to_say = [&browser](const std::string& selector, const std::string& text) {
    return eventually([&] { return has(browser.text_of(selector), text); });
  };
  REQUIRE(comes_to_say(".job .reached", "Known so far: π(1e6) = 78,498"));
  CHECK(browser.count_of(".job .map .verified") == 100);
  CHECK(browser.count_of(".job .map .waiting") == 200);
  CHECK(browser.text_of("#deviation .reading") == "1.7898 at 1,000,000");
  CHECK(browser.text_of("#race .reading") == "β by 34 at 1,000,000");
  CHECK(browser.text_of("#leaders .name") == kMarkupName);

  const std::string brightness = R"(getComputedStyle(document.body).backgroundColor.match(/\d+/))";
  CHECK(std::stoi(browser.evaluate(brightness)) > 200);
  browser.imitate_phone_in_the_dark();
  CHECK(std::stoi(browser.evaluate(brightness)) < 50);
  CHECK(eventually([&] { return browser.evaluate("document.documentElement.scrollWidth") == "360"; }));

  // A wrong result puts the names of both the invite and the host into an alarm and an event.
  Puppet liar(parse_token(invite(site, {kMarkupName, "--trusted"})), kEscapeName);
  liar.report(with_counts(liar.compute(liar.ask().value()), [](Counts& counts) { ++counts.tally.lambda; }));
  const auto worker = site.worker(invite(site, {"attic", "--trusted"}), "attic");
  REQUIRE(comes_to_say("#ended .result", "216,816"));
  CHECK(has(browser.text_of("#events"), kMarkupName + " (" + kEscapeNameShown + ")"));
  CHECK(browser.count_of("main img, #alarms img, body script") == 0);
  CHECK(eventually([&] { return browser.count_of("#throughput .curve") == 1; }));
  CHECK(browser.evaluate("performance.getEntriesByType('resource').every(r => r.name.startsWith('" + page +
                         "'))") == "true");

  // It starts from π(2^68), which is not its answer.
  const std::string cancelled = site.answer("submit pi 3e20 --anchor never");
  site.answer("cancel " + cancelled);
  REQUIRE(comes_to_say("#ended", "cancelled"));
  CHECK(browser.text_of("#ended .result") == "No answer");
  CHECK(browser.count_of("#ended .result strong") == 1);
  CHECK_FALSE(has(browser.text_of("#ended"), "Finished"));
  const std::string in_terminal = site.answer("status " + cancelled);
  CHECK(has(in_terminal, "No answer."));
  CHECK_FALSE(has(in_terminal, site.job(cancelled).settled_pi()));

  site.answer("submit pi 3e22");
  REQUIRE(comes_to_say("#jobs .lanes", "A+C from y"));
  CHECK(browser.count_of("#jobs .lanes .meter") == 6);

  server.reset();
  CHECK(comes_to_say("#alarms", "does not answer"));
  for (const std::string& complaint : browser.complaints()) FAIL_CHECK(complaint);
}

}  // namespace primeherd::testing
