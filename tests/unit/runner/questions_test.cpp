// Questions are planned and run in this process, with a list for an audience.

#include "coordinator/jobs/registry/questions/questions.hpp"

#include "coordinator/runner/run.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"

namespace primeherd::testing {
namespace {

using Options = std::map<std::string, std::string>;

/// One command, on an empty state.
class Asking final : public Audience {
 public:
  explicit Asking(const Options& options) {
    for (const auto& [name, value] : options) arguments_.offer(name, value);
    if (options.contains("H")) arguments_.set_all({options.at("H")});
    arguments_.offer("--state", scratch_ / "state");
    arguments_.offer("--threads", "1");
    context_.emplace(arguments_, *this);
  }

  Context& context() { return *context_; }

  Plan plan(const std::string& name, Computer computer = Computer::this_machine) {
    std::optional<Plan> plan;
    for (const Question& question : questions()) {
      if (question.name == name)
        question.plan(*context_, computer, [&plan](const Plan& made) { plan = made; });
    }
    return plan.value();
  }

  void note(std::string_view line) override { said.append(line) += '\n'; }
  void warn(std::string_view line) override { note(line); }
  TextSink open_lines(const Lines& /*lines*/) override {
    return [this](std::string_view text) { printed += text; };
  }
  std::function<void(const view::Job&)> watch(bool /*is_local*/) override {
    return [](const view::Job& /*job*/) {};
  }

  std::string said;
  std::string printed;

 private:
  Scratch scratch_;
  Arguments arguments_;
  std::optional<Context> context_;
};

TEST_CASE("π is sieved near a checkpoint and counted far from one, and planning touches no state") {
  Asking near(Options{{"H", "1e12+1000"}});
  CHECK(near.plan("pi").order.kind == "sieve");
  CHECK(near.said.starts_with("Sieving up from the checkpoint π(1e12)"));

  Asking far(Options{{"H", "3e20"}});
  const Plan count = far.plan("pi", Computer::herd);
  CHECK(count.order.kind == "combinatorial");
  CHECK(count.time > Seconds{10});
  CHECK(far.context().existing_store() == nullptr);
}

TEST_CASE("one rule decides for every kind whether a question skips the queue") {
  const std::string name = GENERATE("count", "gaps", "tuplets");
  const auto skips = [&name](Options options) {
    options.insert({{"A", "1e6"}, {"PATTERN", "twins"}});
    Asking asking(options);
    return skips_queue(asking.context(), asking.plan(name));
  };
  CHECK(skips({}));
  CHECK_FALSE(skips({{"A", "1e11"}}));
  CHECK_FALSE(skips({{"--task-size", "1e5"}}));
  CHECK_FALSE(skips({{"--verify", "full"}}));
}

TEST_CASE("a table is the same at once and as a job") {
  Options options{{"A", "100"}, {"--step", "50"}, {"--format", "csv"}};
  const bool is_job = GENERATE(false, true);
  if (is_job) options["--task-size"] = "30";
  Asking asking(options);
  const Outcome outcome = run(asking.context(), asking.plan("table"));
  CHECK(asking.printed == "x,pi,primes,alpha,beta,twins\n50,15,15,6,7,6\n100,25,25,11,12,8\n");
  CHECK(outcome.job.has_value() == is_job);
}

}  // namespace
}  // namespace primeherd::testing
