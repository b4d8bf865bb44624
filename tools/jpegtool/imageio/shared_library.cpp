#include "tools/jpegtool/imageio/shared_library.h"

#include <dlfcn.h>

#include <utility>

#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::imageio {

SharedLibrary::SharedLibrary(const std::string& name, int version, std::string package,
                             std::string format)
    : package_(std::move(package)), format_(std::move(format)) {
#ifdef __APPLE__
  const std::string file = name + "." + std::to_string(version) + ".dylib";
#else
  const std::string file = name + ".so." + std::to_string(version);
#endif
  handle_ = dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (handle_ == nullptr) refuse();
}

void* SharedLibrary::find(const char* function) const {
  void* const found = dlsym(handle_, function);
  if (found == nullptr) refuse();
  return found;
}

void SharedLibrary::refuse() const {
  throw FormatError("to read " + format_ + ", install the package " + package_ + " (" +
                    files::printable(dlerror()) + ")");
}

}  // namespace huffjpeg::imageio
