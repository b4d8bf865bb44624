#include "codec/libjpeg/testing/play.h"

#include <dlfcn.h>

#include <cstdlib>
#include <stdexcept>

namespace huffjpeg::libjpeg::test {

Library::Library(const char* path, bool is_reference)
    : handle_(dlopen(path, RTLD_NOW | RTLD_LOCAL)), is_reference_(is_reference) {
  if (handle_ == nullptr) throw std::runtime_error(dlerror());
}

void* Library::symbol(const char* name) const {
  void* address = dlsym(handle_, name);
  if (address == nullptr) throw std::runtime_error(std::string("the library lacks ") + name);
  return address;
}

std::string compare_compressions(const Library& reference, const Record& theirs,
                                 const Record& ours) {
  if (ours.error != theirs.error)
    return "the error is '" + ours.error + "', not '" + theirs.error + "'";
  if (!theirs.error.empty()) return "";
  if (ours.facts != theirs.facts) return "the fields are " + ours.facts + ", not " + theirs.facts;
  if (!theirs.has_optimal_codes) return ours.exact == theirs.exact ? "" : "the bytes differ";
  if (ours.exact.size() > theirs.exact.size()) return "the file is larger";
  const auto contents = [&](const Record& record) {
    return play_decompression<HUFFJPEG_INSTALLED_LIBJPEG>(reference, record.exact, Dice(0), true);
  };
  return compare_decompressions(contents(theirs), contents(ours), true);
}

std::string compare_decompressions(const Record& theirs, const Record& ours, bool is_sound) {
  if ((is_sound || theirs.error.empty()) && ours.error != theirs.error)
    return "the error is '" + ours.error + "', not '" + theirs.error + "'";
  if (!theirs.error.empty()) return "";
  if (ours.facts != theirs.facts) return "the fields are " + ours.facts + ", not " + theirs.facts;
  if (ours.end != 0 && theirs.end != 0 && ours.end != theirs.end) return "the image ends elsewhere";
  if (is_sound && (ours.warnings == 0) != (theirs.warnings == 0)) return "only one library warns";
  if (!is_sound && (!ours.has_coefficients || ours.warnings + theirs.warnings != 0)) return "";
  if (ours.exact != theirs.exact) return "the samples differ";
  if (ours.close.size() != theirs.close.size()) return "the sizes differ";
  for (std::size_t i = 0; i < ours.close.size(); ++i) {
    if (std::abs(ours.close[i] - theirs.close[i]) > 4) return "the scaled samples are not close";
  }
  return "";
}

}  // namespace huffjpeg::libjpeg::test
