#pragma once
// How each record maps to the columns of its table, in the order of schema.cpp.

#include <SQLiteCpp/Column.h>
#include <SQLiteCpp/Statement.h>

#include <concepts>
#include <sstream>
#include <tuple>

#include "coordinator/rules/model.hpp"
#include "coordinator/store/storage_error.hpp"

namespace primeherd::rows {

/// A number that rows are ordered by, so it is padded.
template <typename Number>
struct Ordered {
  Number& value;
};
template <typename Number>
Ordered(Number&) -> Ordered<Number>;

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

auto columns(Is<Volunteer> auto& v) {
  return fields(v.id, v.name, v.transport_key, v.trusted, v.standing, v.accepted, v.confirmed);
}

auto columns(Is<Machine> auto& m) {
  return fields(m.id, m.volunteer, m.key, m.suspended, m.host, m.threads, m.vector_target, m.last_seen,
                m.tasks, m.work);
}

auto columns(Is<Job> auto& j) {
  auto& q = j.question;
  auto& t = j.trail;
  return fields(j.id, j.key, q.kind, q.first, q.last, q.step, q.modulus, q.format, q.engine, j.base, j.verify,
                j.task_size, j.local, j.state, j.trouble, j.frontier, j.settled_end, j.settled.primes,
                j.settled.alphas, j.settled.unreplicated, j.total, j.replicated, j.trusted, j.unreplicated,
                j.tasks_done, j.reused, j.retries, j.revision, t.next, t.started, t.span.begin, t.span.end,
                t.pi, t.primes, t.solid, t.checkpoints, t.points, j.plan.stage, j.plan.spent,
                j.plan.round_end);
}

auto columns(Is<Task> auto& t) {
  return fields(t.job, Ordered{t.interval.begin}, t.interval.end, t.demand, t.assurance, t.digest, t.primes,
                t.alphas, t.before.primes, t.before.alphas, t.before.unreplicated);
}

auto columns(Is<TaskKey> auto& k) { return fields(k.job, Ordered{k.begin}); }

auto columns(Is<Lease> auto& l) {
  return fields(l.task.job, Ordered{l.task.begin}, l.id, l.worker.machine, l.worker.session);
}

auto columns(Is<Result> auto& r) {
  return fields(r.task.job, Ordered{r.task.begin}, r.lease, r.volunteer, r.machine, r.trusted, r.fate,
                r.evidence.signature, Blob{r.evidence.bytes});
}

auto columns(Is<Probe> auto& p) { return fields(p.job, Ordered{p.position}, p.pi); }

auto columns(Is<Checkpoint> auto& c) {
  return fields(Ordered{c.x}, c.pi, c.origin, c.standing, c.source, c.job, c.base);
}

auto columns(Is<Event> auto& e) { return fields(e.time, e.job, e.text); }

auto columns(Is<std::string> auto& bytes) { return fields(Blob{bytes}); }

template <typename Value>
concept SmallInteger = std::is_enum_v<Value> ||
    (std::integral<Value> && sizeof(Value) <= sizeof(std::int64_t));

inline void require(bool condition) {
  if (!condition) throw UnusableDatabase("the database is damaged: a stored value has the wrong form");
}

// The greatest value of each stored enumeration.
constexpr auto last_of(Assurance) { return Assurance::replicated; }
constexpr auto last_of(AuditPlan::Stage) { return AuditPlan::Stage::too_dear; }
constexpr auto last_of(Checkpoint::Origin) { return Checkpoint::Origin::derived; }
constexpr auto last_of(Checkpoint::Standing) { return Checkpoint::Standing::disputed; }
constexpr auto last_of(Demand) { return Demand::referee; }
constexpr auto last_of(Engine) { return Engine::paper; }
constexpr auto last_of(Job::State) { return Job::State::failed; }
constexpr auto last_of(Question::Kind) { return Question::Kind::table; }
constexpr auto last_of(Result::Fate) { return Result::Fate::wrong; }
constexpr auto last_of(TableFormat) { return TableFormat::json; }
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
  constexpr std::size_t kDigits = 25;
  const std::string digits = to_string(number.value);
  to.bind(index, std::string(kDigits - digits.size(), '0') + digits);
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

/// Λ, the twins, then the classes.
inline void bind(SQLite::Statement& to, int index, const Tally& tally) {
  std::string text = to_string(tally.lambda) + ' ' + to_string(tally.twins);
  for (const u128 primes : tally.classes) text.append(" ").append(to_string(primes));
  to.bind(index, text);
}
inline void read(const SQLite::Column& from, Tally& tally) {
  std::istringstream words(from.getString());
  const auto next = [&words] {
    std::string word;
    words >> word;
    require(from_decimal(word).has_value());
    return *from_decimal(word);
  };
  tally.lambda = next();
  tally.twins = next();
  for (u128& primes : tally.classes) primes = next();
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
