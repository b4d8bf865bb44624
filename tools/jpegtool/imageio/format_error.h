// Faults in the bytes of a file. what() is the cause; whoever knows the file's name adds it.
#pragma once

#include <new>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/files/file_io.h"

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

// `jpeg` is the file that the call was given, if any.
template <class T>
T value_or_throw(Result<T> result, files::ByteSpan jpeg = {}) {
  if constexpr (std::is_void_v<T>) {
    if (result) return;
  } else {
    if (result) return *std::move(result);
  }
  const auto& [code, message] = result.error();
  // A limit that stops even a probe is one that no option raises.
  if (code == ErrorCode::over_limit && (jpeg.empty() || probe(jpeg))) throw LimitError(message);
  throw FormatError(message);
}

// The library's words, with the options of the command that they speak of.
inline std::string with_advice(const Warning& warning) {
  switch (warning.code) {
    case WarningCode::doubtful_color:
      return warning.message + " (--stored-color rgb)";
    case WarningCode::poor_quality:
      return warning.message + " (--fit)";
    case WarningCode::grew:
      return warning.message +
             "; optimize shrinks a JPEG without loss, and a lower --quality with some";
    default:
      return warning.message;
  }
}

// Returns work(), and turns its faults into a FileError that names `path`.
template <class Work>
auto blame_file(const std::string& path, const Work& work, const char* limit_advice = "") {
  try {
    return work();
  } catch (const LimitError& error) {
    throw files::FileError(path, std::string(error.what()) + limit_advice);
  } catch (const FormatError& error) {
    throw files::FileError(path, error.what());
  } catch (const std::bad_alloc&) {
    throw files::FileError(path, "out of memory");
  }
}

}  // namespace huffjpeg::imageio
