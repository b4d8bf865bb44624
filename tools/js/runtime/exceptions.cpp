// Throwing and catching, which Debian's libc++abi for wasm32 leaves out.
//
// The engine unwinds the stack, and stops at every catch. What remains is to own the exception, and
// to say which clause it matches. This is the part of the Itanium C++ ABI that the library needs:
// one thread; classes with at most one base, caught by reference; no std::exception_ptr.
#include <cstdint>
#include <cstdlib>
#include <new>
#include <typeinfo>

namespace {

// It lies just before the object that is thrown, and is what the engine carries.
struct alignas(16) Header {
  const std::type_info* type = nullptr;
  void* (*destroy)(void*) = nullptr;
  Header* outer = nullptr;  // the exception that was being handled before this one
  int handlers = 0;
  bool is_rethrown = false;

  static Header* of(void* object) { return static_cast<Header*>(object) - 1; }
  void* object() { return this + 1; }
};

Header* being_handled = nullptr;

// How the ABI lays out the type_info of a class with one base. Its vtable tells it from others.
struct DerivedType {
  const void* vtable;
  const char* name;
  const std::type_info* base;
};

const std::type_info* base_of(const std::type_info* type) {
  const auto* derived = reinterpret_cast<const DerivedType*>(type);
  const auto* known = reinterpret_cast<const DerivedType*>(&typeid(std::bad_alloc));
  return derived->vtable == known->vtable ? derived->base : nullptr;
}

// A `wanted` of null is catch (...).
bool matches(const std::type_info* type, const std::type_info* wanted) {
  while (type != nullptr && type != wanted) type = base_of(type);
  return type == wanted;
}

// Numbers in a function's table have seven bits a byte, lowest first. The top bit says "more".
struct TableReader {
  std::int32_t number(bool is_signed = false) {
    std::uint64_t value = 0;
    int bits = 0;
    do {
      value |= std::uint64_t{*at & 127U} << bits;
      bits += 7;
    } while ((*at++ & 128) != 0);
    if (is_signed && value >> (bits - 1) != 0) value -= std::uint64_t{1} << bits;
    return static_cast<std::int32_t>(value);
  }

  const std::uint8_t* at;
};

// The table has: two bytes of formats; the distance to the end of the list of types; a byte of
// format; the length of the list of landing pads, and for each its first action; then the actions.
// An action is a clause, which counts back from the end of the types, and the distance to the next.
// Returns the first clause of the pad that matches, or 0.
std::int32_t find_clause(const std::uint8_t* table, std::uint32_t pad, const std::type_info* type) {
  constexpr std::uint8_t kNoTypes = 0xFF;
  if (table[1] == kNoTypes) return 0;
  TableReader reader{table + 2};
  const std::int32_t to_types = reader.number();
  const auto* types_end = reinterpret_cast<const std::type_info* const*>(reader.at + to_types);
  ++reader.at;
  const std::int32_t to_actions = reader.number();
  const std::uint8_t* actions = reader.at + to_actions;

  std::int32_t first_action = 0;  // counts from 1
  for (std::uint32_t i = 0; i <= pad; ++i) {
    reader.number();  // the pad's own number
    first_action = reader.number();
  }
  if (first_action == 0) return 0;
  for (reader.at = actions + first_action - 1;;) {
    const std::int32_t clause = reader.number(/*is_signed=*/true);
    if (clause > 0 && matches(type, types_end[-clause])) return clause;
    const std::int32_t to_next = TableReader(reader).number(/*is_signed=*/true);
    if (to_next == 0) return 0;
    reader.at += to_next;
  }
}

[[noreturn]] void unwind(Header* header) {
  constexpr int kCppTag = 0;
  __builtin_wasm_throw(kCppTag, header);
  __builtin_unreachable();
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the names are the ABI's
extern "C" {

// A landing pad with typed clauses fills in the first two, calls the next function, and reads the
// third.
struct LandingPad {
  std::uint32_t index;
  const std::uint8_t* table;
  std::int32_t clause;
} __wasm_lpad_context;

int _Unwind_CallPersonality(void* exception) {
  LandingPad& pad = __wasm_lpad_context;
  pad.clause = find_clause(pad.table, pad.index, static_cast<Header*>(exception)->type);
  return 0;
}

void* __cxa_allocate_exception(std::size_t size) noexcept {
  void* memory = std::malloc(sizeof(Header) + size);
  if (memory == nullptr) __builtin_trap();
  return (new (memory) Header)->object();
}

void __cxa_free_exception(void* object) noexcept { std::free(Header::of(object)); }

[[noreturn]] void __cxa_throw(void* object, std::type_info* type, void* (*destroy)(void*)) {
  Header* header = Header::of(object);
  header->type = type;
  header->destroy = destroy;
  unwind(header);
}

void* __cxa_begin_catch(void* exception) noexcept {
  auto* header = static_cast<Header*>(exception);
  header->is_rethrown = false;
  if (header->handlers++ == 0) {
    header->outer = being_handled;
    being_handled = header;
  }
  return header->object();
}

void __cxa_end_catch() {
  Header* header = being_handled;
  if (--header->handlers != 0) return;
  being_handled = header->outer;
  if (header->is_rethrown) return;
  if (header->destroy != nullptr) header->destroy(header->object());
  std::free(header);
}

[[noreturn]] void __cxa_rethrow() {
  being_handled->is_rethrown = true;
  unwind(being_handled);
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming)
