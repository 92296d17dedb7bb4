// What people type and save, given to the real programs.

#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

namespace fs = std::filesystem;

/// A user with a home and a working directory of their own, and no setting made for them.
struct User {
  Scratch home;
  Scratch here;

  Finished run(const std::string& name, const Words& arguments, const Words& environment = {},
               std::string_view input = "") const {
    const Words own{"HOME=" + home.path().string(), "XDG_STATE_HOME="};
    return Process(Words{"env", "-C", here.path(), program(name)} + arguments, own + environment, input)
        .wait();
  }
  [[nodiscard]] Finished herd(const std::string& line, const Words& environment = {}) const {
    return run("primeherd", split(line), environment);
  }
  /// Writes the file `conf`, and names it.
  [[nodiscard]] Finished configured(const std::string& line, const std::string& config) const {
    here.write("conf", config);
    return herd(line + " --config conf");
  }
  /// With no time to work, the worker checks its input and connects nowhere.
  [[nodiscard]] Finished worker(const Words& arguments, std::string_view input = "") const {
    return run("primeherd-worker", split("--threads 1 --priority normal --quiet") + arguments,
               {"PRIMEHERD_TIME_LIMIT=0"}, input);
  }
};

std::string utf16(const std::string& ascii) {
  std::string bytes = "\xff\xfe";
  for (const char letter : ascii) bytes += {letter, '\0'};
  return bytes;
}

constexpr const char* kSubmit = "submit count 0 1e9";

TEST_CASE("a state directory is where its user meant it") {
  const User user;
  const std::string submit = kSubmit;
  CHECK(user.herd(submit + " --state=~/herd").out == "1\n");
  CHECK(user.herd(submit + " --state ~/herd\r").out == "2\n");
  CHECK(user.configured(submit, "state = ~/herd\n").out == "3\n");
  CHECK(user.configured(submit, "state = \"$HOME/herd\" # mine\n").out == "4\n");
  CHECK(user.herd(submit, {"PRIMEHERD_STATE=" + user.home / "herd\r"}).out == "5\n");
  CHECK(user.herd(submit, {"PRIMEHERD_STATE=\"~/herd\""}).out == "6\n");
  user.home.write("my.conf", "state = ~/herd");
  CHECK(user.herd(submit + " --config=~/my.conf").out == "7\n");
  check_refused_in_one_line(user.configured(submit, "state = $HERD_NOT_SET/x"),
                            "conf, line 1: $HERD_NOT_SET/x needs");
  check_refused_in_one_line(user.configured(submit, "state = # later"), "conf, line 1: --state is empty");
  CHECK(fs::is_directory(user.home / "herd"));
  CHECK(std::distance(fs::directory_iterator(user.here.path()), {}) == 1);
}

TEST_CASE("a state in a directory that is really named ~ stays in use, with a warning") {
  const User user;
  REQUIRE(user.herd(std::string(kSubmit) + " --state ./~/herd").out == "1\n");
  const Finished second = user.herd("submit count 0 2e9 --state=~/herd --quiet");
  CHECK(second.out == "2\n");
  CHECK(mentions(second.err, "If you meant \"" + user.home / "herd"));
}

TEST_CASE("no option takes another for its value") {
  const User user;
  for (const std::string option : {"--state", "--config", "--threads", "--mod"}) {
    for (const char* rest : {"= --quiet", " --quiet", " --task-size=1e8", "= 4", "="}) {
      check_refused_in_one_line(user.herd(kSubmit + (" " + option) + rest), "has no value");
    }
  }
  check_refused_in_one_line(user.worker({"--name=", "--quiet"}), "--name= has no value");
  CHECK(fs::is_empty(user.here.path()));
  CHECK(user.herd(std::string(kSubmit) + " --state=--quiet").out == "1\n");
  CHECK(user.herd("pi 100 --quiet\r").out == "25\n");
}

TEST_CASE("a config applies however it was saved") {
  const User user;
  for (const std::string& config :
       Words{"# mine\rthreads = 1\rjson = true\r", utf16("# mine\r\njson = true\r\n"), "\ufeffjson = true",
             "JSON = True", "json\u00a0=\u00a0YES\u00a0", "; f\xfcr mich\njson = “on” # curled\n\x1a",
             "json=1\nthreads = auto\nmemory = Auto\ntask-size = auto\nvector = auto\nverify = FULL"}) {
    CAPTURE(config);
    CHECK(user.configured("pi 100", config).out.starts_with('{'));
  }
  CHECK(user.herd("pi 100 --threads auto", {"PRIMEHERD_THREADS=0"}).out == "25\n");
}

TEST_CASE("an error in a setting names its file and line, or its variable") {
  const User user;
  const std::vector<Words> cases{
      {"primeherd", "pi 5", "threads", "THREADS", "many"},
      {"primeherd", "pi 5", "threads", "THREADS", "0"},
      {"primeherd", "pi 5", "memory", "MEMORY", "1M"},
      {"primeherd", "pi 5", "vector", "VECTOR", "mmx"},
      {"primeherd", "pi 5", "task-size", "TASK_SIZE", "0"},
      {"primeherd", "pi 5", "verify", "VERIFY", "all"},
      {"primeherd", "pi 5", "json", "JSON", "maybe"},
      {"primeherd", "pi 5", "anchor", "ANCHOR", "always"},
      {"primeherd", "serve --listen 127.0.0.1:0", "lease-time", "LEASE_TIME", "0.1"},
      {"primeherd", "serve --listen 127.0.0.1:0", "http", "HTTP", "127.0.0.1:web"},
      {"primeherd", "serve", "listen", "LISTEN", "127.0.0.1:99999"},
      {"primeherd", "invite attic", "address", "ADDRESS", "*:1"},
      {"primeherd-worker", "", "join", "JOIN", "secret"},
      {"primeherd-worker", "", "join-file", "JOIN_FILE", "absent"},
      {"primeherd-worker", "", "priority", "PRIORITY", "high"},
      {"primeherd-worker", "", "name", "NAME", std::string(300, 'n')},
      {"primeherd-worker", "", "time-limit", "TIME_LIMIT", "soon"},
      {"primeherd-worker", "", "idle-exit", "IDLE_EXIT", "soon"}};
  for (const Words& bad : cases) {
    CAPTURE(bad);
    user.here.write("conf", "# mine\r\n\n" + bad[2] + " = " + bad[4]);
    check_refused_in_one_line(user.run(bad[0], split(bad[1] + " --config conf")), ": conf, line 3: ");
    const std::string variable = "PRIMEHERD_" + bad[3];
    check_refused_in_one_line(user.run(bad[0], split(bad[1]), {variable + "=" + bad[4]}),
                              ": " + variable + ": ");
  }
  check_refused_in_one_line(user.herd("pi 5 --threads many"), "--threads: 'many'");
  check_refused_in_one_line(user.herd("pi 5", {"PRIMEHERD_CONFIG=absent"}), "PRIMEHERD_CONFIG: there is no");
  check_refused_in_one_line(user.configured(kSubmit, "state = conf/inside"), "conf, line 1: cannot write", 1);
}

TEST_CASE("a token file is read however it was saved") {
  const User user;
  Site site;
  const auto server = site.serve();
  const std::string token = site.answer("invite attic");
  const std::string mailed = "> " + token.substr(0, 60) + "\r\n> " + token.substr(60) + "\r\nAnn\r\n";
  const std::string remembered = user.home / "worker/token";
  for (const std::string& bytes : {"\ufeff" + token, '"' + token + "\"\n", mailed, utf16(mailed)}) {
    for (const std::string& file : {user.here.write("token", bytes), std::string("-")}) {
      CHECK(user.worker({"--join-file", file, "--state", "~"}, bytes).status == 0);
      CHECK(read_file(remembered, 1000) == token + '\n');
      fs::remove(remembered);
    }
  }
  user.home.write("worker/token", token.substr(0, 50));
  check_refused_in_one_line(user.worker({"--state", "~"}), remembered + ": the token is cut short");
}

TEST_CASE("--time-limit takes Slurm's forms, and says that a bare number is seconds") {
  const User user;
  Site site;
  const auto server = site.serve();
  const auto said = [&, token = site.answer("invite attic")](const std::string& limit) {
    const Finished finished = user.worker({"--join", token, "--idle-exit", "0", "--time-limit", limit});
    CHECK(finished.status == 0);
    return finished.err;
  };
  CHECK(mentions(said("90"), "--time-limit 90 means 90 seconds"));
  for (const char* limit : {"1-00:00:00", "30:00", "1h30m", "90s", "UNLIMITED", "0"}) {
    CHECK_THAT(said(limit), !mentions("--time-limit"));
  }
}

TEST_CASE("a pasted number is read, or echoed as it was typed") {
  const User user;
  CHECK(user.herd("pi 10¹²").out == "37607912018\n");
  CHECK(user.herd("count 0 0xFFFF").out == "6542\n");
  check_refused_in_one_line(user.herd("pi 1×10⁻¹"), "'1×10⁻¹' is a fraction");
}

TEST_CASE("importing a table without rows warns, even when quiet") {
  const Site site;
  for (const char* table : {"x,pi\n", "[]"}) {
    const Finished finished = site.run("checkpoint import - --quiet", table);
    CHECK(finished.status == 0);
    CHECK(mentions(finished.err, "holds no row"));
  }
  CHECK(mentions(site.run("checkpoint import - --base 10", "0 0\n1 4\n2 25\n").err, "Added"));
}

}  // namespace
}  // namespace primeherd::testing
