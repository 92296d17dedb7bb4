#pragma once
// What a worker is asked to compute, and what it says about it, for any kind of task.

#include <any>
#include <memory>

#include "common/crypto/crypto.hpp"
#include "common/sieve/sieve.hpp"
#include "common/system/descriptor.hpp"

namespace primeherd {

namespace wire {
class Work;
class Result;
}  // namespace wire

enum class JobId : std::uint32_t {};
enum class LeaseId : std::uint64_t {};

inline std::string to_string(JobId id) { return std::to_string(static_cast<std::uint32_t>(id)); }

/// The memory that estimates assume when they are for no machine in particular.
inline constexpr std::uint64_t kReferenceMemory = SieveOptions{}.memory_bytes;

/// What a task computed. Each kind of task has its own subclass.
class Output {
 public:
  virtual ~Output() = default;

  /// Equal exactly for equal outputs, however they were serialised. Digests are stored, so the way in which a
  /// released kind makes them never changes.
  [[nodiscard]] virtual Hash digest() const = 0;
  virtual void encode(wire::Result& message) const = 0;
  /// The most that `encode` may add to a result beyond its first kilobyte. A longer one is padded.
  [[nodiscard]] virtual std::size_t extra_bytes() const { return 0; }
  /// The primes that the task found in its interval, if that is what it counts. Only for display.
  [[nodiscard]] virtual std::optional<u128> primes(Interval /*interval*/) const { return std::nullopt; }
};

using OutputPtr = std::shared_ptr<const Output>;

/// A machine's kernel, kept between tasks so that its tables are built once. It holds one kernel at a time,
/// because each may use the whole memory budget. For one thread at a time.
class Kernels {
 public:
  explicit Kernels(SieveOptions options) : options_(options) {}

  [[nodiscard]] const SieveOptions& options() const { return options_; }
  void release() { held_.reset(); }

  /// The kernel of this type. Unless that is the one held, it is made from the arguments.
  template <typename Kernel, typename... Arguments>
  Kernel& get(const Arguments&... arguments) {
    if (held_.type() != typeid(std::shared_ptr<Kernel>)) {
      release();
      held_ = std::make_shared<Kernel>(arguments...);
    }
    return *std::any_cast<std::shared_ptr<Kernel>&>(held_);
  }

 private:
  SieveOptions options_;
  std::any held_;
};

/// What tasks are sized and progress is measured by. Only `cost` has no default.
class TaskCosts {
 public:
  virtual ~TaskCosts() = default;

  /// The time that one reference core needs with this much memory, start-up included. For an interval of
  /// many tasks, that is the start-up of each.
  [[nodiscard]] virtual Seconds cost(Interval interval, std::uint64_t memory_bytes) const = 0;
  /// The part of that time which a longer task or more memory would save, if it can be far more than a
  /// minute.
  [[nodiscard]] virtual Seconds start_up(Interval /*interval*/, std::uint64_t /*memory_bytes*/) const {
    return {};
  }
  /// What the interval counts for in a progress bar. Unlike costs, the weights of neighbours add up.
  [[nodiscard]] virtual double weight(Interval interval) const {
    return static_cast<double>(interval.width());
  }
  /// A worker with less memory than this cannot do the task.
  [[nodiscard]] virtual std::uint64_t least_memory(Interval /*interval*/) const { return 0; }
  /// The least width from `begin` for which start-up adds no more than about 3% to the time.
  [[nodiscard]] virtual u128 efficient_width(u128 /*begin*/, std::uint64_t /*memory_bytes*/) const {
    return 1;
  }
  /// The furthest end that one task from `begin` may have.
  [[nodiscard]] virtual u128 furthest_end(u128 /*begin*/) const { return ~u128{0}; }
  /// The furthest end that a new task is given. It may be nearer, to leave a margin.
  [[nodiscard]] virtual u128 furthest_cut(u128 begin) const { return furthest_end(begin); }
};

/// A kind of task, with the parameters that all tasks of one lane share. A task is this and an interval.
/// Objects are immutable. Each Output that is passed in came from `compute` or `decode` of an equal kind.
class TaskKind : public TaskCosts {
 public:
  /// What workers call it when they say what they can do.
  [[nodiscard]] virtual std::string_view name() const = 0;
  /// Text that is equal exactly for equal parameters.
  [[nodiscard]] virtual std::string parameters() const = 0;
  /// The task in a message to a person.
  [[nodiscard]] virtual std::string describe(Interval interval) const { return to_string(interval); }
  /// Fills in all but the interval.
  virtual void encode(wire::Work& message) const = 0;
  /// Checks the form but not the values. Throws Malformed.
  [[nodiscard]] virtual OutputPtr decode(const wire::Result& message) const = 0;

  /// Null if stopped.
  [[nodiscard]] virtual OutputPtr compute(Interval interval, Kernels& kernels, Progress& progress) const = 0;
  /// Why the output cannot be that of the interval, or nothing if it may be. A right one always passes.
  [[nodiscard]] virtual std::optional<std::string> why_impossible(Interval interval,
                                                                  const Output& output) const = 0;

  /// For kinds whose outputs say something about parts of the interval: a part on which the two disagree.
  /// Computing just that part, as a task of its own, then shows that at least one of them is wrong.
  [[nodiscard]] virtual std::optional<Interval> disputed_slice(Interval /*interval*/, const Output& /*one*/,
                                                               const Output& /*other*/) const {
    return std::nullopt;
  }
  /// Whether `whole` says of a slice that `disputed_slice` gave what `of_slice` says.
  [[nodiscard]] virtual bool agrees_on_slice(Interval /*interval*/, const Output& /*whole*/,
                                             Interval /*slice*/, const Output& /*of_slice*/) const {
    return false;
  }

  bool operator==(const TaskKind& other) const {
    return name() == other.name() && parameters() == other.parameters();
  }
};

using TaskKindPtr = std::shared_ptr<const TaskKind>;

/// What there is to compute.
struct Work {
  Interval interval;
  TaskKindPtr kind;

  [[nodiscard]] Seconds cost(std::uint64_t memory_bytes = kReferenceMemory) const {
    return interval.empty() ? Seconds{0} : kind->cost(interval, memory_bytes);
  }
  bool operator==(const Work& other) const { return interval == other.interval && *kind == *other.kind; }
};

inline std::string to_string(const Work& work) { return work.kind->describe(work.interval); }

struct Assignment {
  JobId job{};
  LeaseId lease{};
  Work work;
};

/// What a worker says, and signs, about an assignment.
struct Claim {
  PublicKey coordinator{};
  Assignment assignment;
  OutputPtr output;
};

/// A claim in the exact bytes that were signed.
struct SignedClaim {
  std::string bytes;
  Signature signature{};
};

}  // namespace primeherd
