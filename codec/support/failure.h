// Inside the library an error is an exception. Each entry point turns it back into a value.
#pragma once

#include <exception>
#include <new>
#include <string>
#include <type_traits>
#include <utility>

#include "huffjpeg/image.h"
#include "huffjpeg/result.h"

namespace huffjpeg {

class Failure : public std::exception {
 public:
  explicit Failure(Error error) : error_(std::move(error)) {}
  const Error& error() const { return error_; }
  ErrorCode code() const { return error_.code; }
  const char* what() const noexcept override { return error_.message.c_str(); }

 private:
  Error error_;
};

[[noreturn]] inline void fail(ErrorCode code, const std::string& message,
                              Remedy remedy = Remedy::none) {
  throw Failure({code, message, remedy});
}

inline void require_argument(bool valid, const char* message) {
  if (!valid) fail(ErrorCode::bad_argument, message);
}

// Such as "640x480", for messages.
inline std::string size_text(int width, int height) {
  return std::to_string(width) + "x" + std::to_string(height);
}

inline std::string rect_text(const Rect& rect) {
  return size_text(rect.width, rect.height) + "+" + std::to_string(rect.x) + "+" +
         std::to_string(rect.y);
}

// `what` names the rectangle in the message.
inline void require_inside(const Rect& rect, int width, int height, const char* what) {
  if (rect.x < 0 || rect.y < 0 || rect.width < 1 || rect.height < 1 ||
      rect.width > width - rect.x || rect.height > height - rect.y) {
    fail(ErrorCode::bad_argument, std::string(what) + " " + rect_text(rect) +
                                      " is not inside the " + size_text(width, height) + " image");
  }
}

template <class Work>
Result<std::invoke_result_t<Work>> catch_failure(const Work& work) noexcept {
  try {
    try {
      if constexpr (std::is_void_v<std::invoke_result_t<Work>>) {
        work();
        return {};
      } else {
        return work();
      }
    } catch (const Failure& failure) {
      return failure.error();
    }
  } catch (const std::exception&) {  // bad_alloc or length_error: nothing else is thrown
    return Error{ErrorCode::out_of_memory, "out of memory"};  // short enough not to allocate
  }
}

// Calls the user's code, whose exceptions must not pass for ours.
template <class Callback, class... Arguments>
auto call_user(const Callback& callback, Arguments&&... arguments) {
  try {
    return callback(std::forward<Arguments>(arguments)...);
  } catch (...) {
    fail(ErrorCode::cancelled, "cancelled: a callback threw an exception");
  }
}

template <class Callback, class... Arguments>
void call_user_or_cancel(const Callback& callback, Arguments&&... arguments) {
  if (!call_user(callback, std::forward<Arguments>(arguments)...)) {
    fail(ErrorCode::cancelled, "cancelled by a callback");
  }
}

}  // namespace huffjpeg
