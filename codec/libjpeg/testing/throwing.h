// For tests that take libjpeg's errors as exceptions.
#pragma once

#include <array>
#include <functional>
#include <stdexcept>
#include <string>

#include "codec/libjpeg/testing/player.h"

namespace huffjpeg::libjpeg::test {

// Throws the message of an error, as C++ programs do.
inline jpeg_error_mgr throwing_errors(const Library& library) {
  jpeg_error_mgr errors;
  CALL(jpeg_std_error)(&errors);
  errors.error_exit = [](j_common_ptr cinfo) {
    std::array<char, JMSG_LENGTH_MAX> text{};
    cinfo->err->format_message(cinfo, text.data());
    throw std::runtime_error(text.data());
  };
  errors.output_message = [](j_common_ptr) {};
  return errors;
}

inline std::string error_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace huffjpeg::libjpeg::test
