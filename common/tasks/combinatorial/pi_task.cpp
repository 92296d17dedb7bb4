#include "common/tasks/combinatorial/pi_task.hpp"

#include <algorithm>

#include "common/combinatorial/cost.hpp"
#include "common/combinatorial/counter.hpp"
#include "common/tasks/encoding.hpp"
#include "proto/combinatorial.pb.h"
#include "proto/work.pb.h"

namespace primeherd {

using combinatorial::Variant;

Hash PiOutput::digest() const { return hash_of(to_string(pi)); }

void PiOutput::encode(wire::Result& message) const {
  wire::PiOutput output;
  output.set_pi(to_string(pi));
  message.set_output(output.SerializeAsString());
}

TaskKindPtr PiTask::from_message(const wire::Work& message, Interval interval) {
  wire::Pi given;
  require_form(given.ParseFromString(message.named().parameters()), "the task's parameters do not parse");
  require_form(interval == kInterval, "the interval of a whole count is not [0, 1)");
  return std::make_shared<PiTask>(decode_number(given.x(), combinatorial::kMaxX),
                                  given.second_variant() ? Variant::kSecond : Variant::kFirst);
}

std::string PiTask::parameters() const { return to_words(x, variant); }

std::string PiTask::describe(Interval /*interval*/) const { return "π(" + to_short_string(x) + ")"; }

void PiTask::encode(wire::Work& message) const {
  wire::Pi given;
  given.set_x(to_string(x));
  given.set_second_variant(variant == Variant::kSecond);
  message.mutable_named()->set_name(std::string(kName));
  message.mutable_named()->set_parameters(given.SerializeAsString());
}

OutputPtr PiTask::decode(const wire::Result& message) const {
  wire::PiOutput output;
  require_form(output.ParseFromString(message.output()), "the result's output does not parse");
  return std::make_shared<PiOutput>(decode_number(output.pi(), combinatorial::kMaxX));
}

OutputPtr PiTask::compute(Interval /*interval*/, Kernels& kernels, Progress& progress) const {
  kernels.release();
  const auto pi =
      combinatorial::pi(x, {kernels.options().threads, kernels.options().memory_bytes}, progress, variant);
  return pi ? std::make_shared<PiOutput>(*pi) : nullptr;
}

std::optional<std::string> PiTask::why_impossible(Interval /*interval*/, const Output& output) const {
  return combinatorial::why_impossible(x, static_cast<i128>(dynamic_cast<const PiOutput&>(output).pi));
}

Seconds PiTask::cost(Interval interval, std::uint64_t memory_bytes) const {
  return count_cost(x, std::max(memory_bytes, least_memory(interval))).value();
}

std::uint64_t PiTask::least_memory(Interval /*interval*/) const {
  return combinatorial::least_memory_bytes(x);
}

std::optional<Seconds> count_cost(u128 x, std::uint64_t memory_bytes) {
  if (memory_bytes < combinatorial::least_memory_bytes(x)) return std::nullopt;
  return Seconds{combinatorial::CostModel(combinatorial::choose_parameters(x, memory_bytes))
                     .total_seconds(memory_bytes)};
}

}  // namespace primeherd
