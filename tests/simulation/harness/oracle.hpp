#pragma once
// A world's results, held against the truth.

#include "tests/simulation/harness/world.hpp"

namespace primeherd::simulation {

/// The integer that a finished job would print, if it has one, and the one that it should.
std::optional<u128> answer_of(const World& world, JobId id);
u128 true_answer(const Question& question);

/// Its classes, twins and rows too.
bool is_right(const Job& job, const Task& settled);
/// Whether the job is done, with every task right.
bool is_all_right(const World& world, JobId id);

/// Whether anyone is suspended who has not lied and shares no untrusted invite with a liar.
bool blames_the_innocent(const World& world);

inline Order count_order(u128 first, u128 width, u128 task_size, Verify verify = Verify::automatic) {
  return {.question = {Question::Kind::count, first, first + width - 1},
          .verify = verify,
          .task_size = task_size};
}

inline Order pi_order(u128 height, u128 base, u128 task_size, Verify verify = Verify::automatic) {
  return {
      .question = {Question::Kind::pi, 0, height}, .base = base, .verify = verify, .task_size = task_size};
}

/// No built-in checkpoint lies in the 2,000,000 integers from here.
inline constexpr u128 kOpenCountry = 2'100'001;

}  // namespace primeherd::simulation
