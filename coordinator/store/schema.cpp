#include "coordinator/store/schema.hpp"

#include <array>

#include "coordinator/store/version_2.hpp"

namespace primeherd {
namespace {

// Numbers that can pass 2^63 are text, padded with zeros where they are ordered by.
constexpr const char* kVersion1 = R"sql(
CREATE TABLE settings (name TEXT PRIMARY KEY, value BLOB NOT NULL) STRICT;

CREATE TABLE volunteers (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, transport_key BLOB NOT NULL, trusted INTEGER NOT NULL,
  standing INTEGER NOT NULL, accepted INTEGER NOT NULL, confirmed INTEGER NOT NULL) STRICT;

CREATE TABLE machines (
  id INTEGER PRIMARY KEY, volunteer INTEGER NOT NULL, key BLOB NOT NULL, suspended INTEGER NOT NULL,
  host TEXT NOT NULL, threads INTEGER NOT NULL, vector_target TEXT NOT NULL, last_seen INTEGER NOT NULL,
  tasks INTEGER NOT NULL, work_seconds REAL NOT NULL) STRICT;

CREATE TABLE jobs (
  id INTEGER PRIMARY KEY, key TEXT NOT NULL,
  kind INTEGER NOT NULL, first TEXT NOT NULL, last TEXT NOT NULL, step TEXT NOT NULL,
  modulus INTEGER NOT NULL, format INTEGER NOT NULL, engine INTEGER NOT NULL,
  base TEXT, verify INTEGER NOT NULL, task_size TEXT NOT NULL, local INTEGER NOT NULL,
  state INTEGER NOT NULL, trouble TEXT NOT NULL, frontier TEXT NOT NULL, settled_end TEXT NOT NULL,
  settled_primes TEXT NOT NULL, settled_alphas TEXT NOT NULL, settled_unreplicated TEXT NOT NULL,
  total TEXT NOT NULL, replicated TEXT NOT NULL, trusted TEXT NOT NULL, unreplicated TEXT NOT NULL,
  tasks_done INTEGER NOT NULL, reused TEXT NOT NULL, retries INTEGER NOT NULL, revision INTEGER NOT NULL,
  audit_next TEXT NOT NULL, audit_started INTEGER NOT NULL, audit_low TEXT NOT NULL, audit_high TEXT NOT NULL,
  audit_pi TEXT NOT NULL, audit_primes TEXT NOT NULL, audit_solid INTEGER NOT NULL,
  audit_checkpoints INTEGER NOT NULL, audit_points INTEGER NOT NULL,
  audit_stage INTEGER NOT NULL, audit_seconds REAL NOT NULL, audit_round_end TEXT NOT NULL) STRICT;

CREATE TABLE tasks (
  job INTEGER NOT NULL, low TEXT NOT NULL, high TEXT NOT NULL, demand INTEGER NOT NULL,
  assurance INTEGER NOT NULL, digest BLOB, primes TEXT NOT NULL, alphas TEXT NOT NULL,
  primes_before TEXT NOT NULL, alphas_before TEXT NOT NULL, unreplicated_before TEXT NOT NULL,
  PRIMARY KEY (job, low)) STRICT, WITHOUT ROWID;
CREATE INDEX open_tasks ON tasks (job, low) WHERE assurance = 0;

CREATE TABLE leases (
  job INTEGER NOT NULL, low TEXT NOT NULL, id INTEGER NOT NULL, machine INTEGER NOT NULL,
  session INTEGER NOT NULL, PRIMARY KEY (job, low, id)) STRICT, WITHOUT ROWID;

CREATE TABLE results (
  job INTEGER NOT NULL, low TEXT NOT NULL, lease INTEGER NOT NULL, volunteer INTEGER NOT NULL,
  machine INTEGER NOT NULL, trusted INTEGER NOT NULL, fate INTEGER NOT NULL, signature BLOB NOT NULL,
  signed_bytes BLOB NOT NULL) STRICT;
CREATE INDEX results_by_task ON results (job, low);
CREATE INDEX results_by_volunteer ON results (volunteer);

CREATE TABLE probes (
  job INTEGER NOT NULL, position TEXT NOT NULL, pi TEXT, PRIMARY KEY (job, position)) STRICT, WITHOUT ROWID;

CREATE TABLE checkpoints (
  x TEXT PRIMARY KEY, pi TEXT NOT NULL, origin INTEGER NOT NULL, standing INTEGER NOT NULL,
  source TEXT NOT NULL, job INTEGER, base TEXT) STRICT, WITHOUT ROWID;
CREATE INDEX checkpoints_by_job ON checkpoints (job) WHERE job IS NOT NULL;
CREATE INDEX checkpoints_by_base ON checkpoints (base) WHERE base IS NOT NULL;

CREATE TABLE events (time INTEGER NOT NULL, job INTEGER, text TEXT NOT NULL) STRICT;
)sql";

void create_version_1(SQLite::Database& database) { database.exec(kVersion1); }

constexpr std::array<Migration, 2> kMigrations{create_version_1, migrate_to_version_2};

}  // namespace

std::span<const Migration> migrations() { return kMigrations; }

}  // namespace primeherd
