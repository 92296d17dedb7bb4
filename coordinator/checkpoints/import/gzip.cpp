#include "coordinator/checkpoints/import/gzip.hpp"

#define ZLIB_CONST
#include <fmt/format.h>
#include <zlib.h>

#include <memory>

#include "common/numbers/input_error.hpp"

namespace primeherd::importing {
namespace {

constexpr int kGzipWindowBits = MAX_WBITS + 16;

[[noreturn]] void refuse_damaged(std::string_view cause) {
  throw InputError(fmt::format("the gzip data is damaged ({}); fetch or compress the file again", cause));
}

}  // namespace

std::string gunzip(std::string_view bytes, std::size_t limit) {
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWindowBits) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());

  std::string contents;
  std::string block(std::size_t{1} << 16, '\0');
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = static_cast<uInt>(block.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END) {
      refuse_damaged(stream.msg != nullptr ? stream.msg : "it is cut short");
    }
    const std::size_t count = block.size() - stream.avail_out;
    if (contents.size() + count > limit) {
      throw InputError(fmt::format("the gzip data unpacks to over {} MiB; import it in parts", limit >> 20));
    }
    contents.append(block, 0, count);
    if (status == Z_OK) continue;

    const std::string_view rest = bytes.substr(bytes.size() - stream.avail_in);
    if (rest.find_first_not_of('\0') == std::string_view::npos) return contents;  // zeros are block padding
    if (!is_gzip(rest)) refuse_damaged("other data follows it");
    inflateReset(&stream);
  }
}

}  // namespace primeherd::importing
