// One table of calls with default options, which every front end must answer alike.
// defaults_test.cpp runs it through C++, C and jpegtool, and write_cases.cpp hands it to the tests
// of Python and JavaScript.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "codec/support/bytes.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::test {

// The pixels of an "encode" case are RGBA of this size, at the end of a PAM file.
inline constexpr Size kPamSize{64, 48};

struct Case {
  std::string name;
  // "decode" gives RGB pixels. The others give a JPEG: "encode", "recompress", "optimize",
  // "transform", and "round_trip", which encodes what a decode gives.
  std::string call;
  Bytes input;
  // crop=X,Y,W,H  fit=N  rotate=N  flip=h  orient=0|1  srgb=0|1  gray=1  strip=1|location  keep=A,B
  std::map<std::string, std::string> options{};
  // Whether an output is right. If there is none, the call must fail with this word in its message.
  std::function<bool(const Bytes& output)> is_right{};
  std::string error{};

  std::string option(const std::string& key) const {
    return options.contains(key) ? options.at(key) : "";
  }
  std::optional<Rect> crop() const;
  int number(const std::string& key) const { return std::atoi(option(key).c_str()); }
  Keep keep() const;
};

std::vector<Case> default_cases();

Result<Bytes> through_cpp(const Case& test);

}  // namespace huffjpeg::test
