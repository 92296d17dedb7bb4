#include "coordinator/monitor/view/views.hpp"

namespace primeherd {

view::Checkpoint view_of(const Checkpoint& checkpoint) {
  constexpr std::array kOrigins{"built-in", "added", "imported", "computed", "derived"};
  view::Checkpoint shown;
  shown.set_x(to_string(checkpoint.x));
  shown.set_pi(to_string(checkpoint.pi));
  shown.set_standing(to_string(checkpoint.standing));
  shown.set_origin(kOrigins.at(static_cast<std::size_t>(checkpoint.origin)));
  shown.set_source(provenance(checkpoint));
  return shown;
}

}  // namespace primeherd
