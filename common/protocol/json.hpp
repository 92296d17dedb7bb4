#pragma once

#include <google/protobuf/message.h>

#include <string>

namespace primeherd {

/// One line, without a line end. Keys are the field names, and fields that hold their default are included.
std::string to_json(const google::protobuf::Message& message);

}  // namespace primeherd
