#pragma once

#include <memory>

#include "common/system/files.hpp"
#include "coordinator/checkpoints/records.hpp"
#include "coordinator/store/storage_error.hpp"

namespace primeherd {

/// The records, in SQLite. For one thread at a time. Any call may throw StorageError or UnusableDatabase.
class Store final : public CheckpointRecords {
 public:
  /// For the one process that holds the state's lock. ":memory:" keeps nothing.
  static std::unique_ptr<Store> open_to_write(const Path& file);
  /// For any other. Null if no writer has set the database up, or migrated it, yet.
  static std::unique_ptr<Store> open_to_read(const Path& file);
  ~Store() override;

  /// Opens the transaction early, so that the writer's many reads take their locks only once.
  void begin();
  /// The first write opens a transaction. When `commit` returns, it is on the disk.
  void commit();
  void roll_back();
  /// Outside a transaction: gives free pages back to the disk, if that is quick and worth it. Otherwise new
  /// rows fill them. It may number the results afresh, so no redo may be under way.
  void shrink();
  /// Outside a transaction: moves the log into the file, and gives the log's space back to the disk, unless a
  /// reader holds it.
  void empty_log();

  struct Size {
    std::uint64_t bytes = 0;
    /// The part of those that new rows fill first.
    std::uint64_t unused_bytes = 0;
  };
  /// What the file will have once the log is moved into it.
  [[nodiscard]] Size size() const;

  /// While it lives, reads see one state of the database. It keeps the log from shrinking, so be brief.
  class Snapshot {
   public:
    explicit Snapshot(const Store& store);
    Snapshot(const Snapshot&) = delete;
    Snapshot& operator=(const Snapshot&) = delete;
    ~Snapshot();

   private:
    const Store& store_;
  };

  /// All the coordinator's keys follow from it.
  [[nodiscard]] Secret seed() const;
  [[nodiscard]] std::optional<std::string> setting(const std::string& name) const;
  /// All but subjobs and deleted jobs, oldest first.
  [[nodiscard]] std::vector<JobId> listed_jobs() const;
  void set_setting(const std::string& name, const std::string& value);

  void put(const Volunteer& volunteer) override;
  void put(const Machine& machine) override;
  void put(const Job& job) override;
  void put(const Task& task) override;
  void put(const Lease& lease) override;
  void put(const Redo& redo) override;
  void add(const Result& result) override;
  void add(const Event& event) override;
  void set_fate(const Result& result) override;
  void remove(const Lease& lease) override;
  void note_sources(JobId job) override;
  bool remove_tasks(JobId job, std::size_t limit) override;
  [[nodiscard]] std::optional<JobId> job_with_name(const std::string& name) const override;
  [[nodiscard]] std::vector<JobId> deleted_jobs_by(const Redo& redo) const override;
  [[nodiscard]] std::vector<Volunteer> volunteers() const override;
  [[nodiscard]] std::vector<Machine> machines() const override;
  [[nodiscard]] std::vector<Lease> leases() const override;
  [[nodiscard]] std::vector<Redo> redos() const override;
  [[nodiscard]] std::optional<Job> job(JobId id) const override;
  [[nodiscard]] std::optional<JobId> job_with_key(const std::string& key) const override;
  [[nodiscard]] std::optional<JobId> last_job_below(JobId limit) const override;
  [[nodiscard]] std::vector<JobId> unfinished_jobs() const override;
  [[nodiscard]] std::vector<JobId> failed_jobs() const override;
  [[nodiscard]] std::vector<JobId> ended_jobs(std::size_t limit) const override;
  [[nodiscard]] std::vector<JobId> subjobs(JobId parent) const override;
  [[nodiscard]] std::vector<JobSpan> jobs_touching(const std::string& kind, Interval interval) const override;
  [[nodiscard]] std::optional<Task> task_from(TaskKey key) const override;
  [[nodiscard]] std::vector<Task> open_tasks_from(TaskKey key, std::size_t limit) const override;
  [[nodiscard]] std::vector<Task> tasks_demanding_less(TaskKey key, u128 end, Demand demand,
                                                       std::size_t limit) const override;
  [[nodiscard]] std::vector<Task> tasks_resting_on(const Redo& redo, JobId job, LaneSpan lanes,
                                                   std::size_t limit) const override;
  [[nodiscard]] std::vector<Authorship> authorship(JobId job) const override;
  [[nodiscard]] std::vector<Result> results(TaskKey task) const override;
  [[nodiscard]] std::int64_t newest_result() const override;
  [[nodiscard]] std::vector<AuthoredResult> results_to_redo(const Redo& redo, ResultCursor after,
                                                            std::size_t limit) const override;
  [[nodiscard]] std::vector<TaskKey> tasks_using(const Result& result) const override;
  [[nodiscard]] std::vector<JobSpan> jobs_sharing_with(JobId job) const override;
  [[nodiscard]] std::vector<Event> events(std::optional<JobId> job, std::size_t limit) const override;

  void put(const Checkpoint& checkpoint) override;
  void put(const AuditPoint& point) override;
  void remove_checkpoint(u128 x) override;
  void remove_point(JobId job, u128 position) override;
  [[nodiscard]] std::vector<Checkpoint> checkpoints_from(u128 x, std::size_t limit) const override;
  [[nodiscard]] std::optional<Checkpoint> checkpoint_at_or_below(u128 x) const override;
  [[nodiscard]] std::vector<Checkpoint> checkpoints_based_on(u128 x) const override;
  [[nodiscard]] std::vector<Checkpoint> checkpoints_of(JobId job) const override;
  [[nodiscard]] bool is_all_trusted(JobId job) const override;
  [[nodiscard]] std::optional<AuditPoint> point_from(JobId job, u128 position) const override;

 private:
  class Connection;
  explicit Store(std::unique_ptr<Connection> connection);
  /// `jobs_sharing_with`, by the results that are still stored.
  [[nodiscard]] std::vector<JobSpan> present_shares(JobId job) const;

  std::unique_ptr<Connection> sql_;
};

}  // namespace primeherd
