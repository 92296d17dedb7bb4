// Makes `primeherd-worker` know the toy kind.

#include "tests/toy/kind/toy_kind.hpp"

namespace {

[[maybe_unused]] const bool kIsListed = (primeherd::simulation::register_toy_kind(), true);

}  // namespace
