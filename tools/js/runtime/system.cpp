// Replaces what the libraries would ask of a host, so that the module imports nothing.
#include <hwy/base.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <new>

// Each of these would print before it aborts. JavaScript sees a trap, and starts afresh.
// NOLINTBEGIN(readability-identifier-naming): the names are theirs
extern "C" [[noreturn]] void abort_message(const char*, ...) { __builtin_trap(); }
_LIBCPP_BEGIN_NAMESPACE_STD
void __libcpp_verbose_abort(const char*, ...) { __builtin_trap(); }
_LIBCPP_END_NAMESPACE_STD
void hwy::Abort(const char*, int, const char*, ...) { __builtin_trap(); }
// NOLINTEND(readability-identifier-naming)

// LittleCMS can open files, which we never ask of it. It also dates each new profile and formats
// messages, which we never read.
extern "C" {
FILE* fopen(const char*, const char*) { __builtin_trap(); }
int fclose(FILE*) { __builtin_trap(); }
int remove(const char*) { __builtin_trap(); }
int vsnprintf(char* text, size_t, const char*, va_list) { return *text = 0; }
time_t time(time_t* now) { return now != nullptr ? *now = 0 : 0; }
}

// This libc++ was built without exceptions, so its own aborts when memory runs out.
void* operator new(std::size_t size) {
  if (void* memory = std::malloc(size == 0 ? 1 : size)) return memory;
  throw std::bad_alloc();
}
