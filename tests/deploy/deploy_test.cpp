// What of an installation can be tried without root, an sshd or a Slurm.

#include <unistd.h>

#include "common/command/completion.hpp"
#include "common/command/manual.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

std::string deployed(const std::string& name) { return PRIMEHERD_DEPLOY "/" + name; }

Command example_program() {
  const Command load{.name = "load",
                     .summary = ".csv files only",
                     .example = "tool data load 'a\\b' 2^3",
                     .parameters = {{"FILE", "", "What to load", Parameter::required},
                                    {"PART", "", "Which part"},
                                    {"--force", "", "Do not ask"}}};
  return {
      .name = "tool",
      .summary = "Does things. And more.",
      .parameters = {{"--work-dir", "DIR", "Where", Parameter::setting}, {"--mode", "fast|full|slow", "How"}},
      .subcommands = {{.name = "data", .subcommands = {load}}, {.name = "date"}, {.name = "run"}}};
}

/// The long options and the subcommands that a --help lists.
Words listed_in(const std::string& help) {
  Words names;
  bool are_commands = false;
  for (const std::string& line : split(help, '\n')) {
    if (!line.starts_with(' ')) are_commands = line == "Subcommands:";
    if (line.starts_with("  --") || (are_commands && line.starts_with("  ") && line[2] != ' ')) {
      names.push_back(line.substr(2, line.find(' ', 2) - 2));
    }
  }
  return names;
}

/// Returns how many names it has checked.
std::size_t check_described(const std::string& path, const Words& words, const std::string& manual) {
  const std::string options = Process(Words{path, "--complete"} + words + Words{"-"}).wait().out;
  const std::string commands = Process(Words{path, "--complete"} + words + Words{""}).wait().out;
  std::size_t checked = 0;
  for (const std::string& name : listed_in(Process(Words{path} + words + Words{"--help"}).wait().out)) {
    CAPTURE(words, name);
    const bool is_option = name.starts_with('-');
    CHECK(mentions(manual, is_option ? "fB" + name + "fR" : " " + name + "fR"));
    CHECK(mentions(is_option ? options : commands, name + "\n"));
    checked += 1 + (is_option ? 0 : check_described(path, words + Words{name}, manual));
  }
  return checked;
}

/// A shell script that `run_with_stand_ins` finds in place of the program of that name.
void stand_in(const Scratch& scratch, const std::string& name, const std::string& script) {
  std::filesystem::permissions(scratch.write("bin/" + name, "#!/bin/sh\n" + script),
                               std::filesystem::perms::owner_all);
}

/// The command may start with NAME=value words; it inherits none. A real sbatch would find no cluster.
Finished run_with_stand_ins(const Scratch& scratch, const Words& command) {
  const Words clean{"/usr/bin/env", "-i", "PATH=" + scratch / "bin" + ":/usr/bin:/bin",
                    "HOME=" + scratch / "", "SLURM_CONF=/dev/null"};
  return Process(clean + command).wait();
}

TEST_CASE("completion follows the commands") {
  const auto after = [](const Words& words) { return completions(example_program(), words); };
  CHECK(after({}) == Words{"data", "date", "run"});
  CHECK(after({"da"}) == Words{"data", "date"});
  CHECK(after({"--"}) == Words{"--work-dir", "--mode", "--help", "--version"});
  CHECK(after({"--mode", "f"}) == Words{"fast", "full"});
  CHECK(after({"run", "--work-dir", "x"}) == Words{":directory"});
  CHECK(after({"--work-dir", "run", "data", ""}) == Words{"load"});
  CHECK(after({"--mode=fast", "data", "load", "--force", ""}) == Words{":file"});
  CHECK(after({"data", "load", "a.csv", ""}).empty());
  CHECK(after({"data", "load", "--f"}) == Words{"--force"});
  CHECK(after({"run", "--f"}).empty());
}

TEST_CASE("the man page shows forms and settings, and keeps text from being read as markup") {
  const std::string page = manual_page(example_program(), "1.2");
  CHECK(mentions(page, ".SH NAME\ntool \\- Does things\n"));
  CHECK(mentions(page, "\\fBtool data load\\fR \\fIFILE\\fR [\\fIPART\\fR] [\\fIOPTIONS\\fR]\n"));
  CHECK(mentions(page, "Variable \\fBPRIMEHERD_WORK_DIR\\fR, key \\fBwork\\-dir\\fR"));
  CHECK_FALSE(mentions(page, "PRIMEHERD_MODE"));
  CHECK(mentions(page, "\n\\&.csv files only\n"));
  CHECK(mentions(page, "\ntool data load \\(aqa\\eb\\(aq 2\\(ha3\n"));
}

TEST_CASE("all that --help lists is in the man page and is completed") {
  const std::string path = program(GENERATE("primeherd", "primeherd-worker"));
  std::string manual = Process({path, "--print-manual"}).wait().out;
  std::erase(manual, '\\');
  CHECK(check_described(path, {}, manual) > 10);
}

TEST_CASE("root leaves no files in another user's private state") {
  const Site site;
  std::filesystem::create_directory(site.state());
  std::filesystem::permissions(site.state(), std::filesystem::perms::owner_all);
  if (geteuid() == 0 && chown(site.state().c_str(), 1, 1) == 0) {
    const Finished refused = site.run("submit count 0 1e9");
    CHECK(refused.status == 2);
    CHECK(mentions(refused.err, "run this as that user"));
    CHECK(std::filesystem::is_empty(site.state()));
    REQUIRE(chown(site.state().c_str(), 0, 0) == 0);
  }
  CHECK(site.answer("submit count 0 1e9") == "1");
}

TEST_CASE("a Slurm element is sized to its allocation and its time") {
  const Site site;
  const Scratch& scratch = site.scratch;
  const std::string token = site.answer("invite cluster --address 127.0.0.1:1");
  stand_in(
      scratch, "sbatch",
      "{ echo \"$@\"; env; tee '" + scratch / "batch" + "'; } >'" + scratch / "kept" + "'\necho '7;main'");
  stand_in(scratch, "squeue", "echo \"$LEFT\"");
  stand_in(scratch, "worker",
           "[ \"$SLURMD_NODENAME\" ] || exec '" + program("primeherd-worker") + "' \"$@\"\necho \"$@\"");
  const Words submit{deployed("slurm/primeherd-slurm.sh"),
                     "--state",
                     scratch / "a state",
                     "--worker",
                     scratch / "bin/worker",
                     "--workers=9%2",
                     "--partition",
                     "long"};

  const Finished cut = run_with_stand_ins(scratch, Words{"PRIMEHERD_JOIN=" + token.substr(0, 40)} + submit);
  CHECK(cut.status == 2);
  CHECK(mentions(cut.err, "primeherd-slurm: the token is cut short"));
  std::string utf16 = "\xff\xfe";
  for (const char letter : token + "\r\n") utf16 += {letter, '\0'};
  CHECK(run_with_stand_ins(scratch, submit + Words{"--join-file", scratch.write("token", utf16)}).out ==
        "7\n");
  REQUIRE(run_with_stand_ins(scratch, Words{"PRIMEHERD_JOIN=" + token} + submit).out == "7\n");
  const std::string kept = read_file(scratch / "kept", 1 << 20).value_or("");
  CHECK(mentions(kept, "--array 1-9%2 --partition long"));
  CHECK_FALSE(mentions(kept, token));

  const auto options_with = [&](const std::string& allocation) {
    const Words element = split(
        "SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=1 SLURMD_NODENAME=n SLURM_CPUS_ON_NODE=8 " + allocation);
    return run_with_stand_ins(scratch, element + Words{"bash", scratch / "batch"}).out;
  };
  CHECK(mentions(options_with("LEFT=UNLIMITED"), "--threads 8 --priority normal --join-file"));
  CHECK(mentions(options_with("SLURM_CPUS_PER_TASK=2 SLURM_MEM_PER_CPU=500"),
                 "--threads 2 --priority normal --memory 900M"));
  CHECK(mentions(options_with("SLURM_MEM_PER_NODE=4000 LEFT=1:00"), "--memory 3600M --time-limit 45s"));
  CHECK(mentions(options_with("LEFT=8:09:08"), "--time-limit 29288s"));
  CHECK(mentions(options_with("LEFT=2-00:00:00"), "--time-limit 172740s"));
}

TEST_CASE("primeherd-ssh sees from the worker's log whether it has joined") {
  Site site;
  const Scratch& scratch = site.scratch;
  const auto coordinator = site.serve();
  const std::string mailed = site.answer("invite mine --trusted").insert(60, "\r\n> ");
  const std::string token = scratch.write("token", "\ufeff\"" + mailed + "\"\r\nRegards\r\n");
  std::filesystem::create_directories(scratch / "top/bin");
  std::filesystem::create_symlink(program("primeherd-worker"), scratch / "top/bin/primeherd-worker");
  REQUIRE(Process({"/usr/bin/env", "tar", "-C", scratch.path(), "-czf", scratch / "worker.tar.gz", "top"})
              .wait()
              .status == 0);
  // Runs the last argument here, as sshd would there.
  stand_in(scratch, "ssh", "for last; do :; done\ncd '" + scratch / "" + "' && exec sh -c \"$last\"");
  const auto run = [&](const std::string& action) {
    const Words command{deployed("ssh/primeherd-ssh.sh"), action, "--join-file", token, "--tarball",
                        scratch / "worker.tar.gz"};
    // With this proxy, a real ssh would connect nowhere.
    const Words rest =
        split("-o ProxyCommand=false localhost --wait 100 -- --threads 1 --priority normal --time-limit 5m");
    return run_with_stand_ins(scratch, command + rest).out;
  };

  CHECK_THAT(run("start"), Catch::Matchers::StartsWith("localhost: started"));
  CHECK_THAT(run("start"), Catch::Matchers::StartsWith("localhost: already running"));
  site.answer("ban mine");
  site.answer("submit count 0 1e9");
  CHECK(eventually([&] { return mentions(run("status"), "localhost: FAILED"); }));
  CHECK_THAT(run("stop"), Catch::Matchers::StartsWith("localhost: stopped"));
  CHECK(run("stop") == "localhost: not running\n");

  REQUIRE(scratch.write("token", mailed.substr(0, 40)) == token);
  CHECK_THAT(run("start"), Catch::Matchers::StartsWith("localhost: FAILED: the token is cut short"));
}

}  // namespace
}  // namespace primeherd::testing
