#include "coordinator/store/store.hpp"

#include <sqlite3.h>

#include <unordered_map>

#include "common/numbers/input_error.hpp"
#include "common/protocol/codec.hpp"
#include "coordinator/store/database.hpp"
#include "coordinator/store/rows.hpp"

namespace primeherd {
namespace {

using rows::Ordered;

constexpr int kEventsKept = 10'000;

template <typename Row>
std::optional<Row> first_of(std::vector<Row> found) {
  return found.empty() ? std::nullopt : std::optional(std::move(found.front()));
}

/// Fills in what follows from the stored columns.
void complete(Job& job) try {
  validate(job.question);
  job.work = work_of(job.question, job.base);
} catch (const InputError&) {
  rows::require(false);
}

void complete(Result& result) try {
  const Counts counts = decode_claim(result.evidence.bytes).counts;
  result.tally = counts.tally;
  result.digest = digest_of(counts);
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
void Store::put(const Job& job) { sql_->insert("REPLACE INTO jobs", job); }
void Store::put(const Task& task) { sql_->insert("REPLACE INTO tasks", task); }
void Store::put(const Lease& lease) { sql_->insert("REPLACE INTO leases", lease); }
void Store::put(const Probe& probe) { sql_->insert("REPLACE INTO probes", probe); }
void Store::put(const Checkpoint& checkpoint) { sql_->insert("REPLACE INTO checkpoints", checkpoint); }
void Store::add(const Result& result) { sql_->insert("INSERT INTO results", result); }

void Store::add(const Event& event) {
  sql_->insert("INSERT INTO events", event);
  sql_->change("DELETE FROM events WHERE rowid <= (SELECT max(rowid) FROM events) - ?", kEventsKept);
}

void Store::set_fate(const Result& result) {
  sql_->change("UPDATE results SET fate = ? WHERE job = ? AND low = ? AND lease = ?", result.fate,
               result.task.job, Ordered{result.task.begin}, result.lease);
}

void Store::remove(const Lease& lease) {
  sql_->change("DELETE FROM leases WHERE job = ? AND low = ? AND id = ?", lease.task.job,
               Ordered{lease.task.begin}, lease.id);
}

void Store::remove_checkpoint(u128 x) { sql_->change("DELETE FROM checkpoints WHERE x = ?", Ordered{x}); }

std::vector<Volunteer> Store::volunteers() const {
  return sql_->query<Volunteer>("SELECT * FROM volunteers ORDER BY id");
}
std::vector<Machine> Store::machines() const {
  return sql_->query<Machine>("SELECT * FROM machines ORDER BY id");
}
std::vector<Job> Store::jobs() const { return sql_->query<Job>("SELECT * FROM jobs ORDER BY id"); }
std::vector<Lease> Store::leases() const {
  return sql_->query<Lease>("SELECT * FROM leases ORDER BY job, low, id");
}

std::vector<Task> Store::open_tasks() const {
  return sql_->query<Task>("SELECT * FROM tasks INDEXED BY open_tasks WHERE assurance = 0 ORDER BY job, low");
}

std::vector<Probe> Store::pending_probes() const {
  return sql_->query<Probe>("SELECT * FROM probes WHERE pi IS NULL ORDER BY job, position");
}

std::optional<Job> Store::job(JobId id) const {
  return first_of(sql_->query<Job>("SELECT * FROM jobs WHERE id = ?", id));
}

std::optional<Task> Store::task_from(JobId job, u128 position) const {
  return first_of(sql_->query<Task>("SELECT * FROM tasks WHERE job = ? AND low >= ? ORDER BY low LIMIT 1",
                                    job, Ordered{position}));
}

std::vector<Result> Store::results(TaskKey task) const {
  return sql_->query<Result>("SELECT * FROM results WHERE job = ? AND low = ? ORDER BY rowid", task.job,
                             Ordered{task.begin});
}

std::vector<TaskKey> Store::tasks_by(VolunteerId volunteer, std::optional<MachineId> machine) const {
  return sql_->query<TaskKey>(
      "SELECT DISTINCT job, low FROM results INDEXED BY results_by_volunteer "
      "WHERE volunteer = ? AND machine = coalesce(?, machine) AND fate = 0 ORDER BY job, low",
      volunteer, machine);
}

std::optional<Probe> Store::probe_from(JobId job, u128 position) const {
  return first_of(sql_->query<Probe>(
      "SELECT * FROM probes WHERE job = ? AND position >= ? AND pi IS NOT NULL ORDER BY position LIMIT 1",
      job, Ordered{position}));
}

std::vector<Checkpoint> Store::checkpoints_from(u128 x, std::size_t limit) const {
  return sql_->query<Checkpoint>("SELECT * FROM checkpoints WHERE x >= ? ORDER BY x LIMIT ?", Ordered{x},
                                 limit);
}

std::optional<Checkpoint> Store::checkpoint_at_or_below(u128 x) const {
  return first_of(sql_->query<Checkpoint>(
      "SELECT * FROM checkpoints WHERE x <= ? AND standing != 2 ORDER BY x DESC LIMIT 1", Ordered{x}));
}

std::vector<Checkpoint> Store::checkpoints_based_on(u128 x) const {
  return sql_->query<Checkpoint>("SELECT * FROM checkpoints WHERE base = ?", x);
}

std::vector<Checkpoint> Store::checkpoints_derived_by(JobId job) const {
  return sql_->query<Checkpoint>("SELECT * FROM checkpoints WHERE job = ?", job);
}

std::vector<Event> Store::events(std::optional<JobId> job, std::size_t limit) const {
  return sql_->query<Event>(
      "SELECT * FROM events WHERE ?1 IS NULL OR job IS NULL OR job = ?1 ORDER BY rowid DESC LIMIT ?2", job,
      limit);
}

}  // namespace primeherd
