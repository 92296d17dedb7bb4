#include "common/tasks/combinatorial/term_task.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/combinatorial/counter.hpp"
#include "common/tasks/encoding.hpp"
#include "common/tasks/task_sizes.hpp"
#include "proto/combinatorial.pb.h"
#include "proto/work.pb.h"

namespace primeherd {

Hash TermOutput::digest() const {
  WordWriter words;
  words(sums.total, sums.state_at_begin, sums.state_at_end);
  for (const i128 slice : sums.slices) words(slice);
  return hash_of(words.text());
}

void TermOutput::encode(wire::Result& message) const {
  wire::TermOutput output;
  output.set_total(to_signed_string(sums.total));
  for (const i128 slice : sums.slices) output.add_slices(to_signed_string(slice));
  output.set_state_at_begin(sums.state_at_begin);
  output.set_state_at_end(sums.state_at_end);
  message.set_output(output.SerializeAsString());
}

TaskKindPtr TermTask::from_message(const wire::Work& message, Interval interval) {
  wire::Term given;
  require_form(given.ParseFromString(message.named().parameters()), "the task's parameters do not parse");
  const auto term = combinatorial::term_named(given.term());
  require_form(term.has_value(), "this version does not know that term");
  const combinatorial::Parameters parameters{decode_number(given.x(), combinatorial::kMaxX), given.y(),
                                             given.z(), given.x_star(), given.k()};
  if (const auto flaw = combinatorial::why_invalid({parameters, *term, interval})) throw Malformed(*flaw);
  return std::make_shared<TermTask>(parameters, *term);
}

std::string TermTask::parameters() const {
  return to_words(count.x, count.y, count.z, count.x_star, count.k, term);
}

std::string TermTask::describe(Interval interval) const {
  return fmt::format("{} of π({}) over {}", combinatorial::title(term), to_short_string(count.x),
                     to_string(interval));
}

void TermTask::encode(wire::Work& message) const {
  wire::Term given;
  given.set_x(to_string(count.x));
  given.set_y(count.y);
  given.set_z(count.z);
  given.set_x_star(count.x_star);
  given.set_k(count.k);
  given.set_term(std::string(combinatorial::name(term)));
  message.mutable_named()->set_name(std::string(kName));
  message.mutable_named()->set_parameters(given.SerializeAsString());
}

OutputPtr TermTask::decode(const wire::Result& message) const {
  wire::TermOutput output;
  require_form(output.ParseFromString(message.output()), "the result's output does not parse");
  combinatorial::Sums sums{decode_signed(output.total()), {}, output.state_at_begin(), output.state_at_end()};
  for (const std::string& slice : output.slices()) sums.slices.push_back(decode_signed(slice));
  return std::make_shared<TermOutput>(std::move(sums));
}

OutputPtr TermTask::compute(Interval interval, Kernels& kernels, Progress& progress) const {
  const combinatorial::Options options{kernels.options().threads, kernels.options().memory_bytes};
  auto sums = kernels.get<combinatorial::Counter>(options).compute({count, term, interval}, progress);
  return sums ? std::make_shared<TermOutput>(std::move(*sums)) : nullptr;
}

std::optional<std::string> TermTask::why_impossible(Interval interval, const Output& output) const {
  return combinatorial::why_impossible({count, term, interval}, sums_of(output));
}

const TermCosts& TermTask::costs() const {
  std::call_once(costs_made_, [this] { costs_.emplace(count, term); });
  return *costs_;
}

Seconds TermTask::cost(Interval interval, std::uint64_t memory_bytes) const {
  return Seconds{weight(interval) + costs().overhead_seconds(interval, memory_bytes)};
}

Seconds TermTask::start_up(Interval interval, std::uint64_t memory_bytes) const {
  return Seconds{costs().avoidable_seconds(interval, memory_bytes)};
}

double TermTask::weight(Interval interval) const { return costs().work_seconds(interval); }

std::uint64_t TermTask::least_memory(Interval /*interval*/) const {
  return combinatorial::least_memory_bytes(count, term);
}

u128 TermTask::efficient_width(u128 begin, std::uint64_t memory_bytes) const {
  return kUsualPart * costs().usual_width(begin, memory_bytes);
}

std::optional<Interval> TermTask::disputed_slice(Interval interval, const Output& one,
                                                 const Output& other) const {
  const std::vector<Interval> slices = combinatorial::slices(interval);
  for (std::size_t i = 0; slices.size() > 1 && i < slices.size(); ++i) {
    if (sums_of(one).slices.at(i) != sums_of(other).slices.at(i)) return slices[i];
  }
  return std::nullopt;
}

bool TermTask::agrees_on_slice(Interval interval, const Output& whole, Interval slice,
                               const Output& of_slice) const {
  const std::vector<Interval> slices = combinatorial::slices(interval);
  const auto index = std::find(slices.begin(), slices.end(), slice) - slices.begin();
  return sums_of(whole).slices.at(index) == sums_of(of_slice).total;
}

}  // namespace primeherd
