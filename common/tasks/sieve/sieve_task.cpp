#include "common/tasks/sieve/sieve_task.hpp"

#include <algorithm>
#include <bit>

#include "common/sieve/cost.hpp"
#include "common/sieve/paper.hpp"
#include "common/tasks/encoding.hpp"
#include "common/tasks/sieve/plausibility.hpp"
#include "proto/work.pb.h"

namespace primeherd {
namespace {

Grid decode_grid(const wire::Grid& message, Interval interval) {
  const Grid grid{decode_number(message.origin()), decode_number(message.step()), message.modulus()};
  require_form(grid.step > 0 && grid.origin <= interval.begin, "the grid does not cover the interval");
  require_form(grid.modulus > 0 && grid.modulus % 6 == 0 && kClassModulus % grid.modulus == 0,
               "the grid's modulus is not a multiple of 6 that divides 120");
  return grid;
}

template <typename Number>
void add_little_endian(Hasher& hasher, std::span<const Number> numbers) {
  static_assert(std::endian::native == std::endian::little);
  hasher.add({reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()});
}

}  // namespace

// Format version 1 stored this digest: Λ, the 32 classes and the twins in 16 bytes each, then the cells in 8
// bytes each. The fields are named here so that a new field of Tally cannot change it.
Hash SieveOutput::digest() const {
  Hasher hasher;
  add_little_endian<u128>(hasher, {&counts.tally.lambda, 1});
  add_little_endian<u128>(hasher, counts.tally.classes);
  add_little_endian<u128>(hasher, {&counts.tally.twins, 1});
  add_little_endian<std::uint64_t>(hasher, counts.cells);
  return hasher.hash();
}

void SieveOutput::encode(wire::Result& message) const {
  message.set_lambda(static_cast<std::uint64_t>(counts.tally.lambda));
  for (const u128 primes : counts.tally.classes) message.add_classes(static_cast<std::uint64_t>(primes));
  message.set_twins(static_cast<std::uint64_t>(counts.tally.twins));
  message.mutable_cells()->Add(counts.cells.begin(), counts.cells.end());
}

std::size_t SieveOutput::extra_bytes() const {
  constexpr std::size_t kLongestNumber = 10;
  return kLongestNumber * counts.cells.size();
}

std::optional<u128> SieveOutput::primes(Interval interval) const { return primes_in(interval, counts.tally); }

TaskKindPtr SieveTask::from_message(const wire::Work& message, Interval interval) {
  require_form(interval.end <= kMaxNumber + 1, "a number is not a decimal integer within range");
  if (message.has_paper()) {
    require_form(interval.begin >= 6 * kPaperMinIndex - 1 && interval.end <= 6 * kPaperMaxIndex + 2,
                 "the interval is outside the range of the paper's steps");
    return std::make_shared<SieveTask>(std::nullopt, Engine::paper);
  }
  require_form(message.has_sieve(), "a sieve task is in the wrong field");
  if (!message.sieve().has_grid()) return std::make_shared<SieveTask>();
  return std::make_shared<SieveTask>(decode_grid(message.sieve().grid(), interval));
}

std::string_view SieveTask::name() const { return engine == Engine::paper ? kPaperName : kSieveName; }

std::string SieveTask::parameters() const {
  return grid ? to_words(grid->origin, grid->step, grid->modulus) : "";
}

void SieveTask::encode(wire::Work& message) const {
  if (engine == Engine::paper) {
    message.mutable_paper();
    return;
  }
  wire::Work::Sieve& sieve = *message.mutable_sieve();
  if (!grid) return;
  sieve.mutable_grid()->set_origin(to_string(grid->origin));
  sieve.mutable_grid()->set_step(to_string(grid->step));
  sieve.mutable_grid()->set_modulus(grid->modulus);
}

OutputPtr SieveTask::decode(const wire::Result& message) const {
  require_form(message.classes_size() == kClassCount, "the result does not have 32 classes");
  require_form(static_cast<std::size_t>(message.cells_size()) <= kMaxTaskCells,
               "the result has too many rows");
  Counts counts;
  counts.tally.lambda = message.lambda();
  std::copy(message.classes().begin(), message.classes().end(), counts.tally.classes.begin());
  counts.tally.twins = message.twins();
  counts.cells.assign(message.cells().begin(), message.cells().end());
  return std::make_shared<SieveOutput>(std::move(counts));
}

OutputPtr SieveTask::compute(Interval interval, Kernels& kernels, Progress& progress) const {
  auto counts = engine == Engine::paper
                    ? paper_count(interval, progress)
                    : kernels.get<Sieve>(kernels.options()).count(interval, grid, progress);
  return counts ? std::make_shared<SieveOutput>(std::move(*counts)) : nullptr;
}

std::optional<std::string> SieveTask::why_impossible(Interval interval, const Output& output) const {
  return primeherd::why_impossible(interval, grid, counts_of(output));
}

Seconds SieveTask::cost(Interval interval, std::uint64_t memory_bytes) const {
  if (engine == Engine::paper) return Seconds{paper_seconds(interval)};
  // Filling, signing, storing and sending a cell; it decides the time of very dense tables.
  constexpr double kSecondsPerCell = 5e-8;
  const u128 cells = grid ? grid->rows_in(interval) * grid->columns() : 0;
  return Seconds{sieve_seconds(interval, memory_bytes) + static_cast<double>(cells) * kSecondsPerCell};
}

u128 SieveTask::efficient_width(u128 begin, std::uint64_t memory_bytes) const {
  return engine == Engine::paper ? 1 : primeherd::efficient_width(begin, memory_bytes);
}

u128 SieveTask::furthest_end(u128 begin) const {
  if (!grid) return begin + kMaxTaskWidth;
  const u128 rows = grid->row_of(begin) + kMaxTaskCells / grid->columns();
  return std::min(begin + kMaxTaskWidth, grid->origin + rows * grid->step);
}

}  // namespace primeherd
