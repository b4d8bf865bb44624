// Libraries that are opened when a file first needs them. libheif alone brings 25 MB of others with
// it, which would slow the start of every command.
#pragma once

#include <string>

namespace huffjpeg::imageio {

// Derive a struct from this that lists its functions with HUFFJPEG_IMPORT, and keep one in a static
// variable. The library is never closed.
class SharedLibrary {
 public:
  // Opens such as libwebp.so.7. The FormatError for a missing one names the Debian `package`.
  SharedLibrary(const std::string& name, int version, std::string package, std::string format);

 protected:
  void* find(const char* function) const;

 private:
  [[noreturn]] void refuse() const;

  std::string package_;
  std::string format_;
  void* handle_ = nullptr;
};

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name
#define HUFFJPEG_IMPORT(name) \
  decltype(&::name) name = reinterpret_cast<decltype(&::name)>(find(#name))
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace huffjpeg::imageio
