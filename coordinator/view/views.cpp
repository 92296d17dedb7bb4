#include "coordinator/view/views.hpp"

#include <google/protobuf/util/json_util.h>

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

std::string to_json(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  options.preserve_proto_field_names = true;
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(message, &json, options);
  if (!status.ok()) throw std::runtime_error("cannot write JSON: " + status.ToString());
  return json;
}

}  // namespace primeherd
