#include "coordinator/jobs/combinatorial/run.hpp"

#include "common/tasks/combinatorial/pi_task.hpp"
#include "common/tasks/combinatorial/term_task.hpp"

namespace primeherd {
namespace {

using combinatorial::Term;
using combinatorial::Variant;

/// The order of the lanes is stored. Terms whose tasks are long and want memory come first, so that large
/// machines take those and leave B to the small ones.
constexpr std::array kLanes{Term::kD, Term::kLowAC, Term::kSigma, Term::kPhi0, Term::kHighAC, Term::kB};

}  // namespace

Run::Run(u128 x, std::uint64_t memory_bytes, Seconds longest_uncut, Variant variant)
    : parameters_(combinatorial::choose_parameters(x, memory_bytes, variant)),
      variant_(variant),
      is_cut_(Seconds{combinatorial::CostModel(parameters_).total_seconds(memory_bytes)} >= longest_uncut) {
  if (!is_cut_) parameters_ = {x};
}

Run::Run(WordReader& words) {
  combinatorial::Parameters& p = parameters_;
  words(p.x, variant_, is_cut_);
  require_form(p.x <= combinatorial::kMaxX && variant_ <= Variant::kSecond, "a count is out of range");
  if (!is_cut_) return;
  words(p.y, p.z, p.x_star, p.k);
  if (const auto flaw = combinatorial::why_invalid(p)) throw Malformed(*flaw);
}

void Run::write(WordWriter& words) const {
  const combinatorial::Parameters& p = parameters_;
  words(p.x, variant_, is_cut_);
  if (is_cut_) words(p.y, p.z, p.x_star, p.k);
}

std::vector<LanePlan> Run::lanes() const {
  const bool is_second = variant_ == Variant::kSecond;
  const auto lane = [is_second](std::string_view title, std::string_view name, Work work) {
    return LanePlan{std::string(title) + (is_second ? ", second run" : ""),
                    std::string(name) + (is_second ? "_second" : ""), std::move(work)};
  };
  if (!is_cut_)
    return {lane("All terms", "all", {PiTask::kInterval, std::make_shared<PiTask>(x(), variant_)})};
  std::vector<LanePlan> all;
  all.reserve(kLanes.size());
  for (const Term term : kLanes) {
    all.push_back(
        lane(combinatorial::title(term), combinatorial::name(term),
             {combinatorial::extent(parameters_, term), std::make_shared<TermTask>(parameters_, term)}));
  }
  return all;
}

i128 Run::total(std::span<const i128> sums) const {
  if (!is_cut_) return sums[0];
  combinatorial::TermTotals totals{};
  for (std::size_t lane = 0; lane < kLanes.size(); ++lane)
    totals.at(static_cast<std::size_t>(kLanes[lane])) = sums[lane];
  return combinatorial::combine(totals);
}

}  // namespace primeherd
