#pragma once
// How each record maps to the columns of its table, in the order of schema.cpp.

#include <SQLiteCpp/Column.h>
#include <SQLiteCpp/Statement.h>

#include <concepts>
#include <tuple>

#include "coordinator/checkpoints/records.hpp"
#include "coordinator/store/storage_error.hpp"

namespace primeherd::rows {

/// A number that rows are ordered by, so it is padded.
template <typename Number>
struct Ordered {
  Number& value;
  std::size_t digits;
};

/// A position in a lane, which is at most 1e24 + 1.
template <typename Number>
Ordered<Number> position(Number& value) {
  return {value, 25};
}

/// A number that may be as large as any x whose π(x) is known.
template <typename Number>
Ordered<Number> height(Number& value) {
  return {value, 31};
}

template <typename Text>
struct Blob {
  Text& bytes;
};
template <typename Text>
Blob(Text&) -> Blob<Text>;

/// Keeps references to lvalues, and copies of the wrappers above.
template <typename... Fields>
auto fields(Fields&&... each) {
  return std::tuple<Fields...>(std::forward<Fields>(each)...);
}

template <typename Row, typename Record>
concept Is = std::same_as<std::remove_const_t<Row>, Record>;

/// A row of the table of lanes.
struct LaneRow {
  JobId job{};
  LaneIndex index = 0;
  Lane lane;
};

auto columns(Is<Volunteer> auto& v) {
  return fields(v.id, v.name, v.transport_key, v.trusted, v.standing, v.accepted, v.confirmed,
                v.largest_confirmed);
}

auto columns(Is<Machine> auto& m) {
  return fields(m.id, m.volunteer, m.key, m.suspended, m.host, m.threads, m.vector_target, m.last_seen,
                m.tasks, m.work);
}

auto columns(Is<Job> auto& j) {
  return fields(j.id, j.key, j.kind, j.details, j.verify, j.task_size, j.local, j.parent, j.state, j.trouble,
                j.tasks_done, j.retries, j.reused, j.revision, j.name, j.priority, j.created, j.ended,
                j.last_moved, j.run_time);
}

auto columns(Is<LaneRow> auto& row) {
  auto& l = row.lane;
  return fields(row.job, row.index, height(l.range.begin), height(l.range.end), l.frontier, l.settled_end,
                l.prefix, l.replicated, l.trusted, l.unreplicated);
}

auto columns(Is<Task> auto& t) {
  return fields(t.job, t.lane, position(t.interval.begin), t.interval.end, t.demand, t.assurance, t.digest,
                t.summary, t.before);
}

auto columns(Is<Lease> auto& l) {
  return fields(l.task.job, position(l.task.begin), l.id, l.worker.machine, l.worker.session, l.task.lane);
}

auto columns(Is<Result> auto& r) {
  return fields(r.task.job, position(r.task.begin), r.lease, r.volunteer, r.machine, r.trusted, r.fate,
                r.evidence.signature, Blob{r.evidence.bytes}, r.task.lane, r.origin);
}

auto columns(Is<Checkpoint> auto& c) {
  return fields(height(c.x), c.pi, c.origin, c.standing, c.source, c.job, c.base, c.solid);
}

auto columns(Is<Redo> auto& r) {
  return fields(r.volunteer, r.machine, r.newest_result, r.tasks, r.is_finished);
}
auto columns(Is<AuditPoint> auto& p) { return fields(p.job, position(p.position), p.pi); }
auto columns(Is<Event> auto& e) { return fields(e.time, e.job, e.text, e.is_lasting); }

// These are only ever selected.
auto columns(Is<TaskKey> auto& k) { return fields(k.job, k.lane, k.begin); }
auto columns(Is<JobSpan> auto& s) { return fields(s.job, s.span.begin, s.span.end); }
auto columns(Is<AuthoredResult> auto& r) {
  return fields(r.cursor.job, r.cursor.serial, r.task.job, r.task.lane, r.task.begin);
}
auto columns(Is<Authorship> auto& a) { return fields(a.machine, a.lane, a.alone, a.matched, a.wrong); }
auto columns(Is<JobId> auto& id) { return fields(id); }
auto columns(Is<std::int64_t> auto& number) { return fields(number); }
auto columns(Is<std::string> auto& bytes) { return fields(Blob{bytes}); }

template <typename Value>
concept SmallInteger = std::is_enum_v<Value> ||
    (std::integral<Value> && sizeof(Value) <= sizeof(std::int64_t));

inline void require(bool condition) {
  if (!condition) throw UnusableDatabase("the database is damaged: a stored value has the wrong form");
}

// The greatest value of each stored enumeration.
constexpr auto last_of(Assurance) { return Assurance::replicated; }
constexpr auto last_of(Checkpoint::Origin) { return Checkpoint::Origin::derived; }
constexpr auto last_of(Checkpoint::Standing) { return Checkpoint::Standing::disputed; }
constexpr auto last_of(Demand) { return Demand::other_machine; }
constexpr auto last_of(Job::State) { return Job::State::deleted; }
constexpr auto last_of(Result::Fate) { return Result::Fate::kept; }
constexpr auto last_of(Verify) { return Verify::none; }
constexpr auto last_of(Volunteer::Standing) { return Volunteer::Standing::banned; }

void bind(SQLite::Statement& to, int index, SmallInteger auto value) {
  to.bind(index, static_cast<std::int64_t>(value));
}
template <SmallInteger Value>
void read(const SQLite::Column& from, Value& value) {
  const std::int64_t number = from.getInt64();
  if constexpr (requires { last_of(value); })
    require(number >= 0 && number <= static_cast<std::int64_t>(last_of(value)));
  value = static_cast<Value>(number);
}

inline void bind(SQLite::Statement& to, int index, Seconds value) { to.bind(index, value.count()); }
inline void read(const SQLite::Column& from, Seconds& value) { value = Seconds{from.getDouble()}; }

inline void bind(SQLite::Statement& to, int index, const std::string& value) { to.bind(index, value); }
inline void read(const SQLite::Column& from, std::string& value) { value = from.getString(); }

inline void bind(SQLite::Statement& to, int index, u128 value) { to.bind(index, to_string(value)); }
inline void read(const SQLite::Column& from, u128& value) {
  const auto number = from_decimal(from.getText());
  require(number.has_value());
  value = *number;
}

template <typename Number>
void bind(SQLite::Statement& to, int index, Ordered<Number> number) {
  const std::string digits = to_string(number.value);
  to.bind(index, std::string(number.digits - std::min(digits.size(), number.digits), '0') + digits);
}
inline void read(const SQLite::Column& from, Ordered<u128> number) { read(from, number.value); }

template <typename Text>
void bind(SQLite::Statement& to, int index, Blob<Text> blob) {
  to.bindNoCopy(index, blob.bytes.data(), static_cast<int>(blob.bytes.size()));
}
inline void read(const SQLite::Column& from, Blob<std::string> blob) { read(from, blob.bytes); }

template <std::size_t N>
void bind(SQLite::Statement& to, int index, const Bytes<N>& bytes) {
  bind(to, index, Blob{bytes});
}
template <std::size_t N>
void read(const SQLite::Column& from, Bytes<N>& bytes) {
  const auto stored = as_bytes<N>(from.getString());
  require(stored.has_value());
  bytes = *stored;
}

template <typename Value>
void bind(SQLite::Statement& to, int index, const std::optional<Value>& value) {
  if (value) return rows::bind(to, index, *value);
  to.bind(index);
}
template <typename Value>
void read(const SQLite::Column& from, std::optional<Value>& value) {
  if (!from.isNull()) rows::read(from, value.emplace());
}

}  // namespace primeherd::rows
