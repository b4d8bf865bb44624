// Faults in the bytes of a file. what() is the cause; whoever knows the file's name adds it.
#pragma once

#include <new>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

#include "huffjpeg/result.h"
#include "tools/jpegtool/imageio/file_io.h"

namespace huffjpeg::imageio {

class FormatError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The file might be read under higher Limits.
class LimitError : public FormatError {
 public:
  using FormatError::FormatError;
};

template <class T>
T value_or_throw(Result<T> result) {
  if constexpr (std::is_void_v<T>) {
    if (result) return;
  } else {
    if (result) return *std::move(result);
  }
  const auto& [code, message] = result.error();
  // No option raises the limit on segments, so its error must not advise one. Only the message,
  // from MarkerReader::count_segment(), tells it from the other limits.
  const bool is_fixed = message.find("more segments") != message.npos;
  if (code == ErrorCode::over_limit && !is_fixed) throw LimitError(message);
  throw FormatError(message);
}

// Returns work(), and turns its faults into a FileError that names `path`.
template <class Work>
auto blame_file(const std::string& path, const Work& work, const char* limit_advice = "") {
  try {
    return work();
  } catch (const LimitError& error) {
    throw FileError(path, std::string(error.what()) + limit_advice);
  } catch (const FormatError& error) {
    throw FileError(path, error.what());
  } catch (const std::bad_alloc&) {
    throw FileError(path, "out of memory");
  }
}

}  // namespace huffjpeg::imageio
