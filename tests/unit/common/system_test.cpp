#include <sys/stat.h>

#include "common/machine/allowance.hpp"
#include "common/numbers/input_error.hpp"
#include "common/system/resources.hpp"
#include "common/system/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"

namespace primeherd::testing {
namespace {

TEST_CASE("a stranger's text is made plain") {
  CHECK(plain_text("Zoë's π 素") == "Zoë's π 素");
  CHECK(plain_text("a\033[2Jb\n\x7f") == "a?[2Jb??");
  CHECK(plain_text("\xC2\x9B"
                   "31m") == "?31m");                                   // CSI as one character
  CHECK(plain_text(std::string{'\xE2', '\x80', '\xAE', 'x'}) == "?x");  // right-to-left override
  CHECK(plain_text("\xFF\xC0\xAF\xED\xA0\x80\xE2\x82") == "????????");  // stray, overlong, surrogate, cut
  CHECK(plain_text("ππ", 3) == "π");
}

TEST_CASE("text is measured in terminal columns") {
  CHECK(columns_of("aπ素") == 4);
  CHECK(clip_to_columns("a素b", 2) == "a");
  CHECK(clip_to_columns("a素b", 3) == "a素");
}

TEST_CASE("durations and shares read as people write them") {
  CHECK(parse_duration("90").count() == 90);
  CHECK(parse_duration("1.5h").count() == 5400);
  CHECK(parse_duration("15 min").count() == 900);
  CHECK(parse_duration("2d").count() == 172'800);
  CHECK(parse_duration("01:02:03").count() == 3723);
  for (const char* text : {"1h30m", "1H 30M", "1 h 30 min", "90 minutes", "90:00", "0-1:30", "0-01:30:00"})
    CHECK(parse_duration(text).count() == 5400);
  CHECK(parse_duration("1-00:00:00").count() == 86'400);
  CHECK(parse_duration("2-12").count() == 216'000);
  CHECK(parse_duration("1d2h3m4s").count() == 93'784);
  for (const char* bad : {"", "-1", "5x", "h", "nan", "1:2:3:4", "1:2h", "1h30", "30m1h", "1h1h", "1-",
                          "1:", "1 2", "1--2", "1.2.3"})
    CHECK_THROWS_AS(parse_duration(bad), InputError);

  CHECK(format_duration(Seconds{59.6}) == "1 min 00 s");
  CHECK(format_duration(Seconds{90'000}) == "1 d 1 h");
  CHECK(format_magnitude(999.7e6) == "1 G");
  CHECK(format_share(0.99999) == "99.9%");
  CHECK(format_share(1e-9) == "<0.1%");
}

TEST_CASE("the allowance is the least that any enclosing cgroup gives") {
  const Scratch root;
  const Allowance unlimited = allowance(root.path());
  SECTION("version 2") {
    root.write("proc/self/cgroup", "0::/outer/inner\n");
    root.write("sys/fs/cgroup/outer/cpu.max", "50000 100000\n");
    root.write("sys/fs/cgroup/outer/memory.max", "300000000\n");
    root.write("sys/fs/cgroup/outer/inner/cpu.max", "max 100000\n");
    root.write("sys/fs/cgroup/outer/inner/memory.max", "max\n");
  }
  SECTION("version 1") {
    root.write("proc/self/cgroup", "5:memory:/job\n3:cpu,cpuacct:/job\n");
    root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    root.write("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us", "100000\n");
    root.write("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us", "100000\n");
    root.write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "300000000\n");
  }
  SECTION("version 1, with the controllers listed in another order than they are mounted") {
    root.write("proc/self/cgroup", "5:memory:/job\n4:cpuset:/job\n3:cpuacct,cpu:/job\n");
    root.write("sys/fs/cgroup/cpuset/job/cpuset.cpus", "0-63\n");
    root.write("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us", "100000\n");
    root.write("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us", "100000\n");
    root.write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "300000000\n");
  }
  CHECK(unlimited.memory_bytes > 300'000'000);
  CHECK(allowance(root.path()).threads == 1);
  CHECK(allowance(root.path()).memory_bytes == 300'000'000);
}

TEST_CASE("the allowance is read alike in a locale that groups digits by blanks") {
  struct French : std::numpunct<char> {
    char do_thousands_sep() const override { return ' '; }
    std::string do_grouping() const override { return "\3"; }
  };
  const Scratch root;
  root.write("proc/self/cgroup", "0::/\n");
  root.write("sys/fs/cgroup/cpu.max", "50000 100000\n");
  const std::locale before = std::locale::global({std::locale::classic(), new French});
  const Allowance allowed = allowance(root.path());
  std::locale::global(before);
  CHECK(allowed.threads == 1);
}

TEST_CASE("the allowance follows Slurm") {
  const Scratch root;
  setenv("SLURM_CPUS_PER_TASK", "1", 1);
  setenv("SLURM_MEM_PER_CPU", "200", 1);
  const Allowance allowed = allowance(root.path());
  unsetenv("SLURM_CPUS_PER_TASK");
  unsetenv("SLURM_MEM_PER_CPU");
  CHECK(allowed.threads == 1);
  CHECK(allowed.memory_bytes == 200 << 20);
}

TEST_CASE("durable files are private, and replace or keep what is there") {
  const Scratch scratch;
  write_file_durably(scratch / "key", "first", IfPresent::keep);
  write_file_durably(scratch / "key", "second", IfPresent::keep);
  CHECK(read_file(scratch / "key", 100) == "first");
  write_file_durably(scratch / "key", "third");
  CHECK(read_file(scratch / "key", 100) == "third");
  CHECK(std::filesystem::status(scratch / "key").permissions() == std::filesystem::perms{S_IRUSR | S_IWUSR});
  CHECK(std::distance(std::filesystem::directory_iterator(scratch.path()), {}) == 1);
  CHECK_THROWS_AS(read_file(scratch / "key", 4), InputError);
  CHECK_FALSE(read_file(scratch / "none", 4).has_value());
}

TEST_CASE("a lock has one holder, even within a process") {
  const Scratch scratch;
  auto lock = FileLock::try_acquire(scratch / "lock");
  CHECK(FileLock::is_held(scratch / "lock"));
  CHECK_FALSE(FileLock::try_acquire(scratch / "lock").has_value());
  lock.reset();
  CHECK_FALSE(FileLock::is_held(scratch / "lock"));
}

}  // namespace
}  // namespace primeherd::testing
