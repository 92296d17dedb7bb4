// What this file writes is frozen, so it uses none of the types that the rest of the coordinator may change.
// rows.hpp lists the columns of each table in the order in which they stand here.
#include "coordinator/store/version_2.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <map>

#include "coordinator/checkpoints/checkpoints.hpp"
#include "coordinator/store/rows.hpp"
#include "proto/work.pb.h"

namespace primeherd {
namespace {

// The results can fill gigabytes, so their table only gains columns.
constexpr const char* kNewTables = R"sql(
ALTER TABLE volunteers ADD COLUMN largest_confirmed_seconds REAL NOT NULL DEFAULT 0;
ALTER TABLE leases ADD COLUMN lane INTEGER NOT NULL DEFAULT 0;
ALTER TABLE results ADD COLUMN lane INTEGER NOT NULL DEFAULT 0;
ALTER TABLE results ADD COLUMN origin INTEGER;
ALTER TABLE checkpoints ADD COLUMN solid INTEGER NOT NULL DEFAULT 0;
ALTER TABLE events ADD COLUMN lasting INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs RENAME TO old_jobs;
ALTER TABLE tasks RENAME TO old_tasks;
DROP INDEX open_tasks;
DROP INDEX results_by_volunteer;

CREATE TABLE jobs (
  id INTEGER PRIMARY KEY, key TEXT NOT NULL, kind TEXT NOT NULL, details TEXT NOT NULL, verify INTEGER NOT NULL,
  task_size TEXT NOT NULL, local INTEGER NOT NULL, parent INTEGER, state INTEGER NOT NULL, trouble TEXT NOT NULL,
  tasks_done INTEGER NOT NULL, retries INTEGER NOT NULL, reused TEXT NOT NULL, revision INTEGER NOT NULL,
  name TEXT NOT NULL, priority INTEGER NOT NULL, created INTEGER NOT NULL, ended INTEGER NOT NULL,
  last_moved INTEGER NOT NULL, run_seconds REAL NOT NULL) STRICT;
CREATE INDEX jobs_by_name ON jobs (name) WHERE name != '';
CREATE INDEX jobs_by_key ON jobs (key);
CREATE INDEX jobs_by_parent ON jobs (parent) WHERE parent IS NOT NULL;
CREATE INDEX unfinished_jobs ON jobs (id) WHERE state < 2;

CREATE TABLE lanes (
  job INTEGER NOT NULL, lane INTEGER NOT NULL, low TEXT NOT NULL, high TEXT NOT NULL, frontier TEXT NOT NULL,
  settled_end TEXT NOT NULL, prefix TEXT NOT NULL, replicated TEXT NOT NULL, trusted TEXT NOT NULL,
  unreplicated TEXT NOT NULL, PRIMARY KEY (job, lane)) STRICT, WITHOUT ROWID;
CREATE INDEX first_lanes_by_end ON lanes (high, low) WHERE lane = 0;

CREATE TABLE tasks (
  job INTEGER NOT NULL, lane INTEGER NOT NULL, low TEXT NOT NULL, high TEXT NOT NULL, demand INTEGER NOT NULL,
  assurance INTEGER NOT NULL, digest BLOB, summary TEXT NOT NULL, prefix_before TEXT NOT NULL,
  PRIMARY KEY (job, lane, low)) STRICT, WITHOUT ROWID;

CREATE TABLE points (
  job INTEGER NOT NULL, position TEXT NOT NULL, pi TEXT NOT NULL, PRIMARY KEY (job, position)) STRICT, WITHOUT ROWID;

-- What the checkpoints of deleted jobs rest on.
CREATE TABLE past_authors (
  volunteer INTEGER NOT NULL, machine INTEGER NOT NULL, job INTEGER NOT NULL,
  PRIMARY KEY (volunteer, machine, job)) STRICT, WITHOUT ROWID;
CREATE TABLE past_shares (
  job INTEGER NOT NULL, other INTEGER NOT NULL, low TEXT NOT NULL, high TEXT NOT NULL,
  PRIMARY KEY (job, other)) STRICT, WITHOUT ROWID;

CREATE TABLE redos (
  volunteer INTEGER NOT NULL, machine INTEGER NOT NULL, newest_result INTEGER NOT NULL, tasks INTEGER NOT NULL,
  finished INTEGER NOT NULL, PRIMARY KEY (volunteer, machine)) STRICT, WITHOUT ROWID;
)sql";

constexpr const char* kRows = R"sql(
INSERT INTO tasks SELECT job, 0, low, high, demand, assurance, digest, primes || ' ' || alphas,
  primes_before || ' ' || alphas_before || ' ' || unreplicated_before FROM old_tasks;
INSERT INTO points SELECT * FROM probes WHERE pi IS NOT NULL;

UPDATE events SET lasting = 1
  WHERE text LIKE '% gave a wrong result %' OR text LIKE '% is banned' OR text LIKE '% may work again';

-- A value is solid if libprimecount gave it, for its own sake or for the audit of the job that left it.
UPDATE checkpoints SET solid = 1 WHERE standing = 0 AND (origin = 3 OR (origin = 4 AND EXISTS (
  SELECT 1 FROM points WHERE job = checkpoints.job AND position = position_after(x) AND pi = checkpoints.pi)));

-- Version 1 copied a result into each job that reused it.
UPDATE results SET origin = signed_job(signed_bytes), signature = x'', signed_bytes = x''
  WHERE job IN (SELECT id FROM old_jobs WHERE reused != '0') AND signed_job(signed_bytes) != job AND EXISTS (
    SELECT 1 FROM results AS source WHERE source.job = signed_job(results.signed_bytes) AND
      source.low = results.low AND source.lease = results.lease);

CREATE INDEX open_tasks ON tasks (job, lane, low) WHERE assurance = 0;
CREATE INDEX live_results ON results (volunteer, job) WHERE fate = 0;
CREATE INDEX reused_results ON results (origin, low) WHERE origin IS NOT NULL;
CREATE INDEX events_by_kind ON events (lasting);

-- Version 1 could find a derived checkpoint wrong and leave the job behind it standing. Those jobs, and all that
-- share results with them, are checked again, and what they left is withdrawn until then.
CREATE TEMP TABLE doubted (job INTEGER PRIMARY KEY);
INSERT OR IGNORE INTO doubted SELECT job FROM checkpoints WHERE standing = 2 AND job IS NOT NULL;
INSERT OR IGNORE INTO doubted SELECT origin FROM results WHERE job IN doubted AND origin IS NOT NULL;
INSERT OR IGNORE INTO doubted SELECT job FROM results WHERE origin IN doubted;
WITH RECURSIVE withdrawn (x) AS (
  SELECT x FROM checkpoints WHERE job IN doubted UNION
  SELECT checkpoints.x FROM checkpoints JOIN withdrawn ON base = ltrim(withdrawn.x, '0'))
DELETE FROM checkpoints WHERE x IN withdrawn;
)sql";

constexpr const char* kLastSteps = R"sql(
-- Version 1 kept dates only in its events, of which the oldest may be gone.
UPDATE jobs SET created = dates.created, last_moved = dates.latest, ended = iif(state >= 2, dates.ended, 0) FROM (
  SELECT job, max(iif(text LIKE 'Queued %' OR text LIKE 'Started %', time, 0)) AS created, max(time) AS latest,
    max(iif(text IN ('Done', 'Cancelled') OR text LIKE 'Failed: %', time, 0)) AS ended FROM events GROUP BY job) AS dates
  WHERE dates.job = id;
UPDATE jobs SET state = 0, ended = 0, trouble = 'Reopened, because a checkpoint that it gave was found wrong; its earlier answer is withdrawn'
  WHERE state = 2 AND id IN doubted;
UPDATE checkpoints SET x = '000000' || x;
DROP TABLE doubted;
DROP TABLE old_jobs;
DROP TABLE old_tasks;
DROP TABLE probes;
)sql";

u128 number_in(const SQLite::Column& column) {
  u128 number = 0;
  rows::read(column, number);
  return number;
}

std::string padded(u128 number, int digits = 25) { return fmt::format("{:0>{}}", to_string(number), digits); }

/// The job that a signed result names, or NULL.
void signed_job(sqlite3_context* context, int /*count*/, sqlite3_value** arguments) {
  const void* bytes = sqlite3_value_blob(arguments[0]);
  wire::Result result;
  if (bytes != nullptr && result.ParseFromArray(bytes, sqlite3_value_bytes(arguments[0])))
    sqlite3_result_int64(context, result.task().job());
}

/// The position at which a checkpoint's value holds, or NULL.
void position_after(sqlite3_context* context, int /*count*/, sqlite3_value** arguments) {
  const auto* text = reinterpret_cast<const char*>(sqlite3_value_text(arguments[0]));
  if (const auto x = from_decimal(text != nullptr ? text : ""))
    sqlite3_result_text(context, padded(*x + 1).c_str(), -1, SQLITE_TRANSIENT);
}

/// A row of version 1's table of jobs.
class OldJob {
 public:
  OldJob(SQLite::Database& database, SQLite::Statement& row) : database_(database), row_(row) {}

  [[nodiscard]] std::string text(const char* column) const { return row_.getColumn(column).getString(); }

  [[nodiscard]] Interval range() const {
    const u128 first = number("first");
    const u128 last = number("last");
    const u128 base = row_.getColumn("base").isNull() ? 0 : number("base");
    const std::array<Interval, 4> by_kind{{{std::min(base, last) + 1, std::max(base, last) + 1},
                                           {first, last + 1},
                                           {6 * first - 1, 6 * last + 2},
                                           {first + 1, last + 1}}};
    rows::require(number("kind") < by_kind.size());
    return by_kind[static_cast<std::size_t>(number("kind"))];
  }

  [[nodiscard]] std::string details() const {
    std::string words = "0 ";  // no table had its rows at powers
    for (const char* column :
         {"kind", "first", "last", "step", "modulus", "format", "engine", "base", "total"})
      words += (row_.getColumn(column).isNull() ? "-" : text(column)) + " ";
    const bool is_doubted = row_.getColumn("is_doubted").getInt() != 0;
    const Interval doubted = is_doubted ? range() : Interval{};
    // The budget for audits fell from 5% of a job to 2%, along with their cost.
    const auto microseconds_spent =
        static_cast<std::uint64_t>(row_.getColumn("audit_seconds").getDouble() * 4e5);
    words +=
        fmt::format("{} {} {} {} {} {} {:d}", trail(is_doubted), text("audit_stage"), microseconds_spent,
                    text("audit_round_end"), to_string(doubted.begin), to_string(doubted.end), is_doubted);
    SQLite::Statement pending =
        of_job("SELECT position FROM probes WHERE job = ? AND pi IS NULL ORDER BY position");
    while (pending.executeStep()) words += " " + to_string(number_in(pending.getColumn(0)));
    return words;
  }

 private:
  struct Value {
    u128 pi = 0;
    bool is_point = false;
  };

  [[nodiscard]] u128 number(const char* column) const { return number_in(row_.getColumn(column)); }

  [[nodiscard]] SQLite::Statement of_job(const char* query) const {
    SQLite::Statement statement(database_, query);
    statement.bind(1, row_.getColumn("id").getInt64());
    return statement;
  }

  /// By position, within the span and at its ends: the values that no volunteer could have shaped.
  [[nodiscard]] std::map<u128, Value> independent_values(Interval span) const {
    std::map<u128, Value> values;
    SQLite::Statement stored(database_,
                             "SELECT x, pi FROM checkpoints WHERE x >= ? AND x < ? AND standing != 2 AND "
                             "(origin != 4 OR solid)");
    stored.bind(1, padded(std::max<u128>(span.begin, 1) - 1));
    stored.bind(2, padded(span.end));
    while (stored.executeStep())
      values[number_in(stored.getColumn(0)) + 1] = {number_in(stored.getColumn(1))};
    for (const Checkpoint& cited : built_in_checkpoints()) values[cited.x + 1] = {cited.pi};
    SQLite::Statement points = of_job("SELECT position, pi FROM points WHERE job = ?");
    while (points.executeStep())
      values[number_in(points.getColumn(0))] = {number_in(points.getColumn(1)), true};
    if (span.begin <= 2) values[span.begin] = {};
    std::erase_if(values,
                  [span](const auto& entry) { return entry.first < span.begin || entry.first > span.end; });
    return values;
  }

  /// Version 1 took values that came from sieving for audits too. What is audited now shrinks to the part
  /// that lies between independent values.
  [[nodiscard]] std::string trail(bool is_restarted) const {
    if (is_restarted) return to_string(range().begin) + " - 0 0 0 - 0 0 0 0";
    if (number("audit_started") == 0) return text("audit_next") + " - 0 0 0 - 0 0 0 0";
    const Interval compared{number("audit_low"), number("audit_high")};
    std::optional<Interval> audited;
    u128 checkpoints = 0;
    SQLite::Statement task = of_job("SELECT primes_before FROM old_tasks WHERE job = ? AND low = ?");
    for (const auto& [position, value] : independent_values(compared)) {
      u128 primes = number("audit_primes");
      if (position < compared.end) {
        task.reset();
        task.bind(2, padded(position));
        if (!task.executeStep()) continue;
        primes = number_in(task.getColumn(0));
      }
      if (value.pi + number("audit_primes") != number("audit_pi") + primes) continue;
      audited = Interval{audited ? audited->begin : position, position};
      if (!value.is_point && position > 2) ++checkpoints;
    }
    return fmt::format("{} {} {} {} {} {} {} {:d} {} {}", text("audit_next"), text("audit_low"),
                       text("audit_high"), text("audit_pi"), text("audit_primes"),
                       audited ? to_string(audited->begin) : "-", to_string(audited ? audited->end : 0),
                       audited && number("audit_solid") != 0,
                       to_string(std::min(checkpoints, number("audit_checkpoints"))), text("audit_points"));
  }

  SQLite::Database& database_;
  SQLite::Statement& row_;
};

void move_jobs(SQLite::Database& database) {
  SQLite::Statement add_job(
      database,
      "INSERT INTO jobs SELECT id, key, 'sieve', ?2, verify, task_size, local, NULL, state, "
      "trouble, tasks_done, retries, reused, revision, '', 1, 0, 0, 0, 0 FROM old_jobs WHERE id = ?1");
  SQLite::Statement add_lane(
      database,
      "INSERT INTO lanes SELECT id, 0, ?2, ?3, frontier, settled_end, settled_primes || ' ' "
      "|| settled_alphas || ' ' || settled_unreplicated, replicated, trusted, unreplicated "
      "FROM old_jobs WHERE id = ?1");
  for (SQLite::Statement row(database, "SELECT *, id IN doubted AS is_doubted FROM old_jobs");
       row.executeStep();) {
    const OldJob job(database, row);
    add_job.bind(2, job.details());
    add_lane.bind(2, padded(job.range().begin, 31));
    add_lane.bind(3, padded(job.range().end, 31));
    for (SQLite::Statement* statement : {&add_job, &add_lane}) {
      statement->bind(1, row.getColumn("id").getInt64());
      statement->exec();
      statement->reset();
    }
  }
}

}  // namespace

void migrate_to_version_2(SQLite::Database& database) {
  database.createFunction("signed_job", 1, true, nullptr, signed_job);
  database.createFunction("position_after", 1, true, nullptr, position_after);
  database.exec(kNewTables);
  database.exec(kRows);
  move_jobs(database);
  database.exec(kLastSteps);
}

}  // namespace primeherd
