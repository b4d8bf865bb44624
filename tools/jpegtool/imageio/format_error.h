// Faults in the bytes of a file. what() is the cause; whoever knows the file's name adds it.
#pragma once

#include <array>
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

// The library's message, with the option of the command that would avoid it.
inline std::string with_advice(const std::string& message, Remedy remedy) {
  // In the order of Remedy.
  constexpr std::array kAdvice = {"",
                                  " (--max-pixels raises the limit)",
                                  " (--max-memory raises the limit)",
                                  " (--max-scans raises the limit)",
                                  " (add --trim)",
                                  " (--stored-color rgb)",
                                  " (--huffman converts it)",
                                  " (--force or --strip drops them)",
                                  " (--keep location keeps it)",
                                  " (--keep video keeps it)"};
  static_assert(kAdvice.size() == static_cast<int>(Remedy::keep_video) + 1);
  return message + kAdvice[static_cast<int>(remedy)];
}

template <class T>
T value_or_throw(Result<T> result) {
  if (!result) throw FormatError(with_advice(result.error().message, result.error().remedy));
  if constexpr (!std::is_void_v<T>) return *std::move(result);
}

// Returns work(), and turns its faults into a FileError that names `path`.
template <class Work>
auto blame_file(const std::string& path, const Work& work) {
  try {
    return work();
  } catch (const FormatError& error) {
    throw files::FileError(path, error.what());
  } catch (const std::bad_alloc&) {
    throw files::FileError(path, "out of memory");
  }
}

}  // namespace huffjpeg::imageio
