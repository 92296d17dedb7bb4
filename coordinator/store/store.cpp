#include "coordinator/store/store.hpp"

#include <sqlite3.h>

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "common/protocol/codec.hpp"
#include "coordinator/store/database.hpp"
#include "coordinator/store/rows.hpp"

namespace primeherd {
namespace {

using rows::height;
using rows::position;

constexpr int kEventsKept = 10'000;

template <typename Row>
std::optional<Row> first_of(std::vector<Row> found) {
  return found.empty() ? std::nullopt : std::optional(std::move(found.front()));
}

/// Fills in what follows from the stored columns.
void complete(Result& result) try {
  result.output = decode_claim(result.evidence.bytes).output;
  result.digest = result.output->digest();
} catch (const Malformed&) {
  rows::require(false);
}

}  // namespace

/// Runs statements, each of which is prepared once. Their texts must be literals: the address is the key.
class Store::Connection {
 public:
  explicit Connection(std::unique_ptr<SQLite::Database> database) : database_(std::move(database)) {}

  template <typename Row, typename... Values>
  std::vector<Row> query(const char* text, const Values&... values) {
    std::vector<Row> found;
    run(
        text, [&found](SQLite::Statement& statement) { found.push_back(read_row<Row>(statement)); },
        values...);
    return found;
  }

  template <typename... Values>
  void execute(const char* text, const Values&... values) {
    run(
        text, [](SQLite::Statement&) {}, values...);
  }

  template <typename... Values>
  void change(const char* text, const Values&... values) {
    if (!in_transaction()) execute("BEGIN IMMEDIATE");
    execute(text, values...);
  }

  /// `head` is the statement up to VALUES.
  template <typename Row>
  void insert(const char* head, const Row& row) {
    const auto fields = rows::columns(row);
    static const std::string text = [&] {
      std::string marks = "?";
      for (std::size_t i = 1; i < std::tuple_size_v<decltype(fields)>; ++i) marks += ",?";
      return std::string(head) + " VALUES (" + marks + ")";
    }();
    std::apply([this](const auto&... values) { this->change(text.c_str(), values...); }, fields);
  }

  void set_busy_timeout(int milliseconds) { sqlite3_busy_timeout(database_->getHandle(), milliseconds); }

  [[nodiscard]] bool in_transaction() const { return sqlite3_get_autocommit(database_->getHandle()) == 0; }

 private:
  template <typename Row>
  static Row read_row(SQLite::Statement& statement) {
    Row row{};
    int column = 0;
    std::apply([&](auto&&... field) { (rows::read(statement.getColumn(column++), field), ...); },
               rows::columns(row));
    if constexpr (requires { complete(row); }) complete(row);
    return row;
  }

  template <typename OnRow, typename... Values>
  void run(const char* text, OnRow on_row, const Values&... values) try {
    SQLite::Statement& statement = prepared(text);
    // A statement that is left in mid-run would keep its snapshot.
    const auto reset = [](SQLite::Statement* used) { used->tryReset(); };
    const std::unique_ptr<SQLite::Statement, decltype(reset)> guard(&statement, reset);
    [[maybe_unused]] int index = 0;
    (rows::bind(statement, ++index, values), ...);
    while (statement.executeStep()) on_row(statement);
  } catch (const SQLite::Exception& error) {
    translate(error, database_->getFilename());
  }

  SQLite::Statement& prepared(const char* text) {
    return statements_.try_emplace(text, *database_, text).first->second;
  }

  std::unique_ptr<SQLite::Database> database_;
  std::unordered_map<const char*, SQLite::Statement> statements_;
};

Store::Store(std::unique_ptr<Connection> connection) : sql_(std::move(connection)) {}

Store::~Store() = default;

std::unique_ptr<Store> Store::open_to_write(const Path& file) {
  return std::unique_ptr<Store>(new Store(std::make_unique<Connection>(primeherd::open_to_write(file))));
}

std::unique_ptr<Store> Store::open_to_read(const Path& file) {
  auto database = primeherd::open_to_read(file);
  if (!database) return nullptr;
  return std::unique_ptr<Store>(new Store(std::make_unique<Connection>(std::move(database))));
}

void Store::begin() {
  if (!sql_->in_transaction()) sql_->execute("BEGIN");
}

void Store::commit() {
  if (sql_->in_transaction()) sql_->execute("COMMIT");
}

void Store::roll_back() {
  if (sql_->in_transaction()) sql_->execute("ROLLBACK");
}

Store::Size Store::size() const {
  const auto pragma = [this](const char* text) {
    return static_cast<std::uint64_t>(sql_->query<std::int64_t>(text).at(0));
  };
  const std::uint64_t page = pragma("PRAGMA page_size");
  return {page * pragma("PRAGMA page_count"), page * pragma("PRAGMA freelist_count")};
}

void Store::empty_log() {
  // A reader such as `backup` can hold the log for minutes, and the writer must not wait for that.
  constexpr int kPatienceMilliseconds = 100;
  const auto usual = static_cast<int>(sql_->query<std::int64_t>("PRAGMA busy_timeout").at(0));
  const auto restore = [usual](Connection* sql) { sql->set_busy_timeout(usual); };
  const std::unique_ptr<Connection, decltype(restore)> guard(sql_.get(), restore);
  sql_->set_busy_timeout(kPatienceMilliseconds);
  sql_->execute("PRAGMA wal_checkpoint(TRUNCATE)");
}

void Store::shrink() {
  constexpr std::uint64_t kMostBytesCopied = 64 << 20;
  const auto [all, unused] = size();
  const std::uint64_t used = all - unused;
  if (unused < used / 8 || used > kMostBytesCopied) return;
  sql_->execute("VACUUM");
  sql_->execute("PRAGMA wal_checkpoint(PASSIVE)");
}

Store::Snapshot::Snapshot(const Store& store) : store_(store) { store_.sql_->execute("BEGIN"); }

Store::Snapshot::~Snapshot() {
  if (store_.sql_->in_transaction()) store_.sql_->execute("ROLLBACK");
}

Secret Store::seed() const {
  const auto seed = as_bytes<sizeof(Secret)>(setting("seed").value_or(""));
  rows::require(seed.has_value());
  return *seed;
}

std::optional<std::string> Store::setting(const std::string& name) const {
  return first_of(sql_->query<std::string>("SELECT value FROM settings WHERE name = ?", name));
}

void Store::set_setting(const std::string& name, const std::string& value) {
  sql_->change("REPLACE INTO settings VALUES (?, ?)", name, rows::Blob{value});
}

void Store::put(const Volunteer& volunteer) { sql_->insert("REPLACE INTO volunteers", volunteer); }
void Store::put(const Machine& machine) { sql_->insert("REPLACE INTO machines", machine); }
void Store::put(const Task& task) { sql_->insert("REPLACE INTO tasks", task); }
void Store::put(const Lease& lease) { sql_->insert("REPLACE INTO leases", lease); }
void Store::put(const Redo& redo) { sql_->insert("REPLACE INTO redos", redo); }
void Store::put(const AuditPoint& point) { sql_->insert("REPLACE INTO points", point); }
void Store::put(const Checkpoint& checkpoint) { sql_->insert("REPLACE INTO checkpoints", checkpoint); }

void Store::put(const Job& job) {
  sql_->insert("REPLACE INTO jobs", job);
  for (LaneIndex index = 0; index < job.lanes.size(); ++index)
    sql_->insert("REPLACE INTO lanes", rows::LaneRow{job.id, index, job.lanes[index]});
}

void Store::add(const Result& result) {
  if (!result.origin) return sql_->insert("INSERT INTO results", result);
  sql_->change("INSERT INTO results VALUES (?, ?, ?, ?, ?, ?, ?, x'', x'', ?, ?)", result.task.job,
               position(result.task.begin), result.lease, result.volunteer, result.machine, result.trusted,
               result.fate, result.task.lane, result.origin);
}

void Store::add(const Event& event) {
  sql_->insert("INSERT INTO events", event);
  sql_->change("DELETE FROM events WHERE lasting = 0 AND rowid <= (SELECT max(rowid) FROM events) - ?",
               kEventsKept);
  if (!event.is_lasting) return;
  sql_->change(
      "DELETE FROM events WHERE lasting = 1 AND "
      "rowid <= (SELECT rowid FROM events WHERE lasting = 1 ORDER BY rowid DESC LIMIT 1 OFFSET ?)",
      kEventsKept);
}

void Store::set_fate(const Result& result) {
  sql_->change("UPDATE results SET fate = ? WHERE job = ? AND low = ? AND lease = ?", result.fate,
               result.task.job, position(result.task.begin), result.lease);
}

void Store::remove(const Lease& lease) {
  sql_->change("DELETE FROM leases WHERE job = ? AND low = ? AND id = ?", lease.task.job,
               position(lease.task.begin), lease.id);
}

void Store::note_sources(JobId job) {
  const bool is_link =
      !sql_->query<JobId>("SELECT job FROM past_shares WHERE other = ? LIMIT 1", job).empty();
  if (!is_link && checkpoints_of(job).empty()) return;
  sql_->change(
      "INSERT INTO past_authors SELECT DISTINCT volunteer, machine, ?1 FROM results WHERE +fate = 0 AND "
      "volunteer != 0 "
      "AND job IN (SELECT ?1 UNION ALL SELECT id FROM jobs WHERE parent = ?1)",
      job);
  for (const JobSpan& shared : present_shares(job))
    sql_->change("INSERT INTO past_shares VALUES (?, ?, ?, ?)", job, shared.job, shared.span.begin,
                 shared.span.end);
}

bool Store::remove_tasks(JobId job, std::size_t limit) {
  const std::vector<TaskKey> keys =
      sql_->query<TaskKey>("SELECT job, lane, low FROM tasks WHERE job = ? LIMIT ?", job, limit);
  for (const TaskKey& key : keys) {
    const auto low = position(key.begin);
    // Evidence that a deleted job has kept goes with the last job that reuses it.
    sql_->change(
        "DELETE FROM results WHERE fate = 4 AND low = ?2 AND "
        "(job, lease) IN (SELECT origin, lease FROM results WHERE job = ?1 AND low = ?2 AND lane = ?3) AND "
        "NOT EXISTS ("
        "  SELECT 1 FROM results AS r WHERE r.origin = results.job AND r.low = ?2 AND r.lease = "
        "results.lease AND r.job != ?1)",
        job, low, key.lane);
    sql_->change(
        "UPDATE results SET fate = 4 WHERE job = ?1 AND low = ?2 AND lane = ?3 AND "
        "lease IN (SELECT lease FROM results WHERE origin = ?1 AND low = ?2)",
        job, low, key.lane);
    sql_->change("DELETE FROM results WHERE job = ? AND low = ? AND lane = ? AND fate != 4", job, low,
                 key.lane);
    sql_->change("DELETE FROM tasks WHERE job = ? AND low = ? AND lane = ?", job, low, key.lane);
  }
  if (keys.size() == limit) return false;
  sql_->change("DELETE FROM points WHERE job = ?", job);
  sql_->change("DELETE FROM events WHERE job = ? AND lasting = 0", job);
  return true;
}

void Store::remove_checkpoint(u128 x) { sql_->change("DELETE FROM checkpoints WHERE x = ?", height(x)); }

void Store::remove_point(JobId job, u128 at) {
  sql_->change("DELETE FROM points WHERE job = ? AND position = ?", job, position(at));
}

std::vector<Volunteer> Store::volunteers() const {
  return sql_->query<Volunteer>("SELECT * FROM volunteers ORDER BY id");
}

std::vector<Machine> Store::machines() const {
  return sql_->query<Machine>("SELECT * FROM machines ORDER BY id");
}

std::vector<Lease> Store::leases() const {
  return sql_->query<Lease>("SELECT * FROM leases ORDER BY job, low, id");
}

std::vector<Redo> Store::redos() const {
  return sql_->query<Redo>("SELECT * FROM redos ORDER BY volunteer, machine");
}

std::optional<Job> Store::job(JobId id) const {
  // A reader must see the job and its lanes in one state.
  std::optional<Snapshot> snapshot;
  if (!sql_->in_transaction()) snapshot.emplace(*this);
  auto job = first_of(sql_->query<Job>("SELECT * FROM jobs WHERE id = ?", id));
  if (!job) return std::nullopt;
  for (rows::LaneRow& row : sql_->query<rows::LaneRow>("SELECT * FROM lanes WHERE job = ? ORDER BY lane", id))
    job->lanes.push_back(std::move(row.lane));
  return job;
}

std::optional<JobId> Store::job_with_key(const std::string& key) const {
  return first_of(
      sql_->query<JobId>("SELECT id FROM jobs WHERE key = ? AND state IN (0, 1, 2, 4) ORDER BY state = 4, "
                         "iif(state = 4, -id, id) LIMIT 1",
                         key));
}

std::optional<JobId> Store::job_with_name(const std::string& name) const {
  return first_of(sql_->query<JobId>("SELECT id FROM jobs WHERE name != '' AND name = ?", name));
}

std::vector<JobId> Store::deleted_jobs_by(const Redo& redo) const {
  return sql_->query<JobId>(
      "SELECT DISTINCT job FROM past_authors WHERE volunteer = ? AND ? IN (0, machine) ORDER BY job",
      redo.volunteer, redo.machine);
}

std::vector<JobId> Store::listed_jobs() const {
  return sql_->query<JobId>("SELECT id FROM jobs WHERE id < ? AND state != 5 ORDER BY id", kFirstSubjob);
}

std::optional<JobId> Store::last_job_below(JobId limit) const {
  return first_of(sql_->query<JobId>("SELECT id FROM jobs WHERE id < ? ORDER BY id DESC LIMIT 1", limit));
}

std::vector<JobId> Store::unfinished_jobs() const {
  return sql_->query<JobId>("SELECT id FROM jobs INDEXED BY unfinished_jobs WHERE state < 2 ORDER BY id");
}

std::vector<JobId> Store::failed_jobs() const {
  return sql_->query<JobId>("SELECT id FROM jobs WHERE id < ? AND state = 4 ORDER BY id", kFirstSubjob);
}

std::vector<JobId> Store::ended_jobs(std::size_t limit) const {
  return sql_->query<JobId>(
      "SELECT id FROM jobs WHERE id < ? AND state IN (2, 3, 4) ORDER BY id DESC LIMIT ?", kFirstSubjob,
      limit);
}

std::vector<JobId> Store::subjobs(JobId parent) const {
  return sql_->query<JobId>("SELECT id FROM jobs WHERE parent = ? ORDER BY id", parent);
}

std::vector<JobSpan> Store::jobs_touching(const std::string& kind, Interval interval) const {
  return sql_->query<JobSpan>(
      "SELECT job, low, high FROM lanes INDEXED BY first_lanes_by_end CROSS JOIN jobs ON id = job "
      "WHERE lane = 0 AND high >= ? AND low <= ? AND kind = ? AND state != 5 ORDER BY job",
      height(interval.begin), height(interval.end), kind);
}

std::optional<Task> Store::task_from(TaskKey key) const {
  return first_of(
      sql_->query<Task>("SELECT * FROM tasks WHERE job = ? AND lane = ? AND low >= ? ORDER BY low LIMIT 1",
                        key.job, key.lane, position(key.begin)));
}

std::vector<Task> Store::open_tasks_from(TaskKey key, std::size_t limit) const {
  return sql_->query<Task>(
      "SELECT * FROM tasks INDEXED BY open_tasks WHERE assurance = 0 AND job = ? AND lane = ? AND low >= ? "
      "ORDER BY low LIMIT ?",
      key.job, key.lane, position(key.begin), limit);
}

std::vector<Task> Store::tasks_demanding_less(TaskKey key, u128 end, Demand demand, std::size_t limit) const {
  unsigned weaker = 0;  // a bit for each
  for (const Demand other : kDemandsWeakestFirst) {
    if (is_weaker(other, demand)) weaker |= 1U << static_cast<unsigned>(other);
  }
  return sql_->query<Task>(
      "SELECT * FROM tasks WHERE job = ? AND lane = ? AND low >= ? AND low < ? AND (1 << demand) & ? "
      "ORDER BY low LIMIT ?",
      key.job, key.lane, position(key.begin), position(end), weaker, limit);
}

std::vector<Task> Store::tasks_resting_on(const Redo& redo, JobId job, LaneSpan lanes,
                                          std::size_t limit) const {
  return sql_->query<Task>(
      "SELECT DISTINCT t.* FROM results AS r INDEXED BY live_results CROSS JOIN tasks AS t "
      "ON t.job = r.job AND t.lane = r.lane AND t.low = r.low "
      "WHERE r.fate = 0 AND r.volunteer = ? AND r.job = ? AND r.rowid <= ? AND ? IN (0, r.machine) "
      "AND r.lane >= ? AND r.lane < ? AND t.demand = 0 AND t.assurance IN (1, 2) "
      "ORDER BY t.lane, t.low LIMIT ?",
      redo.volunteer, job, redo.newest_result, redo.machine, lanes.begin, lanes.end, limit);
}

std::vector<Authorship> Store::authorship(JobId job) const {
  return sql_->query<Authorship>(
      "SELECT machine, lane, sum(fate = 0 AND NOT matched), sum(fate = 0 AND matched), sum(fate = 2) FROM ("
      "  SELECT machine, lane, fate, EXISTS ("
      "    SELECT 1 FROM results AS other WHERE other.job = r.job AND other.low = r.low AND "
      "    other.lane = r.lane AND +other.fate = 0 AND other.machine != r.machine) AS matched "
      "  FROM results AS r WHERE job = ?) "
      "GROUP BY machine, lane ORDER BY machine, lane",
      job);
}

std::vector<Result> Store::results(TaskKey task) const {
  return sql_->query<Result>(
      "SELECT r.job, r.low, r.lease, r.volunteer, r.machine, r.trusted, r.fate, "
      "coalesce(source.signature, r.signature), coalesce(source.signed_bytes, r.signed_bytes), r.lane, "
      "r.origin "
      "FROM results AS r LEFT JOIN results AS source "
      "ON source.job = r.origin AND source.low = r.low AND source.lease = r.lease "
      "WHERE r.job = ? AND r.low = ? AND r.lane = ? ORDER BY r.rowid",
      task.job, position(task.begin), task.lane);
}

std::int64_t Store::newest_result() const {
  return sql_->query<std::int64_t>("SELECT coalesce(max(rowid), 0) FROM results").at(0);
}

std::vector<AuthoredResult> Store::results_to_redo(const Redo& redo, ResultCursor after,
                                                   std::size_t limit) const {
  // In two steps, since for a comparison of pairs SQLite would read the cursor's job from its start.
  std::vector<AuthoredResult> found = sql_->query<AuthoredResult>(
      "SELECT job, rowid, job, lane, low FROM results INDEXED BY live_results WHERE fate = 0 AND volunteer = "
      "? AND "
      "job = ? AND rowid > ? AND rowid <= ? AND ? IN (0, machine) ORDER BY rowid LIMIT ?",
      redo.volunteer, after.job, after.serial, redo.newest_result, redo.machine, limit);
  const std::vector<AuthoredResult> later = sql_->query<AuthoredResult>(
      "SELECT job, rowid, job, lane, low FROM results INDEXED BY live_results WHERE fate = 0 AND volunteer = "
      "? AND "
      "job > ? AND +rowid <= ? AND ? IN (0, machine) ORDER BY job, rowid LIMIT ?",
      redo.volunteer, after.job, redo.newest_result, redo.machine, limit - found.size());
  found.insert(found.end(), later.begin(), later.end());
  return found;
}

std::vector<TaskKey> Store::tasks_using(const Result& result) const {
  return sql_->query<TaskKey>(
      "SELECT job, lane, low FROM results WHERE job = ?1 AND low = ?2 AND lease = ?3 AND fate = 0 UNION "
      "SELECT job, lane, low FROM results WHERE origin = ?1 AND low = ?2 AND lease = ?3 AND fate = 0",
      result.origin.value_or(result.task.job), position(result.task.begin), result.lease);
}

std::vector<JobSpan> Store::jobs_sharing_with(JobId job) const {
  // A deleted job knows only those that shared with it then, and they may have handed the results on since.
  std::map<JobId, Interval> reached;
  for (std::vector<JobSpan> pending{{job, {0, ~u128{0}}}}; !pending.empty();) {
    const JobSpan from = pending.back();
    pending.pop_back();
    std::vector<JobSpan> links = sql_->query<JobSpan>(
        "SELECT other, low, high FROM past_shares WHERE job = ?1 UNION ALL "
        "SELECT job, low, high FROM past_shares WHERE other = ?1",
        from.job);
    std::ranges::copy(present_shares(from.job), std::back_inserter(links));
    for (const JobSpan& link : links) {
      if (link.job == job || !link.span.overlaps(from.span)) continue;
      Interval& known = reached[link.job];
      const Interval wider = hull(known, intersection(link.span, from.span));
      if (std::exchange(known, wider) != wider) pending.push_back({link.job, wider});
    }
  }
  std::vector<JobSpan> found;
  found.reserve(reached.size());
  for (const auto& [other, span] : reached) found.push_back({other, span});
  return found;
}

std::vector<JobSpan> Store::present_shares(JobId job) const {
  std::vector<JobSpan> found = sql_->query<JobSpan>(
      "WITH own AS (SELECT coalesce(origin, job) AS source, low, lease FROM results "
      "             WHERE job = ?1 AND lane = 0 AND fate = 0) "
      "SELECT job, min(low), max(low) FROM ("
      "  SELECT r.job, r.low FROM own CROSS JOIN results AS r "
      "  ON r.origin = own.source AND r.low = own.low AND r.lease = own.lease WHERE r.fate = 0 UNION ALL "
      "  SELECT r.job, r.low FROM own CROSS JOIN results AS r "
      "  ON r.job = own.source AND r.low = own.low AND r.lease = own.lease WHERE r.fate = 0) "
      "WHERE job != ?1 GROUP BY job ORDER BY job",
      job);
  // So far each span ends where its last task begins.
  for (JobSpan& entry : found)
    entry.span.end = task_from({entry.job, 0, entry.span.end}).value().interval.end;
  return found;
}

std::vector<Event> Store::events(std::optional<JobId> job, std::size_t limit) const {
  return sql_->query<Event>(
      "SELECT * FROM events WHERE rowid IN (SELECT rowid FROM events WHERE lasting = 0 AND "
      "  (?1 IS NULL OR job IS NULL OR job = ?1) ORDER BY rowid DESC LIMIT ?2) "
      "OR rowid IN (SELECT rowid FROM events WHERE lasting = 1 AND "
      "  (?1 IS NULL OR job IS NULL OR job = ?1) ORDER BY rowid DESC LIMIT ?2) ORDER BY rowid DESC",
      job, limit);
}

std::optional<AuditPoint> Store::point_from(JobId job, u128 from) const {
  return first_of(sql_->query<AuditPoint>(
      "SELECT * FROM points WHERE job = ? AND position >= ? ORDER BY position LIMIT 1", job, position(from)));
}

std::vector<Checkpoint> Store::checkpoints_from(u128 x, std::size_t limit) const {
  return sql_->query<Checkpoint>("SELECT * FROM checkpoints WHERE x >= ? ORDER BY x LIMIT ?", height(x),
                                 limit);
}

std::optional<Checkpoint> Store::checkpoint_at_or_below(u128 x) const {
  return first_of(sql_->query<Checkpoint>(
      "SELECT * FROM checkpoints WHERE x <= ? AND standing != 2 ORDER BY x DESC LIMIT 1", height(x)));
}

std::vector<Checkpoint> Store::checkpoints_based_on(u128 x) const {
  return sql_->query<Checkpoint>("SELECT * FROM checkpoints WHERE base = ?", x);
}

std::vector<Checkpoint> Store::checkpoints_of(JobId job) const {
  return sql_->query<Checkpoint>("SELECT * FROM checkpoints WHERE job = ?", job);
}

bool Store::is_all_trusted(JobId job) const {
  return sql_
      ->query<JobId>(
          "SELECT job FROM results WHERE job = ? AND +fate = 0 GROUP BY low, lane "
          "HAVING max(trusted) = 0 LIMIT 1",
          job)
      .empty();
}

}  // namespace primeherd
